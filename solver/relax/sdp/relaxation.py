"""The relaxation of one subproblem: rounds of descent and separation, from where its parent's ended."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s
from berge.solver import tuning_dense as tuning
from berge.solver.relax.sdp.certificate import Certificate, Multipliers
from berge.solver.relax.sdp.cuts import Separator, renamed
from berge.solver.relax.sdp.lagrangian import Lagrangian
from berge.solver.relax.sdp.spins import Spins


class WarmStart(NamedTuple):
    """Multipliers are in costs of the form."""

    vectors: NDArray[np.float32]  # a column for each spin
    cuts: Int32s
    multipliers: NDArray[np.float32]
    of_hard: NDArray[np.float32]

    @classmethod
    def cold(cls, spins: Spins) -> "WarmStart":
        rank = 8 * math.ceil(tuning.RANK * math.sqrt(spins.n) / 8)
        none = np.zeros((0, 7), np.int32), np.zeros(0, np.float32)
        return cls(np.zeros((rank, spins.n), np.float32), *none, np.zeros(len(spins.hard), np.float32))

    def merged(self, names: Int32s) -> "WarmStart":
        vectors = np.zeros((names.max() // 2 + 1, len(self.vectors)), np.float32)
        np.add.at(vectors, names >> 1, (self.vectors * (1 - 2 * (names & 1)).astype(np.float32)).T)
        return WarmStart(vectors.T, *renamed(self.cuts, self.multipliers, names), self.of_hard)

    @property
    def n_bytes(self) -> int:
        return sum(array.nbytes for array in self)


class Relaxation:
    def __init__(self, spins: Spins, start: WarmStart, seed: int) -> None:
        self.spins, self._n_hard = spins, len(spins.hard)
        costs = spins.finite.matrix.astype(np.float32)
        self.unit = float(np.sqrt(np.square(costs, dtype=np.float64).sum(axis=1)).mean()) or 1.0
        self.lagrangian = Lagrangian(costs / np.float32(self.unit), start.vectors, seed)
        self.lagrangian.shake(tuning.NODE_NOISE)
        self.lagrangian.penalty, self.lagrangian.damping = tuning.PENALTY, tuning.DAMPING
        self.lagrangian.exclusion_penalty = tuning.EXCLUSION_PENALTY
        self.excluded: NDArray[np.float32] | None = None
        self._work = 20 * spins.n**2
        multipliers = np.concatenate([start.of_hard, start.multipliers]) / np.float32(self.unit)
        self._set_cuts(np.concatenate([spins.hard, start.cuts]), multipliers)

    @property
    def work(self) -> int:
        return self._work + self.lagrangian.work

    @property
    def estimate(self) -> float:
        """Of the least energy; it proves nothing."""
        return (self.spins.finite.constant + 2 * self.unit * self.lagrangian.estimate) / 8

    def _set_cuts(self, cuts: Int32s, multipliers: NDArray[np.float32]) -> None:
        order = np.argsort((cuts[:, 3] >= 0).view(np.uint8) + (cuts[:, 5] >= 0), kind="stable")
        self.cuts, self.multipliers = cuts.take(order, axis=0), multipliers[order]
        self.lagrangian.set_cuts(self.cuts, self.multipliers, self._n_hard)

    def exclude(self, positive: NDArray[np.bool_]) -> None:
        """Bound only the other assignments. A tight relaxation then passes this one's energy by more than rounding."""
        self.excluded = np.where(positive, np.float32(1), np.float32(-1))
        self.lagrangian.exclude(self.excluded, 0)

    def separate(self, longest: int) -> int:
        """Swap the cuts without a multiplier for the most violated ones. Returns how many were violated."""
        kept = self.multipliers > 0
        kept[: self._n_hard] = True
        cuts, multipliers = self.cuts.compress(kept, axis=0), self.multipliers[kept]
        separator = Separator(self.lagrangian.products_of_vectors(), tuning.LEAST_VIOLATION)
        found, violations = separator.violated(cuts, longest)
        most = int(tuning.NEW_CUTS * self.spins.n)
        if len(found) > most:
            violations = violations * np.where(found[:, 3] < 0, 1, np.where(found[:, 5] < 0, tuning.W5, tuning.W7))
            found = found.take(np.argsort(-violations, kind="stable")[:most], axis=0)
        self._set_cuts(np.concatenate([cuts, found]), np.concatenate([multipliers, np.zeros(len(found), np.float32)]))
        self._work += separator.work + 50_000
        return len(violations)

    def certificate(self) -> Certificate:
        lagrangian = self.lagrangian
        exclusion = self.excluded, lagrangian.exclusion / self.spins.n
        found = Multipliers(self.unit, self.cuts, self.multipliers, self._n_hard, lagrangian.duals(), *exclusion)
        self._work += 30_000 + 4 * self.spins.n**2 + 20 * len(self.cuts)
        return Certificate(self.spins.finite, found)

    def proves(self, energy: int) -> bool:
        certificate = self.certificate()
        proved = certificate.proves(energy)
        self._work += certificate.work
        return proved

    def bound(self, known: int, halvings: int) -> int:
        certificate = self.certificate()
        bound = certificate.bound(known, halvings)
        self._work += certificate.work
        return bound

    def branching_pair(self) -> tuple[int, int]:
        n = self.spins.n
        products = np.nan_to_num(self.lagrangian.products_of_vectors()[:, :n])
        R = tuning.RULE
        weights = np.abs(self.lagrangian.duals())
        if R & 1:
            weights = np.sqrt(np.square(self.spins.finite.matrix.astype(np.float32)).sum(axis=1))
        if R & 8:
            weights = np.sqrt((np.square(self.spins.finite.matrix.astype(np.float32))).sum(axis=1)) * weights
        if R & 16:
            weights = weights * (products**2).sum(axis=1) ** tuning.POW
        scores = (1.01 - (products**2 if R & 2 else np.abs(products))) * np.multiply.outer(weights, weights)
        if R & 4:
            scores = (1.01 - np.abs(products))
        np.fill_diagonal(scores, -1)
        return divmod(int(scores.argmax()), n)

    def warm_start(self) -> WarmStart:
        multipliers, n_hard = self.multipliers * np.float32(self.unit), self._n_hard
        kept = n_hard + np.flatnonzero(multipliers[n_hard:] > 0)
        return WarmStart(self.lagrangian.solution(), self.cuts[kept], multipliers[kept], multipliers[:n_hard].copy())
