"""The exact rows of a program and its cuts. The simplex holds only those that were violated and have been of use."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_p, i64_view
from cython.cimports.berge.solver.learning.kernel.state import appended, ints, push
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import f64, filled
from cython.cimports.berge.solver.relax.lp.factor import Entry, Entry_p, f64_p, push_entry
from cython.cimports.berge.solver.relax.lp.pool import Row, Row_p, Term, Term_p, row_at
from cython.cimports.berge.solver.relax.lp.simplex import Simplex
from cython.cimports.libc.math import fabs, ilogb, ldexp, sqrt
from cython.cimports.libc.stdlib import free, qsort

from berge.model.tables import offsets
from berge.solver import tuning
from berge.solver.linear.program import NO_BOUND, IntegerProgram

VIOLATION = cython.declare(f64, 1e-6)  # of a scaled row; above the tolerance of the simplex
ROWS_AT_ONCE = cython.declare(i32, tuning.ROWS_AT_ONCE)
CUTS_AT_ONCE = cython.declare(i32, tuning.CUTS_AT_ONCE)
PARALLEL_CUTS = cython.declare(f64, tuning.PARALLEL_CUTS)


def _perturbed(cost: Any, unit: float, widths: Any) -> Any:
    """Ties make the dual simplex stall. Where floats allow, the changes add up to less than a unit of cost."""
    noise = 1 + np.arange(len(cost)) * 0.6180339887498949 % 1
    size = np.clip(0.02 * unit / max(1, len(cost)) / np.maximum(widths, 1), 1e-8, 1e-5)
    return cost + np.where(cost < 0, -size, size) * noise


class RowPool:
    if TYPE_CHECKING:
        active: Any
        rows: Any
        terms: Any
        violated: Any

    def __init__(self, program: IntegerProgram) -> None:
        n = self.n_columns = program.n_columns
        cost, lower, upper = (array.astype(float) for array in (program.cost, program.lower, program.upper))
        self.arena = Arena()
        self.cost = self.arena.copy_costs(program.cost)
        self.box = self.arena.copy_costs(np.stack([program.lower, -program.upper], 1).reshape(-1))
        self.point, self.dense = cython.cast(f64_p, self.arena.costs(n)), cython.cast(f64_p, self.arena.costs(n))
        self.cost_magnitude = np.abs(cost) @ np.maximum(1, np.maximum(-lower, upper))
        self.cost_scale = 2.0 ** -round(np.log2(np.abs(cost[cost != 0])).mean()) if cost.any() else 1
        self.cost_scale = min(self.cost_scale, math.ldexp(1e4, -math.frexp(np.abs(cost).max(initial=0))[1]))
        self.simplex = Simplex(_perturbed(cost * self.cost_scale, self.cost_scale, upper - lower), lower, upper)
        start: i64_view = program.row_start
        columns: i32_view = program.columns
        weights: i64_view = program.weights
        low: i64_view = program.row_low
        high: i64_view = program.row_high
        for row in range(len(low)):
            for e in range(start[row], start[row + 1]):
                term = cython.cast(Term_p, appended(cython.address(self.terms), cython.sizeof(Term)))
                term.column, term.weight = columns[e], weights[e]
            self.close_row(low[row], high[row])
        self.n_given = len(low)

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.rows.items)
        free(self.terms.items)
        free(self.active.items)
        free(self.violated.items)

    def close_row(self, low: i64, high: i64) -> cython.int:
        """Of the terms that were appended since the last row."""
        first: i32 = row_at(self, self.rows.count - 1).last if self.rows.count else 0
        row = cython.cast(Row_p, appended(cython.address(self.rows), cython.sizeof(Row)))
        terms = cython.cast(Term_p, self.terms.items)
        least: i64 = 0
        greatest: i64 = 0
        largest: f64 = 1
        row.first, row.last, row.place, row.idle, row.magnitude, row.length = first, self.terms.count, -1, 0, 0, 0
        for e in range(first, row.last):
            lower, upper, weight = self.box[2 * terms[e].column], -self.box[2 * terms[e].column + 1], terms[e].weight
            size: f64 = fabs(cython.cast(f64, weight))
            least += weight * (lower if weight > 0 else upper)
            greatest += weight * (upper if weight > 0 else lower)
            row.magnitude += size * max(1, -lower, upper)
            row.length += size * size
            largest = max(largest, size)
        row.low, row.high = max(low, least), min(high, greatest)
        row.magnitude = max(row.magnitude, fabs(cython.cast(f64, row.low)), fabs(cython.cast(f64, row.high)))
        row.scale, row.length = ldexp(1, -ilogb(largest)), sqrt(max(row.length, 1))
        self.simplex.work += 20 + 5 * (row.last - first)
        return 0

    def activity(self, row: Row_p) -> f64:
        terms = cython.cast(Term_p, self.terms.items)
        total: f64 = 0
        for e in range(row.first, row.last):
            total += terms[e].weight * self.point[terms[e].column]
        self.simplex.work += 3 + (row.last - row.first) // 2
        return total

    def satisfies(self, x: i64_p) -> cython.bint:
        """Whether a point within the bounds satisfies the rows of the program."""
        terms = cython.cast(Term_p, self.terms.items)
        for number in range(self.n_given):
            row = row_at(self, number)
            total: i64 = 0
            for e in range(row.first, row.last):
                total += terms[e].weight * x[terms[e].column]
            self.simplex.work += 3 + row.last - row.first
            if not row.low <= total <= row.high:
                return False
        return True

    def read_point(self) -> cython.void:
        """After a solve. The point is moved into the bounds, and so holds no NaN."""
        variables = self.simplex.variables
        for j in range(self.n_columns):
            lower, upper = cython.cast(f64, self.box[2 * j]), cython.cast(f64, -self.box[2 * j + 1])
            self.point[j] = upper if variables[j].x >= upper else variables[j].x if variables[j].x > lower else lower
        for place in range(self.active.count):
            row = row_at(self, ints(cython.address(self.active))[place])
            row.idle = row.idle + 1 if variables[self.n_columns + place].place >= 0 and row.low < row.high else 0
        self.simplex.work += self.n_columns + 2 * self.active.count

    def activate_violated(self, patience: i32) -> i32:
        return self.activate(patience)

    def activate(self, patience: i32) -> i32:
        """Give the simplex rows that the point violates, the furthest first, and return how many.

        Rows that have been idle for more than `patience` solves then leave it.
        """
        violated = cython.address(self.violated)
        violated.count = 0
        for number in range(self.rows.count):
            row = row_at(self, number)
            if row.place < 0:
                total = self.activity(row)
                excess: f64 = max(row.low - total, total - row.high)
                if excess * row.scale > VIOLATION:
                    push_entry(violated, number, excess / row.length)
        if not violated.count:
            return 0
        self._retire(patience)
        entries, first_new = cython.cast(Entry_p, violated.items), self.active.count
        qsort(entries, violated.count, cython.sizeof(Entry), by_value_descending)
        n_cuts: i32 = 0
        for k in range(violated.count):
            is_cut: cython.bint = entries[k].index >= self.n_given
            if self.active.count >= 2 * first_new + ROWS_AT_ONCE:
                break
            if not is_cut or (
                n_cuts < CUTS_AT_ONCE and not self._is_parallel(row_at(self, entries[k].index), first_new)
            ):
                self._enter(entries[k].index)
                n_cuts += is_cut
        self.simplex.work += 50 * violated.count
        return self.active.count - first_new

    def _is_parallel(self, row: Row_p, first_new: i32) -> cython.bint:
        """To a row that has just entered."""
        terms = cython.cast(Term_p, self.terms.items)
        found: cython.bint = False
        for e in range(row.first, row.last):
            self.dense[terms[e].column] = terms[e].weight
        for place in range(first_new, self.active.count):
            other = row_at(self, ints(cython.address(self.active))[place])
            product: f64 = 0
            for e in range(other.first, other.first if found else other.last):
                product += terms[e].weight * self.dense[terms[e].column]
            found |= product > PARALLEL_CUTS * row.length * other.length
            self.simplex.work += 3 + (other.last - other.first) // 2
        for e in range(row.first, row.last):
            self.dense[terms[e].column] = 0
        return found

    def _enter(self, number: i32) -> cython.int:
        row, terms = row_at(self, number), cython.cast(Term_p, self.terms.items)
        for e in range(row.first, row.last):
            push_entry(cython.address(self.simplex.by_rows), terms[e].column, terms[e].weight * row.scale)
        row.place, row.idle = self.active.count, 0
        push(cython.address(self.active), number)
        return self.simplex.append_row(row.low * row.scale, row.high * row.scale)

    def _retire(self, patience: i32) -> cython.int:
        active, count, slacks = ints(cython.address(self.active)), self.active.count, self.n_columns
        for place in range(count):
            row = row_at(self, active[place])
            if row.idle > patience and self.simplex.variables[slacks + place].place >= 0:
                row.place = active[place] = -1
        self.simplex.delete_rows(active)
        for number in range(self.rows.count):
            row = row_at(self, number)
            if row.place >= 0:
                row.place = active[row.place]
        for number in range(self.rows.count):
            if row_at(self, number).place >= 0:
                active[row_at(self, number).place] = number
        self.active.count = self.simplex.n_rows
        self.simplex.work += 2 * self.rows.count
        return 0

    def drop_cuts(self, patience: i32) -> None:
        """Forget the cuts that are outside the simplex, once the rows idle for more than `patience` have left it."""
        self._retire(patience)
        terms, n_rows = cython.cast(Term_p, self.terms.items), self.rows.count
        self.rows.count = self.n_given
        self.terms.count = row_at(self, self.n_given - 1).last if self.n_given else 0
        for number in range(self.n_given, n_rows):
            row = row_at(self, number)[0]
            if row.place >= 0:
                first = self.terms.count
                for e in range(row.first, row.last):
                    terms[self.terms.count] = terms[e]
                    self.terms.count += 1
                row.first, row.last = first, self.terms.count
                row_at(self, self.rows.count)[0] = row
                ints(cython.address(self.active))[row.place] = self.rows.count
                self.rows.count += 1

    def solution(self) -> Any:
        return filled(np.empty(self.n_columns), self.point)

    def set_point(self, point: Any) -> None:
        """For separating a point that is not the simplex's."""
        for j, value in enumerate(point):
            self.point[j] = value

    def with_cuts(self, program: IntegerProgram) -> IntegerProgram:
        """The program that the pool was made from, and its cuts as further rows."""
        record = np.dtype([("weight", "i8"), ("column", "i4")], align=True)
        terms = filled(np.empty(self.terms.count, record), self.terms.items)
        lengths = [row_at(self, k).last - row_at(self, k).first for k in range(self.rows.count)]
        highs = np.array([row_at(self, k).high for k in range(self.n_given, self.rows.count)], np.int64)
        return replace(
            program,
            row_start=offsets(lengths),
            columns=terms["column"].copy(),
            weights=terms["weight"].copy(),
            row_low=np.concatenate([program.row_low, np.full_like(highs, -NO_BOUND)]),
            row_high=np.concatenate([program.row_high, highs]),
        )


def by_value_descending(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Entry_p, one), cython.cast(Entry_p, other)
    return (a.value < b.value) - (a.value > b.value) if a.value != b.value else a.index - b.index
