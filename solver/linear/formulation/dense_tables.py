"""A table whose tuples are written out, as rows.

Whatever part of its costs is a sum of unary costs goes to the columns. The forbidden tuples, and those of each cost
that is left, are then covered by boxes: products of one set of values for each variable. A box is one row.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i64, u8
from cython.cimports.berge.solver.linear.formulation.builder import added
from cython.cimports.berge.solver.native.arena import Arena

from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined

FORBIDDEN = cython.declare(i64, 1 << 62)
OUTSIDE = cython.declare(u8, 0)
WANTED = cython.declare(u8, 1)
OPTIONAL = cython.declare(u8, 2)  # a box may hold it, and none needs to


class DenseTable:
    """The caller sets `builder`; then for each table it calls `shape`, fills `costs`, and calls `encode`."""

    if TYPE_CHECKING:
        builder: Any
        tuple_room: int
        value_room: int
        position_room: int

    def __init__(self, work: i64) -> None:
        self.arena = Arena()
        self.work_left, self.costly_left = work, tuning.MOST_COSTLY_TUPLES

    def spend(self, work: i64, costly: i64) -> int:
        self.work_left -= work
        self.costly_left -= max(costly, 0)
        if self.work_left < 0 or self.costly_left < 0:
            raise Declined
        return 0

    def reserve(self, n_tuples: i64) -> int:
        if n_tuples > self.tuple_room:
            self.tuple_room = max(n_tuples, 2 * self.tuple_room)
            self.costs, self.state = self.arena.costs(self.tuple_room), self.arena.take(self.tuple_room)
        return 0

    def shape(self, scope, arity: i64, n_tuples: i64) -> int:  # type: ignore[no-untyped-def]
        self.scope, self.arity, self.n_tuples = scope, arity, n_tuples
        self.spend(n_tuples, 0)
        self.reserve(n_tuples)
        if arity >= self.position_room:
            room = self.position_room = 2 * arity + 2
            self.sizes = self.arena.costs(5 * room)
            self.strides, self.starts = self.sizes + room, self.sizes + 2 * room
            self.digits, self.counts = self.sizes + 3 * room, self.sizes + 4 * room
        stride: i64 = 1
        for k in range(arity):
            self.sizes[k], self.digits[k] = self.builder.sizes[scope[k]], 0
            self.starts[k + 1] = self.starts[k] + self.sizes[k]
        for k in range(arity - 1, -1, -1):
            self.strides[k] = stride
            stride *= self.sizes[k]
        if self.starts[arity] > self.value_room:
            room = self.value_room = 2 * self.starts[arity]
            self.unary, self.marked, self.box = self.arena.costs(room), self.arena.take(room), self.arena.ints(room)
        return 0

    def encode(self) -> int:
        least: i64 = FORBIDDEN
        costly: i64 = 0
        for t in range(self.n_tuples):
            least = min(least, self.costs[t])
        self._cover(FORBIDDEN)
        if least == FORBIDDEN:
            return 0
        self.builder.charge_constant(least)
        for t in range(self.n_tuples):
            if self.costs[t] < FORBIDDEN:
                self.costs[t] = added(self.costs[t], -least)
                costly += self.costs[t] > 0
        if costly == 0 or self._fit_unary_costs():
            return 0
        self._project()
        costly = 0
        for t in range(self.n_tuples):
            costly += 0 < self.costs[t] < FORBIDDEN
        self.spend(0, costly - 2)
        for t in range(self.n_tuples):
            if 0 < self.costs[t] < FORBIDDEN:
                self._cover(self.costs[t])
        return 0

    def _next_tuple(self) -> None:
        """After the last tuple, the digits are those of the first again."""
        for k in range(self.arity - 1, -1, -1):
            self.digits[k] += 1
            if self.digits[k] < self.sizes[k]:
                return
            self.digits[k] = 0

    def _fit_unary_costs(self) -> cython.bint:
        """Charge unary costs that add up to the cost of every allowed tuple, if some are found.

        A tuple with one unknown value settles it. When there is none, a tuple with more settles them all.
        """
        for slot in range(self.starts[self.arity]):
            self.marked[slot], self.unary[slot] = False, 0
        fits: cython.bint = True
        is_stuck: cython.bint = True
        is_open: cython.bint = True
        while is_open and fits:
            self.spend(self.n_tuples, 0)
            may_choose: cython.bint = is_stuck
            is_stuck, is_open = True, False
            for t in range(self.n_tuples):
                if fits and self.costs[t] < FORBIDDEN:
                    rest: i64 = self.costs[t]
                    n_unknown: i64 = 0
                    unknown: i64 = 0
                    for k in range(self.arity):
                        slot = self.starts[k] + self.digits[k]
                        rest = added(rest, -self.unary[slot])
                        if not self.marked[slot]:
                            n_unknown, unknown = n_unknown + 1, slot
                    if n_unknown == 0:
                        fits = rest == 0
                    elif n_unknown == 1 or may_choose:
                        for k in range(self.arity):
                            self.marked[self.starts[k] + self.digits[k]] = True
                        self.unary[unknown], may_choose, is_stuck = rest, False, False
                    else:
                        is_open = True
                self._next_tuple()
        for k in range(self.arity if fits else 0):
            for value in range(self.sizes[k]):
                self.builder.charge_value(self.scope[k], value, self.unary[self.starts[k] + value])
        return fits

    def _project(self) -> int:
        """Move the least cost of each value's tuples to the value."""
        least = self.unary
        for k in range(self.arity):
            for value in range(self.sizes[k]):
                least[value] = FORBIDDEN
            for t in range(self.n_tuples):
                least[self.digits[k]] = min(least[self.digits[k]], self.costs[t])
                self._next_tuple()
            for t in range(self.n_tuples):
                if self.costs[t] < FORBIDDEN:
                    self.costs[t] -= least[self.digits[k]]
                self._next_tuple()
            for value in range(self.sizes[k]):
                if 0 < least[value] < FORBIDDEN:
                    self.builder.charge_value(self.scope[k], value, least[value])
        return 0

    def _cover(self, cost: i64) -> int:
        """Add rows for the tuples of this cost. If it is finite, they share one column, and then cost nothing."""
        unless: i32 = self.builder.add_column(1, cost) if cost < FORBIDDEN else -1
        self.spend(self.n_tuples, 0)
        for t in range(self.n_tuples):
            self.state[t] = WANTED if self.costs[t] == cost else OPTIONAL if self.costs[t] == FORBIDDEN else OUTSIDE
            if self.costs[t] == cost and unless >= 0:
                self.costs[t] = 0
        for t in range(self.n_tuples):
            if self.state[t] == WANTED:
                self._grow_box(t)
                self._visit(0, 0, -1, True)
                self._forbid_box(unless)
        return 0

    def _grow_box(self, seed: i64) -> int:
        """From one tuple, take in every value that fits, the last variable's first."""
        for slot in range(self.starts[self.arity]):
            self.marked[slot] = False
        for k in range(self.arity):
            value = seed // self.strides[k] % self.sizes[k]
            self.box[self.starts[k]], self.counts[k], self.marked[self.starts[k] + value] = value, 1, True
        for k in range(self.arity - 1, -1, -1):
            for value in range(self.sizes[k]):
                if not self.marked[self.starts[k] + value] and self._visit(0, value * self.strides[k], k, False):
                    self.box[self.starts[k] + self.counts[k]], self.marked[self.starts[k] + value] = value, True
                    self.counts[k] += 1
            self.spend(0, 0)
        return 0

    def _visit(self, position: i64, index: i64, skipped: i64, covering: cython.bint) -> cython.bint:
        """Whether no tuple of the box is outside the set. The value at `skipped` is already in `index`."""
        position += position == skipped
        if position == self.arity:
            self.work_left -= 1
            if covering:
                self.state[index] = OPTIONAL
            return self.state[index] != OUTSIDE
        values = self.box + self.starts[position]
        for k in range(self.counts[position]):
            if not self._visit(position + 1, index + values[k] * self.strides[position], skipped, covering):
                return False
        return True

    def _forbid_box(self, unless: i32) -> int:
        """Some variable is outside its set: as a clause, or as an at-most-one on two sets, unless that is longer."""
        n_sets: i64 = 0
        inner_length: i64 = 0
        clause_length: i64 = 0
        for k in range(self.arity):
            if self.counts[k] < self.sizes[k]:
                n_sets += 1
                inner_length += self.counts[k]
                clause_length += 1 if self.counts[k] == 1 else self.sizes[k] - self.counts[k]
        by_members: cython.bint = inner_length * (1 if n_sets == 2 and unless < 0 else 4) <= clause_length
        low: i64 = 1
        for k in range(self.arity):
            if self.counts[k] < self.sizes[k]:
                members: cython.bint = by_members or n_sets == 1 or self.counts[k] == 1
                low -= members
                for value in range(self.sizes[k]):
                    if self.marked[self.starts[k] + value] == members:
                        self.builder.add_value(self.scope[k], value, -1 if members else 1)
        if unless >= 0:
            self.builder.add_term(unless, 1)
        return self.builder.close(low, FORBIDDEN)
