"""The work on one subproblem: rounds of descent and separation, until it is pruned or branching looks cheaper."""

import math
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from berge.solver import tuning
from berge.solver.pairwise.flips import FlipSearch
from berge.solver.pairwise.quadratic import ROOM, Quadratic
from berge.solver.relax.sdp.relaxation import Relaxation, WarmStart
from berge.solver.relax.sdp.spins import Spins
from berge.solver.run.subsolver import Incumbent, better


class Record:
    """The best solution that the search knows of, on any thread, and the energy that is left to beat.

    In a relaxed network, that energy may be of bits that are no solution.
    """

    def __init__(self, quadratic: Quadratic) -> None:
        self.quadratic, self.cutoff = quadratic, quadratic.cutoff(None)
        self.best: Incumbent | None = None
        self._lock = threading.Lock()

    def update(self, solution: Incumbent | None, energy: int = ROOM) -> None:
        with self._lock:
            self.best = better(self.best, solution)
            self.cutoff = min(self.cutoff, self.quadratic.cutoff(self.best), energy)


class Visit:
    """`bound` holds for the assignments of the subproblem that beat the record."""

    def __init__(self, spins: Spins, start: WarmStart, bound: int, record: Record, seed: int) -> None:
        self.spins, self.bound, self.record = spins, bound, record
        self.relaxation, self.flips = Relaxation(spins, start, seed), FlipSearch(record.quadratic, seed)

    @property
    def work(self) -> int:
        return self.relaxation.work + self.flips.work

    @property
    def is_pruned(self) -> bool:
        return self.bound >= self.record.cutoff

    @property
    def gap(self) -> float:
        """How far the estimate is from pruning, with an allowance for what a certificate loses."""
        relaxation = self.relaxation
        loss = tuning.CERTIFICATE_LOSS * relaxation.scale * max(0, relaxation.spread - tuning.TIGHT_SPREAD)
        return self.record.cutoff - 1 - relaxation.estimate + loss

    def run(self, is_root: bool, patience: float) -> Iterator[None]:
        """Pauses after each piece of work. It ends once `patience` rounds like the last would not close the gap."""
        if self.spins.n == 1:
            self._offer(np.ones(1, bool), 0)
            self.bound = self.record.cutoff
            return
        relaxation, failures, due = self.relaxation, 0, int(is_root)
        estimates: list[float] = []
        with_pentagons = not is_root
        for number in range(tuning.MOST_SDP_ROUNDS):
            if number:
                relaxation.separate(with_pentagons)
            for _ in range(tuning.ROUND_UPDATES):
                yield
                relaxation.improve(tuning.UPDATE_ITERATIONS)
            relaxation.measure()
            if number & (number + 1) == 0:
                yield from self._round(number, is_root)
            gap, is_tight = self.gap, relaxation.spread <= tuning.TIGHT_SPREAD
            estimates = [*estimates[-2:], relaxation.estimate]
            rate = (estimates[-1] - estimates[0]) / (len(estimates) - 1) if number else math.inf
            if gap < 0 and number >= due:
                yield from self._prove()
                failures, due = failures + 1, number + tuning.PROOF_PAUSE
            may_end = with_pentagons and (not is_tight or number >= tuning.TIGHT_ROUNDS)
            is_slow = may_end and gap > max(0, rate * patience)
            if self.is_pruned or is_slow or failures > (tuning.TIGHT_FAILURES if is_tight else tuning.FAILED_PROOFS):
                return
            with_pentagons = with_pentagons or failures > 0 or rate * tuning.TRIANGLE_PATIENCE < gap
            self._exclude_nearest()

    def certify(self) -> Iterator[None]:
        """Raise `bound` to near the estimate."""
        yield from self._polish()
        self.bound = self.relaxation.bound(self.bound)

    def _polish(self) -> Iterator[None]:
        """A certificate needs vectors that fit the multipliers closely, so these move less and less."""
        for stage in range(1, tuning.POLISH_STAGES + 1):
            self.relaxation.improve(tuning.POLISH_ITERATIONS, tuning.POLISH_STIFFNESS**stage)
            yield

    def _prove(self) -> Iterator[None]:
        for _ in self._polish():
            yield
            cutoff = self.record.cutoff
            if self.relaxation.estimate < cutoff - 1:
                break
            if self.relaxation.proves(cutoff):
                self.bound = cutoff
                break

    def _round(self, number: int, is_root: bool) -> Iterator[None]:
        """The axes are as good as random, so each is the normal of a hyperplane that splits the vectors."""
        vectors = self.relaxation.lagrangian.solution()
        self._offer(vectors[number % len(vectors)] > 0, tuning.ROUNDING_MOVES * self.record.quadratic.n_bits)
        if is_root and number in tuning.BOUNDED_ROUNDS:
            yield
            self.bound = self.relaxation.bound(self.bound)

    def _exclude_nearest(self) -> None:
        relaxation = self.relaxation
        if relaxation.spread < tuning.EXCLUSION_SPREAD:
            nearest = relaxation.nearest()
            if relaxation.excluded is None or not np.array_equal(nearest, relaxation.excluded):
                self._offer(nearest, 0)  # so that it does not beat the record
                relaxation.exclude(nearest)

    def _offer(self, positive: NDArray[np.bool_], moves: int) -> None:
        self.flips.load(self.spins.bits(positive))
        self.flips.tabu(moves)
        if self.flips.energy < self.record.cutoff:
            self.record.update(self.record.quadratic.solution(self.flips.bits()), self.flips.energy)
