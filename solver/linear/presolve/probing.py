"""Probing (Savelsbergh 1994): try both values of a Boolean, and propagate the other Booleans.

A value may fail; a literal may follow from both values, or be equivalent to the column; and a knapsack may be left with
room that no solution uses, which strengthens the column's weight there.
"""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.linear.presolve.state import (
    STALE,
    Column_p,
    Entry,
    Entry_p,
    Row_p,
    Use_p,
    Workspace,
    is_boolean,
    literal_of,
    move_constant,
    only_side,
    size_of,
)
from cython.cimports.berge.solver.native.arena import Arena

from berge.solver import tuning

LONG_ROW = cython.declare(i64, tuning.LONG_ROW)
WIDEST_RAISED_SPAN = cython.declare(i64, 1 << 60)  # one raise at most doubles a span


class Prober:
    def __init__(self, s: Workspace) -> None:
        self.s, self.arena = s, Arena()
        self.count = self.head = 0
        n: i32 = s.n_columns
        self.true, self.implied = self.arena.take(2 * n), self.arena.take(2 * n)
        self.trail, self.common, self.consequence = self.arena.ints(n), self.arena.ints(n), self.arena.ints(2 * n)
        most_uses: i64 = 0
        for j in range(n):
            self.true[2 * j] = self.true[2 * j + 1] = not is_boolean(s.columns + j)
            most_uses = max(most_uses, s.use_start[2 * j + 2] - s.use_start[2 * j])
        self.gains = self.arena.costs(most_uses)

    def run(self, work: i64, fruitless_work: i64) -> None:
        s = self.s
        self.until, last_success = s.work + work, s.work
        s.probing_pays = False
        for _ in range(s.n_columns):
            if not s.may_go_on(min(self.until, last_success + fruitless_work)):
                break
            j: i32 = s.next_probe
            s.next_probe = (j + 1) % s.n_columns
            is_open: cython.bint = not (self.true[2 * j] or self.true[2 * j + 1])
            if is_open and not (self.implied[2 * j] and self.implied[2 * j + 1]) and self._probe(j):
                last_success, s.probing_pays = s.work, True
        self._undo(0)
        for i in range(s.n_rows if s.probing_pays else 0):  # some weights may be 0 now
            if s.rows[i].queued:
                s.compact(s.rows + i)
                s.index_state = STALE

    def _assume(self, literal: i32) -> cython.bint:
        """False after a conflict."""
        s, true = self.s, self.true
        true[literal], self.trail[self.count] = True, literal
        self.count += 1
        holds: cython.bint = True
        while holds and self.head < self.count:
            literal = self.trail[self.head]
            self.head += 1
            s.work += 4 + 3 * (s.use_start[literal + 1] - s.use_start[literal])
            for k in range(s.use_start[literal], s.use_start[literal + 1]):
                side: i32 = s.uses[k].side
                row: Row_p = s.rows + (side >> 1)
                row.slack[side & 1] -= s.uses[k].weight
                slack: i64 = row.slack[side & 1]
                holds &= slack >= 0
                if holds and slack < row.largest and s.work < self.until:
                    s.work += row.size
                    for e in range(row.start, row.start + row.size):
                        other: i32 = literal_of(s.entries + e, side)
                        if not (true[other] or true[other ^ 1]) and size_of(s.entries[e].weight) > slack:
                            true[other ^ 1], self.trail[self.count] = True, other ^ 1
                            self.count += 1
        return holds

    def _undo(self, count: i32) -> cython.void:
        s = self.s
        for place in range(count, self.count):
            literal: i32 = self.trail[place]
            self.true[literal] = False
            if place >= self.head:
                continue
            for k in range(s.use_start[literal], s.use_start[literal + 1]):
                s.rows[s.uses[k].side >> 1].slack[s.uses[k].side & 1] += s.uses[k].weight
        self.count = self.head = count

    def _fix(self, literal: i32) -> cython.int:
        first: i32 = self.count
        if self.true[literal ^ 1] or not (self.true[literal] or self._assume(literal)):
            self.s.infeasible = True
        for place in range(first, self.count):
            self.s.make_true(self.trail[place])
        return 0

    def _probe(self, j: i32) -> cython.bint:
        """Whether it found anything."""
        root: i32 = self.count
        n_common: i32 = 0
        found: cython.bint = False
        literal: i32
        for literal in range(2 * j, 2 * j + 2):
            if not self._assume(literal):
                self._undo(root)
                self._fix(literal ^ 1)
                return True
            for place in range(root + 1, self.count):
                other: i32 = self.trail[place]
                self.implied[other] = True
                if literal == 2 * j:
                    self.consequence[other] = j + 1
                elif self.consequence[other] == j + 1:
                    self.common[n_common], n_common = other, n_common + 1
                elif self.consequence[other ^ 1] == j + 1:  # `other` is 1 - x[j]
                    row: Row_p = self.s.add_row(2)
                    self.s.entries[row.start] = Entry(1, j)
                    self.s.entries[row.start + 1] = Entry(-1 if other & 1 else 1, other >> 1)
                    row.limit[0], row.limit[1], found = 1 - (other & 1), (other & 1) - 1, True
            self._find_gains(literal)
            self._undo(root)
            found |= self._strengthen(literal)
        for k in range(n_common):
            if not self.s.infeasible:
                self._fix(self.common[k])
        return found or n_common > 0

    def _find_gains(self, literal: i32) -> cython.void:
        """In each knapsack of the column, the room that stays unused even if all open literals are true."""
        s = self.s
        first: i64 = s.use_start[literal & ~1]
        k: i64
        for k in range(first, s.use_start[(literal | 1) + 1]):
            side: i32 = s.uses[k].side
            row: Row_p = s.rows + (side >> 1)
            room: i64 = 0
            if not row.unit and row.size <= LONG_ROW and only_side(row) >= 0:
                room = row.slack[side & 1]
                s.work += 2 * row.size
                for e in range(row.start, row.start + row.size):
                    other: i32 = literal_of(s.entries + e, side)
                    if self.true[other] == self.true[other ^ 1]:
                        column: Column_p = s.columns + (other >> 1)
                        room -= size_of(s.entries[e].weight) * column.upper
            self.gains[k - first] = room

    def _strengthen(self, literal: i32) -> cython.bint:
        """Add the literal to each side, with its gain as the weight."""
        s = self.s
        first: i64 = s.use_start[literal & ~1]
        k: i64
        found: cython.bint = False
        for k in range(first, s.use_start[(literal | 1) + 1]):
            use: Use_p = s.uses + k
            gain: i64 = self.gains[k - first]
            row: Row_p = s.rows + (use.side >> 1)
            raises: cython.bint = s.use_start[literal] <= k < s.use_start[literal + 1]
            if gain <= 0 or use.weight == 0 or (raises and row.span >= WIDEST_RAISED_SPAN):
                continue
            change: i64 = gain if raises else -min(gain, use.weight)  # of the size of the weight
            entry: Entry_p = s.entries + row.start
            while entry.column != literal >> 1:
                entry += 1
            step: i64 = change if entry.weight > 0 else -change
            entry.weight += step
            move_constant(row, -step if literal & 1 else 0)
            use.weight += change
            row.slack[use.side & 1] += min(0, change)
            row.span, row.largest = row.span + change, max(row.largest, use.weight)
            s.unlock(use.side >> 1)
            s.queue_row(use.side >> 1)
            found = True
        return found
