"""Clique cuts: of literals that exclude each other two by two, at most one holds."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import ints, push
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Inequality
from cython.cimports.berge.solver.relax.lp.pool import Term_p, row_at
from cython.cimports.libc.stdlib import free

from berge.solver import tuning

EXTENSION_WORK = cython.declare(i64, tuning.CLIQUE_EXTENSION_WORK)


class Cliques:
    if TYPE_CHECKING:
        members: Any

    def __init__(self, base: Inequality) -> None:
        self.base, self.pool, self.simplex = base, base.pool, base.simplex
        arena, n_literals = base.pool.arena, 2 * base.pool.n_columns
        for number in range(base.pool.n_given):
            self._read_side(number, 1)
            self._read_side(number, -1)
        self.start, self.places = arena.ints(n_literals + 2), arena.ints(self.members.count)
        self.n_adjacent, self.candidates, self.chosen = (
            arena.ints(n_literals),
            arena.ints(n_literals),
            arena.ints(n_literals),
        )
        members = ints(cython.address(self.members))
        for filling in range(2):
            place: i32 = 0
            while place < self.members.count:
                for k in range(place + 1, place + 1 + members[place]):
                    if filling:
                        self.places[self.start[members[k] + 1]] = place
                    self.start[members[k] + 2 - filling] += 1
                place += 1 + members[place]
            for literal in range(0 if filling else n_literals):
                self.start[literal + 2] += self.start[literal + 1]

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.members.items)

    def _read_side(self, number: i32, sign: i64) -> cython.int:
        """The Booleans that each take over half of what the side leaves are a clique."""
        members = cython.address(self.members)
        row, terms, first = row_at(self.pool, number), cython.cast(Term_p, self.pool.terms.items), self.members.count
        room: i64 = row.high if sign > 0 else -row.low
        for e in range(row.first, row.last):
            weight: i64 = sign * terms[e].weight
            room -= max(weight, -weight) * self.pool.box[2 * terms[e].column + (weight < 0)]
        push(members, 0)
        for e in range(row.first, row.last):
            j, weight = terms[e].column, sign * terms[e].weight
            if self.pool.box[2 * j] == 0 and self.pool.box[2 * j + 1] == -1 and max(weight, -weight) > room >> 1:
                push(members, 2 * j + (weight < 0))
        ints(members)[first] = members.count - first - 1
        if members.count - first < 3:
            members.count = first
        self.simplex.work += 6 * (row.last - row.first)
        return 0

    def _value(self, literal: i32) -> f64:
        return 1 - self.pool.point[literal >> 1] if literal & 1 else self.pool.point[literal >> 1]

    def separate(self, work: i64) -> None:
        """Grow a clique from each fractional literal that is in no cut of this round."""
        base, simplex, point = self.base, self.simplex, self.pool.solution()
        values = np.stack([point, 1 - point], 1).reshape(-1)
        seeds = np.flatnonzero((values > 0.01) & (values < 0.99))
        covered: set[int] = set()
        work += simplex.work
        for seed in seeds[np.argsort(-values[seeds], kind="stable")].tolist() if self.members.count else ():
            size: i32 = 0 if simplex.work > work or seed in covered else self._grow(seed)
            if size:
                base.clear()
                base.limit = 1
                for k in range(size):
                    base.add_column(self.chosen[k] >> 1, -1 if self.chosen[k] & 1 else 1)
                    base.limit -= self.chosen[k] & 1
                    covered.add(self.chosen[k])
                base.offer()

    def _grow(self, seed: i32) -> i32:
        """Add the common neighbour of the highest value until none is left. Returns the size if it is violated."""
        candidates = self.candidates
        n_neighbours = self._count_neighbours(seed, 0)
        n_left, total = n_neighbours, self._value(seed)
        size: i32 = 1
        deadline: i64 = self.simplex.work + EXTENSION_WORK
        self.chosen[0] = seed
        while True:
            best: i32 = -1
            hoped: f64 = total
            for k in range(n_left - 1, -1, -1):
                literal: i32 = candidates[k]
                if self.n_adjacent[literal] < size:
                    n_left -= 1
                    candidates[k], candidates[n_left] = candidates[n_left], literal
                else:
                    hoped += self._value(literal)
                    best = literal if best < 0 or self._value(literal) > self._value(best) else best
            self.simplex.work += 10 + 3 * n_left
            if best < 0 or hoped < 1.01 or (self.simplex.work > deadline and self._value(best) < 1e-6):
                break
            self._count_neighbours(best, size)
            self.chosen[size] = best
            size, total = size + 1, total + self._value(best)
        for k in range(n_neighbours):
            self.n_adjacent[candidates[k]] = 0
        return size if total >= 1.01 else 0

    def _count_neighbours(self, literal: i32, size: i32) -> i32:
        """For a new member of a clique of this size. The first member's neighbours are listed as the candidates."""
        members = ints(cython.address(self.members))
        count: i32 = 0
        for e in range(self.start[literal], self.start[literal + 1]):
            place: i32 = self.places[e]
            for k in range(place + 1, place + 1 + members[place]):
                if self.n_adjacent[members[k]] == size and members[k] != literal:
                    self.n_adjacent[members[k]] += 1
                    if not size:
                        self.candidates[count] = members[k]
                        count += 1
            self.simplex.work += 5 + members[place]
        return count
