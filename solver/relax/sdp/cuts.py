"""Odd clique inequalities: triangles and pentagons.

A literal is twice a spin, plus 1 for its negation. The sum of an odd number of literals is odd, so its square is at
least 1: any odd list is a valid cut, even with repeats. A cut is a row of 5 literals, padded with -1.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i32_view, i64, u64
from cython.cimports.berge.solver.native.memory import data, scrambled
from cython.cimports.berge.solver.relax.sdp.cuts import LONGEST, size_of
from cython.cimports.libc.string import memcmp


class CutSet:
    """Distinct cuts in normal form, each with a number attached."""

    if TYPE_CHECKING:
        count: int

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
        size = size_of(cython.address(cuts[cut, 0]))
        for k in range(size):
            literals[k] = names[cuts[cut, k] >> 1] ^ (cuts[cut, k] & 1)
        number = merged.place(literals, size)
        if number >= 0:
            merged.values[number] += multipliers[cut]
    return merged.listed()
