"""Tabu search for a heavy independent set. A move pushes a vertex in, and those in conflict with it out."""

import cython
from cython.cimports.berge.native import i32, i64, u64, u64_p
from cython.cimports.berge.solver.linear.bits import clear_bit, has_bit, lowest_bit, set_bit
from cython.cimports.berge.solver.linear.packing.graph import Graph
from cython.cimports.berge.solver.native.memory import scrambled
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

TENURE = cython.declare(i64, tuning.PACKING_TABU_TENURE)
RESTART_MOVES = cython.declare(i64, tuning.PACKING_RESTART_MOVES)
NEVER = cython.declare(i64, 1 << 62)


class Tabu:
    def __init__(self, graph: Graph, seed: u64) -> None:
        self.graph, self.random, self.weight, self.moves, self.work = graph, seed, 0, 0, 0
        self.chosen = cython.cast(u64_p, graph.arena.costs(graph.n_words))
        self.gains, self.barred = graph.arena.costs(graph.n), graph.arena.costs(graph.n)
        memcpy(self.gains, graph.weights, 8 * graph.n)

    def run(self, work: i64) -> int:
        """Returns the work spent."""
        before: i64 = self.work
        with cython.nogil:
            while self.work < before + work:
                self.moves += 1
                self.work += 20 + self.graph.n
                vertex: i32 = self._best_vertex() if self.moves % RESTART_MOVES else self._below(self.graph.n)
                if vertex >= 0 and not has_bit(self.chosen, vertex):
                    self._push(vertex)
                if self.weight > self.graph.best_weight:
                    self.graph.best_weight = self.weight
                    memcpy(self.graph.best, self.chosen, 8 * self.graph.n_words)
        return self.work - before

    def _below(self, limit: i64) -> i32:
        self.random = scrambled(self.random)
        return ((self.random >> 32) * limit) >> 32

    def _best_vertex(self) -> i32:
        """Ties go to the first after a random vertex. -1 if all are barred."""
        first: i32 = self._below(self.graph.n)
        best: i32 = -1
        best_gain: i64 = -NEVER
        v: i32
        for v in range(self.graph.n):
            if self.gains[v] + (best < first <= v) > best_gain and self.barred[v] <= self.moves:
                best, best_gain = v, self.gains[v]
        return best

    def _push(self, vertex: i32) -> cython.void:
        word: i32
        self.weight += self.gains[vertex]
        for word in range(self.graph.n_words):
            bits: u64 = self.chosen[word] & self.graph.conflicts[vertex * self.graph.n_words + word]
            while bits:
                leaving: i32 = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                clear_bit(self.chosen, leaving)
                self.barred[leaving] = self.moves + TENURE + self._below(TENURE)
                self._spread(leaving, self.graph.weights[leaving])
        set_bit(self.chosen, vertex)
        self.barred[vertex] = NEVER
        self._spread(vertex, -self.graph.weights[vertex])

    def _spread(self, vertex: i32, change: i64) -> cython.void:
        word: i32
        count: i64 = 0
        for word in range(self.graph.n_words):
            bits: u64 = self.graph.conflicts[vertex * self.graph.n_words + word]
            while bits:
                self.gains[64 * word + lowest_bit(bits)] += change
                bits &= bits - 1
                count += 1
        self.work += count + 2 * self.graph.n_words
