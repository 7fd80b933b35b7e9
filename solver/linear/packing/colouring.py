"""The bound on an independent set: a weighted cover by cliques, which is a colouring of the complement.

A vertex's weight may be split among several classes (Tavares 2016). An independent set has at most one vertex of each
class, so their weights add up to a bound. Vertices are then absorbed at no cost, where taking one would leave some
classes unable to have a vertex each (the MaxSAT reasoning of Jiang, Li and Manya 2017).
"""

import cython
from cython.cimports.berge.native import i32, i64, u64, u64_p
from cython.cimports.berge.solver.linear.bits import clear_bit, lowest_bit, next_bit
from cython.cimports.berge.solver.linear.packing.graph import Graph
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

MOST_FAILURES = cython.declare(i32, tuning.PACKING_ABSORPTION_FAILURES)


class Colouring:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.arena, self.work = graph, graph.arena, 0
        arena, n = self.arena, graph.n
        self.residual, self.class_weights, self.saved_weights = arena.costs(n), arena.costs(n), arena.costs(n)
        self.members, self.pending, self.units = arena.ints(n), arena.ints(n), arena.ints(n)
        self.open = cython.cast(u64_p, arena.costs((2 * n + 1) * graph.n_words))
        self.classes, self.excluded = self.open + graph.n_words, self.open + (n + 1) * graph.n_words

    def cover(self, vertices: u64_p, most: i64) -> i64:
        """The weight of the classes, which is at most `most`. Only the vertices that they do not cover stay."""
        n_words, residual, members, open_ = self.graph.n_words, self.residual, self.members, self.open
        conflicts, weights = self.graph.conflicts, self.graph.weights
        word: i32
        k: i32
        for word in range(n_words):
            bits: u64 = vertices[word]
            while bits:
                residual[64 * word + lowest_bit(bits)] = weights[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        total: i64 = 0
        self.n_classes = 0
        while total < most:
            colour: u64_p = self.classes + self.n_classes * n_words
            count: i32 = 0
            weight: i64 = most - total
            for word in range(n_words):
                open_[word] = vertices[word]
            for word in range(n_words):
                bits = open_[word]
                chosen: u64 = 0
                while bits:
                    v: i32 = 64 * word + lowest_bit(bits)
                    chosen |= bits & (~bits + 1)
                    bits &= conflicts[v * n_words + word]
                    for k in range(word + 1, n_words):
                        open_[k] &= conflicts[v * n_words + k]
                    members[count], count, weight = v, count + 1, min(weight, residual[v])
                colour[word] = chosen
            if count == 0:
                break
            for k in range(count):
                v = members[k]
                residual[v] -= weight
                vertices[v >> 6] ^= cython.cast(u64, residual[v] == 0) << (v & 63)
            self.class_weights[self.n_classes] = weight
            self.n_classes += 1
            total += weight
            self.work += 4 + (count + 2) * (2 + n_words // 2)
        return total

    def absorb(self, vertices: u64_p) -> cython.void:
        """After `cover`, take out more vertices, without raising the bound."""
        v: i32 = next_bit(vertices, self.graph.n_words, 0)
        fails: i32 = 0
        while v >= 0 and fails < MOST_FAILURES:
            memcpy(self.saved_weights, self.class_weights, 8 * self.n_classes)
            weight: i64 = self.residual[v]
            gained: i64 = 1
            while weight and gained:
                gained = self._refute(v, weight)
                weight -= gained
            if weight:
                fails += 1
                memcpy(self.class_weights, self.saved_weights, 8 * self.n_classes)
            else:
                clear_bit(vertices, v)
            v = next_bit(vertices, self.graph.n_words, v + 1)

    def _refute(self, vertex: i32, weight: i64) -> i64:
        """Take the vertex, and then each that is the last of its class. How much weight a conflict absorbs, or 0."""
        n_words, open_, pending = self.graph.n_words, self.open, self.pending
        word: i32
        k: i32
        for word in range(n_words):
            open_[word] = ~self.graph.conflicts[vertex * n_words + word]
        n_pending: i32 = 0
        for k in range(self.n_classes):
            pending[n_pending] = k
            n_pending += self.class_weights[k] > 0
        n_units: i32 = 0
        before: i32 = -1
        while n_units > before:
            before = n_units
            kept: i32 = 0
            self.work += n_pending * (2 + n_words)
            for k in range(n_pending):
                colour: u64_p = self.classes + pending[k] * n_words
                seen: u64 = 0
                several: u64 = 0
                at: i32 = 0
                for word in range(n_words):
                    bits: u64 = colour[word] & open_[word]
                    several |= (bits & (bits - 1)) | ((bits != 0) & (seen != 0))
                    seen |= bits
                    at = word if bits else at
                if several:
                    pending[kept], kept = pending[k], kept + 1
                elif not seen:
                    return self._charge(pending[k], n_units, weight)
                else:
                    conflicts: u64_p = self.graph.conflicts + (64 * at + lowest_bit(seen)) * n_words
                    excluded: u64_p = self.excluded + n_units * n_words
                    seen = 0
                    for word in range(n_words):
                        excluded[word] = open_[word] & conflicts[word]
                        open_[word] ^= excluded[word]
                        seen |= excluded[word]
                    self.units[n_units] = pending[k]
                    n_units += seen != 0
            n_pending = kept
        return 0

    def _charge(self, empty: i32, n_units: i32, weight: i64) -> i64:
        """Take the same weight, at most the one given, from the empty class and from the units that emptied it."""
        n_words, needed, used = self.graph.n_words, self.open, self.pending
        word: i32
        k: i32
        memcpy(needed, self.classes + empty * n_words, 8 * n_words)
        used[0] = empty
        count: i32 = 1
        for k in range(n_units - 1, -1, -1):
            shared: u64 = 0
            for word in range(n_words):
                shared |= needed[word] & self.excluded[k * n_words + word]
            if shared:
                used[count], count = self.units[k], count + 1
                for word in range(n_words):
                    needed[word] |= self.classes[self.units[k] * n_words + word]
        for k in range(count):
            weight = min(weight, self.class_weights[used[k]])
        for k in range(count):
            self.class_weights[used[k]] -= weight
        self.work += (n_units + 2) * (2 + n_words)
        return weight
