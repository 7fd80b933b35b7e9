"""The heuristic on a `Quadratic`: rounds of annealing, cluster flips and tabu search, fused with the best bits."""

import itertools
from collections.abc import Iterator

import numpy as np

from berge.solver import tuning
from berge.solver.pairwise.flips import FlipSearch
from berge.solver.pairwise.quadratic import ROOM, Quadratic
from berge.solver.run.subsolver import Incumbent, Progress


class FlipSubsolver:
    width = 1

    def __init__(self, quadratic: Quadratic, seed: int) -> None:
        self.quadratic, self.search = quadratic, FlipSearch(quadratic, seed)
        self.bits, self.energy = self.search.bits(), 0  # the best of this method
        self._seen: Incumbent | None = None
        self._offered, self._reported = ROOM, 0
        self._rounds = self._run()

    def __str__(self) -> str:
        return "local search on flips"

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        cutoff = self.quadratic.cutoff(best)
        if best is not self._seen and best is not None and cutoff < self.energy:
            self._adopt(best)
        self._seen = best
        self.advance(min(work, tuning.FLIPS_STEP))
        found = None
        if self.energy < min(cutoff, self._offered):
            found, self._offered = self.quadratic.solution(self.bits), self.energy
        spent, self._reported = self.search.work - self._reported, self.search.work
        return Progress(spent, solution=found)

    def advance(self, work: int) -> None:
        until = self.search.work + work
        next(self._rounds)
        while self.search.work < until:
            next(self._rounds)

    def _adopt(self, best: Incumbent) -> None:
        bits, values = self.bits.copy(), best.seen_from(self.quadratic)
        bits[np.fromiter(values, np.int64)] = list(values.values())
        if (energy := self.quadratic.energy(bits)) < self.energy:
            self.bits, self.energy = bits, energy

    def _run(self) -> Iterator[None]:
        """Pauses every few milliseconds at most. The first round only goes downhill, and later ones grow longer."""
        search, n_bits, n_edges = self.search, self.quadratic.n_bits, len(self.quadratic.weights)
        is_sparse = n_edges < min(tuning.DENSE_PAIRS * n_bits, tuning.MOST_CLUSTER_EDGES)
        stride = 1 + tuning.FLIPS_STEP // (10 * n_bits + n_edges)
        search.anneal(0, 1, 3)
        self._keep_best()
        for number, heat in enumerate(itertools.cycle(tuning.FLIP_TEMPERATURES)):
            for _ in range(tuning.CLUSTER_PASSES if is_sparse else 0):
                self._flip_clusters()
                yield
            if n_bits <= tuning.MOST_TABU_BITS:
                search.tabu(tuning.TABU_MOVES * n_bits)
            self._keep_best()
            yield
            sweeps = min(tuning.FIRST_SWEEPS * (1 + number), tuning.MOST_SWEEPS_A_ROUND)
            temperature, cooling = heat * search.margin(), tuning.FLIP_COOLING ** (-1 / sweeps)
            for done in range(0, sweeps, stride):
                search.anneal(temperature * cooling**done, cooling, min(stride, sweeps - done))
                yield
            search.anneal(0, 1, 3)

    def _flip_clusters(self) -> None:
        quadratic, search = self.quadratic, self.search
        order = np.argsort(-np.abs(quadratic.weights) * (0.5 + search.uniform(len(quadratic.weights))))
        search.flip_clusters(quadratic.first[order], quadratic.second[order], quadratic.weights[order])
        search.work += 5000 + 10 * len(order)

    def _keep_best(self) -> None:
        search, found = self.search, self.search.bits()
        search.fuse(self.bits)
        if search.energy > self.energy:
            search.load(self.bits)
            search.fuse(found)
        self.bits, self.energy = search.bits(), search.energy
        search.work += tuning.FLIP_ROUND_WORK
