"""The inverse of a basis as a product of elementary matrices: its sparse LU factors, and one more for each pivot."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.kernel.state import appended, ints, push
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.factor import Entry_p, Eta, Eta_p, Line, Line_p, f64_p, push_entry
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

NEGLIGIBLE = cython.declare(f64, 1e-13)
LEAST_PIVOT = cython.declare(f64, 1e-9)
STABILITY = cython.declare(f64, 0.1)  # a pivot's least size, over the largest in its column


class Factor:
    """To factorise: `begin`, `add_unit` and then `add_column` for each column of the basis, and `eliminate`.

    Each column then stands at the place of its pivot's row. A row without a pivot stands for its unit column.
    """

    if TYPE_CHECKING:
        entries: Any
        etas: Any
        lines: Any
        order: Any
        singletons: Any
        work: int

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        lines = cython.cast(Line_p, self.lines.items)
        for k in range(self.lines.count):
            free(lines[k].entries.items)
            free(lines[k].columns.items)
        free(lines)
        free(self.etas.items)
        free(self.entries.items)
        free(self.order.items)
        free(self.singletons.items)

    def begin(self, n_rows: i32) -> cython.int:
        while self.lines.count < n_rows:
            memset(appended(cython.address(self.lines), cython.sizeof(Line)), 0, cython.sizeof(Line))
        lines = cython.cast(Line_p, self.lines.items)
        for k in range(n_rows):
            lines[k].columns.count = lines[k].n_active = 0
            lines[k].place = -1
        self.n_rows = n_rows
        self.n_columns = self.etas.count = self.entries.count = self.order.count = self.singletons.count = 0
        self.work += 4 * n_rows
        return 0

    def add_unit(self, row: i32) -> cython.void:
        cython.cast(Line_p, self.lines.items)[row].n_active = -1

    def add_column(self, entries: Entry_p, count: i32) -> cython.int:
        lines = cython.cast(Line_p, self.lines.items)
        column = lines + self.n_columns
        column.entries.count, column.n_done, column.pivot_row = 0, 0, -1
        for k in range(count):
            row = lines + entries[k].index
            push_entry(cython.address(column.entries), entries[k].index, entries[k].value)
            if row.n_active < 0:
                kept = cython.cast(Entry_p, column.entries.items)
                kept[k] = kept[column.n_done]
                kept[column.n_done] = entries[k]
                column.n_done += 1
            else:
                push(cython.address(row.columns), self.n_columns)
                row.n_active += 1
        self.n_columns += 1
        self.work += 6 * count
        return 0

    def eliminate(self) -> cython.int:
        """The factors of L are made on the way, and those of U afterwards."""
        lines = cython.cast(Line_p, self.lines.items)
        for k in range(self.n_rows):
            if lines[k].n_active == 1:
                push(cython.address(self.singletons), ~k)
        for k in range(self.n_columns):
            if lines[k].entries.count - lines[k].n_done == 1:
                push(cython.address(self.singletons), k)
        row: i32 = 0
        for _ in range(self.n_columns):
            number = self._next_pivot(cython.address(row))
            self._pivot(number, row)
        for k in range(self.order.count - 1, -1, -1):
            column, first = lines + ints(cython.address(self.order))[k], self.entries.count
            entries = cython.cast(Entry_p, column.entries.items)
            for e in range(column.n_done):
                if fabs(entries[e].value) > NEGLIGIBLE:
                    push_entry(cython.address(self.entries), entries[e].index, entries[e].value)
            self._close_eta(column.pivot_row, column.pivot, first)
        self.work += 4 * cython.cast(i64, self.entries.count) + 40 * self.n_columns
        return 0

    def _next_pivot(self, row: i32_p) -> i32:
        """An active column, and in `row` its pivot or -1. Singletons come first: they make no new entry."""
        lines = cython.cast(Line_p, self.lines.items)
        while self.singletons.count:
            self.singletons.count -= 1
            number: i32 = ints(cython.address(self.singletons))[self.singletons.count]
            wanted: i32 = -1
            if number < 0 and lines[~number].n_active == 1:
                wanted, columns = ~number, ints(cython.address(lines[~number].columns))
                while lines[columns[0]].pivot_row != -1:
                    columns += 1
                number = columns[0]
            if number >= 0 and lines[number].pivot_row == -1:
                row[0] = self._stable_row(lines + number, wanted)
                if row[0] >= 0:
                    return number
        return self._markowitz(row)

    def _markowitz(self, row: i32_p) -> i32:
        """Of the shortest column and those of the shortest row, the pivot that can make the fewest new entries."""
        lines = cython.cast(Line_p, self.lines.items)
        best: i32 = -1
        length: i32 = 0x7FFFFFFF
        k: i32 = 0
        while k < self.n_columns and length > 2:
            if lines[k].pivot_row == -1 and lines[k].entries.count - lines[k].n_done < length:
                best, length = k, lines[k].entries.count - lines[k].n_done
            k += 1
        self.work += k
        row[0] = self._stable_row(lines + best, -1)
        if row[0] < 0 or length <= 2:
            return best
        shortest: i32 = row[0]
        for k in range(self.n_rows):
            if 0 < lines[k].n_active < lines[shortest].n_active:
                shortest = k
        self.work += self.n_rows
        fill: i64 = cython.cast(i64, length - 1) * (lines[row[0]].n_active - 1)
        for k in range(lines[shortest].columns.count):
            number: i32 = ints(cython.address(lines[shortest].columns))[k]
            other: i64 = lines[number].entries.count - lines[number].n_done - 1
            other *= lines[shortest].n_active - 1
            if lines[number].pivot_row == -1 and other < fill and self._stable_row(lines + number, shortest) >= 0:
                best, row[0], fill = number, shortest, other
        return best

    def _stable_row(self, column: Line_p, wanted: i32) -> i32:
        """The shortest row, or else the one wanted, in which the column's entry is large enough; -1 for none."""
        lines, entries = cython.cast(Line_p, self.lines.items), cython.cast(Entry_p, column.entries.items)
        least: f64 = LEAST_PIVOT
        for e in range(column.n_done, column.entries.count):
            least = max(least, STABILITY * fabs(entries[e].value))
        best: i32 = -1
        for e in range(column.n_done, column.entries.count):
            row: i32 = entries[e].index
            better: cython.bint = best < 0 or lines[row].n_active < lines[best].n_active
            if fabs(entries[e].value) >= least and (better if wanted < 0 else row == wanted):
                best = row
        self.work += 3 * (column.entries.count - column.n_done)
        return best

    def _pivot(self, number: i32, row: i32) -> cython.int:
        """With a row of -1, the column is dropped."""
        lines, first = cython.cast(Line_p, self.lines.items), self.entries.count
        column = lines + number
        entries = cython.cast(Entry_p, column.entries.items)
        column.pivot_row = row if row >= 0 else -2
        for e in range(column.n_done, column.entries.count):
            lines[entries[e].index].n_active -= 1
            if entries[e].index == row:
                column.pivot = entries[e].value
            elif lines[entries[e].index].n_active == 1:
                push(cython.address(self.singletons), ~entries[e].index)
        if row < 0:
            return 0
        for e in range(column.n_done, column.entries.count):
            if entries[e].index != row and fabs(entries[e].value) > NEGLIGIBLE:
                push_entry(cython.address(self.entries), entries[e].index, entries[e].value / column.pivot)
        self._close_eta(row, 1, first)
        push(cython.address(self.order), number)
        lines[row].n_active = -1
        for k in range(lines[row].columns.count):
            other: i32 = ints(cython.address(lines[row].columns))[k]
            if lines[other].pivot_row == -1:
                self._subtract(other, row, first)
        return 0

    def _subtract(self, number: i32, row: i32, first: i32) -> cython.int:
        """Eliminate the pivot's row from a column, by the multipliers in `self.entries[first:]`."""
        lines, multipliers = cython.cast(Line_p, self.lines.items), cython.cast(Entry_p, self.entries.items)
        column = lines + number
        entries = cython.cast(Entry_p, column.entries.items)
        e: i32 = column.n_done
        while entries[e].index != row:
            e += 1
        factor: f64 = entries[e].value
        entries[e] = entries[column.n_done]
        entries[column.n_done].index, entries[column.n_done].value = row, factor
        column.n_done += 1
        self.work += 10 + e - column.n_done
        if first < self.entries.count and fabs(factor) > NEGLIGIBLE:
            for e in range(column.n_done, column.entries.count):
                lines[entries[e].index].place = e
            for k in range(first, self.entries.count):
                target = lines + multipliers[k].index
                if target.place >= 0:
                    entries[target.place].value -= factor * multipliers[k].value
                else:
                    push_entry(cython.address(column.entries), multipliers[k].index, -factor * multipliers[k].value)
                    entries = cython.cast(Entry_p, column.entries.items)
                    push(cython.address(target.columns), number)
                    target.n_active += 1
            for e in range(column.n_done, column.entries.count):
                lines[entries[e].index].place = -1
            self.work += 3 * (column.entries.count - column.n_done)
        if column.entries.count - column.n_done == 1:
            push(cython.address(self.singletons), number)
        return 0

    def _close_eta(self, row: i32, pivot: f64, first: i32) -> cython.int:
        if pivot != 1 or first < self.entries.count:
            eta = cython.cast(Eta_p, appended(cython.address(self.etas), cython.sizeof(Eta)))
            eta.inverse, eta.row, eta.first, eta.last = 1 / pivot, row, first, self.entries.count
        return 0

    def replace(self, row: i32, column: f64_p) -> cython.int:
        """A column takes the place `row`. It is given as `solve` left it."""
        first = self.entries.count
        for k in range(self.n_rows):
            if fabs(column[k]) > NEGLIGIBLE and k != row:
                push_entry(cython.address(self.entries), k, column[k])
        self.work += self.n_rows + 2 * (self.entries.count - first)
        return self._close_eta(row, column[row], first)

    def solve(self, vector: f64_p) -> cython.void:
        """Multiply a column by the inverse, in place."""
        etas, entries = cython.cast(Eta_p, self.etas.items), cython.cast(Entry_p, self.entries.items)
        work: i64 = 2 * self.etas.count
        for k in range(self.etas.count):
            eta = etas + k
            if fabs(vector[eta.row]) > NEGLIGIBLE:
                factor: f64 = vector[eta.row] * eta.inverse
                vector[eta.row] = factor
                for e in range(eta.first, eta.last):
                    vector[entries[e].index] -= factor * entries[e].value
                work += 5 + (eta.last - eta.first) // 2
        self.work += work

    def solve_transposed(self, vector: f64_p) -> cython.void:
        """Multiply a row by the inverse, in place."""
        etas, entries = cython.cast(Eta_p, self.etas.items), cython.cast(Entry_p, self.entries.items)
        for k in range(self.etas.count - 1, -1, -1):
            eta = etas + k
            even: f64 = vector[eta.row]  # two sums, so that one addition need not wait for the last
            odd: f64 = 0
            e: i32 = eta.first
            while e + 1 < eta.last:
                even -= entries[e].value * vector[entries[e].index]
                odd -= entries[e + 1].value * vector[entries[e + 1].index]
                e += 2
            if e < eta.last:
                even -= entries[e].value * vector[entries[e].index]
            vector[eta.row] = (even + odd) * eta.inverse
        self.work += 3 * self.etas.count + self.entries.count // 2
