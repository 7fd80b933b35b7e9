"""Odd clique inequalities: triangles, pentagons and heptagons.

A literal is twice a spin, plus 1 for its negation. The sum of an odd number of literals is odd, so its square is at
least 1: any odd list is a valid cut, even with repeats. A cut is a row of 7 literals, padded with -1.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i32_view, i64, u64
from cython.cimports.berge.solver.native.memory import data, scrambled, vectorised
from cython.cimports.berge.solver.relax.sdp.cuts import LONGEST, ONE, i16, i16_p
from cython.cimports.libc.string import memcmp, memcpy


class CutSet:
    """Distinct cuts in normal form, each with a number attached."""

    def __init__(self, room: i64) -> None:
        self.n_slots = 1 << int(2 * room + 1).bit_length()
        literals, values = np.empty((room + 1, LONGEST), np.int32), np.zeros(room + 1, np.float32)
        slots = np.full(self.n_slots, -1, np.int32)
        self.arrays = literals, values, slots
        self.literals, self.slots = cython.cast(i32_p, data(literals)), cython.cast(i32_p, data(slots))
        self.values = cython.cast(cython.p_float, data(values))

    def place(self, literals: i32_p, size: i64) -> i64:
        """The cut's number, after adding it if it is new; -1 if the relaxation implies it."""
        cut = self.literals + LONGEST * self.count
        kept: i64 = 0
        k: i64
        for index in range(size):  # an insertion sort in which opposite literals cancel
            literal, k = literals[index], 0
            while k < kept and cut[k] >> 1 < literal >> 1:
                k += 1
            if k < kept and cut[k] == literal ^ 1:
                kept -= 1
                for j in range(k, kept):
                    cut[j] = cut[j + 1]
            else:
                for j in range(kept, k, -1):
                    cut[j] = cut[j - 1]
                cut[k] = literal
                kept += 1
        if kept < 3 or (kept == 3 and (cut[0] == cut[1] or cut[1] == cut[2])):
            return -1
        sign = cut[0] & 1
        key: u64 = 0
        for k in range(LONGEST):
            cut[k] = cut[k] ^ sign if k < kept else -1
            key = key * 4099 + cython.cast(u64, cut[k])
        slot: i64 = scrambled(key) & (self.n_slots - 1)
        while self.slots[slot] >= 0:
            if memcmp(self.literals + LONGEST * self.slots[slot], cut, 4 * LONGEST) == 0:
                return self.slots[slot]
            slot = (slot + 1) & (self.n_slots - 1)
        self.slots[slot] = self.count
        self.count += 1
        return self.count - 1

    def listed(self, first: i64 = 0) -> Any:
        return self.arrays[0][first : self.count], self.arrays[1][first : self.count]


def renamed(cuts: i32[:, ::1], multipliers: cython.float[::1], names: i32_view) -> Any:
    """The cuts and multipliers once each spin is replaced by a literal. Cuts that become equal are added up."""
    merged: CutSet = CutSet(cuts.shape[0])
    literals = cython.declare(i32[LONGEST])
    for cut in range(cuts.shape[0]):
        size: i64 = 0
        while size < LONGEST and cuts[cut, size] >= 0:
            literals[size] = names[cuts[cut, size] >> 1] ^ (cuts[cut, size] & 1)
            size += 1
        number = merged.place(literals, size)
        if number >= 0:
            merged.values[number] += multipliers[cut]
    return merged.listed()


