"""Local search on flips and semidefinite branch and bound, for networks that are mostly pairs of Booleans."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from berge.imports import importing
from berge.model import FORBIDDEN, Model
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Space, Structure, Subsolver

if TYPE_CHECKING:
    from berge.solver.pairwise.flip_rounds import FlipSubsolver
    from berge.solver.pairwise.quadratic import Quadratic

BYTES_A_PAIR = 200  # of bits, in the matrices of one subproblem


def quadratic_structure(model: Model, shared: SharedState) -> Structure | None:
    return QuadraticMethods(model, shared.options).structure() if looks_quadratic(model) else None


def looks_quadratic(model: Model) -> bool:
    """Most other networks fail at their first few variables."""
    n_variables, spare = len(model.variables), tuning.MOST_EXTRA_BITS
    if n_variables < tuning.FEWEST_QUADRATIC_BITS or model.n_functions > tuning.MOST_REDUCED_FUNCTIONS:
        return False
    for variable in model.variables:
        if variable.size > 2 and (spare := spare - (variable.size - 2)) < 0:
            return False
    tables = model.tables
    arities = tables.arities
    n_pairs = np.count_nonzero(arities == 2)
    if n_pairs < n_variables or np.count_nonzero(arities > 2) > tuning.MOST_REDUCED_FUNCTIONS:
        return False
    forbidden = np.searchsorted(tables.cost_start, np.flatnonzero(tables.costs >= FORBIDDEN), side="right") - 1
    is_hard = tables.default >= FORBIDDEN
    is_hard[forbidden] = True
    return bool(np.count_nonzero(is_hard[tables.body] & (arities > 1)) <= tuning.HARD_PAIRS_SHARE * n_pairs)


class QuadraticMethods:
    """For a presolved network, `space` is its `Prepared`. Nothing is built until it is needed."""

    def __init__(self, model: Model, options: Options, space: Space | None = None) -> None:
        self.model, self.options, self.space = model, options, space

    def structure(self) -> Structure:
        """They go first on a dense network that is far from its linear relaxation, and else join the others later."""
        n_variables, n_tables = len(self.model.variables), len(self.model.tables)
        is_dense = np.count_nonzero(self.model.tables.arities == 2) >= tuning.DENSE_PAIRS * n_variables
        may_lead = is_dense and self._has_room(n_variables)
        leads = may_lead and self._is_well_connected() and self._is_frustrated()
        flips_start = 0 if leads else tuning.FLIPS_START + tuning.QUADRATIC_TABLE_WORK * n_tables
        root = tuning.SDP_ROOT_WORK * n_variables**2
        sdp_start = 0 if leads else flips_start + root * (1 if is_dense else tuning.SPARSE_SDP_DELAY)
        methods = [Method(lambda: self._flips, self._has_bits, lambda: flips_start, complete=False)]
        if self._has_room(n_variables):
            methods.append(Method(self._search, self._suits_sdp, lambda: sdp_start))
        return Structure(methods, tuning.SDP_HEAD_START + tuning.HEAD_START_TABLE_WORK * n_tables if leads else 0)

    @cached_property
    def _found(self) -> "Quadratic | None":
        with importing():
            from berge.solver.pairwise.extraction import quadratic_of

        return quadratic_of(self.model, self.space)

    @property
    def _quadratic(self) -> "Quadratic":
        assert self._found is not None
        return self._found

    @cached_property
    def _flips(self) -> "FlipSubsolver":
        with importing():
            from berge.solver.pairwise.flip_rounds import FlipSubsolver

        return FlipSubsolver(self._quadratic, self.options.seed)

    def _search(self) -> Subsolver:
        with importing():
            from berge.solver.relax.sdp.search import SemidefiniteSearch

        return SemidefiniteSearch(self._quadratic, self.options.seed, int(min(self.options.memory_limit, 1 << 60)) // 4)

    def _has_bits(self) -> bool:
        return self._found is not None and self._found.n_bits > 0

    def _has_room(self, n_bits: int) -> bool:
        return n_bits <= tuning.MOST_SDP_BITS and BYTES_A_PAIR * n_bits**2 <= self.options.memory_limit

    def _suits_sdp(self) -> bool:
        return self._has_bits() and self._has_room(self._quadratic.n_bits)

    def _is_well_connected(self) -> bool:
        """Whether the edges are dense and soon reach most bits. Elimination is quicker on a band or on loose parts."""
        if not self._suits_sdp() or len(self._quadratic.weights) < tuning.DENSE_PAIRS * self._quadratic.n_bits:
            return False  # a pair may have several tables
        first, second = self._quadratic.first, self._quadratic.second
        reached = np.arange(self._quadratic.n_bits) == first[len(first) // 2]
        for _ in range(3):
            near = reached[first] | reached[second]
            reached[first[near]] = reached[second[near]] = True
        return bool(np.count_nonzero(reached) >= tuning.REACHED_SHARE * len(reached))

    def _is_frustrated(self) -> bool:
        """Whether good bits cost many edges more than bits of one half, which the linear relaxation allows."""
        self._flips.advance(tuning.FRUSTRATION_WORK)
        quadratic = self._quadratic
        gap = 2 * self._flips.energy - int(quadratic.linear.sum() + np.minimum(quadratic.weights, 0).sum())
        sizes = np.abs(quadratic.weights)
        sizes = sizes[2 * sizes < quadratic.penalty] if quadratic.penalty else sizes
        return len(sizes) > 0 and gap > 2 * tuning.FRUSTRATED_EDGES * sizes.mean()
