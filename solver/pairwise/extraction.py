"""Finds the `Quadratic` in a network, whatever the order, the form and the repeats of its tables."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from berge.imports import importing
from berge.lowering import is_whole
from berge.model import FORBIDDEN, Model
from berge.model.tables import Int32s, Int64s, exact_sum, offsets
from berge.polling import poll
from berge.solver import tuning
from berge.solver.pairwise.corners import corners
from berge.solver.pairwise.quadratic import ROOM, Quadratic
from berge.solver.run.subsolver import Space

if TYPE_CHECKING:
    from berge.solver.pairwise.reduction import Reduction


def quadratic_of(model: Model, space: Space | None = None) -> Quadratic | None:
    """None if too much of the network does not fit, or its costs are too large. `space` lifts its solutions."""
    if model.n_functions > tuning.MOST_REDUCED_FUNCTIONS or is_whole(model):
        return None
    sizes = model.sizes()
    if not sizes.all() or np.maximum(sizes - 2, 0).sum() > tuning.MOST_EXTRA_BITS:
        return None
    first_bits, (variables, costs) = offsets(sizes - 1), corners(model.tables, sizes)
    n_bits, constant, is_rest = int(first_bits[-1]), 0, variables[0] < -1
    ends = np.append(first_bits[:-1], [-1, -1]).astype(np.int32)[variables]
    is_reduced = model.n_functions > 0 or is_rest.any() or sizes.max(initial=0) > 2
    if is_reduced:
        reduction = _reduce(model, first_bits, np.flatnonzero(is_rest), _sum(n_bits, ends, costs))
        if reduction is None:
            return None
        n_bits, constant = reduction.n_bits, reduction.constant
        ends = np.concatenate([ends, np.array(reduction.ends, np.int32).reshape(-1, 2).T], axis=1)
        costs = np.concatenate([costs, np.array(reduction.costs, np.int64).reshape(-1, 4).T], axis=1)
    quadratic = _sum(n_bits, ends, costs)
    if quadratic is not None:
        quadratic.offset += constant
        quadratic.top = quadratic.top + constant if model.top is None else min(quadratic.top + constant, model.top)
        quadratic.first_bits, quadratic.reduced, quadratic.space = first_bits, model if is_reduced else None, space
    return quadratic


def _reduce(model: Model, first_bits: Int64s, rest: NDArray, plain: Quadratic | None) -> "Reduction | None":
    """Terms for the globals and for the tables `rest`. Their penalty is a few times the cost of a flip in `plain`."""
    with importing():
        from berge.solver.pairwise.reduction import Reduction

    tables = model.tables
    n_wide = np.count_nonzero(tables.arities[rest] > 2)
    if plain is None or n_wide > tuning.MOST_REDUCED_FUNCTIONS or len(rest) > tuning.MOST_REDUCED_TABLES:
        return None
    sizes = np.abs(plain.weights).astype(float)
    sizes = sizes[sizes < plain.penalty / 2] if plain.penalty else sizes
    flip = plain.scale * np.sqrt(2 * np.square(sizes).sum() / max(1, plain.n_bits))
    reduction = Reduction(model.sizes().tolist(), first_bits.tolist(), 1 + int(tuning.RELAXED_PENALTY * flip))
    for index in rest.tolist():
        poll()
        reduction.add_table(tables[index])
    for function in model.functions:
        reduction.add_function(function)
    fits = reduction.largest < ROOM and reduction.n_bits - first_bits[-1] <= tuning.MOST_EXTRA_BITS
    return reduction if fits else None


def _sum(n_bits: int, ends: Int32s, costs: Int64s) -> Quadratic | None:
    """Of terms in the form that `corners` gives, but on bits."""
    least, forbidden = costs.min(axis=0), costs >= FORBIDDEN
    if least.max(initial=0) >= FORBIDDEN:  # a table allows nothing
        quadratic = _merged(n_bits, ends[:, :0], costs[:, :0])
        quadratic.top = 0
        return quadratic
    costs, hard = np.where(forbidden, 0, costs - least), _hard_rows(ends, forbidden)
    floor, spread = exact_sum(least), exact_sum(costs.max(axis=0))
    if 4 * (spread + 1) * (1 + len(hard)) >= ROOM:
        return None
    if len(hard):
        costs += forbidden * (spread + 1)
    poll()
    quadratic = _merged(n_bits, ends, costs)
    quadratic.offset, quadratic.top = floor + int(costs[0].sum()), floor + spread + 1
    if len(hard):
        quadratic.hard, quadratic.penalty = hard, spread + 1
    elif (scale := int(np.gcd.reduce(np.concatenate([quadratic.linear, quadratic.weights])))) > 1:
        quadratic.scale = scale
        quadratic.linear //= scale
        quadratic.weights //= scale
    return quadratic


def _hard_rows(ends: Int32s, forbidden: NDArray[np.bool_]) -> Int32s:
    corner, table = np.nonzero(forbidden) if forbidden.any() else np.zeros((2, 0), np.int64)
    rows = np.stack([ends[0, table], corner >> 1, ends[1, table], corner & 1], axis=1).astype(np.int32)
    rows = rows[(rows[:, 2] >= 0) | (rows[:, 3] == 0)]
    is_unary = rows[:, 2] < 0
    rows[is_unary, 2:] = rows[is_unary, :2]
    return rows


def _merged(n_bits: int, ends: Int32s, costs: Int64s) -> Quadratic:
    """The sum of finite terms, less their costs at 00."""
    linear = np.zeros(n_bits + 1, np.int64)  # the last takes the zeros of the missing ends
    np.add.at(linear, ends[0], costs[2] - costs[0])
    np.add.at(linear, ends[1], costs[1] - costs[0])
    weights = costs[0] - costs[1] - costs[2] + costs[3]
    keys = (np.minimum(*ends).astype(np.int64) << 32 | np.maximum(*ends))[weights != 0]
    order = np.argsort(keys, kind="stable")
    keys, weights = keys[order], weights[weights != 0][order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    weights = np.add.reduceat(weights, starts)
    keys = keys[starts][weights != 0]
    return Quadratic(linear[:-1], (keys >> 32).astype(np.int32), keys.astype(np.int32), weights[weights != 0])