class Separator:
    """Looks for cuts that the products X violate by `least` or more. The rows of X are padded to a multiple of 16."""

    def __init__(self, products: Any, least: float) -> None:
        self.n, self.width = products.shape
        rows = np.empty((self.n + 1, 2, self.width), np.int16)
        rows[:-1, 0] = np.fmin(np.fmax(products * ONE, -ONE), ONE)
        np.fill_diagonal(rows[:-1, 0], 0)
        rows[:-1, 1] = -rows[:-1, 0]
        self.arrays, self.rows, self.least = rows, cython.cast(i16_p, data(rows)), max(1, int(least * ONE))
        self.field = self.rows + 2 * self.n * self.width

    def violated(self, known: i32[:, ::1], longest: i64) -> Any:
        """New cuts and their violations: the worst triangles on each pair, and local changes to the known cuts."""
        self.found = CutSet(3 * known.shape[0] + self.n * self.n)
        literals = cython.declare(i32[LONGEST])
        size: i64
        with cython.nogil:
            for cut in range(known.shape[0]):
                self.found.place(cython.address(known[cut, 0]), 3 if known[cut, 3] < 0 else 5 if known[cut, 5] < 0 else 7)
            first = self.found.count
            self._triangles()
            for cut in range(known.shape[0]):
                size = 3 if known[cut, 3] < 0 else 5 if known[cut, 5] < 0 else 7
                for grown in range(max(size, 5), min(size + 2, longest, self.n) + 1, 2):
                    memcpy(literals, cython.address(known[cut, 0]), 4 * LONGEST)
                    self._improve(literals, size, grown)
        return self.found.listed(first)

    def _triangles(self) -> cython.void:
        literals, largest = cython.declare(i32[3]), cython.declare(i16[2])
        rows, width = self.rows, self.width
        for i in range(self.n):
            for j in range(i):
                _largest_sums(rows + 2 * i * width, rows + 2 * j * width, width, largest)
                for sign in range(2):
                    if largest[sign] - rows[(2 * j + sign) * width + i] - ONE >= self.least:
                        literals[0], literals[1] = 2 * i, 2 * j + sign
                        _add(rows + 2 * i * width, rows + literals[1] * width, width, self.field)
                        literals[2] = self._best_addition(literals, 2)
                        self._offer(literals, 3)
        self.work += self.n * self.n * (width + 100) // 40

    def _improve(self, literals: i32_p, size: i64, grown: i64) -> cython.void:
        """Add the literals that shorten the sum most, and then exchange one at a time."""
        rows, width, field = self.rows, self.width, self.field
        memcpy(field, rows + literals[0] * width, 2 * width)
        for k in range(1, grown):
            if k >= size:
                literals[k] = self._best_addition(literals, k)
            _add(field, rows + literals[k] * width, width, field)
        settled: i64 = 0
        for turn in range(3 * grown):
            k = turn % grown
            old = literals[k]
            _add(field, rows + (old ^ 1) * width, width, field)
            literals[k] = literals[grown - 1]
            new = self._best_addition(literals, grown - 1)
            literals[k], literals[grown - 1] = new, new if k == grown - 1 else literals[k]
            _add(field, rows + new * width, width, field)
            settled = settled + 1 if new == old else 1
            if settled == grown:
                break
        self._offer(literals, grown)

    def _best_addition(self, literals: i32_p, size: i64) -> i32:
        """The literal of another spin that is most opposed to the field."""
        saved = cython.declare(i16[LONGEST])
        best: i32 = 0
        for k in range(size):
            saved[k] = self.field[literals[k] >> 1]
            self.field[literals[k] >> 1] = 0
        _argmax(self.field, self.width, cython.address(best))
        literal: i32 = 2 * best + (self.field[best] > 0)
        for k in range(size - 1, -1, -1):
            self.field[literals[k] >> 1] = saved[k]
        self.work += 15 + self.width // 8
        return literal

    def _offer(self, literals: i32_p, size: i64) -> cython.void:
        slack: i64 = size // 2 * ONE
        for k in range(size):
            for j in range(k):
                product = self.rows[literals[k] * self.width + (literals[j] >> 1)]
                slack += -product if literals[j] & 1 else product
        if -slack >= self.least:
            number = self.found.place(literals, size)
            if number >= 0:
                self.found.values[number] = -slack / cython.cast(cython.double, ONE)
            self.work += 30


def _largest_sums(one: i16_p, other: i16_p, count: i64, out: i16_p) -> vectorised:
    """The greatest |one + other| and |one - other|."""
    plus: i16 = 0
    minus: i16 = 0
    for k in range(count):
        total: i16 = one[k] + other[k]
        difference: i16 = one[k] - other[k]
        total = -total if total < 0 else total
        difference = -difference if difference < 0 else difference
        plus = total if total > plus else plus
        minus = difference if difference > minus else minus
    out[0], out[1] = plus, minus


def _add(one: i16_p, other: i16_p, count: i64, out: i16_p) -> vectorised:
    for k in range(count):
        out[k] = one[k] + other[k]


def _argmax(field: i16_p, count: i64, out: i32_p) -> vectorised:
    """The first place of the greatest size."""
    best: i32 = 0
    k: i32
    for k in range(cython.cast(i32, count)):
        size: i32 = field[k]
        key: i32 = (-size if size < 0 else size) << 16 | (0xFFFF - k)
        best = key if key > best else best
    out[0] = 0xFFFF - (best & 0xFFFF)
