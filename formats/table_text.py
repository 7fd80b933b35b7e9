"""The tables of a network as wcsp or cfn text, written in bulk."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8, u8_view, u64

FORBIDDEN = cython.declare(i64, 1 << 62)
CAPACITY = cython.declare(i64, 1 << 16)


@cython.final
@cython.cclass
class Words:
    """Texts in one array, for lookup without Python objects."""

    letters: u8_view
    start: i64_view

    def __init__(self, words: Sequence[str]) -> None:
        encoded = [word.encode() for word in words]
        self.letters = np.frombuffer(b"".join(encoded) + b" ", np.uint8)
        self.start = np.cumsum([0, *map(len, encoded)], dtype=np.int64)


@cython.final
@cython.cclass
class TableText:
    """Prints a block. Each body's `shifts` is taken off its costs, and what is then `ceiling` or more is `infinity`."""

    stream: Any
    buffer: u8[::1]
    used: i64
    sizes: i32_view
    scope_start: i64_view
    scopes: i32_view
    bodies: i32_view
    cost_start: i64_view
    costs: i64_view
    sparse: u8_view
    defaults: i64_view
    tuple_start: i64_view
    tuples: i32_view
    shifts: i64_view
    ceiling: i64
    infinity: bytes
    precision: i64
    negate: cython.bint
    odometer: i32[::1]

    def __init__(self, stream: Any, model: Any, shifts: Any, ceiling: i64, infinity: bytes, units: Any) -> None:
        block = model.tables
        self.stream, self.buffer, self.used = stream, np.empty(CAPACITY, np.uint8), 0
        self.sizes, self.scope_start, self.scopes = model.sizes(), block.scope_start, block.scopes
        self.bodies, self.cost_start, self.costs = block.body, block.cost_start, block.costs
        self.sparse, self.defaults = block.sparse, block.default
        self.tuple_start, self.tuples = block.tuple_start, block.tuples
        self.shifts, self.ceiling, self.infinity = shifts, ceiling, infinity
        self.precision, self.negate = units.precision, units.maximize
        self.odometer = np.zeros(block.arities.max(initial=1), np.int32)

    def wcsp(self) -> None:
        """A body with several users is a shared table, defined by the first."""
        users: i64[::1] = np.bincount(self.bodies, minlength=len(self.sparse)).astype(np.int64)
        numbers: i64[::1] = np.zeros(len(self.sparse), np.int64)
        chosen: i64[::1] = np.zeros(len(self.sparse), np.int64)
        n_shared: i64 = 0
        count: i64
        k: i64
        for table in range(self.bodies.shape[0]):
            body: i32 = self.bodies[table]
            arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
            count = -numbers[body]
            if count == 0:
                chosen[body] = self._default(body, arity)
                count = self._count(body, chosen[body])
            # toulbar2 gives no number to some tables without tuples.
            if users[body] > 1 and count > 0:
                n_shared += 1
                numbers[body] = n_shared
                arity = -arity
            self._number(arity, 0)
            for k in range(self.scope_start[table], self.scope_start[table + 1]):
                self._put(b" ")
                self._number(self.scopes[k], 0)
            self._put(b" ")
            self._cost(chosen[body])
            self._put(b" ")
            self._number(count, 0)
            if count > 0:
                self._rows(table, chosen[body], b"\n", b" ", b"\n")
            self._put(b"\n")
        self._flush()

    def cfn(self, variables: Words, names: Words) -> None:
        """Comma-separated entries. A body on two or three variables is shared, and defined by its last user."""
        last: i64[::1] = np.zeros(len(self.sparse), np.int64)
        k: i64
        for table in range(self.bodies.shape[0]):
            last[self.bodies[table]] = table
        for table in range(self.bodies.shape[0]):
            body: i32 = self.bodies[table]
            arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
            if table:
                self._put(b",\n")
            self._put(b"    ")
            self._word(names, table)
            self._put(b': {"scope": [')
            for k in range(arity):
                if k:
                    self._put(b", ")
                self._word(variables, self.scopes[self.scope_start[table] + k])
            if 2 <= arity <= 3 and last[body] != table:
                self._put(b'], "costs": ')
                self._word(names, last[body])
                self._put(b"}")
                continue
            if arity == 0:
                self._put(b'], "costs": [')
                self._cost(self._default(body, 0))
            elif arity <= 3 and not self.sparse[body]:  # toulbar2 misreads wider dense tables
                self._put(b'], "costs": [')
                for k in range(self.cost_start[body], self.cost_start[body + 1]):
                    if k > self.cost_start[body]:
                        self._put(b", ")
                    self._cost(self._shifted(body, self.costs[k]))
            else:
                default: i64 = self._default(body, arity)
                self._put(b'], "defaultcost": ')
                self._cost(default)
                self._put(b', "costs": [')
                self._rows(table, default, b"", b",", b", ")
            self._put(b"]}")
        self._flush()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _shifted(self, body: i32, cost: i64) -> i64:
        if cost >= FORBIDDEN or cost - self.shifts[body] >= self.ceiling:
            return FORBIDDEN
        return cost - self.shifts[body]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _count(self, body: i32, default: i64) -> i64:
        """How many of the body's stored costs differ from a default."""
        count: i64 = 0
        k: i64
        for k in range(self.cost_start[body], self.cost_start[body + 1]):
            count += self._shifted(body, self.costs[k]) != default
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _default(self, body: i32, arity: i64) -> i64:
        """A sparse body's own default; else the commonest of 0, forbidden and the winner of a majority vote."""
        if self.sparse[body] and (arity or self.cost_start[body] == self.cost_start[body + 1]):
            return self._shifted(body, self.defaults[body])
        best: i64 = 0
        lead: i64 = 0
        k: i64
        for k in range(self.cost_start[body], self.cost_start[body + 1]):
            cost: i64 = self._shifted(body, self.costs[k])
            if lead == 0:
                best = cost
            lead += 1 if cost == best else -1
        if self._count(body, FORBIDDEN) < self._count(body, best):
            best = FORBIDDEN
        return 0 if self._count(body, 0) <= self._count(body, best) else best

    @cython.cfunc
    def _rows(
        self, table: i64, default: i64, lead: cython.p_char, gap: cython.p_char, between: cython.p_char
    ) -> cython.void:
        """Each tuple that does not cost the default, with its cost."""
        body: i32 = self.bodies[table]
        first: i64 = self.scope_start[table]
        arity: i64 = self.scope_start[table + 1] - first
        sparse: cython.bint = self.sparse[body]
        row: i64
        k: i64
        for row in range(self.cost_start[body + 1] - self.cost_start[body]):
            cost: i64 = self._shifted(body, self.costs[self.cost_start[body] + row])
            if cost != default:
                self._put(lead)
                lead = between
                for k in range(arity):
                    value: i32 = self.tuples[self.tuple_start[body] + row * arity + k] if sparse else self.odometer[k]
                    self._number(value, 0)
                    self._put(gap)
                self._cost(cost)
            if not sparse:  # the last row turns the odometer back to zero
                for k in range(arity - 1, -1, -1):
                    self.odometer[k] += 1
                    if self.odometer[k] < self.sizes[self.scopes[first + k]]:
                        break
                    self.odometer[k] = 0

    @cython.cfunc
    def _cost(self, cost: i64) -> cython.void:
        if cost >= FORBIDDEN:
            self._put(self.infinity)
        else:
            self._number(-cost if self.negate else cost, self.precision)

    @cython.cfunc
    def _number(self, number: i64, decimals: i64) -> cython.void:
        digits = cython.declare(u8[20])
        rest: u64 = -number if number < 0 else number
        count: i64 = 0
        k: i64
        if number < 0:
            self._letter(ord("-"))
        while rest:
            digits[count] = rest % 10
            rest //= 10
            count += 1
        for k in range(max(count - 1, decimals), -1, -1):
            self._letter(ord("0") + (digits[k] if k < count else 0))
            if k == decimals and k:
                self._letter(ord("."))

    @cython.cfunc
    def _word(self, words: Words, index: i64) -> cython.void:
        k: i64
        self._letter(ord('"'))
        for k in range(words.start[index], words.start[index + 1]):
            self._letter(words.letters[k])
        self._letter(ord('"'))

    @cython.cfunc
    @cython.inline
    def _put(self, text: cython.p_char) -> cython.void:
        while text[0]:
            self._letter(text[0])
            text += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _letter(self, letter: u8) -> cython.int:
        if self.used == CAPACITY:
            self._flush()
        self.buffer[self.used] = letter
        self.used += 1
        return 0

    @cython.cfunc
    def _flush(self) -> cython.void:
        self.stream.write(np.asarray(self.buffer)[: self.used].tobytes())
        self.used = 0
