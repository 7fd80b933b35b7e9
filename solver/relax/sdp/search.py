"""Best-first branch and bound. A branch makes two spins equal or opposite, and so merges them."""

import heapq
import itertools
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from berge.model.tables import Int32s
from berge.solver import tuning_dense as tuning
from berge.solver.pairwise.flips import FlipSearch
from berge.solver.pairwise.quadratic import Quadratic
from berge.solver.relax.sdp.relaxation import Relaxation, WarmStart
from berge.solver.relax.sdp.spins import Spins, compacted, composed, spins_of
from berge.solver.run.subsolver import Incumbent, Progress


class Node(NamedTuple):
    bound: int
    number: int
    names: Int32s  # of the whole problem's spins, in the parent
    branch: Int32s  # of the parent's spins, in this node
    start: WarmStart  # the parent's


class SemidefiniteSearch:
    width = 1

    def __init__(self, quadratic: Quadratic, seed: int) -> None:
        self.quadratic, self.seed, self.whole = quadratic, seed, spins_of(quadratic)
        floor = int(np.minimum(quadratic.linear, 0).sum() + np.minimum(quadratic.weights, 0).sum())
        self.open = [Node(floor, 0, self.whole.names, self.whole.names, WarmStart.cold(self.whole))]
        self.numbers = itertools.count(1)
        self.flips = FlipSearch(quadratic, seed)
        self.cutoff = quadratic.cutoff(None)
        self.bits = None
        self.visit = None
        self.work = 0
        self.seen = None

    def __str__(self) -> str:
        return "semidefinite branch and bound"

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        quadratic = self.quadratic
        if best is not None and quadratic.cutoff(best) < self.cutoff:
            self.cutoff = quadratic.cutoff(best)
            values = best.seen_from(quadratic)
            self.bits = np.array([values.get(bit, 0) for bit in range(quadratic.n_bits)], np.uint8)
        before, cutoff, n_nodes = self.work, self.cutoff, 0
        while self.work - before < work and self.cutoff == cutoff:
            if self.visit is None:
                if not self.open or self.open[0].bound >= self.cutoff:
                    return Progress(self.work - before, n_nodes, state="proved")
                node = heapq.heappop(self.open)
                self.bound, self.visit = node.bound, self._visit(node)
                n_nodes += 1
            if not next(self.visit, False):
                self.visit = None
        bound = min([self.cutoff] + [self.bound] * (self.visit is not None) + [n.bound for n in self.open[:1]])
        found = quadratic.solution(self.bits) if self.cutoff < cutoff else None
        return Progress(self.work - before, n_nodes, 0, found, quadratic.cost(bound))

    def _offer(self, bits, moves):
        before = self.flips.work
        self.flips.load(bits)
        self.flips.tabu(moves)
        self.work += self.flips.work - before
        if self.flips.energy < self.cutoff:
            self.cutoff, self.bits = self.flips.energy, self.flips.bits()

    def _visit(self, node: Node) -> Iterator[bool]:
        spins = self.whole.merged(composed(node.names, node.branch))
        merges = spins.dominance()
        spins = spins.merged(merges)
        if spins.n == 1:
            self._offer(spins.bits(np.ones(1, bool)), 0)
            return
        T = tuning
        relaxation = Relaxation(spins, node.start.merged(composed(node.branch, merges)), self.seed + node.number)
        L = relaxation.lagrangian
        bits, history, counted = None, [], 0
        longest = 3 if node.number == 0 else T.LONGEST
        for number in itertools.count():
            if self.bits is not bits:
                bits = self.bits
                if (positive := spins.positive(bits)) is not None and T.EXCLUDE:
                    relaxation.exclude(positive)
            L.improve(T.UPDATES, T.ITERATIONS)
            self.work += relaxation.work - counted
            counted = relaxation.work
            yield True
            estimate = relaxation.estimate
            gap = self.cutoff - 1 - estimate
            if T.TRACE:
                print(node.number, spins.n, number, f"est {estimate:.2f} gap {gap:.2f} bound {relaxation.bound(node.bound, 10) - self.cutoff} cuts {len(relaxation.cuts)} {(relaxation.multipliers>0).sum()} p {(relaxation.cuts[:,3]>=0).sum()} res {L.residual:.1e} inf {L.infeasibility:.1e} ex {L.exclusion:.3f} work {self.work/1e6:.1f}")
            if gap < 0:
                if relaxation.proves(self.cutoff):
                    return
                L.improve(1, T.POLISH)
                if relaxation.proves(self.cutoff):
                    return
            if number & (number + 1) == 0:
                self._offer(spins.bits(L.solution()[number % 7] > 0), 2 * self.quadratic.n_bits)
            history.append(estimate)
            rate = (estimate - history[-3]) / 2 if number >= 2 else np.inf
            if (gap > 0 and rate * (T.PATIENCE if node.number else T.ROOT_PATIENCE) < gap and longest == T.LONGEST) or number > T.MOST_ROUNDS:
                break
            if gap > 0 and rate * T.PATIENCE5 < gap or number > 12:
                longest = T.LONGEST
            relaxation.separate(longest)
            L.shake(T.ROUND_NOISE)
        bound = relaxation.bound(node.bound, 3)
        start, (one, other) = relaxation.warm_start(), relaxation.branching_pair()
        self.work += relaxation.work - counted
        for opposed in range(2):
            branch = 2 * np.arange(spins.n, dtype=np.int32)
            branch[other] = 2 * one + opposed
            heapq.heappush(self.open, Node(bound, next(self.numbers), spins.names, compacted(branch), start))
