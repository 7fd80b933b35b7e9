"""The program while it is rewritten; `state.pxd` maps it.

Every column is shifted to start at 0. So the sizes of a row's terms add up to its span, which is below 2^62 and which
no substitution widens: that is why no step here can overflow.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.linear.presolve.state import (
    AFFINE,
    EXACT,
    LOOSE,
    OPEN,
    STALE,
    Column,
    Column_p,
    Entry,
    Entry_p,
    Row,
    Row_p,
    Use,
    Use_p,
    literal_of,
    move_constant,
    size_of,
)
from cython.cimports.berge.solver.native.memory import IntList, data, filled, push, resized, zeroed
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

from berge.polling import poll
from berge.solver import tuning

LONG_ROW = cython.declare(i64, tuning.LONG_ROW)
POLL_WORK = cython.declare(i64, tuning.POLL_WORK)


class Workspace:
    def __init__(self, program: Any, budget: int) -> None:
        self.n_columns, self.n_rows, self.budget = program.n_columns, 0, budget
        self.row_room, self.entry_room = program.n_rows, len(program.columns)
        self.columns = cython.cast(Column_p, zeroed(self.n_columns * cython.sizeof(Column)))
        self.use_start = cython.cast(i64_p, zeroed((2 * self.n_columns + 2) * cython.sizeof(i64)))
        self.rows = cython.cast(Row_p, resized(cython.NULL, self.row_room * cython.sizeof(Row)))
        self.entries = cython.cast(Entry_p, resized(cython.NULL, self.entry_room * cython.sizeof(Entry)))
        self.index_state, self.next_poll, self.cost_room = STALE, POLL_WORK, OPEN - 1
        self.work = self.constant = self.entry_count = self.record_count = self.record_room = 0
        self.uses, self.records, self.probing_pays = cython.NULL, cython.NULL, True
        self.short_rows = self.long_rows = self.unlocked = self.substituted = IntList(cython.NULL, 0, 0)

    def __dealloc__(self) -> None:
        free(self.columns)
        free(self.rows)
        free(self.entries)
        free(self.uses)
        free(self.use_start)
        free(self.records)
        free(self.short_rows.items)
        free(self.long_rows.items)
        free(self.unlocked.items)
        free(self.substituted.items)

    def load_columns(self, program: Any) -> bool:
        """False if a span reaches 2^62, which takes bounds on both sides of 0."""
        lower, upper = cython.cast(i64_p, data(program.lower)), cython.cast(i64_p, data(program.upper))
        cost = cython.cast(i64_p, data(program.cost))
        for j in range(self.n_columns):
            if lower[j] <= -OPEN or lower[j] >= OPEN or upper[j] >= OPEN + min(0, lower[j]):
                return False
            self.infeasible |= lower[j] > upper[j]
            self.columns[j] = Column(0, max(lower[j], upper[j]) - lower[j], cost[j], 0, 0, -1, -1, True)
            self.cost_room -= size_of(cost[j]) * self.columns[j].upper
            push(cython.address(self.unlocked), j)
        return self.cost_room >= 0

    def load_rows(self, program: Any) -> bool:
        """The same for the rows."""
        start, columns = cython.cast(i64_p, data(program.row_start)), cython.cast(i32_p, data(program.columns))
        low, high = cython.cast(i64_p, data(program.row_low)), cython.cast(i64_p, data(program.row_high))
        weights, lower = cython.cast(i64_p, data(program.weights)), cython.cast(i64_p, data(program.lower))
        for i in range(cython.cast(i32, program.n_rows)):
            row: Row_p = self.add_row(start[i + 1] - start[i])
            row.limit[0], row.limit[1] = max(-OPEN, min(OPEN, high[i])), -max(-OPEN, min(OPEN, low[i]))
            constant: i64 = 0
            for k in range(start[i], start[i + 1]):
                self.entries[row.start + k - start[i]] = Entry(weights[k], columns[k])
                constant += weights[k] * lower[columns[k]]
                row.span += size_of(weights[k]) * self.columns[columns[k]].upper
            if row.span >= OPEN:
                return False
            move_constant(row, constant)
        self.work += 2 * self.entry_count + 10 * self.n_rows
        return True

    def column_arrays(self) -> tuple[Any, Any, Any]:
        """The costs and the bounds of all columns, those that are gone included."""
        table = np.empty((3, self.n_columns), np.int64)
        cells, n = cython.cast(i64_p, data(table)), cython.cast(i64, self.n_columns)
        for j in range(n):
            column: Column_p = self.columns + j
            cells[j], cells[n + j], cells[2 * n + j] = column.cost, column.lower, column.upper
        return table[0], table[1], table[2]

    def row_arrays(self) -> tuple[Any, Any, Any, Any, Any]:
        """The matrix and the sides of an `IntegerProgram` on the columns that are left. This ends the presolve."""
        n_rows: i64 = 0
        count: i64 = 0
        for j in range(self.n_columns):
            self.columns[j].place = count
            count += self.columns[j].lower < self.columns[j].upper
        count = 0
        for i in range(self.n_rows):
            self.compact(self.rows + i)
            if self.rows[i].size or min(self.rows[i].limit[0], self.rows[i].limit[1]) < 0:
                self.rows[n_rows] = self.rows[i]
                n_rows, count = n_rows + 1, count + self.rows[i].size
        arrays = np.zeros(n_rows + 1, np.int64), np.empty(count, np.int32), np.empty(count, np.int64)
        lows, highs = np.empty(n_rows, np.int64), np.empty(n_rows, np.int64)
        start, columns = cython.cast(i64_p, data(arrays[0])), cython.cast(i32_p, data(arrays[1]))
        weights = cython.cast(i64_p, data(arrays[2]))
        low, high = cython.cast(i64_p, data(lows)), cython.cast(i64_p, data(highs))
        for r in range(n_rows):
            row: Row_p = self.rows + r
            start[r + 1], low[r], high[r] = start[r] + row.size, -row.limit[1], row.limit[0]
            for k in range(row.size):
                entry: Entry = self.entries[row.start + k]
                columns[start[r] + k], weights[start[r] + k] = self.columns[entry.column].place, entry.weight
        return arrays[0], arrays[1], arrays[2], lows, highs

    def record_array(self) -> Any:
        return filled(np.empty(self.record_count, np.int64), self.records)

    def may_go_on(self, until: i64) -> cython.bint:
        """Whether the work is below both this and the budget, and there may still be a solution."""
        if self.work >= self.next_poll:
            self.next_poll = self.work + POLL_WORK
            poll()
        return self.work < min(until, self.budget) and not self.infeasible

    def queue_row(self, i: i32) -> cython.int:
        if not self.rows[i].queued:
            self.rows[i].queued = True
            push(cython.address(self.long_rows) if self.rows[i].size > LONG_ROW else cython.address(self.short_rows), i)
        return 0

    def unlock(self, i: i32) -> cython.int:
        """Call this when the row loses a side or an entry."""
        self.index_state = max(self.index_state, LOOSE)
        for k in range(self.rows[i].start, self.rows[i].start + self.rows[i].size):
            j: i32 = self.entries[k].column
            if not self.columns[j].queued:
                self.columns[j].queued = True
                push(cython.address(self.unlocked), j)
        return 0

    def narrow(self, j: i32, lower: i64, upper: i64) -> cython.int:
        column: Column_p = self.columns + j
        lower, upper = max(lower, column.lower), min(upper, column.upper)
        if lower > upper:
            self.infeasible = True
        elif lower > column.lower or upper < column.upper:
            column.lower, column.upper = lower, upper
            self.index_state = max(self.index_state, LOOSE)
            self.work += 4 + 2 * (self.use_start[2 * j + 2] - self.use_start[2 * j])
            for k in range(self.use_start[2 * j], self.use_start[2 * j + 2]):
                self.queue_row(self.uses[k].side >> 1)
        return 0

    def make_true(self, literal: i32) -> cython.int:
        """For a Boolean."""
        return self.narrow(literal >> 1, 1 - (literal & 1), 1 - (literal & 1))

    def delete_row(self, i: i32) -> cython.int:
        self.unlock(i)
        row: Row_p = self.rows + i
        row.limit[0] = row.limit[1] = row.slack[0] = row.slack[1] = OPEN
        row.size = 0
        return 0

    def add_row(self, size: i32) -> Row_p:
        """The caller writes its entries and limits. Other rows and entries may move."""
        if self.n_rows == self.row_room:
            self.row_room += self.row_room // 2 + 16
            self.rows = cython.cast(Row_p, resized(self.rows, self.row_room * cython.sizeof(Row)))
        if self.entry_count + size > self.entry_room:
            self.entry_room += self.entry_room // 2 + size
            self.entries = cython.cast(Entry_p, resized(self.entries, self.entry_room * cython.sizeof(Entry)))
        row: Row_p = self.rows + self.n_rows
        memset(row, 0, cython.sizeof(Row))
        row.limit[0] = row.limit[1] = row.slack[0] = row.slack[1] = OPEN
        row.start, row.size = self.entry_count, size
        self.entry_count, self.n_rows, self.index_state = self.entry_count + size, self.n_rows + 1, STALE
        self.queue_row(self.n_rows - 1)
        return row

    def add_at_most_one(self, literals: i32_p, count: i32) -> cython.int:
        row: Row_p = self.add_row(count)
        row.limit[0] = 1
        for k in range(count):
            self.entries[row.start + k] = Entry(-1 if literals[k] & 1 else 1, literals[k] >> 1)
            row.limit[0] -= literals[k] & 1
        return 0

    def compact(self, row: Row_p) -> cython.void:
        """Drop the fixed columns and the weights of 0."""
        entries: Entry_p = self.entries + row.start
        constant: i64 = 0
        size: i32 = 0
        for k in range(row.size):
            column: Column_p = self.columns + entries[k].column
            if column.lower == column.upper:
                constant += entries[k].weight * column.lower
            elif entries[k].weight:
                entries[size] = entries[k]
                size += 1
        row.size = size
        move_constant(row, constant)

    def record(self, number: i64) -> cython.int:
        if self.record_count == self.record_room:
            self.record_room = 2 * self.record_room + 64
            self.records = cython.cast(i64_p, resized(self.records, self.record_room * cython.sizeof(i64)))
        self.records[self.record_count] = number
        self.record_count += 1
        return 0

    def close_record(self, first: i64, second: i64, j: i32, kind: i32) -> cython.int:
        self.record(first)
        self.record(second)
        self.record(j)
        return self.record(kind)

    def substitute(self, j: i32, image: i32, factor: i64, shift: i64) -> cython.int:
        """Let the column be factor * image + shift, which is within its bounds. If `image` is j, that is a shift."""
        column: Column_p = self.columns + j
        self.record(image)
        self.record(factor)
        self.close_record(1, shift, j, AFFINE)
        self.constant += column.cost * shift
        column.image, column.factor, column.shift = image, factor, shift
        column.lower, column.upper = 0, column.upper - shift if image == j else 0
        if image != j:
            self.columns[image].cost += column.cost * factor
            column.cost = 0
        self.index_state = STALE
        push(cython.address(self.substituted), j)
        return 0

    def rewrite(self) -> cython.int:
        """Shift the columns back to 0, and put every image in the rows."""
        for j in range(self.n_columns):
            if 0 < self.columns[j].lower < self.columns[j].upper:
                self.substitute(j, j, 1, self.columns[j].lower)
        for k in range(self.substituted.count - 1, -1, -1):
            column: Column_p = self.columns + self.substituted.items[k]
            image: Column_p = self.columns + column.image
            if image != column and image.image >= 0:
                column.shift += column.factor * image.shift
                column.image, column.factor = image.image, column.factor * image.factor
        for i in range(self.n_rows if self.substituted.count else 0):
            self._rewrite_row(i)
        for k in range(self.substituted.count):
            self.columns[self.substituted.items[k]].image = -1
        self.substituted.count = 0
        self.work += self.n_columns
        return 0

    def _rewrite_row(self, i: i32) -> cython.int:
        row: Row_p = self.rows + i
        entries: Entry_p = self.entries + row.start
        constant: i64 = 0
        changed = False
        self.work += 2 + row.size
        for k in range(row.size):
            column: Column_p = self.columns + entries[k].column
            if column.image >= 0:
                constant += entries[k].weight * column.shift
                entries[k], changed = Entry(entries[k].weight * column.factor, column.image), True
        if not changed:
            return 0
        for k in range(row.size):
            column = self.columns + entries[k].column
            if column.place < 0:
                column.place = k
            else:
                entries[column.place].weight += entries[k].weight
                entries[k].weight = 0
        for k in range(row.size):
            self.columns[entries[k].column].place = -1
        move_constant(row, constant)
        self.unlock(i)
        self.compact(row)
        return self.queue_row(i)

    def index(self) -> cython.int:
        start: i64_p = self.use_start
        memset(start, 0, (2 * self.n_columns + 2) * cython.sizeof(i64))
        self.n_entries = 0
        side: i32
        for side in range(2 * self.n_rows):
            row: Row_p = self.rows + (side >> 1)
            self.n_entries += row.size * (side & 1)
            for k in range(row.size if row.limit[side & 1] != OPEN else 0):
                start[literal_of(self.entries + row.start + k, side)] += 1
        for literal in range(2 * self.n_columns):
            start[literal + 1] += start[literal]
        self.uses = cython.cast(Use_p, resized(self.uses, start[2 * self.n_columns] * cython.sizeof(Use)))
        for side in range(2 * self.n_rows - 1, -1, -1):
            row = self.rows + (side >> 1)
            for k in range(row.size if row.limit[side & 1] != OPEN else 0):
                entry: Entry_p = self.entries + row.start + k
                start[literal_of(entry, side)] -= 1
                self.uses[start[literal_of(entry, side)]] = Use(size_of(entry.weight), side)
        self.index_state = EXACT
        self.work += 3 * start[2 * self.n_columns] + 4 * self.n_rows + self.n_columns
        return 0
