"""One node: an engine propagates the rows, the simplex bounds the cost, and exact reduced costs narrow the columns.

Column j is the engine's variable j + 1. The engine learns nothing here, so what is fixed in it needs no reason.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64, i64_p
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.state import CONFLICT, DECISION, FAR, PAUSED, raise_low
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level
from cython.cimports.berge.solver.native.memory import data, f64, filled
from cython.cimports.berge.solver.relax.lp.certificate import Certificate
from cython.cimports.berge.solver.relax.lp.pool import RowPool
from cython.cimports.berge.solver.relax.lp.relaxation import INTERRUPTED, OPEN, PRUNED
from cython.cimports.berge.solver.relax.lp.simplex import CUT_OFF, INFEASIBLE, OPTIMAL, UNFINISHED
from cython.cimports.libc.math import INFINITY, fabs, floor, isfinite
from cython.cimports.libc.string import memcpy

from berge.solver import tuning
from berge.solver.learning.encoding.program import load_program
from berge.solver.learning.kernel.engine import Engine
from berge.solver.linear.program import IntegerProgram

PIVOTS_A_ROW = cython.declare(i64, tuning.PIVOTS_A_ROW)
_OUTCOMES = {PRUNED: "pruned", OPEN: "open", INTERRUPTED: "paused"}


class Relaxation:
    if TYPE_CHECKING:
        has_news: bool

    def __init__(self, program: IntegerProgram) -> None:
        """Raises Unsupported."""
        self.engine = Engine()
        load_program(self.engine, program)
        self.s, self.pool = self.engine.s, RowPool(program)
        self.simplex, self.certificate, self.at_root = self.pool.simplex, Certificate(self.pool), Certificate(self.pool)
        self.rounded, self.best = self.pool.arena.costs(program.n_columns), self.pool.arena.costs(program.n_columns)
        self.cutoff = self.root_cutoff = FAR
        self.root_bound, self.patience = self.certificate.bound(False), tuning.ROOT_IDLE_SOLVES

    @property
    def work(self) -> int:
        return self.spent()

    def spent(self) -> i64:
        return self.s.work + self.simplex.work

    def allow(self, work: i64, cutoff: i64) -> None:
        """From now on, so much more work and only objectives up to the cutoff."""
        self.deadline, self.cutoff = self.spent() + work, min(self.cutoff, cutoff)

    def take_solution(self) -> Any:
        """The best solution, if there is a new one."""
        has_news, self.has_news = self.has_news, False
        return filled(np.empty(self.pool.n_columns, np.int64), self.best) if has_news else None

    def root_bounds(self) -> tuple[Any, Any]:
        """Lower and upper, which every solution within the cutoff keeps."""
        box = np.empty(2 * self.pool.n_columns, np.int64)
        words = cython.cast(i64_p, data(box))
        for view in range(2 * self.pool.n_columns):
            words[view] = self.s.views[view + 2].root
        return box[::2].copy(), -box[1::2]

    def solve_root(self) -> str:
        """ "pruned", "open" or "paused"."""
        with cython.nogil:
            if self.s.level:
                self.undo_to(0)
            outcome = self.evaluate()
        return _OUTCOMES[outcome]

    def decide(self, view: i32, low: i64) -> cython.int:
        """On a new level, at a fixed point. Returns 0 if the bound is impossible."""
        open_level(self.s)
        self.pivot_limit = 0
        return low <= self.s.low[view] or raise_low(self.s, view, low, DECISION, 0, 0)

    def undo_to(self, level: i32) -> cython.int:
        self.pivot_limit = 0
        return backtrack(self.s, level)

    def settle(self) -> cython.int:
        """Propagate. At the root, the reduced costs of its last solve first fix what a lower cutoff allows."""
        s = self.s
        if not s.level and self.has_root and self.cutoff < self.root_cutoff and not s.refuted:
            self.root_cutoff = self.cutoff
            s.refuted = not self.at_root.fix(s, self.cutoff)
        s.work_limit = s.work + max(self.deadline - self.spent(), 1000)
        outcome: cython.int = CONFLICT if s.refuted else propagate(s)
        s.refuted |= outcome == CONFLICT and not s.level
        return PRUNED if outcome == CONFLICT else INTERRUPTED if outcome == PAUSED else OPEN

    def evaluate(self) -> cython.int:
        """Until the point of the simplex survives its own consequences. It records the solutions that it meets."""
        is_solved: cython.bint = False
        while True:
            outcome: cython.int = self.settle()
            if outcome != OPEN:
                return outcome
            if not self._send_bounds():
                self._try_point(INFINITY)
                break
            if is_solved:
                return OPEN
            outcome = self._solve()
            if outcome == INTERRUPTED:
                return outcome
            if outcome == PRUNED or (self.cutoff < FAR and not self.certificate.fix(self.s, self.cutoff)):
                break
            outcome = self.settle()
            if outcome != OPEN:
                return outcome
            is_solved = self.simplex.pivots >= self.pivot_limit or self._point_fits()
            self.pivot_limit -= not is_solved
        self.s.refuted |= not self.s.level
        return PRUNED

    def _solve(self) -> cython.int:
        """With all the rows that it takes. After too many pivots, the duals are used as they are."""
        box = self.s.low + 2
        if not self.pivot_limit:
            self.pivot_limit = self.simplex.pivots + PIVOTS_A_ROW * (self.pool.rows.count + 20)
        cutoff: f64 = self.lp_cutoff()
        while True:
            outcome = self.simplex.optimise(
                cutoff, self.pivot_limit - self.simplex.pivots, max(self.deadline - self.spent(), 1)
            )
            if self.refutes(outcome, box):
                return PRUNED
            has_pivots: cython.bint = self.simplex.pivots < self.pivot_limit
            if outcome == UNFINISHED and has_pivots and self.spent() >= self.deadline:
                if not self.s.level:
                    self.root_bound = max(self.root_bound, self.certificate.prove(box, False))
                return INTERRUPTED
            if outcome == CUT_OFF:
                cutoff = INFINITY
                continue
            self.pool.read_point()
            if outcome != OPTIMAL or not has_pivots or not self.pool.activate(self.patience):
                break
        self.bound, self.value = self.certificate.prove(box, False), self.simplex.objective / self.pool.cost_scale
        if not isfinite(self.value):
            self.value = self.bound
        if not self.s.level:
            self.root_bound, self.has_root = max(self.root_bound, self.at_root.prove(box, False)), True
        self._try_point(INFINITY if not self.s.level else 1e-5)
        return PRUNED if self.bound > self.cutoff else OPEN

    def lp_cutoff(self) -> f64:
        """An objective of the simplex past which the exact bound should pass the cutoff, despite the perturbation."""
        return (self.cutoff + 0.05) * self.pool.cost_scale + 1e-7 if self.cutoff < FAR else INFINITY

    def refutes(self, outcome: cython.int, box: i64_p) -> cython.bint:
        """Whether a solve that ended so proves that the box has no solution within the cutoff."""
        if outcome == INFEASIBLE and self.certificate.prove(box, True) > 0:
            return True
        return outcome == CUT_OFF and self.certificate.prove(box, False) > self.cutoff

    def _send_bounds(self) -> i32:
        """Returns the number of open columns."""
        box = self.s.low + 2
        n_open: i32 = 0
        for j in range(self.pool.n_columns):
            self.simplex.bound(j, box[2 * j], -box[2 * j + 1])
            n_open += box[2 * j] + box[2 * j + 1] < 0
        self.simplex.work += 2 * self.pool.n_columns
        return n_open

    def _point_fits(self) -> cython.bint:
        box, point = self.s.low + 2, self.pool.point
        for j in range(self.pool.n_columns):
            if point[j] < box[2 * j] - 1e-6 or -point[j] < box[2 * j + 1] - 1e-6:
                return False
        return True

    def _try_point(self, tolerance: f64) -> cython.bint:
        """Record the nearest integer point within the bounds, if it is that near and a better solution."""
        box = self.s.low + 2
        objective: i64 = 0
        for j in range(self.pool.n_columns):
            nearest: i64 = max(box[2 * j], min(cython.cast(i64, floor(self.pool.point[j] + 0.5)), -box[2 * j + 1]))
            if fabs(self.pool.point[j] - nearest) > tolerance:
                return False
            self.rounded[j] = nearest
            objective += self.pool.cost[j] * nearest
        self.simplex.work += 3 * self.pool.n_columns
        if objective > self.cutoff or not self.pool.satisfies(self.rounded):
            return False
        memcpy(self.best, self.rounded, 8 * self.pool.n_columns)
        self.cutoff, self.has_news = objective - 1, True
        return True
