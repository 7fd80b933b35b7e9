"""At-most-ones among the terms: if at most one of k can be at its least, k - 1 cores come at once.

Propagation finds the pairs that exclude each other, and cliques of those are grown greedily.
"""

import cython
import numpy as np
from cython.cimports.berge.native import i32
from cython.cimports.berge.solver.learning.kernel.state import (
    Bound_p,
    Vector,
    event_at,
    high,
    level_at,
    push,
    push_bound,
)
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, restrict
from cython.cimports.berge.solver.learning.oll.terms import Terms
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import filled
from cython.cimports.libc.stdlib import free

from berge.model.tables import offsets
from berge.solver import tuning


class Exclusions:
    def __init__(self, terms: Terms) -> None:
        s = self.s = terms.s
        self.terms, self.n, self.arena = terms, terms.softs.count, Arena()
        self.pairs = self.clique = Vector(cython.NULL, 0, 0)
        self.n_probed = self.n_covered = 0
        self.place, self.adjacent = self.arena.ints(s.n_views), self.arena.ints(self.n)
        for k in range(self.n):
            view = terms.at(k).view
            self.place[view] = k + 1 if high(s, view) - s.low[view] == 1 else 0
        self.allowance = tuning.EXCLUSION_WORK
        self.work_end = s.work + self.allowance

    def __dealloc__(self) -> None:
        free(self.pairs.items)
        free(self.clique.items)

    def advance(self) -> cython.int:
        """At the root's fixed point: one probe, or one clique. Returns 0 once all is done."""
        s = self.s
        if self.order == cython.NULL:
            if self.n_probed < self.n and s.work < self.work_end:
                self._probe(self.n_probed)
                self.n_probed += 1
                return 1
            if not self.pairs.count:
                return 0
            with cython.gil:
                self._link()
            self.work_end = s.work + self.allowance
        while self.n_covered < self.n and s.work < self.work_end:
            size = self._grow(self.order[self.n_covered])
            if size > 1:
                self.terms.relax(cython.cast(Bound_p, self.clique.items), size, size - 1, False)
                return 1
            self.n_covered += 1
        return 0

    def _probe(self, place: i32) -> cython.int:
        s, view = self.s, self.terms.at(place).view
        if not self._is_open(place):
            return 0
        low = s.low[view]
        if not self.terms.probe(view ^ 1, -low):
            return restrict(s, view, low + 1)
        for time in range(level_at(s, 1).events, s.events.count):
            other = self.place[event_at(s, time).view]
            if other:
                push(cython.address(self.pairs), place)
                push(cython.address(self.pairs), other - 1)
        return backtrack(s, 0)

    def _link(self) -> cython.int:
        pairs = filled(np.empty((self.pairs.count // 2, 2), np.int32), self.pairs.items)
        sources, targets = pairs.ravel(), pairs[:, ::-1].ravel()
        degrees = np.bincount(sources, minlength=self.n)
        order = np.argsort(degrees, kind="stable")
        rank = np.argsort(order)
        self.neighbours = self.arena.copy_ints(
            order[np.sort(sources.astype(np.int64) << 32 | rank[targets]) & 0xFFFFFFFF]
        )
        self.start, self.order = self.arena.copy_ints(offsets(degrees)), self.arena.copy_ints(order)
        self.s.work += 10 * self.pairs.count
        return 0

    def _is_open(self, place: i32) -> cython.bint:
        soft = self.terms.at(place)
        return soft.weight > 0 and self.place[soft.view] != 0 and self.s.low[soft.view] < high(self.s, soft.view)

    def _grow(self, first: i32) -> cython.int:
        """A clique of the terms that still have weight. Returns its size."""
        self.clique.count = 0
        if not self._is_open(first):
            return 0
        self._join(first)
        for k in range(self.start[first], self.start[first + 1]):
            other = self.neighbours[k]
            if self.adjacent[other] == self.clique.count and self._is_open(other):
                self._join(other)
        for k in range(self.start[first], self.start[first + 1]):
            self.adjacent[self.neighbours[k]] = 0
        return self.clique.count

    def _join(self, place: i32) -> cython.int:
        s, view, size = self.s, self.terms.at(place).view, self.clique.count
        for k in range(self.start[place], self.start[place + 1]):  # a pair may be listed twice
            self.adjacent[self.neighbours[k]] += self.adjacent[self.neighbours[k]] == size
        s.work += 20 + 2 * (self.start[place + 1] - self.start[place])
        push_bound(cython.address(self.clique), view ^ 1, -s.low[view])
        cython.cast(Bound_p, self.clique.items)[size].note = place
        return 0
