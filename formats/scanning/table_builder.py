"""The arrays of a `TableBlock`, filled as a file is scanned."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32_p, i64, i64_p, u8_p, u64
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.libc.string import memcmp, memcpy, memmove

from berge.model import TableBlock, small_tables

COUNTLESS = cython.declare(i64, 1 << 56)  # more tuples than any memory holds
UNSET = cython.declare(i64, -(1 << 62))  # below every stored cost
# A listed table is stored dense if it has at most this many tuples, or once that takes at most thrice the memory.
FEW_TUPLES = cython.declare(i64, 256)
FEW_WIDE_TUPLES = cython.declare(i64, 32)  # above arity 3, where a short list is usually a clause
# Once so many costs are stored, a small binary table stays sparse too, if it has so many tuples for each listed row.
MANY_COSTS = cython.declare(i64, 1 << 16)
TUPLES_A_ROW = cython.declare(i64, 32)
SMALL_SPARSE = cython.declare(i64, small_tables.SMALL_SPARSE)


class Buffer:
    """A growing array of 1, 4 or 8-byte integers. Unused capacity is never touched, so it takes no real memory."""

    def __init__(self, width: i64) -> None:
        self.memory = bytearray()
        self.width = width
        self.count = 0
        self.capacity = -1
        self.resize(0)

    def resize(self, count: i64) -> cython.int:
        if count > self.capacity:
            PyByteArray_Resize(self.memory, (count + count // 2 + 16) * self.width)
            self.capacity = count + count // 2 + 16
            self.raw = cython.cast(u8_p, PyByteArray_AS_STRING(self.memory))
            self.narrow = cython.cast(i32_p, self.raw)
            self.wide = cython.cast(i64_p, self.raw)
        self.count = count
        return 0

    def push(self, item: i64) -> cython.int:
        place: i64 = self.count
        if place == self.capacity:
            self.resize(place + 1)
        self.count = place + 1
        if self.width == 8:
            self.wide[place] = item
        elif self.width == 4:
            self.narrow[place] = item
        else:
            self.raw[place] = item
        return 0

    def array(self) -> Any:
        """The items, without a copy. The buffer cannot grow afterwards."""
        return np.frombuffer(self.memory, {1: np.uint8, 4: np.int32, 8: np.int64}[self.width], self.count)


class TableBuilder:
    """A table is a scope, then a body, then `add_table`. The caller checks every index that it passes."""

    def __init__(self) -> None:
        self.sizes, self.marks, self.scratch = Buffer(4), Buffer(8), Buffer(8)
        self.scope, self.scope_sizes, self.row = Buffer(4), Buffer(4), Buffer(4)
        self.scope_start, self.scopes, self.body = Buffer(8), Buffer(4), Buffer(4)
        self.cost_start, self.costs, self.sparse = Buffer(8), Buffer(8), Buffer(1)
        self.defaults, self.tuple_start, self.tuples = Buffer(8), Buffer(8), Buffer(4)
        self.stamp = 0
        self.twice: list[int] | None = None
        self.scope_start.push(0)
        self.cost_start.push(0)
        self.tuple_start.push(0)

    def add_variable(self, size: i64) -> cython.int:
        self.sizes.push(size)
        return self.marks.push(0)

    def open_scope(self) -> cython.int:
        self.scope.count = self.scope_sizes.count = 0
        self.stamp += 1
        self.repeats = False
        self.volume = 1
        return 0

    def extend_scope(self, variable: i64) -> cython.int:
        size: i64 = self.sizes.narrow[variable]
        self.repeats = self.repeats or self.marks.wide[variable] == self.stamp
        self.marks.wide[variable] = self.stamp
        if self.volume < 1 << 24 or self.volume < COUNTLESS // size:
            self.volume *= size
        else:
            self.volume = COUNTLESS
        self.scope.push(variable)
        return self.scope_sizes.push(size)

    def open_listed(self, default: i64) -> cython.int:
        """Start a body whose tuples are listed. It takes memory as they come, whatever count the file claims."""
        arity: i64 = self.scope.count
        self.row.resize(arity)
        self.first_cost, self.first_value = self.costs.count, self.tuples.count
        self.fallback = default
        self.n_rows = 0
        self.twice = None
        self.dense = False
        self.is_small = self.volume <= (FEW_TUPLES if arity <= 3 else FEW_WIDE_TUPLES)
        if not self.is_small:
            self.dense_from = 2 * self.volume // (3 * (arity + 2)) + 1
        elif arity == 2 and self.volume >= TUPLES_A_ROW and self.first_cost >= MANY_COSTS:
            self.dense_from = self.volume // TUPLES_A_ROW + 1
        else:
            self._make_dense()
        return 0

    def put(self, cost: i64) -> cython.int:
        """Give the tuple in `row` its cost. The last one counts."""
        if self.dense:
            return self._store(self.row.narrow, cost)
        self.tuples.resize(self.tuples.count + self.row.count)
        memcpy(self.tuples.narrow + self.tuples.count - self.row.count, self.row.narrow, 4 * self.row.count)
        self.costs.push(cost)
        self.n_rows += 1
        return self._make_dense() if self.n_rows >= self.dense_from else 0

    def close_listed(self) -> i64:
        if not self.dense:
            if not self._ascending():
                self._merge_equal_rows()
            return self.close_body(SMALL_SPARSE if self.is_small else True, self.fallback)
        costs: i64_p = self.costs.wide + self.first_cost
        default: i64 = self.fallback
        for k in range(self.volume):
            if costs[k] == UNSET:
                costs[k] = default
        return self.close_body(False, 0)

    def close_body(self, sparse: i64, default: i64) -> i64:
        """Make a body of the costs pushed since the last one, and return its number."""
        self.cost_start.push(self.costs.count)
        self.tuple_start.push(self.tuples.count)
        self.sparse.push(sparse)
        self.defaults.push(default)
        return self.sparse.count - 1

    def add_table(self, body: i64) -> i64:
        """Add a table on the open scope, and return its number. A body of -1 waits for `share`."""
        for k in range(self.scope.count):
            self.scopes.push(self.scope.narrow[k])
        self.scope_start.push(self.scopes.count)
        self.body.push(body)
        return self.body.count - 1

    def share(self, table: i64, owner: i64) -> cython.bint:
        """Give a table the body of another, if their domain sizes agree."""
        starts: i64_p = self.scope_start.wide
        scopes: i32_p = self.scopes.narrow
        if starts[table + 1] - starts[table] != starts[owner + 1] - starts[owner]:
            return False
        for k in range(starts[table + 1] - starts[table]):
            if self.sizes.narrow[scopes[starts[table] + k]] != self.sizes.narrow[scopes[starts[owner] + k]]:
                return False
        self.body.narrow[table] = self.body.narrow[owner]
        return True

    def block(self, names: Sequence[str] | None = None) -> TableBlock:
        arrays: list[Any] = [self.scope_start.array(), self.scopes.array(), self.body.array()]
        arrays += [self.cost_start.array(), self.costs.array(), self.sparse.array(), self.defaults.array()]
        arrays += [self.tuple_start.array(), self.tuples.array(), names]
        return TableBlock(*arrays)

    def _make_dense(self) -> cython.int:
        self.scratch.resize(self.n_rows)
        memcpy(self.scratch.wide, self.costs.wide + self.first_cost, 8 * self.n_rows)
        self.costs.resize(self.first_cost + self.volume)
        costs: i64_p = self.costs.wide + self.first_cost
        for k in range(self.volume):
            costs[k] = UNSET
        for k in range(self.n_rows):
            self._store(self.tuples.narrow + self.first_value + k * self.row.count, self.scratch.wide[k])
        self.tuples.count = self.first_value
        self.dense = True
        return 0

    def _store(self, row: i32_p, cost: i64) -> cython.int:
        index: i64 = 0
        for k in range(self.row.count):
            index = index * self.scope_sizes.narrow[k] + row[k]
        if self.costs.wide[self.first_cost + index] != UNSET:
            self._note_twice(row)
        self.costs.wide[self.first_cost + index] = cost
        return 0

    def _ascending(self) -> cython.bint:
        """Whether the listed rows rise strictly, as most programs write them, and so are distinct."""
        arity: i64 = self.row.count
        for number in range(1, self.n_rows):
            row: i32_p = self.tuples.narrow + self.first_value + number * arity
            k: i64 = 0
            while k < arity and row[k] == row[k - arity]:
                k += 1
            if k == arity or row[k] < row[k - arity]:
                return False
        return True

    def _merge_equal_rows(self) -> cython.int:
        """Keep each row once, with its last cost. `scratch` is an open-addressing table of the rows kept."""
        arity: i64 = self.row.count
        rows: i32_p = self.tuples.narrow + self.first_value
        costs: i64_p = self.costs.wide + self.first_cost
        n_slots: i64 = 4
        while n_slots < 2 * self.n_rows:
            n_slots *= 2
        self.scratch.resize(n_slots)
        slots: i64_p = self.scratch.wide
        for k in range(n_slots):
            slots[k] = -1
        kept: i64 = 0
        for number in range(self.n_rows):
            row: i32_p = rows + number * arity
            digest: u64 = 0
            for k in range(arity):
                digest = (digest + row[k] + 1) * cython.cast(u64, 0x2545F4914F6CDD1D)
                digest ^= digest >> 29
            slot: i64 = digest & (n_slots - 1)
            while slots[slot] >= 0 and memcmp(rows + slots[slot] * arity, row, 4 * arity) != 0:
                slot = (slot + 1) & (n_slots - 1)
            if slots[slot] >= 0:
                self._note_twice(row)
            else:
                memmove(rows + kept * arity, row, 4 * arity)
                slots[slot] = kept
                kept += 1
            costs[slots[slot]] = costs[number]
        self.costs.count = self.first_cost + kept
        self.tuples.count = self.first_value + kept * arity
        return 0

    def _note_twice(self, row: i32_p) -> cython.int:
        if self.twice is None:
            self.twice = [row[k] for k in range(self.row.count)]
        return 0
