"""A linear program on columns in [0, 1], solved roughly in floats and bounded exactly in integers.

Literal 2j is column j, and literal 2j + 1 is one minus it. The method is the proximal point one: with a quadratic pull
towards a centre, the dual is smooth, and raising it row by row (Hildreth) cannot stall as it does on a plain program.
The point is the centre less `step` times the reduced costs, clipped, and the centre follows it.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, u64, u64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import f64, resized, scrambled, zeroed
from cython.cimports.berge.solver.relax.cycles.program import Row, Row_p, clipped, f64_p
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memmove

FAR = cython.declare(f64, 1e30)  # the point of a fixed literal, which no multiplier moves
ROOM = cython.declare(f64, 2.0**61)  # for the multipliers times the lengths of their rows, in all


class Program:
    def __init__(self, most_columns: i64) -> None:
        self.arena = arena = Arena()
        self.cost, self.reduced = arena.costs(most_columns), arena.costs(most_columns)
        self.point = cython.cast(f64_p, arena.costs(2 * most_columns))
        self.centre = cython.cast(f64_p, arena.costs(most_columns))
        self.holds, self.trail = arena.take(2 * most_columns), arena.ints(most_columns)

    def __dealloc__(self) -> None:
        free(self.rows)
        free(self.literals.items)
        free(self.keys)

    def add_column(self, cost: i64) -> i32:
        self.cost[self.n_columns] = cost
        self.n_columns += 1
        return self.n_columns - 1

    def add_row(self, least: i32, is_equation: cython.bint) -> cython.int:
        """On the literals that were pushed since the last row."""
        if self.n_rows == self.row_room:
            self.rows = cython.cast(Row_p, resized(self.rows, (2 * self.row_room + 256) * cython.sizeof(Row)))
            self.row_room = 2 * self.row_room + 256
        self.rows[self.n_rows] = Row(0, 0, self.written, self.literals.count - self.written, least, 0, is_equation)
        self.written = self.literals.count
        self.n_rows += 1

    def add_cut(self, least: i32) -> cython.bint:
        """The same for an inequality that may be dropped later, unless it is there already."""
        key: u64 = 0
        for k in range(self.written, self.literals.count):
            key += scrambled(self.literals.items[k])
        if 2 * cython.cast(u64, self.n_rows - self.n_permanent) >= self.key_mask:
            self._note_all()
        if not self._note(key | 1):
            self.literals.count = self.written
            return False
        self.add_row(least, False)
        self.rows[self.n_rows - 1].key = key | 1
        return True

    def _note(self, key: u64) -> cython.bint:
        """Whether the key is new."""
        at: u64 = (key >> 1) & self.key_mask
        while self.keys[at] and self.keys[at] != key:
            at = (at + 1) & self.key_mask
        is_new: cython.bint = not self.keys[at]
        self.keys[at] = key
        return is_new

    def _note_all(self) -> cython.int:
        size: i64 = 1024
        while size < 4 * cython.cast(i64, self.n_rows - self.n_permanent):
            size *= 2
        keys = cython.cast(u64_p, zeroed(size * cython.sizeof(u64)))
        free(self.keys)
        self.keys, self.key_mask = keys, size - 1
        for r in range(self.n_permanent, self.n_rows):
            self._note(self.rows[r].key)

    def finish(self, move: f64) -> None:
        """The rows so far stay for good. A column whose reduced cost is the mean cost will move by `move`."""
        self.n_permanent = self.n_rows
        n_costs: i64 = 0
        for j in range(self.n_columns):
            self.weight += max(self.cost[j], -self.cost[j])
            n_costs += self.cost[j] != 0
            self.centre[j] = 0.5
        self.work += 20 * self.n_columns + 10 * self.written
        self.scale = 1
        while self.scale * max(self.weight, 1) < 1 << 49:
            self.scale *= 2
        self.step = move * max(n_costs, 1) / max(self.weight, 1)

    @property
    def n_literals(self) -> int:
        return self.written

    def is_free(self, column: i32) -> cython.bint:
        return not (self.holds[2 * column] or self.holds[2 * column + 1])

    def first_free(self, literals: list[int]) -> int:
        """Or else -1."""
        for literal in literals:
            if self.is_free(literal >> 1):
                return literal
        return -1

    def ascend(self, most_sweeps: i64, work: i64) -> i64:
        """Sweep the rows, but no longer than for about so much work. Returns the number of sweeps."""
        until: i64 = self.work + work
        count: i64 = 0
        with cython.nogil:
            while count < most_sweeps and self.work < until:
                self._recentre()
                self._sweep()
                count += 1
        return count

    def _recentre(self) -> cython.void:
        for j in range(self.n_columns):
            move: f64 = clipped(self.point[2 * j]) - self.centre[j]
            self.centre[j] += move
            self.point[2 * j] += move
            self.point[2 * j + 1] -= move
        self.work += self.n_columns

    def _sweep(self) -> cython.void:
        """Move each multiplier towards its best value. Only the literals that could follow count against the move."""
        point: f64_p = self.point
        for r in range(self.n_rows):
            row: Row_p = self.rows + r
            literals: i32_p = self.literals.items + row.start
            lack: f64 = row.least
            for k in range(row.length):
                lack -= clipped(point[literals[k]])
            if lack == 0 or (lack < 0 and row.multiplier == 0 and not row.is_equation):
                continue
            middle: f64 = 0.5 - lack / 2
            radius: f64 = 0.5 + fabs(lack) / 2
            n_moving: i32 = 0
            for k in range(row.length):
                n_moving += fabs(point[literals[k]] - middle) < radius
            move: f64 = lack / max(n_moving, 1)
            if not row.is_equation:
                move = max(move, -row.multiplier)
            row.multiplier += move
            for k in range(row.length):
                point[literals[k]] += move
                point[literals[k] ^ 1] -= move
            self.work += row.length + 6
        self.work += self.written // 2 + 3 * self.n_rows

    def _price(self) -> i64:
        """Round the multipliers to fixed point, and give the Lagrangian's constant and its reduced costs."""
        unit: f64 = self.step / self.scale
        room: f64 = ROOM
        constant: i64 = 0
        for j in range(self.n_columns):
            self.reduced[j] = self.cost[j] * self.scale
        for r in range(self.n_rows):
            row: Row_p = self.rows + r
            wanted: f64 = row.multiplier / unit
            needed: f64 = fabs(wanted) * (3 * row.length + 1)  # `least` is between 0 and the length + 1
            price: i64 = 0
            if needed < room and (wanted > 0 or row.is_equation):  # never for NaN
                price, room = cython.cast(i64, wanted), room - needed
            row.multiplier = price * unit
            row.idle = 0 if price else row.idle + 1
            constant += price * row.least
            literals: i32_p = self.literals.items + row.start
            for k in range(row.length if price else 0):
                negated: i64 = literals[k] & 1
                constant -= price * negated
                self.reduced[literals[k] >> 1] += price * (2 * negated - 1)
        return constant

    def bound(self, limit: i64) -> i64:
        """An exact bound on the cost. Fixes the columns whose other value would take it past `limit`.

        The size of `limit` is at most `weight` + 1. Whatever the floats hold, they are in step with it afterwards.
        """
        with cython.nogil:
            total: i64 = self._price()
        for j in range(self.n_columns):
            if self.holds[2 * j] or (self.reduced[j] < 0 and not self.holds[2 * j + 1]):
                total += self.reduced[j]
        slack: i64 = limit * self.scale - total
        unit: f64 = self.step / self.scale
        for j in range(self.n_columns):
            if self.is_free(j):
                self.point[2 * j] = self.centre[j] - unit * self.reduced[j]
                self.point[2 * j + 1] = 1 - self.point[2 * j]
                if 0 <= slack < max(self.reduced[j], -self.reduced[j]):
                    self.fix(2 * j + (self.reduced[j] > 0))
            else:
                self.point[2 * j] = FAR if self.holds[2 * j] else -FAR
                self.point[2 * j + 1] = -self.point[2 * j]
        self.work += self.written + 4 * self.n_rows + 4 * self.n_columns
        return total // self.scale + (total % self.scale > 0)

    def fix(self, literal: i32) -> cython.void:
        """Set to 1 a literal of a free column."""
        self.holds[literal], self.trail[self.n_fixed] = True, literal
        self.point[literal], self.point[literal ^ 1] = FAR, -FAR
        self.n_fixed += 1

    def release(self, n_fixed: i32) -> None:
        """Undo all but the first fixings. `bound` must come before the next ascent."""
        while self.n_fixed > n_fixed:
            self.n_fixed -= 1
            self.holds[self.trail[self.n_fixed]] = False

    def drop_idle(self, rounds: i32) -> None:
        """Drop the cuts that have had no multiplier for so many bounds."""
        if self.n_rows == self.n_permanent:
            return
        n_rows: i32 = self.n_permanent
        self.written = self.rows[n_rows].start
        for r in range(self.n_permanent, self.n_rows):
            row: Row = self.rows[r]
            if row.idle < rounds:
                memmove(self.literals.items + self.written, self.literals.items + row.start, 4 * row.length)
                self.rows[n_rows] = row
                self.rows[n_rows].start = self.written
                self.written += row.length
                n_rows += 1
        self.work += 12 * (self.n_rows - self.n_permanent)
        self.n_rows, self.literals.count = n_rows, self.written
        self._note_all()

    @property
    def multipliers(self) -> Any:
        """A copy of the floats; setting them may weaken the next bound, but cannot make it wrong."""
        return np.array([self.rows[r].multiplier for r in range(self.n_rows)])

    @multipliers.setter
    def multipliers(self, values: Any) -> None:
        for r in range(self.n_rows):
            self.rows[r].multiplier = values[r]
