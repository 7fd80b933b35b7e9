"""Reads a block of tables, edits them one at a time, and collects them in a new block."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p, u64, u64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, filled, resized, scrambled
from cython.cimports.berge.solver.native.meter import Meter
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcmp, memcpy, memmove, memset

from berge.model import costs as model_costs
from berge.model.tables import TableBlock
from berge.polling import poll
from berge.solver import tuning

FORBIDDEN = cython.declare(i64, model_costs.FORBIDDEN)


class Scanner:
    """The arrays of a block, and each variable's tables."""

    def __init__(self, n_variables: int, tables: TableBlock) -> None:
        self.arena, self.meter = Arena(), Meter(FORBIDDEN, poll)
        self.tables, self.n_variables, self.n_tables = tables, n_variables, len(tables)
        self.scope_start = cython.cast(i64_p, data(tables.scope_start))
        self.scopes, self.body = cython.cast(i32_p, data(tables.scopes)), cython.cast(i32_p, data(tables.body))
        self.cost_start, self.costs = (
            cython.cast(i64_p, data(tables.cost_start)),
            cython.cast(i64_p, data(tables.costs)),
        )
        self.sparse, self.default = cython.cast(u8_p, data(tables.sparse)), cython.cast(i64_p, data(tables.default))
        self.tuple_start = cython.cast(i64_p, data(tables.tuple_start))
        self.tuples = cython.cast(i32_p, data(tables.tuples))
        self.use_start = self.arena.costs(self.n_variables + 2)
        self.uses = self.arena.ints(self.scope_start[self.n_tables])
        for placing in range(2):  # a counting sort
            for t in range(self.n_tables):
                for k in range(self.scope_start[t], self.scope_start[t + 1]):
                    if placing:
                        self.uses[self.use_start[self.scopes[k] + 1]] = t
                    self.use_start[self.scopes[k] + 2 - placing] += 1
            for x in range(0 if placing else self.n_variables):
                self.use_start[x + 2] += self.use_start[x + 1]


