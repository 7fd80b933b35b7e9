"""Reliability branching: by pseudo-costs, and by a few pivots on each side while a column has too few of those."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.branching import Branch, Branch_p
from cython.cimports.berge.solver.relax.lp.factor import Entry, Entry_p, f64_p, push_entry
from cython.cimports.berge.solver.relax.lp.pool import by_value_descending
from cython.cimports.berge.solver.relax.lp.relaxation import Relaxation
from cython.cimports.libc.math import floor, isfinite
from cython.cimports.libc.stdlib import free, qsort
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

FRACTIONAL = cython.declare(f64, 1e-5)
RELIABLE = cython.declare(i32, tuning.RELIABLE_GAINS)
LOOKAHEAD = cython.declare(i32, tuning.STRONG_LOOKAHEAD)
STRONG_PIVOTS = cython.declare(i64, tuning.STRONG_PIVOTS)
STEP = cython.declare(i64, tuning.STEP)


class Brancher:
    if TYPE_CHECKING:
        candidates: Any
        strong_work: int

    def __init__(self, relaxation: Relaxation) -> None:
        arena, n = relaxation.pool.arena, relaxation.pool.n_columns
        self.relaxation, self.box = relaxation, arena.costs(2 * n)
        self.pool, self.simplex = relaxation.pool, relaxation.simplex
        self.gains, self.counts = cython.cast(f64_p, arena.costs(2 * n + 2)), arena.ints(2 * n + 2)

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.candidates.items)

    def observe(self, column: i32, side: i32, gain: f64) -> cython.void:
        for place in range(2):
            k: i32 = 2 * (self.pool.n_columns if place else column) + side
            if self.counts[k] < 1 << 30 and isfinite(gain):
                self.gains[k] += max(gain, 0)
                self.counts[k] += 1

    def pseudo_cost(self, column: i32, side: i32) -> f64:
        k: i32 = 2 * (column if self.counts[2 * column + side] else self.pool.n_columns) + side
        return self.gains[k] / self.counts[k] if self.counts[k] else 1

    def describe(self, column: i32, branch: Branch_p) -> cython.void:
        """The branch on an open column, at its value in the point. Each side keeps some value."""
        x, low = self.pool.point[column], self.relaxation.s.low + 2 * column + 2
        branch.column, branch.refuted = column, -1
        branch.split = max(low[0], min(cython.cast(i64, floor(x)), -low[1] - 1))
        branch.distance[0], branch.distance[1] = max(x - branch.split, 0), max(branch.split + 1 - x, 0)
        for side in range(2):
            branch.gain[side] = branch.distance[side] * self.pseudo_cost(column, side)

    def list_fractional(self) -> cython.int:
        """Into `candidates`, each with the score of its pseudo-costs."""
        point, box = self.pool.point, self.relaxation.s.low + 2
        branch = cython.declare(Branch)
        self.candidates.count = 0
        for place in range(self.simplex.n_rows):
            j: i32 = self.simplex.basic[place]
            if (
                j < self.simplex.n_columns
                and box[2 * j] < -box[2 * j + 1]
                and FRACTIONAL < point[j] - floor(point[j]) < 1 - FRACTIONAL
            ):
                self.describe(j, cython.address(branch))
                push_entry(cython.address(self.candidates), j, _score(cython.address(branch)))
        self.simplex.work += 2 * self.simplex.n_rows + 30 * self.candidates.count
        return 0

    def choose(self, best: Branch_p, allowance: i64) -> cython.int:
        """At an open node. Pivots are tried while all such trials have taken less work than the allowance."""
        self.simplex.refresh()
        self.list_fractional()
        if not self.candidates.count:
            self._split_open(best)
            return 0
        candidates, branch = cython.cast(Entry_p, self.candidates.items), cython.declare(Branch)
        qsort(candidates, self.candidates.count, cython.sizeof(Entry), by_value_descending)
        start: i64 = self.simplex.work
        allowance = min(allowance - self.strong_work, 10 * STEP)
        best_score: f64 = -1
        n_idle: i32 = 0
        for k in range(self.candidates.count):
            j: i32 = candidates[k].index
            self.describe(j, cython.address(branch))
            if min(self.counts[2 * j], self.counts[2 * j + 1]) < RELIABLE and self.simplex.work - start < allowance:
                self._probe(cython.address(branch))
            n_idle += 1
            if not k or branch.refuted >= 0 or _score(cython.address(branch)) > best_score:
                best[0], best_score, n_idle = branch, _score(cython.address(branch)), 0
            if branch.refuted >= 0 or n_idle >= LOOKAHEAD:
                break
        self.simplex.has_snapshot = False
        self.strong_work += self.simplex.work - start
        return 0

    def _split_open(self, branch: Branch_p) -> cython.void:
        """The point is of no use: floats are too coarse for this node. Halve the column on which most cost hangs."""
        box = self.relaxation.s.low + 2
        best: i32 = -1
        most: f64 = -1
        for j in range(self.pool.n_columns):
            stake: f64 = -cython.cast(f64, box[2 * j] + box[2 * j + 1]) * (
                1 + max(self.pool.cost[j], -self.pool.cost[j])
            )
            if stake > 0 and stake > most:
                best, most = j, stake
        self.describe(best, branch)
        branch.split = box[2 * best] + (-box[2 * best + 1] - box[2 * best] - 1) // 2
        branch.distance[0], branch.distance[1] = (
            self.pool.point[best] > branch.split,
            self.pool.point[best] <= branch.split,
        )
        branch.gain[0] = branch.gain[1] = 0
        self.simplex.work += 2 * self.pool.n_columns

    def _probe(self, branch: Branch_p) -> cython.int:
        """Strong branching: measure the gains."""
        j = branch.column
        box = self.relaxation.s.low + 2
        if not self.simplex.has_snapshot:
            self.simplex.take_snapshot()
            memcpy(self.box, box, 16 * self.simplex.n_columns)
        for side in range(2):
            self.box[2 * j + 1 - side] = branch.split + 1 if side else -branch.split
            self.simplex.bound(j, self.box[2 * j], -self.box[2 * j + 1])
            outcome = self.simplex.optimise(self.relaxation.lp_cutoff(), STRONG_PIVOTS, STEP)
            gain: f64 = (self.simplex.objective - self.simplex.snapshot_objective) / self.pool.cost_scale
            branch.gain[side] = max(gain, 0) if isfinite(gain) else 0
            if self.relaxation.refutes(outcome, self.box):
                branch.refuted = side
            self.observe(j, side, gain / max(branch.distance[side], FRACTIONAL))
            self.box[2 * j + 1 - side] = box[2 * j + 1 - side]
            self.simplex.restore_snapshot()
        return 0


def _score(branch: Branch_p) -> f64:
    """The product of the gains. Where there are none, the most fractional column is best."""
    return (branch.gain[0] + 1e-4 * branch.distance[0]) * (branch.gain[1] + 1e-4 * branch.distance[1])
