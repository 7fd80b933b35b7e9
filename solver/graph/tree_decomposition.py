"""Tree decompositions (Robertson and Seymour) from an elimination order."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from berge.model import Model
from berge.model.tables import Int32s, Int64s, offsets
from berge.solver import tuning
from berge.solver.graph import forests
from berge.solver.graph.ordering import elimination_order
from berge.solver.graph.scopes import all_scopes
from berge.solver.native.meter import Meter
from berge.solver.native.ragged import runs


@dataclass(eq=False, repr=False)
class TreeDecomposition:
    """Cluster c holds the variables that it owns and its separator, the ones that it shares with its parent.

    Cluster 0 is the root, and parents come before their children. Every scope lies within the last of its variables'
    owners. Independent parts hang from one another by empty separators.
    """

    owner: Int32s  # of each variable
    parent: Int32s  # of each cluster; -1 for the root
    separator_start: Int32s
    separators: Int32s

    def __len__(self) -> int:
        return len(self.parent)

    @property
    def n_owned(self) -> Int64s:
        return np.bincount(self.owner, minlength=len(self)).astype(np.int64)

    @property
    def n_shared(self) -> Int64s:
        return np.diff(self.separator_start).astype(np.int64)

    @property
    def width(self) -> int:
        """The variables of the largest cluster, less one."""
        return max(0, int((self.n_owned + self.n_shared).max()) - 1)

    @property
    def height(self) -> int:
        """The most variables on a path from the root to a leaf."""
        return forests.height(self.parent, self.n_owned)

    @property
    def largest_separator(self) -> int:
        return int(self.n_shared.max())

    def largest_part(self, max_separator: int) -> int:
        """The most variables that stay together when only separators up to this size are cut."""
        return int(_merged(self, self.n_shared > max_separator).n_owned.max())


def tree_decomposition(
    model: Model, max_separator: int, seed: int = 0, should_stop: Callable[[], object] | None = None
) -> TreeDecomposition:
    """Decompose by least fill. Work is in proportion to the scopes; what is left stays one cluster.

    The largest cluster is the root. One joins its parent if its separator exceeds `max_separator`, or if it owns fewer
    than two variables.
    """
    tree = _maximal_cliques(model, seed, should_stop)
    tree = _merged(tree, tree.n_shared > max_separator)
    tree = _rooted(tree, int((tree.n_owned + tree.n_shared).argmax()))
    return _merged(tree, forests.too_light(tree.parent, tree.n_owned, 2))


def _maximal_cliques(model: Model, seed: int, should_stop: Callable[[], object] | None) -> TreeDecomposition:
    n = len(model.variables)
    scope_start, scopes = all_scopes(model.tables, [function.scope for function in model.functions])
    meter = Meter(30_000_000 + 300 * (n + len(scopes)), should_stop)
    arities = np.diff(scope_start)
    kept = np.zeros(n, bool)
    if arities.max(initial=0) > tuning.WIDEST_CLIQUE:
        kept[scopes[np.repeat(arities > tuning.WIDEST_CLIQUE, arities)]] = True
        scope_start, scopes = runs(scope_start, scopes, np.flatnonzero(arities <= tuning.WIDEST_CLIQUE))
    order, bag_start, bags = elimination_order(scope_start, scopes, np.ones(n), kept, meter, seed=seed % 2**64)
    nodes, parents = forests.elimination_tree(n, order, bag_start, bags)

    last = len(order)  # numbered backwards, parents come first
    start, separators = runs(np.append(bag_start, len(bags)), bags, np.arange(last, -1, -1))
    parent = last - parents[::-1]
    parent[0] = -1
    tree = TreeDecomposition(last - nodes, parent, start.astype(np.int32), separators)
    # A cluster that lies within a child's separator adds nothing to that child.
    covering = np.flatnonzero(tree.n_shared[1:] == (tree.n_owned + tree.n_shared)[parent[1:]]) + 1
    merged = np.zeros(len(tree), bool)
    merged[covering[np.unique(parent[covering], return_index=True)[1]]] = True
    return _merged(tree, merged)


def _merged(tree: TreeDecomposition, merged: NDArray) -> TreeDecomposition:
    """Join some clusters to their parents; the other separators do not change."""
    merged = merged.astype(np.uint8)
    merged[0] = False
    if not merged.any():
        return tree
    return _renumbered(tree, forests.contracted(tree.parent, merged), np.flatnonzero(merged == 0))


def _renumbered(tree: TreeDecomposition, numbers: Int32s, heads: NDArray) -> TreeDecomposition:
    """Cluster c becomes `numbers[c]`; new cluster i takes its parent and separator from `heads[i]`."""
    start, separators = runs(tree.separator_start, tree.separators, heads)
    parent = numbers[tree.parent[heads]]
    parent[0] = -1
    return TreeDecomposition(numbers[tree.owner], parent, start.astype(np.int32), separators)


def _rooted(tree: TreeDecomposition, root: int) -> TreeDecomposition:
    """Turn round the path from the old root to the new one."""
    if root == 0:
        return tree
    path = forests.path_to_root(tree.parent, root)
    off_path = np.ones(len(tree), bool)
    off_path[path] = False
    others = np.flatnonzero(off_path)
    numbers = np.empty(len(tree), np.int32)
    numbers[np.concatenate([path, others])] = np.arange(len(tree))
    # Each cluster of the path takes the separator of its former child; the old root's empty one goes to the new root.
    turned = _renumbered(tree, numbers, np.concatenate([np.roll(path, 1), others]))
    turned.parent[: len(path)] = np.arange(-1, len(path) - 1)
    # A variable now belongs to the first cluster that holds it.
    lengths = turned.n_shared[: len(path)]
    holders = np.repeat(turned.parent[: len(path)], lengths)
    np.minimum.at(turned.owner, turned.separators[: offsets(lengths)[-1]], holders)
    return turned
