"""Collects columns and rows. A row is stated as a sum of terms on columns, or on the network's variables.

Every number stays below 2^62 in size, or the network is declined. Rows come out in one form whatever their source:
divided by their common factor, without a side that cannot bind, as `>=` if one side is left, and as bounds if they have
one column.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.divisors import gcd
from cython.cimports.berge.solver.native.memory import filled, resized
from cython.cimports.libc.stdlib import free, llabs

from berge.solver.linear.program import IntegerProgram

if TYPE_CHECKING:
    from cython.cimports.berge.solver.linear.formulation.builder import Column, Column_p, Row, Row_p, Term, Term_p

NO_BOUND = cython.declare(i64, 1 << 62)


class Declined(Exception):
    """The program would be too large or too weak, or its numbers would not fit."""


def added(a: i64, b: i64) -> i64:
    total: i64 = a + b
    if total >= NO_BOUND or total <= -NO_BOUND:
        raise Declined
    return total


def multiplied(a: i64, b: i64) -> i64:
    if (llabs(a) | llabs(b)) >> 31 and b != 0 and llabs(a) > (NO_BOUND - 1) // llabs(b):
        raise Declined
    return a * b


@cython.cfunc
@cython.exceptval(check=False)
def _floor(a: i64, b: i64) -> i64:
    return a // b - (a % b < 0)


class ProgramBuilder:
    """A variable has no column if it has one value, a column for each value if it is `listed`, and else its index."""

    if TYPE_CHECKING:
        columns: Any
        rows: Any
        terms: Any
        entry_columns: Any
        entry_weights: Any
        column_room: int
        row_room: int
        entry_room: int
        n_columns: int
        n_rows: int
        n_entries: int
        n_terms: int
        constant: int
        small_offset: int

    def __init__(self, sizes: Any, listed: Any, offset: int) -> None:
        self.arena, self.offset, self.n_variables = Arena(), offset, len(sizes)
        self.sizes, self.first = self.arena.copy_ints(sizes), self.arena.ints(self.n_variables)
        self.listed = cython.cast(cython.p_uchar, self.arena._copy(listed))
        value: i32
        for x in range(self.n_variables):
            self.first[x] = self.n_columns
            if self.listed[x]:
                for value in range(self.sizes[x]):
                    self.add_column(1, 0)
                    self.add_term(self.first[x] + value, 1)
                self.close(1, 1)
            elif self.sizes[x] > 1:
                self.add_column(self.sizes[x] - 1, 0)

    def __dealloc__(self) -> None:
        free(self.columns)
        free(self.terms)
        free(self.rows)
        free(self.entry_columns)
        free(self.entry_weights)

    def add_column(self, span: i64, cost: i64) -> i32:
        if self.n_columns == self.column_room:
            room: i64 = 2 * self.column_room + self.n_variables + 64
            self.columns = cython.cast(Column_p, resized(self.columns, room * cython.sizeof(Column)))
            self.terms = cython.cast(Term_p, resized(self.terms, room * cython.sizeof(Term)))
            self.column_room = room
        self.columns[self.n_columns] = Column(cost=added(cost, 0), lower=0, upper=span, span=span, place=-1)
        self.n_columns += 1
        return self.n_columns - 1

    def charge_constant(self, cost: i64) -> int:
        if llabs(self.small_offset) >= NO_BOUND:
            self.offset, self.small_offset = self.offset + self.small_offset, 0
        self.small_offset += cost
        return 0

    def charge_sum(self, factor: i64) -> int:
        """Move a multiple of the open sum into the objective."""
        for k in range(self.n_terms):
            column = self.columns + self.terms[k].column
            column.cost = added(column.cost, multiplied(factor, self.terms[k].weight))
        self.charge_constant(multiplied(factor, self.constant))
        self.clear()
        return 0

    def charge_value(self, x: i32, value: i32, cost: i64) -> int:
        self.add_value(x, value, cost)
        return self.charge_sum(1)

    def add_term(self, column: i32, weight: i64) -> int:
        if self.columns[column].place < 0:
            self.columns[column].place = self.n_terms
            self.terms[self.n_terms] = Term(column=column, weight=0)
            self.n_terms += 1
        term = self.terms + self.columns[column].place
        term.weight = added(term.weight, weight)
        return 0

    def add_value(self, x: i32, value: i32, weight: i64) -> int:
        """Add `weight` if x takes the value. The variable is listed, or has at most two values."""
        if self.listed[x]:
            return self.add_term(self.first[x] + value, weight)
        if value == 0:
            self.constant = added(self.constant, weight)
        return self.add_index(x, weight if value else -weight)

    def add_index(self, x: i32, weight: i64) -> int:
        """Add `weight` times the index of x's value."""
        value: i32
        if self.listed[x]:
            for value in range(1, self.sizes[x]):
                self.add_term(self.first[x] + value, multiplied(weight, value))
        elif self.sizes[x] > 1:
            self.add_term(self.first[x], weight)
        return 0

    def clear(self) -> None:
        for k in range(self.n_terms):
            self.columns[self.terms[k].column].place = -1
        self.n_terms = self.constant = 0

    def measure(self) -> int:
        rising: i64 = 0
        falling: i64 = 0
        for k in range(self.n_terms):
            reach: i64 = multiplied(self.terms[k].weight, self.columns[self.terms[k].column].span)
            rising, falling = added(rising, max(reach, 0)), added(falling, max(-reach, 0))
        added(rising, falling)
        self.least, self.most = added(self.constant, -falling), added(self.constant, rising)
        return 0

    def require(self, low: i64, high: i64) -> int:
        """Add the row that keeps the open sum within these limits. The sum stays open."""
        self.measure()
        has_low: cython.bint = low > self.least
        has_high: cython.bint = high < self.most
        if low > self.most or high < self.least or low > high:
            return self._end_row(1, NO_BOUND)
        if not has_low and not has_high:
            return 0
        self._reserve(self.n_terms)
        columns, weights = self.entry_columns + self.n_entries, self.entry_weights + self.n_entries
        count: i64 = 0
        factor: i64 = 0
        k: i64
        for k in range(self.n_terms):
            weight: i64 = self.terms[k].weight
            if weight:
                columns[count], weights[count] = self.terms[k].column, weight if has_low else -weight
                count += 1
                if factor != 1:
                    factor = gcd(factor, llabs(weight)) if factor else llabs(weight)
        low = low - self.constant if has_low else self.constant - high
        high = high - self.constant if has_low and has_high else NO_BOUND
        if factor > 1:
            for k in range(count):
                weights[k] //= factor
            low, high = -_floor(-low, factor), _floor(high, factor) if high < NO_BOUND else high
        if low > high:
            return self._end_row(1, NO_BOUND)
        if count == 1:
            return self._bound(columns[0], low, high) if weights[0] > 0 else self._bound(columns[0], -high, -low)
        self.n_entries += count
        return self._end_row(low, high)

    def close(self, low: i64, high: i64) -> int:
        self.require(low, high)
        self.clear()
        return 0

    def add_clause(self, scope, values, arity: i64) -> int:  # type: ignore[no-untyped-def]
        """Forbid a tuple of two or more variables. Each is listed, or has two values."""
        self._reserve(arity)
        low: i64 = 1
        for k in range(arity):
            x: i32 = scope[k]
            is_negated: cython.bint = self.listed[x] or values[k] == 1
            self.entry_columns[self.n_entries + k] = self.first[x] + values[k] * self.listed[x]
            self.entry_weights[self.n_entries + k] = 1 - 2 * is_negated
            low -= is_negated
        self.n_entries += arity
        return self._end_row(low, NO_BOUND)

    def _reserve(self, count: i64) -> int:
        if self.n_entries + count > self.entry_room:
            room: i64 = 2 * self.entry_room + count + 4096
            self.entry_columns = cython.cast(i32_p, resized(self.entry_columns, 4 * room))
            self.entry_weights = cython.cast(i64_p, resized(self.entry_weights, 8 * room))
            self.entry_room = room
        return 0

    def _bound(self, column: i32, low: i64, high: i64) -> int:
        bounds = self.columns + column
        if max(low, bounds.lower) > min(high, bounds.upper):
            return self._end_row(1, NO_BOUND)
        bounds.lower, bounds.upper = max(low, bounds.lower), min(high, bounds.upper)
        return 0

    def _end_row(self, low: i64, high: i64) -> int:
        if self.n_rows == self.row_room:
            self.rows = cython.cast(Row_p, resized(self.rows, (2 * self.row_room + 1024) * cython.sizeof(Row)))
            self.row_room = 2 * self.row_room + 1024
        self.rows[self.n_rows] = Row(end=self.n_entries, low=low, high=high)
        self.n_rows += 1
        return 0

    def _shift_costs(self) -> int:
        """Fixed columns and the cheapest value of each listed variable come to cost nothing."""
        k: i64
        for x in range(self.n_variables):
            if self.listed[x]:
                values = self.columns + self.first[x]
                least: i64 = NO_BOUND
                for k in range(self.sizes[x]):
                    least = min(least, values[k].cost if values[k].upper else NO_BOUND)
                if least < NO_BOUND:
                    self.charge_constant(least)
                    for k in range(self.sizes[x]):
                        values[k].cost = added(values[k].cost, -least)
        for k in range(self.n_columns):
            if self.columns[k].lower == self.columns[k].upper:
                self.charge_constant(multiplied(self.columns[k].cost, self.columns[k].lower))
                self.columns[k].cost = 0
        return 0

    def program(self, top: int | None) -> Any:
        self._shift_costs()
        by_column: i64[:, ::1] = np.empty((3, self.n_columns), np.int64)
        by_row: i64[:, ::1] = np.zeros((3, self.n_rows + 1), np.int64)
        scale: i64 = 0
        size: i64 = 0
        for k in range(self.n_columns):
            if scale != 1:
                scale = gcd(llabs(self.columns[k].cost), scale)
        for k in range(self.n_columns):
            column = self.columns + k
            cost: i64 = column.cost // scale if scale > 1 else column.cost
            size = added(size, multiplied(llabs(cost), column.upper))
            by_column[0, k], by_column[1, k], by_column[2, k] = cost, column.lower, column.upper
        for k in range(self.n_rows):
            by_row[0, k + 1], by_row[1, k], by_row[2, k] = self.rows[k].end, self.rows[k].low, self.rows[k].high
        (costs, lower, upper), (starts, low, high) = np.asarray(by_column), np.asarray(by_row)
        columns = filled(np.empty(self.n_entries, np.int32), self.entry_columns)
        weights = filled(np.empty(self.n_entries, np.int64), self.entry_weights)
        sides = low[: self.n_rows], high[: self.n_rows]
        return IntegerProgram(
            costs, lower, upper, starts, columns, weights, *sides, self.offset + self.small_offset, max(scale, 1), top
        )
