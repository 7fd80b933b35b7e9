"""The dual simplex, with steepest-edge pricing and a ratio test that flips bounds.

Nothing that it says is trusted. Whatever its floats hold, it ends within its limits and keeps a whole basis.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import appended, regrown
from cython.cimports.berge.solver.native.memory import f64, zeroed
from cython.cimports.berge.solver.relax.lp.basis import Basis, Variable, Variable_p
from cython.cimports.berge.solver.relax.lp.factor import Entry_p, f64_p, push_entry
from cython.cimports.berge.solver.relax.lp.simplex import (
    CUT_OFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    PIVOTED,
    UNFINISHED,
    Breakpoint,
    Breakpoint_p,
)
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.libc.stdlib import free, qsort
from cython.cimports.libc.string import memcpy, memset

PRIMAL_TOLERANCE = cython.declare(f64, 1e-7)
DUAL_TOLERANCE = cython.declare(f64, 1e-9)
LEAST_PIVOT = cython.declare(f64, 1e-7)
NEGLIGIBLE = cython.declare(f64, 1e-12)
_OUTCOMES = {
    OPTIMAL: "optimal",
    INFEASIBLE: "infeasible",
    CUT_OFF: "cut off",
    UNFINISHED: "unfinished",
    FAILED: "failed",
}


class Simplex(Basis):
    if TYPE_CHECKING:
        snapshot: Any
        has_snapshot: bool
        objective: float
        update_work: int

    def __init__(self, cost: Any, lower: Any, upper: Any) -> None:
        super().__init__(cost, lower, upper)
        self.sums = cython.cast(f64_p, zeroed(8 * len(cost)))

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.sums)
        free(self.snapshot)
        free(self.pivot_row.items)
        free(self.breakpoints.items)

    def solve(self, cutoff: f64 = INFINITY, pivots: i64 = 1 << 60, work: i64 = 1 << 60) -> str:
        """Returns one of `_OUTCOMES`. A row's dual is minus its slack's reduced cost."""
        with cython.nogil:
            outcome = self.optimise(cutoff, pivots, work)
        return _OUTCOMES[outcome]

    def optimise(self, cutoff: f64, pivots: i64, work: i64) -> cython.int:
        """Within so many more pivots and, after the first, so much more work."""
        outcome: cython.int = PIVOTED
        first: i64 = self.pivots
        pivots += self.pivots
        work += self.work
        while outcome == PIVOTED:
            if self.update_work > self.factor_work and not self.has_snapshot:
                self.has_factor = False
            if not self.has_factor:
                self.update_work = 0
            self.refresh()
            place = self._leaving()
            if not isfinite(self.objective):
                outcome = FAILED
            elif self.objective > cutoff:
                outcome = CUT_OFF
            elif place < 0:
                outcome = OPTIMAL
            elif self.pivots >= pivots or (self.work >= work and self.pivots > first):
                outcome = UNFINISHED
            else:
                self.pivots += 1
                outcome = self._step(place)
            self.work += self.factor.work
            self.factor.work = 0
        if outcome == FAILED and not self.has_snapshot:
            self.forget()
        return outcome

    def _leaving(self) -> i32:
        """The place of the variable that is furthest outside its bounds, for the length of its edge; or -1."""
        best: i32 = -1
        best_score: f64 = 0
        for place in range(self.n_rows):
            variable = self.variables + self.basic[place]
            excess: f64 = max(variable.lower - variable.x, variable.x - variable.upper)
            if excess > PRIMAL_TOLERANCE and excess * excess > best_score * variable.norm:
                best, best_score = place, excess * excess / variable.norm
        self.work += 30 + self.n_rows
        return best

    def _step(self, place: i32) -> cython.int:
        leaving = self.variables + self.basic[place]
        target: f64 = leaving.lower if leaving.x < leaving.lower else leaving.upper
        sign: f64 = -1 if leaving.x < leaving.lower else 1
        self.read_inverse_row(place)
        self._read_pivot_row()
        self._list_breakpoints(sign, fabs(leaving.x - target))
        chosen = self._entering(fabs(leaving.x - target))
        if chosen < 0:
            for row in range(self.n_rows):
                self.inverse_row[row] *= sign
            return INFEASIBLE
        point = cython.cast(Breakpoint_p, self.breakpoints.items) + chosen
        memset(self.column, 0, 8 * self.n_rows)
        self.add_column_to(point.variable, 1, self.column)
        self.factor.solve(self.column)
        # The pivot is known from its row and from its column. If the two differ, the factors have decayed.
        pivot: f64 = sign * self.variables[point.variable].way * point.size
        error: f64 = fabs(self.column[place] / pivot - 1)
        if error > 1e-5 and self.update_work and not self.has_snapshot:
            self.has_factor = False
            return PIVOTED
        if not error < 0.1:
            return FAILED
        if self.n_passed:
            self._flip_passed()
        self._exchange(place, point.variable, target)
        return PIVOTED

    def _read_pivot_row(self) -> cython.int:
        entries, start, sums = cython.cast(Entry_p, self.by_rows.items), self.row_start, self.sums
        row_out, multipliers, variables = cython.address(self.pivot_row), self.inverse_row, self.variables
        row_out.count = 0
        n_entries: i64 = 0
        for row in range(self.n_rows):
            multiplier: f64 = multipliers[row]
            if fabs(multiplier) > NEGLIGIBLE:
                n_entries += start[row + 1] - start[row]
                for e in range(start[row], start[row + 1]):
                    sums[entries[e].index] += multiplier * entries[e].value
                if variables[self.n_columns + row].place < 0:
                    push_entry(row_out, self.n_columns + row, multiplier)
        # The sums are collected over all columns, or over the same entries again if those are fewer.
        for row in range(self.n_rows if n_entries < self.n_columns else 0):
            for e in range(start[row], start[row + 1] if fabs(multipliers[row]) > NEGLIGIBLE else 0):
                j: i32 = entries[e].index
                if fabs(sums[j]) > NEGLIGIBLE and variables[j].place < 0:
                    push_entry(row_out, j, sums[j])
                sums[j] = 0
        for j in range(0 if n_entries < self.n_columns else self.n_columns):
            if fabs(sums[j]) > NEGLIGIBLE and variables[j].place < 0:
                push_entry(row_out, j, sums[j])
            sums[j] = 0
        self.work += self.n_rows + n_entries // 2 + min(n_entries, self.n_columns) + 5 * row_out.count
        return 0

    def _list_breakpoints(self, sign: f64, slope: f64) -> cython.int:
        """In ascending order, up to the first that alone would use up the slope of the dual objective."""
        entries, listed = cython.cast(Entry_p, self.pivot_row.items), cython.address(self.breakpoints)
        furthest: f64 = INFINITY
        listed.count = 0
        for e in range(self.pivot_row.count):
            variable = self.variables + entries[e].index
            size: f64 = sign * variable.way * entries[e].value
            room: f64 = max(variable.way * variable.reduced, 0)
            if size > LEAST_PIVOT and room <= furthest * size:
                point = cython.cast(Breakpoint_p, appended(listed, cython.sizeof(Breakpoint)))
                point.ratio, point.size, point.variable = room / size, size, entries[e].index
                if size * (variable.upper - variable.lower) >= slope:
                    furthest = min(furthest, (room + DUAL_TOLERANCE) / size)
        points = cython.cast(Breakpoint_p, listed.items)
        kept: i32 = 0
        for k in range(listed.count):
            if points[k].ratio <= furthest:
                points[kept] = points[k]
                kept += 1
        listed.count = kept
        if kept > 1:
            qsort(points, kept, cython.sizeof(Breakpoint), _by_ratio)
        self.work += 40 * kept
        return 0

    def _entering(self, slope: f64) -> i32:
        """The breakpoint at which the slope ends, or one near it with a larger pivot; -1 if the slope never ends."""
        points, count = cython.cast(Breakpoint_p, self.breakpoints.items), self.breakpoints.count
        last: i32 = -1
        largest: f64 = 0
        while slope > PRIMAL_TOLERANCE and last + 1 < count:
            last += 1
            variable = self.variables + points[last].variable
            slope -= points[last].size * (variable.upper - variable.lower)
            largest = max(largest, points[last].size)
        if last < 0 or not slope <= PRIMAL_TOLERANCE:
            return -1
        best: i32 = last
        furthest: f64 = INFINITY
        for k in range(last, count):
            if points[k].ratio > furthest:
                break
            furthest = min(furthest, points[k].ratio + DUAL_TOLERANCE / points[k].size)
            best = k if points[k].size > points[best].size else best
        while points[best].size < 0.01 * min(largest, 1) and last:
            last = best = last - 1
        self.n_passed = last
        return best

    def _flip_passed(self) -> cython.void:
        points, change = cython.cast(Breakpoint_p, self.breakpoints.items), self.spare
        memset(change, 0, 8 * self.n_rows)
        for k in range(self.n_passed):
            variable = self.variables + points[k].variable
            step: f64 = variable.way * (variable.upper - variable.lower)
            variable.x, variable.way = variable.upper if variable.way > 0 else variable.lower, -variable.way
            self.objective += variable.reduced * step
            self.add_column_to(points[k].variable, step, change)
        self.factor.solve(change)
        for place in range(self.n_rows):
            self.variables[self.basic[place]].x -= change[place]
        self.work += self.n_rows

    def _exchange(self, place: i32, entering: i32, target: f64) -> cython.int:
        """The variable at the place leaves the basis, at the bound `target`."""
        variables, column, products = self.variables, self.column, self.inverse_row
        old, new = variables + self.basic[place], variables + entering
        pivot: f64 = column[place]
        step: f64 = (old.x - target) / pivot
        dual_step: f64 = new.reduced / pivot if new.way * new.reduced > 0 else 0
        entries = cython.cast(Entry_p, self.pivot_row.items)
        self.objective += new.reduced * step
        for e in range(self.pivot_row.count if dual_step else 0):
            variables[entries[e].index].reduced -= dual_step * entries[e].value
        norm: f64 = 0
        for row in range(self.n_rows):
            norm += products[row] * products[row]
        self.factor.solve(products)  # of this row of the inverse with each of the others
        for k in range(self.n_rows):
            if column[k]:
                variable, ratio = variables + self.basic[k], column[k] / pivot
                variable.x -= step * column[k]
                variable.norm = max(variable.norm + ratio * (ratio * norm - 2 * products[k]), 1e-4)
        old.x, old.reduced, old.place = target, -dual_step, -1
        old.way = 0 if old.lower == old.upper else 1 if target == old.lower else -1
        new.x, new.reduced, new.place, new.way, new.norm = new.x + step, 0, place, 0, max(norm / pivot / pivot, 1e-4)
        self.basic[place] = entering
        self.factor.replace(place, column)
        self.update_work += 20 + self.factor.entries.count - self.factor_entries
        self.work += 100 + 3 * self.n_rows
        return 0

    def take_snapshot(self) -> cython.int:
        """For trying a few pivots. The caller clears `has_snapshot` afterwards, and changes no row until then."""
        count: i64 = self.n_columns + self.n_rows
        if 2 * self.update_work > self.factor_work:
            self.has_factor, self.update_work = False, 0
        self.refresh()
        self.snapshot = cython.cast(Variable_p, regrown(self.snapshot, count + 1, cython.sizeof(Variable)))
        memcpy(self.snapshot, self.variables, count * cython.sizeof(Variable))
        self.snapshot_etas, self.snapshot_entries = self.factor.etas.count, self.factor.entries.count
        self.snapshot_objective, self.snapshot_work, self.has_snapshot = self.objective, self.update_work, True
        return 0

    def restore_snapshot(self) -> cython.void:
        count: i64 = self.n_columns + self.n_rows
        memcpy(self.variables, self.snapshot, count * cython.sizeof(Variable))
        for j in range(count):
            if self.variables[j].place >= 0:
                self.basic[self.variables[j].place] = j
        self.factor.etas.count, self.factor.entries.count = self.snapshot_etas, self.snapshot_entries
        self.objective, self.update_work, self.has_values = self.snapshot_objective, self.snapshot_work, True
        self.work += 2 * count


def _by_ratio(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Breakpoint_p, one), cython.cast(Breakpoint_p, other)
    return (a.ratio > b.ratio) - (a.ratio < b.ratio) if a.ratio != b.ratio else a.variable - b.variable
