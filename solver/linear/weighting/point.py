"""A point within a program's bounds, with a weight on each row, and the score of each flip kept up to date.

Activities and the objective are exact. Weights and scores are floats, and only choose the moves.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import filled
from cython.cimports.libc.stdlib import llabs

from berge.solver import tuning

if TYPE_CHECKING:
    from cython.cimports.berge.solver.linear.weighting.point import (
        Column,
        Column_p,
        Entry,
        Entry_p,
        Row,
        Row_p,
        violation,
    )

MOST_EMPHASIS = cython.declare(cython.double, tuning.MOST_EMPHASIS)
EPSILON = cython.declare(cython.double, 1e-6)  # a smaller score may be a rounding error


class Point:
    if TYPE_CHECKING:
        n_violated: int
        n_costly: int
        n_promising: int
        moves: int
        objective: int
        work: int
        price: float

    def __init__(self, program: Any) -> None:
        arena = self.arena = Arena()
        n_columns, n_rows, n_entries = program.n_columns, program.n_rows, len(program.columns)
        self.n_columns, self.n_rows = n_columns, n_rows
        self.columns = cython.cast(Column_p, arena.take(n_columns * cython.sizeof(Column)))
        self.rows = cython.cast(Row_p, arena.take(n_rows * cython.sizeof(Row)))
        self.row_entries = cython.cast(Entry_p, arena.take(n_entries * cython.sizeof(Entry)))
        self.column_entries = cython.cast(Entry_p, arena.take(n_entries * cython.sizeof(Entry)))
        self.lower, self.upper = arena.copy_costs(program.lower), arena.copy_costs(program.upper)
        self.cost, self.x = arena.copy_costs(program.cost), arena.copy_costs(program.lower)
        self.column_start = arena.costs(n_columns + 2)
        self.violated, self.costly, self.promising = arena.ints(n_rows), arena.ints(n_columns), arena.ints(n_columns)
        costs = np.abs(program.cost[(program.cost != 0) & (program.lower < program.upper)])
        self.cost_unit = 1 / costs.mean(dtype=float) if len(costs) else 0
        self._index(program)
        self.work = 10 * (n_entries + n_rows + n_columns)

    def _index(self, program: Any) -> int:
        """With every column at its lower bound."""
        start: i64_view = program.row_start
        columns: i32_view = program.columns
        weights: i64_view = program.weights
        low: i64_view = program.row_low
        high: i64_view = program.row_high
        count: i64 = 0
        k: i64
        for i in range(self.n_rows):
            row = self.rows + i
            row.start, row.low, row.high = count, low[i], high[i]
            total: cython.double = 0
            for k in range(start[i], start[i + 1]):
                j: i32 = columns[k]
                row.activity += weights[k] * self.lower[j]
                if self.lower[j] < self.upper[j]:
                    self.row_entries[count] = Entry(weight=weights[k], other=j)
                    self.column_start[j + 2] += 1
                    count += 1
                    total += llabs(weights[k])
                    row.reach = max(row.reach, llabs(weights[k]) * (self.upper[j] == self.lower[j] + 1))
            row.end, row.unit = count, (count - row.start) / total if total else 0
        for k in range(self.n_columns):
            self.column_start[k + 2] += self.column_start[k + 1]
            self.objective += self.cost[k] * self.lower[k]
        for i in range(self.n_rows):
            for k in range(self.rows[i].start, self.rows[i].end):
                j = self.row_entries[k].other
                self.column_entries[self.column_start[j + 1]] = Entry(weight=self.row_entries[k].weight, other=i)
                self.column_start[j + 1] += 1
        return 0

    def values(self) -> Any:
        return filled(np.empty(self.n_columns, np.int64), self.x)

    def restart(self, values: i64_view, price: cython.double) -> None:
        """Go to these values, which are within the bounds, with all rows weighing the same."""
        self.price = price
        with cython.nogil:
            for j in range(self.n_columns):
                step: i64 = values[j] - self.x[j]
                if step:
                    self.x[j] = values[j]
                    self.objective += self.cost[j] * step
                    for k in range(self.column_start[j], self.column_start[j + 1]):
                        self.rows[self.column_entries[k].other].activity += self.column_entries[k].weight * step
            self._recount()

    def _recount(self) -> None:
        self.n_violated = self.n_costly = self.n_promising = 0
        for j in range(self.n_columns):
            column = self.columns + j
            column.score, column.costly_place, column.is_queued, column.moved = 0, -1, False, -(1 << 30)
            column.emphasis = 1
            self._file_column(j)
        for i in range(self.n_rows):
            self.rows[i].weight, self.rows[i].violated_place = 0, -1
            self._file_row(i)
            self.raise_weight(self.rows + i)
        for j in range(self.n_columns):
            self._queue(j)
        self.work += 4 * (self.n_rows + self.n_columns)

    def move(self, j: i32, step: i64) -> None:
        column = self.columns + j
        score: cython.double = column.score
        column.direction = 0  # its own score is only negated
        self.x[j] += step
        self.objective += self.cost[j] * step
        for k in range(self.column_start[j], self.column_start[j + 1]):
            i: i32 = self.column_entries[k].other
            row = self.rows + i
            before: i64 = row.activity
            row.activity += self.column_entries[k].weight * step
            if min(before, row.activity) - row.reach < row.low or max(before, row.activity) + row.reach > row.high:
                self._rescore(row, before)
                self._file_row(i)
        self.moves += 1
        column.score, column.moved = -score, self.moves
        self._file_column(j)
        self._queue(j)
        self.work += 10 + 3 * (self.column_start[j + 1] - self.column_start[j])

    def _rescore(self, row: Row_p, before: i64) -> None:
        after: i64 = row.activity
        was: i64 = violation(row, before)
        now: i64 = violation(row, after)
        for k in range(row.start, row.end):
            j: i32 = self.row_entries[k].other
            column = self.columns + j
            shift: i64 = self.row_entries[k].weight * column.direction
            change: i64 = (now - violation(row, after + shift)) - (was - violation(row, before + shift))
            column.score += row.weight * change
            if change > 0:
                self._queue(j)
        self.work += 6 + 3 * (row.end - row.start)

    def raise_weight(self, row: Row_p) -> None:
        now: i64 = violation(row, row.activity)
        row.weight += row.unit
        for k in range(row.start, row.end):
            j: i32 = self.row_entries[k].other
            shift: i64 = self.row_entries[k].weight * self.columns[j].direction
            self.columns[j].score += row.unit * (now - violation(row, row.activity + shift))
            self._queue(j)
        self.work += 6 + 3 * (row.end - row.start)

    def emphasise(self, j: i32, amount: cython.double) -> None:
        column = self.columns + j
        if column.emphasis < MOST_EMPHASIS:
            column.gain += column.gain * amount / column.emphasis
            column.emphasis += amount
            self._queue(j)
        self.work += 4

    def score_of(self, j: i32, step: i64) -> cython.double:
        """The score of any move, from the column's rows."""
        score: cython.double = 0
        for k in range(self.column_start[j], self.column_start[j + 1]):
            row = self.rows + self.column_entries[k].other
            after: i64 = row.activity + self.column_entries[k].weight * step
            score += row.weight * (violation(row, row.activity) - violation(row, after))
        self.work += 4 + 3 * (self.column_start[j + 1] - self.column_start[j])
        return score

    def _queue(self, j: i32) -> None:
        column = self.columns + j
        if not column.is_queued and column.score + self.price * column.gain > EPSILON:
            column.is_queued, self.promising[self.n_promising] = True, j
            self.n_promising += 1

    def _file_row(self, i: i32) -> None:
        row = self.rows + i
        if row.low <= row.activity <= row.high:
            if row.violated_place >= 0:
                self.n_violated -= 1
                last: i32 = self.violated[self.n_violated]
                self.violated[row.violated_place], self.rows[last].violated_place = last, row.violated_place
                row.violated_place = -1
        elif row.violated_place < 0:
            row.violated_place, self.violated[self.n_violated] = self.n_violated, i
            self.n_violated += 1

    def _file_column(self, j: i32) -> None:
        column = self.columns + j
        if self.upper[j] == self.lower[j] + 1:
            column.direction = 1 if self.x[j] == self.lower[j] else -1
            column.gain = -column.emphasis * self.cost_unit * column.direction * self.cost[j]
        else:
            column.direction, column.score = 0, 0
        if self.cost[j] == 0 or self.x[j] == (self.lower[j] if self.cost[j] > 0 else self.upper[j]):
            if column.costly_place >= 0:
                self.n_costly -= 1
                last: i32 = self.costly[self.n_costly]
                self.costly[column.costly_place], self.columns[last].costly_place = last, column.costly_place
                column.costly_place = -1
        elif column.costly_place < 0:
            column.costly_place, self.costly[self.n_costly] = self.n_costly, j
            self.n_costly += 1
