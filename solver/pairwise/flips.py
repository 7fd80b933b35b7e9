"""Local search on the bits of a `Quadratic`. A flip updates the gains of the bit's neighbours, in exact integers."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i32_view, i64, i64_p, i64_view, u8, u8_view, u64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, filled, scrambled
from cython.cimports.libc.math import exp
from cython.cimports.libc.string import memcpy, memset

from berge.solver import tuning

UNLIKELY = cython.declare(cython.double, tuning.UNLIKELY)


class FlipSearch:
    """It starts with all bits clear. There must be at least one."""

    if TYPE_CHECKING:
        energy: int
        work: int

    def __init__(self, quadratic: Any, seed: int) -> None:
        self.arena, self.neighbours, self.n = Arena(), quadratic.neighbours, quadratic.n_bits
        self.start = cython.cast(i64_p, data(self.neighbours.start))
        self.others = cython.cast(i32_p, data(self.neighbours.bits))
        self.weights = cython.cast(i64_p, data(self.neighbours.weights))
        self.x, self.marks, self.queue = self.arena.take(self.n), self.arena.take(self.n), self.arena.ints(self.n)
        self.cluster, self.sizes, self.rises = (
            self.arena.ints(self.n),
            self.arena.ints(self.n),
            self.arena.costs(self.n),
        )
        self.field, self.random = self.arena.copy_costs(quadratic.linear), scrambled(seed % 2**64)

    def bits(self) -> Any:
        return filled(np.empty(self.n, np.uint8), self.x)

    def margin(self) -> float:
        """The median size of a flip's gain, among those that have one. It scales temperatures."""
        sizes = np.abs(filled(np.empty(self.n, np.int64), self.field))
        sizes = np.sort(sizes[sizes > 0])
        return float(sizes[len(sizes) // 2]) if len(sizes) else 1.0

    def uniform(self, count: i64) -> Any:
        """Random numbers from 0 to 1."""
        result = np.empty(count, np.float32)
        numbers: cython.float[::1] = result
        for k in range(count):
            numbers[k] = cython.cast(i32, self._draw(1 << 24)) / 16777216.0
        return result

    def load(self, bits: u8_view) -> None:
        self._load(cython.address(bits[0]))

    def anneal(self, temperature: cython.double, cooling: cython.double, sweeps: i64) -> None:
        """Metropolis sweeps, after each of which the temperature is multiplied by `cooling`."""
        with cython.nogil:
            for _ in range(sweeps):
                for bit in range(self.n):
                    rise: cython.double = -self.field[bit] if self.x[bit] else self.field[bit]
                    if rise < 0:
                        self._flip(bit)
                    elif rise < UNLIKELY * temperature:
                        self.work += 6
                        if self._draw(1 << 30) < (exp(-rise / temperature) if rise else 0.5) * (1 << 30):
                            self._flip(bit)
                temperature *= cooling
                self.work += 2 * self.n

    def tabu(self, moves: i32) -> None:
        """Make the best flip that undoes no recent one, so many times, and end on the best bits that were seen."""
        record: i64 = self.energy
        move: i32
        with cython.nogil:
            memcpy(self.marks, self.x, self.n)
            memset(self.queue, 0, 4 * self.n)  # the move from which each bit is free again
            for move in range(moves):
                bit = self._best_move(move, record)
                self._flip(bit)
                self.queue[bit] = move + 2 + self.n // 50 + self._draw(min(self.n // 3, 10 + self.n // 20) + 1)
                if self.energy < record:
                    record = self.energy
                    memcpy(self.marks, self.x, self.n)
            self._load(self.marks)

    def fuse(self, other: u8_view) -> None:
        """Flip each connected set on which the bits differ from `other`, or agree with it, unless that costs more.

        On a sparse network this keeps the better of two solutions region by region, even if one is mirrored.
        """
        with cython.nogil:
            memset(self.marks, 0, self.n)
            for first in range(self.n):
                if self.marks[first]:
                    continue
                count, before = self._gather(first, cython.address(other[0])), self.energy
                for k in range(count):
                    self._flip(self.queue[k])
                for k in range(count if self.energy > before else 0):
                    self._flip(self.queue[k])

    def flip_clusters(self, first: i32_view, second: i32_view, weights: i64_view) -> None:
        """Join clusters along these edges in turn, where they are satisfied, and flip each new one if that gains.

        With the heavy edges first, this finds moves that single flips reach only over a high barrier.
        """
        with cython.nogil:
            for bit in range(self.n):
                self.cluster[bit], self.queue[bit], self.sizes[bit] = bit, bit, 1
                self.rises[bit] = self.field[bit] * (1 - 2 * self.x[bit])
            for edge in range(weights.shape[0]):
                one, other = self.cluster[first[edge]], self.cluster[second[edge]]
                if one != other and (weights[edge] < 0) == (self.x[first[edge]] == self.x[second[edge]]):
                    if self.sizes[one] < self.sizes[other]:
                        one, other = other, one
                    self._join(one, other)
                    if self.rises[one] < 0:
                        self._flip_cluster(one)
            self.work += 8 * weights.shape[0]

    def _join(self, kept: i32, absorbed: i32) -> cython.void:
        """A cluster is named by one of its bits, and `queue` links them in a ring."""
        bit: i32 = absorbed
        rise: i64 = self.rises[absorbed]
        for _ in range(self.sizes[absorbed]):
            for k in range(self.start[bit], self.start[bit + 1]):
                near = self.others[k]
                rise += (self.cluster[near] == kept) * self.weights[k] * (1 - 2 * (self.x[bit] ^ self.x[near]))
            self.work += 5 + self.start[bit + 1] - self.start[bit]
            bit = self.queue[bit]
        for _ in range(self.sizes[absorbed]):
            self.cluster[bit], bit = kept, self.queue[bit]
        self.queue[kept], self.queue[absorbed] = self.queue[absorbed], self.queue[kept]
        self.rises[kept] += rise
        self.sizes[kept] += self.sizes[absorbed]

    def _flip_cluster(self, name: i32) -> cython.void:
        bit: i32 = name
        for _ in range(self.sizes[name]):
            for k in range(self.start[bit], self.start[bit + 1]):
                near = self.others[k]
                if self.cluster[near] != name:
                    self.rises[self.cluster[near]] += self.weights[k] * (1 - 2 * (self.x[bit] ^ self.x[near]))
            self._flip(bit)
            bit = self.queue[bit]
        self.rises[name] = -self.rises[name]

    def _gather(self, first: i64, other: cython.pointer[cython.const[u8]]) -> i64:
        """Queue the connected set of `first`, and return its size."""
        self.queue[0], self.marks[first] = first, True
        count: i64 = 1
        done: i64 = 0
        while done < count:
            bit = self.queue[done]
            for k in range(self.start[bit], self.start[bit + 1]):
                near = self.others[k]
                if not self.marks[near] and self.x[near] ^ other[near] == self.x[first] ^ other[first]:
                    self.queue[count], self.marks[near] = near, True
                    count += 1
            done += 1
        return count

    def _best_move(self, move: i32, record: i64) -> i64:
        """A tabu flip is allowed if it beats the record. The scan starts anywhere, to break ties."""
        first: i64 = self._draw(self.n)
        best: i64 = first
        least: i64 = 1 << 62
        for turn in range(self.n):
            bit = first + turn if first + turn < self.n else first + turn - self.n
            rise = self.field[bit] * (1 - 2 * self.x[bit])
            if rise < least and (self.queue[bit] <= move or self.energy + rise < record):
                best, least = bit, rise
        self.work += self.n + 20
        return best

    def _flip(self, bit: i64) -> cython.void:
        sign: i64 = 1 - 2 * self.x[bit]
        field, others, weights = self.field, self.others, self.weights
        self.energy += sign * field[bit]
        self.x[bit] ^= 1
        for k in range(self.start[bit], self.start[bit + 1]):
            field[others[k]] += sign * weights[k]
        self.work += 4 + (self.start[bit + 1] - self.start[bit]) // 2

    def _load(self, bits: cython.pointer[cython.const[u8]]) -> cython.void:
        for bit in range(self.n):
            if self.x[bit] != bits[bit]:
                self._flip(bit)

    def _draw(self, count: u64) -> u64:
        """A random number below `count`, which is below 2^32."""
        self.random += 1
        return (scrambled(self.random) >> 32) * count >> 32
