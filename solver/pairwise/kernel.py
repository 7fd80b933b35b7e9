"""What the compiled searches on a permutation and on a location problem share: the interface of a subsolver."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, u64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import filled, scrambled
from cython.cimports.libc.string import memcpy

from berge.solver.run.subsolver import Incumbent, Progress

ENDLESS = 1 << 60


class Kernel:
    """Costs count from the problem's `floor`, and each solution costs less than its `ceiling`."""

    width = 1

    def __init__(self, problem: Any, length: i32, seed: int) -> None:
        self.arena, self.problem, self.length = Arena(), problem, length
        self.best = self.arena.ints(length)
        self.upper, self.bound = problem.ceiling, -1
        self.random = seed % 2**64
        self.work = self.reported = self.nodes = self.backtracks = 0
        self.improved = self.finished = False

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        floor, before = self.problem.floor, (self.nodes, self.backtracks)
        if best is not None:
            self.upper = max(0, min(self.upper, best.cost - floor))
        until: i64 = self.work + min(work, ENDLESS)
        node_limit: i64 = self.nodes + min(nodes, ENDLESS)
        with cython.nogil:
            self.advance(until, node_limit)
        found = None
        if self.improved:
            indices = self.problem.indices(filled(np.empty(self.length, np.int32), self.best))
            found, self.improved = Incumbent(floor + self.upper, indices), False
        spent, self.reported = self.work - self.reported, self.work
        bound = None if self.finished or self.bound < 0 else floor + self.bound
        state: Any = "proved" if self.finished else "running"
        return Progress(spent, self.nodes - before[0], self.backtracks - before[1], found, bound, state)

    def advance(self, until: i64, node_limit: i64) -> cython.void:
        """Go on until `work` or `nodes` reaches its limit."""

    def offer(self, cost: i64, solution: i32_p) -> cython.void:
        if cost < self.upper:
            self.upper, self.improved = cost, True
            memcpy(self.best, solution, 4 * self.length)

    def draw(self, count: i32) -> i32:
        """A random number below `count`."""
        self.random += 1
        return cython.cast(i32, (scrambled(self.random) >> 32) * cython.cast(u64, count) >> 32)


class LocalSearch(Kernel):
    if TYPE_CHECKING:
        cost: int
        moves: int

    def advance(self, until: i64, node_limit: i64) -> cython.void:
        if self.work == 0:
            self.shuffle()
        while self.work < until:
            self.move()

    def shuffle(self) -> cython.void:
        """Start from a random assignment."""

    def move(self) -> cython.void:
        """Count one more of the `moves`, and offer its result."""

    def descend(self, patience: i64, until: i64) -> cython.void:
        """Go on until so many moves in a row have found nothing cheaper than the earlier ones."""
        least: i64 = self.cost
        last: i64 = self.moves + patience
        while self.moves < last and self.work < until:
            self.move()
            if self.cost < least:
                least, last = self.cost, self.moves + patience
