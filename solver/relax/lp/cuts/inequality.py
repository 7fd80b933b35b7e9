"""One inequality in the making: a sum of rows, stated on distances from bounds, and then a cut on columns."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64, i64_p
from cython.cimports.berge.solver.learning.kernel.propagator import floor_div
from cython.cimports.berge.solver.learning.kernel.state import FAR, appended, ints, push
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Item, Item_p
from cython.cimports.berge.solver.relax.lp.pool import RowPool, Term, Term_p, row_at
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.stdlib import free

from berge.solver import tuning

GREATEST = cython.declare(f64, 2.0**58)  # magnitude; a few sums of such numbers still fit in 64 bits
LARGEST_WEIGHT = cython.declare(i64, tuning.LARGEST_CUT_WEIGHT)
LEAST_EFFICACY = cython.declare(f64, tuning.LEAST_EFFICACY)
CUT_TERMS = cython.declare(i32, tuning.CUT_TERMS)
CUT_DENSITY = cython.declare(f64, tuning.CUT_DENSITY)


class Inequality:
    """`clear`, add to the sum, and `close`. A separator then sets each item's `rounded` weight and calls `emit`.

    A step that could overflow is skipped, and no cut comes of it.
    """

    if TYPE_CHECKING:
        items: Any
        listed: Any

    def __init__(self, pool: RowPool) -> None:
        self.pool, self.simplex, self.box = pool, pool.simplex, pool.box
        self.sums, self.is_listed = pool.arena.costs(pool.n_columns), pool.arena.take(pool.n_columns)

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.items.items)
        free(self.listed.items)

    def restrict(self, lower: Any, upper: Any) -> None:
        """Cuts need hold only within these bounds."""
        self.lower, self.upper, self.box_array = lower, upper, np.stack([lower, -upper], 1)
        self.box = cython.cast(i64_p, data(self.box_array))

    def clear(self) -> cython.void:
        for k in range(self.listed.count):
            j: i32 = ints(cython.address(self.listed))[k]
            self.sums[j] = self.is_listed[j] = 0
        self.listed.count = self.items.count = self.limit = 0
        self.magnitude = 0

    def add_column(self, column: i32, weight: i64) -> cython.int:
        if not self.is_listed[column]:
            self.is_listed[column] = True
            push(cython.address(self.listed), column)
        self.sums[column] += weight
        return 0

    def _add_terms(self, number: i32, multiplier: i64) -> cython.int:
        row, terms = row_at(self.pool, number), cython.cast(Term_p, self.pool.terms.items)
        self.magnitude += 2 * fabs(cython.cast(f64, multiplier)) * row.magnitude
        for e in range(row.first, row.last if self.magnitude < GREATEST else 0):
            self.add_column(terms[e].column, multiplier * terms[e].weight)
        self.simplex.work += 10 + 2 * (row.last - row.first)
        return self.magnitude < GREATEST

    def add_side(self, number: i32, sign: i64) -> cython.int:
        """A row's upper side for a sign of 1, and its lower side for -1."""
        if self._add_terms(number, sign):
            self.limit += row_at(self.pool, number).high if sign > 0 else -row_at(self.pool, number).low
        return 0

    def add_row(self, number: i32, multiplier: i64) -> cython.int:
        """A multiple of a row's terms, less that multiple of their sum, which is an integer between its sides."""
        row = row_at(self.pool, number)
        if self._add_terms(number, multiplier):
            self._add_item(self.pool.n_columns + number, -multiplier, row.low, row.high, self.pool.activity(row))
        return 0

    def _add_item(self, variable: i32, weight: i64, lower: i64, upper: i64, value: f64) -> cython.int:
        """Measured from the nearer bound."""
        from_upper: cython.bint = upper - value < value - lower
        self.limit -= weight * (upper if from_upper else lower)
        if weight and lower < upper:
            item = cython.cast(Item_p, appended(cython.address(self.items), cython.sizeof(Item)))
            item.variable, item.width, item.sign = variable, upper - lower, -1 if from_upper else 1
            item.anchor, item.weight = upper if from_upper else lower, weight * item.sign
            item.value = max(0, item.sign * (value - item.anchor))
        return 0

    def close(self) -> cython.int:
        """Turn the sums of the columns into items. Returns 0 if the sum was too large."""
        if not self.magnitude < GREATEST:
            return 0
        for k in range(self.listed.count):
            j: i32 = ints(cython.address(self.listed))[k]
            self._add_item(j, self.sums[j], self.box[2 * j], -self.box[2 * j + 1], self.pool.point[j])
            self.sums[j] = self.is_listed[j] = 0
        self.simplex.work += 8 * self.listed.count
        self.listed.count = 0
        return 1

    def complement(self, item: Item_p) -> cython.void:
        """Measure an item from its other bound."""
        self.limit -= item.weight * item.width
        item.anchor += item.sign * item.width
        item.weight, item.sign, item.value = -item.weight, -item.sign, item.width - item.value

    def emit(self, limit: i64) -> cython.int:
        """Offer the cut in which the items, with their `rounded` weights, add up to at most the limit.

        That uses the inequality up.
        """
        items, n = cython.cast(Item_p, self.items.items), self.pool.n_columns
        self.magnitude, self.limit = fabs(cython.cast(f64, limit)), limit
        for k in range(self.items.count):
            j, weight = items[k].variable, items[k].rounded * items[k].sign
            if weight and j >= n:
                self._add_terms(j - n, weight)
            elif weight:
                self.magnitude += 2 * fabs(cython.cast(f64, weight)) * max(1, -self.box[2 * j], -self.box[2 * j + 1])
                if self.magnitude < GREATEST:
                    self.add_column(j, weight)
            if not self.magnitude < GREATEST:
                return 0
            self.limit += weight * items[k].anchor
        return self.offer()

    def offer(self) -> cython.int:
        """Put "the sums of the columns add up to at most the limit" in the pool, if it is a good cut."""
        self.items.count = 0
        self.close()
        self._shrink()
        items = cython.cast(Item_p, self.items.items)
        excess: f64 = -self.limit
        length: f64 = 0
        count: i32 = 0
        for k in range(self.items.count):
            excess += items[k].weight * items[k].value
            length += cython.cast(f64, items[k].weight) * items[k].weight
            count += items[k].weight != 0
        if (
            not count
            or excess <= LEAST_EFFICACY * sqrt(length)
            or count > CUT_TERMS + CUT_DENSITY * self.pool.n_columns
        ):
            return 0
        for k in range(self.items.count):
            if items[k].weight:
                term = cython.cast(Term_p, appended(cython.address(self.pool.terms), cython.sizeof(Term)))
                term.column, term.weight = items[k].variable, items[k].weight * items[k].sign
                self.limit += term.weight * items[k].anchor
        self.pool.close_row(-FAR, self.limit)
        return 1

    def _shrink(self) -> cython.void:
        """Divide by a common factor, or else by enough to make the weights small, and round safely."""
        items = cython.cast(Item_p, self.items.items)
        divisor: i64 = 0
        largest: i64 = 0
        for k in range(self.items.count):
            other: i64 = max(items[k].weight, -items[k].weight)
            largest = max(largest, other)
            while other and divisor != 1:
                divisor, other = other, divisor % other
        if divisor and largest // divisor > LARGEST_WEIGHT:
            divisor = largest // LARGEST_WEIGHT + 1
        for k in range(self.items.count if divisor > 1 else 0):
            quotient: i64 = floor_div(items[k].weight, divisor)
            shortfall: i64 = (quotient + 1) * divisor - items[k].weight
            if shortfall <= divisor // 1000 // items[k].width:  # rounding errors of the multipliers leave these
                self.limit += shortfall * items[k].width
                quotient += 1
            items[k].weight = quotient
        self.limit = floor_div(self.limit, max(divisor, 1))
        self.simplex.work += 15 * self.items.count
