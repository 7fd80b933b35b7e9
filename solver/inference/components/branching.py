"""Which variables the search prefers: those near the centre of a tree decomposition (Korhonen and Järvisalo 2021)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s, Int64s, offsets
from berge.polling import poll
from berge.solver import tuning
from berge.solver.graph.ordering import elimination_order
from berge.solver.inference.interface import Factors
from berge.solver.native.meter import Meter

PER_BIT = 16  # the weight of a variable of two values


class _Tree(NamedTuple):
    """Node i holds `order[i]` and its separator. One more node, the root, holds the variables that are in no order."""

    order: Int32s
    separator_start: Int64s
    separators: Int32s
    parents: list[int]


def priorities(factors: Factors, seed: int) -> tuple[NDArray[np.float64], int]:
    """Each variable's priority, and the work spent."""
    meter = Meter(tuning.COMPONENT_ORDER_WORK * (len(factors.tables.scopes) + 1), poll)
    scope_start, scopes, weights = _graph(factors)
    tree = _decomposed(scope_start, scopes, weights, seed, meter)
    node_depths, depths = _depths(tree, len(weights))
    # A level of the dissection outweighs any depth.
    levels = _dissection(tree, node_depths, weights) * (depths.max(initial=0) + tuning.COMPONENT_DISSECTION_LEAD)
    work = meter.work + tuning.COMPONENT_SETUP_WORK + tuning.COMPONENT_VARIABLE_WORK * len(depths)
    return tuning.COMPONENT_DEPTH_WEIGHT * (levels - depths)[: len(factors.sizes)], work


def _graph(factors: Factors) -> tuple[Int64s, Int32s, Int64s]:
    """Cliques, as runs, and the vertices' weights. The variables come first.

    A wide table of few rows, such as a clause, has few residuals. So it is one more vertex, joined to its variables.
    """
    tables, arities = factors.tables, factors.tables.arities
    n_residuals = np.diff(tables.cost_start)[tables.body] + 1
    is_star = (arities > tuning.COMPONENT_WIDEST_CLIQUE) & (2 * np.log2(n_residuals) < arities)
    in_star = np.repeat(is_star, arities)
    centres = len(factors.sizes) + np.repeat(np.arange(is_star.sum(), dtype=np.int32), arities[is_star])
    scopes = np.concatenate([tables.scopes[~in_star], np.stack([centres, tables.scopes[in_star]], axis=1).ravel()])
    weights = np.rint(PER_BIT * np.log2(np.concatenate([factors.sizes, n_residuals[is_star]]))).astype(np.int64)
    return offsets(np.concatenate([arities[~is_star], np.full(len(centres), 2)])), scopes, weights


def _decomposed(scope_start: Int64s, scopes: Int32s, weights: Int64s, seed: int, meter: Meter) -> _Tree:
    n, most = len(weights), PER_BIT * tuning.COMPONENT_WIDEST_BAG
    order, start, separators = elimination_order(scope_start, scopes, weights, np.zeros(n), meter, most, seed % 2**64)
    root = len(order)
    place = np.full(n, root)
    place[order] = np.arange(root)
    parents, joined = np.full(root, root), np.diff(start) > 0
    parents[joined] = np.minimum.reduceat(place[separators], start[:-1][joined])
    return _Tree(order, start, separators, parents.tolist())


def _centroid(parents: list[int], n_variables: int) -> int:
    """The lowest node with most variables at or below it; the root, if it has any of its own."""
    below = [1] * (len(parents) + 1)
    for node, parent in enumerate(parents if len(parents) == n_variables else ()):
        if 2 * below[node] > n_variables:
            return node
        below[parent] += below[node]
    return len(parents)


def _depths(tree: _Tree, n_variables: int) -> tuple[Int64s, NDArray[np.float64]]:
    """From the centroid: of each node but the root, and of the first node that holds each variable."""
    order, start, separators = tree.order.tolist(), tree.separator_start.tolist(), tree.separators.tolist()
    root = len(order)
    node_depths, depths = [-1] * (root + 1), [-1] * n_variables
    node, depth = _centroid(tree.parents, n_variables), -1
    while node != root:
        new = [x for x in (order[node], *separators[start[node] : start[node + 1]]) if depths[x] < 0]
        node_depths[node] = depth = depth + bool(new)
        for x in new:
            depths[x] = depth
        node = tree.parents[node]
        poll()
    node_depths[root] = 0
    for node in range(root - 1, -1, -1):
        if node_depths[node] < 0:
            node_depths[node] = depths[order[node]] = node_depths[tree.parents[node]] + 1
    return np.array(node_depths[:-1], np.int64), np.maximum(depths, 0.0)


def _dissection(tree: _Tree, node_depths: Int64s, weights: Int64s) -> NDArray[np.float64]:
    """Each variable's level in a nested dissection of the tree's long, thin paths; 0 for most.

    Every branch reads its whole component, so a path that is solved from one end takes quadratic time. Halving it
    avoids that, but a piece is then solved for each tuple of two separators, and not one.
    """
    height = node_depths.max(initial=0) + 1
    bits = np.diff(offsets(weights[tree.separators])[tree.separator_start]) / PER_BIT
    strides = np.log2(np.where(node_depths, node_depths & -node_depths, height))  # the lowest bit that is set
    margin = tuning.COMPONENT_DISSECTION_BITS
    cuts = (strides >= bits + margin) & (np.log2(height) >= 2 * (bits + margin))
    levels = np.zeros(len(weights))
    np.maximum.at(levels, tree.separators, np.repeat(strides * cuts, np.diff(tree.separator_start)))
    return levels
