"""A connected graph of conflicts as a bit matrix, and its best independent set."""

from typing import Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64_p, u64_p
from cython.cimports.berge.solver.linear.bits import clear_bit, count_common, has_bit, lowest_bit, set_bit
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.libc.string import memcpy, memset


class Graph:
    def __init__(self, n: i32, arena: Arena) -> None:
        self.arena, self.n, self.n_words, self.best_weight = arena, n, (n + 63) // 64, 0
        self.best = cython.cast(u64_p, arena.costs((n + 1) * self.n_words))
        self.conflicts = self.best + self.n_words
        self.weights, self.literals = arena.costs(n), arena.ints(n)

    def add_clique(self, vertices: i32_p, count: i32, scratch: u64_p) -> cython.int:
        if count == 2:
            set_bit(self.conflicts + vertices[0] * self.n_words, vertices[1])
            set_bit(self.conflicts + vertices[1] * self.n_words, vertices[0])
            return 0
        memset(scratch, 0, 8 * self.n_words)
        for k in range(count):
            set_bit(scratch, vertices[k])
        for k in range(count):
            conflicts: u64_p = self.conflicts + vertices[k] * self.n_words
            for word in range(self.n_words):
                conflicts[word] |= scratch[word]
            clear_bit(conflicts, vertices[k])
        return 0

    def density(self) -> float:
        return count_common(self.conflicts, self.conflicts, self.n * self.n_words) / max(1.0, self.n * (self.n - 1.0))

    def sort(self) -> None:
        """Number the vertices from the last: each is compatible with the least weight among those before it."""
        scratch: Arena = Arena()
        order, compatible = scratch.ints(self.n), scratch.costs(self.n)
        for v in range(self.n):
            order[v], compatible[v] = v, -self.weights[v]
            for u in range(self.n):
                compatible[v] += self.weights[u] * (not has_bit(self.conflicts + v * self.n_words, u))
        for last in range(self.n - 1, 0, -1):
            least: i32 = last
            for k in range(last):
                least = k if compatible[order[k]] < compatible[order[least]] else least
            order[least], order[last] = order[last], order[least]
            conflicts: u64_p = self.conflicts + order[last] * self.n_words
            for k in range(last):
                compatible[order[k]] -= self.weights[order[last]] * (not has_bit(conflicts, order[k]))
        self._renumber(order)

    def _renumber(self, order: i32_p) -> cython.int:
        scratch: Arena = Arena()
        old: Graph = Graph(self.n, scratch)
        memcpy(old.conflicts, self.conflicts, 8 * self.n * self.n_words)
        memset(self.conflicts, 0, 8 * self.n * self.n_words)
        place: i32_p = scratch.ints(self.n)
        for v in range(self.n):
            place[order[v]], old.weights[v], old.literals[v] = v, self.weights[v], self.literals[v]
        for v in range(self.n):
            self.weights[v], self.literals[v] = old.weights[order[v]], old.literals[order[v]]
            for word in range(self.n_words):
                bits = old.conflicts[order[v] * self.n_words + word]
                while bits:
                    set_bit(self.conflicts + v * self.n_words, place[64 * word + lowest_bit(bits)])
                    bits &= bits - 1
        return 0

    def write_best(self, values: Any) -> None:
        """Into the columns of the program."""
        x = cython.cast(i64_p, data(values))
        for v in range(self.n):
            x[self.literals[v] >> 1] = has_bit(self.best, v) ^ (self.literals[v] & 1)
