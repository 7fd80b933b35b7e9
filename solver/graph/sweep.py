"""Elimination orders that sweep a graph from one end to the other. On grids they are far narrower than greedy ones."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, scrambled


@cython.final
@cython.cclass
class _BreadthFirst:
    arena: Arena
    scope_start: i64_p
    scopes: i32_p
    use_start: i64_p  # the scopes of each vertex
    uses: i32_p
    vertex_visit: i32_p  # the last search that met it
    scope_visit: i32_p
    visit: i32
    last_level: i64  # where it starts in the queue

    def __init__(self, n: i64, scope_start: Any, scopes: Any) -> None:
        n_scopes: i64 = len(scope_start) - 1
        self.arena = Arena()
        self.scope_start, self.scopes = self.arena.copy_costs(scope_start), self.arena.copy_ints(scopes)
        self.use_start = self.arena.copy_costs(np.cumsum(np.bincount(scopes, minlength=n + 1)))
        self.uses = self.arena.ints(len(scopes))
        self.vertex_visit, self.scope_visit = self.arena.ints(n), self.arena.ints(n_scopes)
        for scope in range(n_scopes):
            for k in range(self.scope_start[scope], self.scope_start[scope + 1]):
                self.use_start[self.scopes[k]] -= 1
                self.uses[self.use_start[self.scopes[k]]] = scope

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search(self, queue: i32_p, count: i64) -> i64:
        """Extend the queue to the whole component, and return its length."""
        self.visit += 1
        for head in range(count):
            self.vertex_visit[queue[head]] = self.visit
        first: i64 = 0
        while first < count:
            self.last_level, first = first, count
            for head in range(self.last_level, first):
                for use in range(self.use_start[queue[head]], self.use_start[queue[head] + 1]):
                    scope: i32 = self.uses[use]
                    if self.scope_visit[scope] != self.visit:
                        self.scope_visit[scope] = self.visit
                        count = self.enqueue(scope, queue, count)
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enqueue(self, scope: i32, queue: i32_p, count: i64) -> i64:
        for k in range(self.scope_start[scope], self.scope_start[scope + 1]):
            if self.vertex_visit[self.scopes[k]] != self.visit:
                self.vertex_visit[self.scopes[k]] = self.visit
                queue[count] = self.scopes[k]
                count += 1
        return count


def sweep_order(n: i64, scope_start: Any, scopes: Any, seed: u64 = 0, from_side: bool = False) -> Any:
    """A reversed breadth-first order of the graph in which each scope is a clique.

    In each component the search starts as far as can be from a random vertex: at one such vertex, which suits a grid
    with four neighbours, or `from_side` at all of them, which suits one with eight.
    """
    graph: _BreadthFirst = _BreadthFirst(n, scope_start, scopes)
    order = np.empty(n, np.int32)
    queue = cython.cast(i32_p, data(order))
    for k in range(n):
        start: i32 = (scrambled(seed) % n + k) % n
        if not graph.vertex_visit[start]:
            queue[0] = start
            count: i64 = graph.search(queue, 1)
            n_sources: i64 = count - graph.last_level if from_side else 1
            for source in range(n_sources):
                queue[source] = queue[count - n_sources + source]
            queue += graph.search(queue, n_sources)
    return order[::-1]
