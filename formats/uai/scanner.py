"""The domain sizes, scopes and tables of a UAI network."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.formats.uai.scanner import Known
from cython.cimports.berge.native import i32, i32_view, i64, i64_p, i64_view, u64, u64_p
from cython.cimports.libc.math import llround, log
from cython.cimports.libc.string import memcpy, memset

from berge.formats.number_cursor import Cursor

FORBIDDEN = cython.declare(i64, 1 << 62)
SCRAMBLER = cython.declare(u64, 0x9E3779B97F4A7C15)
LOG_OF_ENDLESS = cython.declare(cython.double, 69.07)  # in .LG, -1e30 and less stand for minus infinity


class UaiScanner(Cursor):
    def sizes(self, count: i64) -> Any:
        """Domain sizes, within the limits."""
        result = np.empty(min(count, self._most_tokens()), np.int32)
        sizes: i32[::1] = result
        limit: u64 = min(self.source.limits.domain_size, 2**31 - 1)
        for x in range(count):
            self._advance()
            if not self._whole() or self.negative or self.mantissa == 0:
                raise self.unexpected("a domain size")
            if self.mantissa > limit:
                self.source.require("domain_size", self.mantissa, self.start)
                raise self.unexpected("a domain size below 2^31")
            sizes[x] = self.mantissa
        return result

    def scopes(self, count: i64, sizes: i32_view) -> Any:
        """UAI scopes: where each starts, their variables, and where each one's table will start."""
        room: i64 = self._most_tokens()
        scope_start: i64[::1] = np.zeros(min(count, room) + 1, np.int64)
        cost_start: i64[::1] = np.zeros(min(count, room) + 1, np.int64)
        scopes: i32[::1] = np.empty(room, np.int32)
        seen_in: i64[::1] = np.full(sizes.shape[0] + 1, -1, np.int64)
        limit: cython.double = min(self.source.limits.table_entries, 2**52)
        used: i64 = 0
        for table in range(count):
            self._advance()
            first: i64 = self.start
            if not self._below(sizes.shape[0] + 1):
                raise self.unexpected(f"the size of a scope, at most {sizes.shape[0]}")
            arity: i64 = self.mantissa
            entries: cython.double = 1
            for _ in range(arity):
                self._advance()
                if not self._below(sizes.shape[0]):
                    raise self.unexpected(f"a variable index below {sizes.shape[0]}")
                if seen_in[self.mantissa] == table:
                    raise self.unexpected("a variable that is not yet in the scope")
                seen_in[self.mantissa] = table
                scopes[used] = self.mantissa
                used += 1
                entries = min(entries * sizes[self.mantissa], 1e18)
            if cost_start[table] + entries > limit:
                self.source.require("table_entries", cost_start[table] + int(entries), first)
                raise self.source.error("the tables have more than 2^52 entries", first)
            scope_start[table + 1] = used
            cost_start[table + 1] = cost_start[table] + cython.cast(i64, entries)
        return np.asarray(scope_start), np.asarray(scopes)[:used].copy(), np.asarray(cost_start)

    def energies(self, cost_start: i64_view, logarithms: cython.bint, precision: i64) -> Any:
        """UAI tables, each entry as the nearest whole number of units to minus its logarithm."""
        result = np.empty(min(cost_start[cost_start.shape[0] - 1], self._most_tokens()), np.int64)
        costs: i64[::1] = result
        scale: cython.double = 10.0**precision
        for length in range(9):
            memset(cython.address(self.masks[length]), 255, length)
        k: i64
        for table in range(cost_start.shape[0] - 1):
            self._advance()
            count: i64 = cost_start[table + 1] - cost_start[table]
            if not self._below(count + 1) or cython.cast(i64, self.mantissa) != count:
                raise self.unexpected(f"{count}, the number of entries of table {table}")
            for k in range(cost_start[table], cost_start[table + 1]):
                if not self._recall(cython.address(costs[k])):
                    cost: i64 = self._energy(logarithms, precision, scale)
                    costs[k] = cost
                    self._remember(cost)
        return result

    def _energy(self, logarithms: cython.bint, precision: i64, scale: cython.double) -> i64:
        """Of the next token."""
        self._advance()
        if not self._decimal():
            if not logarithms or self.data[self.start : self.end].lower() not in (b"-inf", b"-infinity"):
                raise self.unexpected("a logarithm" if logarithms else "a probability")
            return FORBIDDEN
        if logarithms:
            nothing: cython.bint = self.negative and self.exponent > 11 and self._logarithm() > LOG_OF_ENDLESS
            return FORBIDDEN if nothing else -self._scaled(precision)
        if self.mantissa == 0:
            return FORBIDDEN
        if self.negative:
            raise self.unexpected("a probability, which is not negative (for logarithms, use --from lg)")
        return -llround(scale * self._logarithm())

    def _slot(self, start: i64, length: i64, text: u64_p) -> cython.pointer[Known]:
        """Load a token as a number, and find its place in `known`. NULL if it is long or near the end."""
        if length > 8 or start + 8 >= self.size:
            return cython.NULL
        memcpy(text, self.text + start, 8)
        text[0] &= self.masks[length]
        return cython.address(self.known[text[0] * SCRAMBLER >> 56])

    def _remember(self, cost: i64) -> cython.void:
        text: u64 = 0
        if slot := self._slot(self.start, self.end - self.start, cython.address(text)):
            slot[0] = Known(text, self.end - self.start, cost)

    def _recall(self, cost: i64_p) -> cython.bint:
        """Pass the next token if it follows one space, is as long as the last, and is known. Most entries repeat."""
        start, length = self.end + 1, self.end - self.start
        text: u64 = 0
        slot = self._slot(start, length, cython.address(text))
        if not slot or slot.text != text or slot.length != length or start >= self.next_report:
            return False
        if self.text[start - 1] != 32 or self.text[start + length] > 32:
            return False
        self.start, self.end, cost[0] = start, start + length, slot.cost
        return True

    def _logarithm(self) -> cython.double:
        """Of the last decimal number's size, which may itself be too small or too large for a double."""
        return log(self.mantissa) + self.exponent * log(10)
