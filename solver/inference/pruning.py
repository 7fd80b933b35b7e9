"""Shrinks a network by steps that keep its sum, its count and its marginals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table, TableBlock
from berge.solver.graph.scopes import renumbered_tables
from berge.solver.inference.interface import Factors
from berge.solver.inference.pruning_definitions import Definitions
from berge.solver.inference.pruning_kernel import Pruner


class Pruned(NamedTuple):
    factors: Factors
    # By original value, variable after variable:
    kept: NDArray[np.bool_]  # it is a value of `factors`, where the order is the same
    fixed: NDArray[np.bool_]  # it is the only one left to its variable

    def marginals(self, flat: NDArray[np.float64]) -> NDArray[np.float64]:
        """The original values' probabilities, from those of `factors`."""
        original = self.fixed.astype(np.float64)
        original[self.kept] = flat
        return original


def pruned(factors: Factors, marginals: bool = True) -> Pruned:
    """Enforce arc consistency, then drop removed values, fixed variables, and what a table does not depend on.

    Every variable left has two values or more, and may be in no table. Constants are tables of arity 0: at most one,
    unless their total passes 62 bits. A wipe-out leaves no variable, and one forbidden constant.
    If no `marginals` are needed, variables that only name a function of others go too, and `Pruned.marginals` is void.
    """
    pruner = Pruner(factors.sizes, factors.tables)
    tables = pruner.restricted() if pruner.propagate() else None
    if tables is None:
        nothing = np.zeros(len(pruner.alive), np.bool_)
        forbidden = TableBlock.of([Table.dense((), [FORBIDDEN])])
        return Pruned(Factors(np.zeros(0, np.int32), forbidden, factors.scale), nothing, nothing)
    alive, is_open = pruner.alive.view(np.bool_), pruner.sizes > 1
    kept = alive & np.repeat(is_open, factors.sizes)
    smaller = Factors(pruner.sizes[is_open], tables, factors.scale)
    return Pruned(smaller if marginals else _without_definitions(smaller), kept, alive & ~kept)


def _without_definitions(factors: Factors) -> Factors:
    sizes, tables, scale = factors
    if max(tables.costs.max(initial=0), tables.default.max(initial=0)) < FORBIDDEN:
        return factors
    variables, kept = Definitions(sizes, tables).remove()
    if variables.all():
        return factors
    numbers = np.cumsum(variables, dtype=np.int32) - 1
    return Factors(sizes[variables], renumbered_tables(tables, np.flatnonzero(kept), numbers), scale)
