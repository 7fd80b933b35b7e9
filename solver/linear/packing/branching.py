"""Depth-first branch and bound for the heaviest independent set. It branches on the vertices that the bound leaves."""

import cython
from cython.cimports.berge.native import i32, i64, u64_p
from cython.cimports.berge.solver.linear.bits import clear_bit, last_bit, set_bit
from cython.cimports.berge.solver.linear.packing.colouring import Colouring
from cython.cimports.berge.solver.linear.packing.graph import Graph
from cython.cimports.libc.string import memcpy, memset


class Branching:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.colouring = graph, Colouring(graph)
        self.floor, self.nodes, self.backtracks, self.depth, self.is_new = 0, 0, 0, 0, True
        self.candidates = cython.cast(u64_p, graph.arena.costs((graph.n + 2) * graph.n_words))
        self.branches = cython.cast(u64_p, graph.arena.costs((graph.n + 2) * graph.n_words))
        self.weights, self.taken = graph.arena.costs(graph.n + 1), graph.arena.ints(graph.n + 1)
        for v in range(graph.n):
            set_bit(self.candidates, v)

    def run(self, work: i64, nodes: i64, floor: i64) -> int:
        """Look for sets that are heavier than `floor` and the graph's best. Returns the work spent."""
        before: i64 = self.colouring.work
        self.floor = max(self.floor, floor, self.graph.best_weight)
        with cython.nogil:
            self._search(before + work, self.nodes + nodes)
        return self.colouring.work - before

    def bound(self) -> int:
        """No independent set is heavier."""
        if self.depth < 0:
            return self.floor
        left: u64_p = self.branches + (self.graph.n + 1) * self.graph.n_words
        memcpy(left, self.candidates, 8 * self.graph.n_words)
        if self.depth > 0:
            set_bit(left, self.taken[0])
        return max(self.floor, self.colouring.cover(left, 1 << 62))

    def _search(self, work: i64, nodes: i64) -> cython.void:
        n_words: i32 = self.graph.n_words
        word: i32
        while self.depth >= 0 and self.colouring.work < work and self.nodes < nodes:
            candidates, branches = self.candidates + self.depth * n_words, self.branches + self.depth * n_words
            if self.is_new:
                if self.weights[self.depth] > self.floor:
                    self._keep()
                memcpy(branches, candidates, 8 * n_words)
                self.colouring.cover(branches, self.floor - self.weights[self.depth])
                self.colouring.absorb(branches)
                self.colouring.work += 20 + 2 * n_words
            v: i32 = last_bit(branches, n_words)
            self.is_new = v >= 0
            if v < 0:
                self.depth -= 1
                self.backtracks += 1
                continue
            clear_bit(branches, v)
            clear_bit(candidates, v)
            for word in range(n_words):
                candidates[n_words + word] = candidates[word] & ~self.graph.conflicts[v * n_words + word]
            self.taken[self.depth], self.weights[self.depth + 1] = v, self.weights[self.depth] + self.graph.weights[v]
            self.depth += 1
            self.nodes += 1

    def _keep(self) -> cython.void:
        self.floor = self.graph.best_weight = self.weights[self.depth]
        memset(self.graph.best, 0, 8 * self.graph.n_words)
        depth: i32
        for depth in range(self.depth):
            set_bit(self.graph.best, self.taken[depth])
