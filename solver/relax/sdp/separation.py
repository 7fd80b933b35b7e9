"""Finds violated cuts. A cut is violated when the vectors of its literals add up to a length below 1."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.native.memory import data, vectorised
from cython.cimports.berge.solver.relax.sdp.cuts import LONGEST, CutSet, size_of
from cython.cimports.berge.solver.relax.sdp.separation import ONE, i16, i16_p
from cython.cimports.libc.string import memcpy, memset


class Separator:
    """`products` are those of the vectors, with rows padded to a multiple of 16. Less than `least` is no violation."""

    if TYPE_CHECKING:
        work: int

    def __init__(self, products: Any, least: float) -> None:
        self.n, self.width = products.shape
        self.array = rows = np.zeros((self.n + 2, 2, self.width), np.int16)
        rows[:-2, 0] = np.fmin(np.fmax(products * np.float32(ONE), -ONE), ONE)
        rows[:-2, 1] = -rows[:-2, 0]
        rows[-1, 0, : self.n], rows[-1, 1, : self.n] = -1, np.arange(self.n)
        self.rows, self.least = cython.cast(i16_p, data(rows)), max(1, int(least * ONE))
        self.field, self.mask = self.rows + (2 * self.n + 1) * self.width, self.rows + (2 * self.n + 2) * self.width

    def violated(self, known: i32[:, ::1], most: i64, starts: i32[:, ::1]) -> Any:
        """New cuts and their violations: about `most` triangles, and pentagons near the cuts `starts`."""
        self.found = CutSet(known.shape[0] + 3 * most + starts.shape[0])
        violations: i16[::1] = np.zeros(self.n * self.n, np.int16)
        with cython.nogil:
            for cut in range(known.shape[0]):
                self.found.place(cython.address(known[cut, 0]), size_of(cython.address(known[cut, 0])))
            n_known = self.found.count
            self._rate_pairs(cython.address(violations[0]))
            self._add_triangles(cython.address(violations[0]), 3 * most)  # each may be met from its three sides
            for cut in range(starts.shape[0]):
                self._improve(cython.address(starts[cut, 0]))
        self.work += 30 * known.shape[0]
        return self.found.listed(n_known)

    def _rate_pairs(self, violations: i16_p) -> cython.void:
        """The worst triangle on spins i > j, at [i, j] if their literals have one sign and else at [j, i]."""
        largest = cython.declare(i16[2])
        n, rows, width = self.n, self.rows, self.width
        for i in range(n):
            for j in range(i):
                _largest_sums(rows + 2 * i * width, rows + 2 * j * width, width, largest)
                violations[i * n + j] = largest[0] - rows[2 * i * width + j] - ONE
                violations[j * n + i] = largest[1] + rows[2 * i * width + j] - ONE
        self.work += n * n * (width + 100) // 50

    def _add_triangles(self, violations: i16_p, most: i64) -> cython.void:
        literals, counts = cython.declare(i32[3]), cython.declare(i32[1025])  # by a quarter of the violation
        memset(counts, 0, cython.sizeof(counts))
        n, rows, width = self.n, self.rows, self.width
        for place in range(n * n):
            counts[min(max(violations[place], 0), ONE) >> 2] += 1
        level: i64 = ONE // 4
        taken: i64 = counts[level]
        while taken < most and level > 0:
            level -= 1
            taken += counts[level]
        for place in range(n * n):
            if violations[place] >= max(self.least, 4 * level) and most > 0:
                i, j = place // n, place % n
                literals[0], literals[1] = 2 * i, 2 * j + (i < j)
                literals[2] = self._opposite(rows + literals[0] * width, rows + literals[1] * width, -1)
                self._offer(literals, 3)
                most -= 1

    def _improve(self, cut: i32_p) -> cython.void:
        """Fill a pentagon with what shortens its sum most, and then exchange one literal at a time."""
        literals = cython.declare(i32[LONGEST])
        rows, width, field = self.rows, self.width, self.field
        memcpy(literals, cut, 4 * LONGEST)
        memset(field, 0, 2 * width)
        for k in range(LONGEST):
            if literals[k] < 0:
                literals[k] = self._opposite(field, field - width, -1)  # the row before the field is all zeros
            self._enter(literals[k])
        settled: i64 = 0
        for turn in range(3 * LONGEST):
            old = literals[turn % LONGEST]
            shortening: i16 = ONE + (field[old >> 1] if old & 1 else -field[old >> 1])
            new = self._opposite(field, rows + (old ^ 1) * width, shortening)
            settled += 1
            if new >= 0:
                _add(field, rows + (old ^ 1) * width, width)
                self._enter(new)
                literals[turn % LONGEST], self.mask[old >> 1], settled = new, -1, 1
            if settled == LONGEST:
                break
        for k in range(LONGEST):
            self.mask[literals[k] >> 1] = -1
        self._offer(literals, LONGEST)

    def _enter(self, literal: i32) -> cython.void:
        _add(self.field, self.rows + literal * self.width, self.width)
        self.mask[literal >> 1] = 0

    def _opposite(self, one: i16_p, other: i16_p, least: i16) -> i32:
        """The unmasked literal that is most opposed to the sum of two rows; -1 unless by more than `least`."""
        spin: i32 = 0
        _largest_masked(one, other, self.mask, self.width, least, cython.address(spin))
        self.work += 12 + self.width // 16
        return -1 if spin < 0 else 2 * spin + (one[spin] + other[spin] > 0)

    def _offer(self, literals: i32_p, size: i64) -> cython.void:
        slack: i64 = size // 2 * ONE
        for k in range(size):
            for j in range(k):
                slack += self.rows[(literals[k] ^ (literals[j] & 1)) * self.width + (literals[j] >> 1)]
        if -slack >= self.least:
            number = self.found.place(literals, size)
            if number >= 0:
                self.found.values[number] = -slack / cython.cast(cython.double, ONE)
            self.work += 30


def _largest_sums(one: i16_p, other: i16_p, count: i64, out: i16_p) -> vectorised:
    """The greatest |one + other| and |one - other|."""
    plus: i16 = 0
    minus: i16 = 0
    for k in range(count & ~15):
        total: i16 = one[k] + other[k]
        difference: i16 = one[k] - other[k]
        negated: i16 = -total
        total = negated if negated > total else total
        negated = -difference
        difference = negated if negated > difference else difference
        plus = total if total > plus else plus
        minus = difference if difference > minus else minus
    out[0], out[1] = plus, minus


def _largest_masked(one: i16_p, other: i16_p, mask: i16_p, count: i64, least: i16, out: i32_p) -> vectorised:
    """The spin of the greatest |one + other| under the mask; -1 unless that is above `least`."""
    places = mask + count
    largest: i16 = 0
    least_total: i16 = 0
    total: i16
    for k in range(count & ~15):
        total = (one[k] + other[k]) & mask[k]
        largest = total if total > largest else largest
        least_total = total if total < least_total else least_total
    out[0] = -1
    if max(largest, -least_total) > least:
        wanted: i16 = largest if largest >= -least_total else least_total
        last: i16 = 0
        for k in range(count & ~15):
            total = (one[k] + other[k]) & mask[k]
            total = places[k] & -(total == wanted)
            last = total if total > last else last
        out[0] = last


def _add(total: i16_p, row: i16_p, count: i64) -> vectorised:
    for k in range(count & ~15):
        total[k] += row[k]