class Draft:
    """A copy of one table, which loses values and axes."""

    if TYPE_CHECKING:
        arity: Any
        sparse: Any
        default: Any
        count: Any

    def __init__(self, tables: TableBlock, largest_domain: i64) -> None:
        self.arena = arena = Arena()
        widest, lengths = tables.arities.max(initial=0), np.diff(tables.cost_start)
        most_rows = (lengths * tables.sparse).max(initial=0)
        self.scope, self.sizes = arena.ints(widest), arena.ints(widest)
        self.costs = arena.costs(lengths.max(initial=0))
        self.rows = arena.ints(np.diff(tables.tuple_start).max(initial=0))
        self.keep, self.tally = arena.take(largest_domain), arena.costs(largest_domain)
        self.slots, self.hashes = arena.ints(2 * most_rows + 1), cython.cast(u64_p, arena.costs(most_rows))

    def stride(self, axis: i64) -> i64:
        product: i64 = 1
        for later in range(axis + 1, self.arity):
            product *= self.sizes[later]
        return product

    def select(self, axis: i64, keep: u8_p) -> cython.void:
        """Keep some values of one axis of a dense table."""
        stride, size = self.stride(axis), self.sizes[axis]
        count: i64 = 0
        for block in range(self.count // (stride * size)):
            for value in range(size):
                if keep[value]:
                    memmove(self.costs + count, self.costs + (block * size + value) * stride, 8 * stride)
                    count += stride
        self.sizes[axis], self.count = count * size // self.count, count

    def mark_supported(self, axis: i64, others: i64) -> cython.void:
        """Set `keep`. The other axes have `others` tuples, if that is no more than the rows."""
        size: i64 = self.sizes[axis]
        memset(self.keep, 0, size)
        if not self.sparse:
            stride: i64 = self.stride(axis)
            for block in range(self.count // stride):
                value: i64 = block % size
                for k in range(block * stride, (block + (not self.keep[value])) * stride):
                    if self.costs[k] < FORBIDDEN:
                        self.keep[value] = True
                        break
        elif self.default >= FORBIDDEN:
            for row in range(self.count):
                self.keep[self.rows[row * self.arity + axis]] = True
        else:
            memset(self.tally, 0, 8 * size)
            for row in range(self.count):
                self.tally[self.rows[row * self.arity + axis]] += self.costs[row] >= FORBIDDEN
            for value in range(size):
                self.keep[value] = self.tally[value] < others

    def depends_on(self, axis: i64) -> cython.bint:
        size: i64 = self.sizes[axis]
        if size == 1 or not self.count:
            return False
        if not self.sparse:
            stride: i64 = self.stride(axis)
            for block in range(self.count // (stride * size)):
                first: i64_p = self.costs + block * stride * size
                if memcmp(first, first + stride, 8 * stride * (size - 1)):
                    return True
            return False
        if self.count % size:
            return True
        if not self.n_slots:
            self.hash_rows()
        for row in range(self.count):
            if not self.has_neighbour(row, axis):
                return True
        return False

    def hash_rows(self) -> cython.void:
        self.n_slots = 2 * self.count + 1
        memset(self.slots, 0, 4 * self.n_slots)
        for row in range(self.count):
            self.hashes[row] = 0
            for axis in range(self.arity):
                self.hashes[row] += scrambled(axis << 32 | self.rows[row * self.arity + axis])
            slot: i64 = self.hashes[row] % cython.cast(u64, self.n_slots)
            while self.slots[slot]:
                slot = (slot + 1) % self.n_slots
            self.slots[slot] = row + 1

    def has_neighbour(self, row: i64, axis: i64) -> cython.bint:
        """Whether the row with the next value on this axis, cyclically, is listed at the same cost."""
        values: i32_p = self.rows + row * self.arity
        old: i32 = values[axis]
        values[axis] = (old + 1) % self.sizes[axis]
        wanted: u64 = self.hashes[row] - scrambled(axis << 32 | old) + scrambled(axis << 32 | values[axis])
        slot: i64 = wanted % cython.cast(u64, self.n_slots)
        found: cython.bint = False
        while self.slots[slot] and not found:
            other: i64 = self.slots[slot] - 1
            if other != row and self.hashes[other] == wanted and self.costs[other] == self.costs[row]:
                found = not memcmp(values, self.rows + other * self.arity, 4 * self.arity)
            slot = (slot + 1) % self.n_slots
        values[axis] = old
        return found

    def drop_idle_axes(self) -> cython.void:
        """Drop the axes on which the table does not depend."""
        self.n_slots = 0
        for axis in range(self.arity):
            if not self.depends_on(axis):
                self.scope[axis] = -1
                if not self.sparse and self.sizes[axis] > 1:
                    memset(self.keep, 0, self.sizes[axis])
                    self.keep[0] = True
                    self.select(axis, self.keep)
        if self.sparse:
            self.project_rows()
        arity: i64 = 0
        for axis in range(self.arity):
            self.scope[arity], self.sizes[arity] = self.scope[axis], self.sizes[axis]
            arity += self.scope[axis] >= 0
        self.arity = arity

    def project_rows(self) -> cython.void:
        """Keep the rows that have the first value on each dropped axis, without those axes."""
        count: i64 = 0
        length: i64 = 0
        for row in range(self.count):
            start: i64 = length
            for axis in range(self.arity):
                value: i32 = self.rows[row * self.arity + axis]
                if self.scope[axis] >= 0:
                    self.rows[length] = value
                    length += 1
                elif value:
                    length = start
                    break
            else:
                self.costs[count] = self.costs[row]
                count += 1
        self.count = count


class Output:
    """The arrays of a new block, in which equal bodies mostly become one."""

    if TYPE_CHECKING:
        costs: Any
        tuples: Any

    def __init__(self, tables: TableBlock) -> None:
        self.arena = arena = Arena()
        room: i64 = len(tables) + 1
        self.scope_start, self.cost_start, self.tuple_start = arena.costs(room), arena.costs(room), arena.costs(room)
        self.scopes, self.sizes = arena.ints(len(tables.scopes)), arena.ints(len(tables.scopes))
        self.body, self.sparse, self.default = arena.ints(room), arena.take(room), arena.costs(room)
        self.n_recent = min(4 * room, tuning.PRUNING_RECENT_BODIES)
        self.recent = arena.ints(self.n_recent)
        self.n_tables = self.n_bodies = 0
        self.cost_room = self.tuple_room = -1

    def __dealloc__(self) -> None:
        free(self.costs)
        free(self.tuples)

    def add_table(self, draft: Draft, body: i32) -> cython.void:
        start: i64 = self.scope_start[self.n_tables]
        memcpy(self.scopes + start, draft.scope, 4 * draft.arity)
        memcpy(self.sizes + start, draft.sizes, 4 * draft.arity)
        self.body[self.n_tables] = body
        self.n_tables += 1
        self.scope_start[self.n_tables] = start + draft.arity

    def has_body(self, t: i64, draft: Draft) -> cython.bint:
        b, start = self.body[t], self.scope_start[t]
        return (
            self.scope_start[t + 1] - start == draft.arity
            and self.cost_start[b + 1] - self.cost_start[b] == draft.count
            and self.sparse[b] == draft.sparse
            and self.default[b] == draft.default
            and not memcmp(self.sizes + start, draft.sizes, 4 * draft.arity)
            and not memcmp(self.costs + self.cost_start[b], draft.costs, 8 * draft.count)
            and not memcmp(self.tuples + self.tuple_start[b], draft.rows, 4 * draft.sparse * draft.count * draft.arity)
        )

    def add(self, draft: Draft) -> i32:
        """Add a table, and return its body."""
        length: i64 = draft.sparse * draft.count * draft.arity
        key: u64 = draft.arity
        for k in range(draft.count):
            key = scrambled(key + cython.cast(u64, draft.costs[k]))
        for k in range(length):
            key = 31 * key + cython.cast(u64, draft.rows[k])
        recent: i32_p = self.recent + scrambled(key) % self.n_recent
        known: cython.bint = recent[0] and self.has_body(recent[0] - 1, draft)
        body: i32 = self.body[recent[0] - 1] if known else self.add_body(draft, length)
        self.add_table(draft, body)
        recent[0] = self.n_tables
        return body

    def add_body(self, draft: Draft, length: i64) -> i32:
        b: i64 = self.n_bodies
        self.cost_start[b + 1], self.tuple_start[b + 1] = self.cost_start[b] + draft.count, self.tuple_start[b] + length
        if self.cost_start[b + 1] > self.cost_room:
            self.cost_room = 2 * self.cost_start[b + 1]
            self.costs = cython.cast(i64_p, resized(self.costs, 8 * self.cost_room))
        if self.tuple_start[b + 1] > self.tuple_room:
            self.tuple_room = 2 * self.tuple_start[b + 1]
            self.tuples = cython.cast(i32_p, resized(self.tuples, 4 * self.tuple_room))
        memcpy(self.costs + self.cost_start[b], draft.costs, 8 * draft.count)
        memcpy(self.tuples + self.tuple_start[b], draft.rows, 4 * length)
        self.sparse[b], self.default[b] = draft.sparse, draft.default
        self.n_bodies += 1
        return b

    def block(self, numbers: Any) -> TableBlock:
        """Variable x becomes `numbers[x]`."""
        t, b = self.n_tables, self.n_bodies
        return TableBlock(
            filled(np.empty(t + 1, np.int64), self.scope_start),
            numbers[filled(np.empty(self.scope_start[t], np.int32), self.scopes)],
            filled(np.empty(t, np.int32), self.body),
            filled(np.empty(b + 1, np.int64), self.cost_start),
            filled(np.empty(self.cost_start[b], np.int64), self.costs),
            filled(np.empty(b, np.uint8), self.sparse),
            filled(np.empty(b, np.int64), self.default),
            filled(np.empty(b + 1, np.int64), self.tuple_start),
            filled(np.empty(self.tuple_start[b], np.int32), self.tuples),
        )
