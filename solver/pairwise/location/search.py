"""Depth-first branch and bound on the sites of a location problem."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.pairwise.kernel import Kernel
from cython.cimports.berge.solver.pairwise.lanewise import f32_p
from cython.cimports.berge.solver.pairwise.location.problem import Location
from cython.cimports.berge.solver.pairwise.location.relaxation import FREE, Relaxation
from cython.cimports.berge.solver.pairwise.location.search import Branch, Branch_p
from cython.cimports.berge.solver.pairwise.location.tabu import FlipTabu
from cython.cimports.berge.solver.pairwise.location.volume import Volume
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

ROOT_STEPS = cython.declare(i64, tuning.VOLUME_ROOT_STEPS)
NODE_STEPS = cython.declare(i64, tuning.VOLUME_NODE_STEPS)
FIRST_FACTOR = cython.declare(cython.double, tuning.VOLUME_FIRST_FACTOR)
ROOT_GAIN = cython.declare(cython.double, tuning.VOLUME_ROOT_GAIN)
NODE_GAIN = cython.declare(cython.double, tuning.VOLUME_NODE_GAIN)
PATIENCE = cython.declare(i64, tuning.POLISHING_FLIPS)
LONGEST_POLISH = cython.declare(i64, tuning.LONGEST_POLISH)


class LocationSearch(Kernel):
    if TYPE_CHECKING:
        finished: bool

    def __init__(self, problem: Location, seed: int = 0, guided: bool = True) -> None:
        super().__init__(problem, problem.n_sites, seed)
        self.p, self.relaxation, self.tabu = problem, Relaxation(problem), FlipTabu(problem, seed)
        self.volume, self.state = Volume(self.relaxation), self.relaxation.state
        self.fixed, self.rounded = self.arena.ints(problem.n_sites), self.arena.ints(problem.n_sites)
        self.branches = cython.cast(Branch_p, self.arena.take(cython.sizeof(Branch) * problem.n_sites))
        self.n_saved = min(problem.n_sites, tuning.SAVED_PRICES)
        self.saved = cython.cast(f32_p, self.arena.ints(self.n_saved * self.volume.padded))
        self.n_fixed = self.depth = self.node_bound = 0
        self.settled, self.started, self.guided = False, False, guided

    def __str__(self) -> str:
        return f"location of {self.p.n_sites} sites, Lagrangian bound"

    def set_prices(self, prices: Sequence[float]) -> None:
        """Replace the prices from which the next volume steps start. The answers hold whatever they are."""
        for j in range(self.p.n_clients):
            self.volume.centre[j] = prices[j]

    def advance(self, until: i64, node_limit: i64) -> cython.void:
        if not self.started:
            self._start()
        while not self.finished:
            self.work += self.relaxation.work + self.volume.work
            self.relaxation.work = self.volume.work = 0
            if self.work >= until or (self.settled and self.nodes >= node_limit):
                break
            if not self.settled:
                self._tighten()
            elif self.node_bound < self.upper:
                self._branch()
            else:
                self._backtrack()
            self.finished = self.depth == 0 and self.node_bound >= self.upper
        self.bound = self.node_bound
        for k in range(self.depth):
            self.bound = min(self.bound, self.branches[k].bound)

    def _start(self) -> cython.void:
        """The sites that dual ascent has paid for in full lead to a first solution."""
        self.started = True
        self.relaxation.ascend()
        self.node_bound = self.relaxation.evaluate()
        self.volume.load()
        for site in range(self.p.n_sites):
            dearer: i32 = self.p.literal_cost[2 * site + 1] > self.p.literal_cost[2 * site]
            self.rounded[site] = dearer if self.relaxation.reduced[2 * site + dearer] <= 0 else 1 - dearer
        if self.guided:
            self._polish()
        self._fix_sites()

    def _tighten(self) -> cython.void:
        """One round of volume steps. Another follows if this one closed enough of the gap."""
        before: i64 = self.node_bound
        at_root: cython.bint = self.nodes == 0
        if before < self.upper:
            self.volume.improve(self.upper, ROOT_STEPS if at_root else NODE_STEPS, FIRST_FACTOR)
            self.node_bound = max(before, self.relaxation.evaluate())
            self._fix_sites()
        if self.node_bound < self.upper and self.guided:
            self._round()
        gap: i64 = self.upper - self.node_bound
        self.settled = gap <= 0 or self.node_bound - before <= (ROOT_GAIN if at_root else NODE_GAIN) * gap

    def _fix_sites(self) -> cython.void:
        """Rule out the values that would take the last evaluation to the upper bound."""
        for site in range(self.p.n_sites):
            if self.state[site] == FREE:
                closed: i64 = self.relaxation.bound_with(2 * site)
                opened: i64 = self.relaxation.bound_with(2 * site + 1)
                self.node_bound = max(self.node_bound, min(closed, opened))
                if max(closed, opened) >= self.upper:
                    self._fix(2 * site + (opened < closed))
        self.work += 6 * self.p.n_sites
        if self.n_fixed == self.p.n_sites:
            self.offer(self.p.total(self.state), self.state)
            self.node_bound = self.upper

    def _round(self) -> cython.void:
        """Try the solution nearest to the averaged one, if that is nearly whole or this is the root."""
        doubt: cython.double = 0
        for site in range(self.p.n_sites):
            self.rounded[site] = self.volume.mean[site] > 0.5 if self.state[site] == FREE else self.state[site]
            doubt += abs(self.volume.mean[site] - self.rounded[site]) if self.state[site] == FREE else 0
        if self.nodes == 0 or doubt < 1:
            cost: i64 = self.p.total(self.rounded)
            self.work += self.p.n_options // 4
            if cost < self.upper or (self.nodes == 0 and cost > self.upper):
                self._polish()

    def _polish(self) -> cython.void:
        self.tabu.upper, self.tabu.work = self.upper, 0
        self.tabu.start(self.rounded)
        self.tabu.descend(PATIENCE, LONGEST_POLISH)
        self.offer(self.tabu.upper, self.tabu.best)
        self.work += self.tabu.work

    def _choose(self) -> i32:
        """The literal of the first branch. It opens a dear site that is about two thirds open on average."""
        chosen: i32 = -1
        best: cython.double = -1
        for site in range(self.p.n_sites):
            if self.state[site] == FREE:
                dearer: i32 = self.p.literal_cost[2 * site + 1] > self.p.literal_cost[2 * site]
                share: cython.double = self.volume.mean[site] if dearer else 1 - self.volume.mean[site]
                score: cython.double = share * share * (1 - share) * (self.p.literal_cost[2 * site + dearer] + 1)
                if chosen < 0 or score > best:
                    chosen, best = 2 * site + dearer, score
        return chosen

    def _branch(self) -> cython.void:
        literal: i32 = self._choose()
        branch: Branch_p = self.branches + self.depth
        branch.bound, branch.literal, branch.n_fixed = self.node_bound, literal ^ 1, self.n_fixed
        if self.depth < self.n_saved:
            memcpy(self.saved + self.depth * self.volume.padded, self.volume.centre, 4 * self.volume.padded)
        self.depth += 1
        self._enter(literal, self.node_bound)

    def _backtrack(self) -> cython.void:
        if self.depth == 0:
            return
        self.depth -= 1
        self.backtracks += 1
        branch: Branch_p = self.branches + self.depth
        while self.n_fixed > branch.n_fixed:
            self.n_fixed -= 1
            self.state[self.fixed[self.n_fixed]] = FREE
        if self.depth < self.n_saved:
            memcpy(self.volume.centre, self.saved + self.depth * self.volume.padded, 4 * self.volume.padded)
        self._enter(branch.literal, branch.bound)

    def _enter(self, literal: i32, bound: i64) -> cython.void:
        self._fix(literal)
        self.node_bound, self.settled = bound, False
        self.nodes += 1

    def _fix(self, literal: i32) -> cython.void:
        self.state[literal >> 1] = literal & 1
        self.fixed[self.n_fixed] = literal >> 1
        self.n_fixed += 1
