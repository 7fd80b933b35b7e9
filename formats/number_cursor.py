"""A compiled cursor over the formats that are little but numbers: UAI, DIMACS and qpbo."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8, u8_view, u64
from cython.cimports.libc.math import llround, log

FORBIDDEN = cython.declare(i64, 1 << 62)
LARGEST = cython.declare(u64, 0xFFFFFFFFFFFFFFFF)  # whole numbers saturate here
FULL_MANTISSA = cython.declare(u64, 1_000_000_000_000_000_000)  # further digits are dropped
LOG_OF_ENDLESS = cython.declare(cython.double, 69.07)  # in .LG, -1e30 and less stand for minus infinity


@cython.final
@cython.cclass
class Cursor:
    """Reads tokens between whitespace. `comment` at the start of a token hides the rest of its line."""

    source: Any
    data: u8_view
    comment: u8
    start = cython.declare(i64, visibility="readonly")  # of the last token
    end: i64
    # The last number is mantissa * 10^exponent.
    negative: cython.bint
    mantissa: u64
    exponent: i64

    def __init__(self, source: Any, comment: bytes) -> None:
        self.source, self.data, self.comment = source, source.data, comment[0]
        self.start = self.end = 0

    def word(self) -> bytes:
        """The next token; empty at the end of the file."""
        self._advance()
        return self.source.data[self.start : self.end]

    def peek(self) -> bytes:
        """The next token, which `start` then points at, without passing it."""
        token = self.word()
        self.end = self.start
        return token

    def line(self) -> bytes:
        """The text from the next token to the end of its line."""
        self._advance()
        while self.end < self.data.shape[0] and self.data[self.end] != 10 and self.data[self.end] != 13:
            self.end += 1
        return self.source.data[self.start : self.end]

    def unexpected(self, expected: str) -> Exception:
        return self.source.unexpected(expected, self.source.data[self.start : self.end], self.start)

    def integer(self, expected: str, low: Any = 0, high: Any = None) -> Any:
        self._advance()
        if self._whole():
            number = int(self.mantissa)
            number = -number if self.negative else number
            if (low is None or number >= low) and (high is None or number <= high):
                return number
        raise self.unexpected(expected)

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
        k: i64
        for table in range(cost_start.shape[0] - 1):
            self._advance()
            count: i64 = cost_start[table + 1] - cost_start[table]
            if not self._below(count + 1) or cython.cast(i64, self.mantissa) != count:
                raise self.unexpected(f"{count}, the number of entries of table {table}")
            if table % 1024 == 0:
                self.source.report(self.start)
            for k in range(cost_start[table], cost_start[table + 1]):
                self._advance()
                if not self._decimal():
                    if not logarithms or self.source.data[self.start : self.end].lower() not in (b"-inf", b"-infinity"):
                        raise self.unexpected("a logarithm" if logarithms else "a probability")
                    costs[k] = FORBIDDEN
                elif logarithms:
                    nothing: cython.bint = self.negative and self.exponent > 11 and self._logarithm() > LOG_OF_ENDLESS
                    costs[k] = FORBIDDEN if nothing else -self._scaled(precision)
                elif self.mantissa == 0:
                    costs[k] = FORBIDDEN
                elif self.negative:
                    raise self.unexpected("a probability, which is not negative (a file of logarithms ends in .LG)")
                else:
                    costs[k] = -llround(scale * self._logarithm())
        return result

    def clauses(self, weighted: cython.bint, top: u64, n_variables: i64, declared: cython.bint) -> Any:
        """DIMACS clauses up to the end: where each starts, their literals, their costs. A top of 0 is none."""
        room: i64 = self._most_tokens()
        starts: i64[::1] = np.zeros(room + 1, np.int64)
        costs: i64[::1] = np.empty(room, np.int64)
        literals: i32[::1] = np.empty(room, np.int32)
        count: i64 = 0
        used: i64 = 0
        self._advance()
        while self.start < self.end and not self._is(ord("%")):  # SATLIB's files end with `%`
            costs[count] = 1
            if weighted:
                costs[count] = self._weight(top)
                self._advance()
            while not self._below(1):
                if not self._whole():
                    raise self.unexpected("a literal, or the 0 that ends a clause")
                if self.mantissa > cython.cast(u64, n_variables):
                    if not declared:
                        self.source.require("variables", self.mantissa, self.start)
                    raise self.unexpected(f"a literal of the variables 1 to {n_variables}")
                literals[used] = cython.cast(i32, self.mantissa) * (-1 if self.negative else 1)
                used += 1
                self._advance()
            count += 1
            starts[count] = used
            if count % 65536 == 0:
                self.source.report(self.start)
            self._advance()
        return np.asarray(starts)[: count + 1].copy(), np.asarray(literals)[:used], np.asarray(costs)[:count].copy()

    def triplets(self, n_variables: i64, precision: i64) -> Any:
        """qpbo rows up to the end, as (i, j, units) from 0; and where a number was first rounded, or -1."""
        rows: i64[:, ::1] = np.empty((self._most_tokens() // 3 + 1, 3), np.int64)
        count: i64 = 0
        rounded: i64 = -1
        self._advance()
        while self.start < self.end:
            for k in range(2):
                if not self._below(n_variables + 1) or self.mantissa == 0:
                    raise self.unexpected(f"a variable from 1 to {n_variables}")
                rows[count, k] = self.mantissa - 1
                self._advance()
            if not self._decimal():
                raise self.unexpected("a coefficient")
            if rounded < 0 and self.exponent < -precision:
                rounded = self.start
            rows[count, 2] = self._scaled(precision)
            count += 1
            self._advance()
        return np.asarray(rows)[:count], rounded

    def decimals(self) -> int:
        """The most decimals that a number in the rest of the file needs."""
        place: i64 = self.end
        most: i64 = 0
        self._advance()
        while self.start < self.end:
            if self._decimal():
                most = max(most, -self.exponent)
            self._advance()
        self.start = self.end = place
        return most

    @cython.cfunc
    def _weight(self, top: u64) -> i64:
        if self._is(ord("h")):
            return FORBIDDEN
        if not self._whole() or self.negative:
            raise self.unexpected("a clause's weight or `h`")
        if top and self.mantissa >= top:
            return FORBIDDEN
        if self.mantissa >= cython.cast(u64, FORBIDDEN):
            raise self.unexpected("a soft weight below 2^62")
        return self.mantissa

    @cython.cfunc
    @cython.exceptval(check=False)
    def _most_tokens(self) -> i64:
        """Bounds every allocation, so that no count in a header is taken on trust."""
        return (self.data.shape[0] - self.end) // 2 + 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _advance(self) -> cython.void:
        at: i64 = self.end
        size: i64 = self.data.shape[0]
        while at < size and (self.data[at] <= 32 or self.data[at] == self.comment):
            if self.data[at] == self.comment:
                while at < size and self.data[at] != 10 and self.data[at] != 13:
                    at += 1
            elif self.data[at] == 32 or 9 <= self.data[at] <= 13 or self.data[at] == 26:
                at += 1
            else:
                break
        self.start = at
        while at < size and (self.data[at] > 32 or at == self.start):
            at += 1
        self.end = at

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is(self, letter: u8) -> cython.bint:
        return self.end == self.start + 1 and self.data[self.start] == letter

    @cython.cfunc
    @cython.exceptval(check=False)
    def _sign(self, at: i64) -> i64:
        """Sets `negative`, and returns the place after the sign."""
        self.negative = at < self.end and self.data[at] == ord("-")
        return at + (self.negative or (at < self.end and self.data[at] == ord("+")))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _digits(self, first: i64) -> cython.bint:
        """Whether the token is a whole number from `first` on."""
        at: i64
        first = self._sign(first)
        self.mantissa = 0
        for at in range(first, self.end):
            digit: u8 = self.data[at] - ord("0")
            if digit > 9:
                return False
            self.mantissa = self.mantissa * 10 + digit if self.mantissa <= (LARGEST - digit) // 10 else LARGEST
        return first < self.end

    @cython.cfunc
    @cython.exceptval(check=False)
    def _whole(self) -> cython.bint:
        return self._digits(self.start)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _below(self, limit: u64) -> cython.bint:
        return self._whole() and self.mantissa < limit and not (self.negative and self.mantissa)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _decimal(self) -> cython.bint:
        """Whether the token is a decimal number. Its mantissa is left without trailing zeros."""
        at: i64 = self._sign(self.start)
        negative: cython.bint = self.negative
        mantissa: u64 = 0
        exponent: i64 = 0
        any_digit: cython.bint = False
        fraction: cython.bint = False
        while at < self.end and self.data[at] | 32 != ord("e"):
            digit: u8 = self.data[at] - ord("0")
            if self.data[at] == ord(".") and not fraction:
                fraction = True
            elif digit > 9:
                return False
            elif mantissa < FULL_MANTISSA:
                mantissa, exponent, any_digit = mantissa * 10 + digit, exponent - fraction, True
            else:
                exponent += not fraction
            at += 1
        if at < self.end:
            if not self._digits(at + 1) or self.mantissa > 100_000_000:
                return False
            exponent += cython.cast(i64, self.mantissa) * (-1 if self.negative else 1)
        while mantissa and mantissa % 10 == 0:
            mantissa, exponent = mantissa // 10, exponent + 1
        self.negative, self.mantissa, self.exponent = negative, mantissa, exponent if mantissa else 0
        return any_digit

    @cython.cfunc
    @cython.exceptval(check=False)
    def _logarithm(self) -> cython.double:
        """Of the last decimal number's size, which may itself be too small or too large for a double."""
        return log(self.mantissa) + self.exponent * log(10)

    @cython.cfunc
    def _scaled(self, precision: i64) -> i64:
        """The last decimal number, rounded to whole units; twice it still fits a cost."""
        units: u64 = self.mantissa
        shift: i64 = self.exponent + precision
        limit: u64 = FORBIDDEN // 2
        while shift < 0 and units:
            units, shift = (units + (5 if shift == -1 else 0)) // 10, shift + 1
        while shift > 0 and units < limit:
            units, shift = min(units, limit // 2) * 10, shift - 1
        if units >= limit:
            raise self.unexpected(f"a number that fits in 61 bits with {precision} decimals")
        return cython.cast(i64, units) * (-1 if self.negative else 1)


def without_repeats(starts: i64[::1], literals: i32[::1], costs: i64[::1], n_variables: i64) -> Any:
    """Drops repeated literals and the clauses that always hold, in place. Returns the counts of those left."""
    seen: i32[::1] = np.zeros(n_variables + 1, np.int32)
    count: i64 = 0
    used: i64 = 0
    first: i64 = 0
    k: i64
    x: i32
    for clause in range(costs.shape[0]):
        holds: cython.bint = False
        for k in range(first, starts[clause + 1]):
            literal: i32 = literals[k]
            x = max(literal, -literal)
            holds |= seen[x] == -literal
            if seen[x] == 0:
                seen[x] = literal
                literals[used] = literal
                used += 1
        first = starts[clause + 1]
        for k in range(starts[count], used):
            x = max(literals[k], -literals[k])
            seen[x] = 0
        if holds:
            used = starts[count]
        else:
            costs[count] = costs[clause]
            count += 1
            starts[count] = used
    return count, used
