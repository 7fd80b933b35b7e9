"""The relaxation of one subproblem, in floating point. It starts from where its parent's ended."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s
from berge.solver import tuning
from berge.solver.relax.sdp.certificate import Certificate, Multipliers
from berge.solver.relax.sdp.cuts import renamed
from berge.solver.relax.sdp.lagrangian import Lagrangian
from berge.solver.relax.sdp.separation import Separator
from berge.solver.relax.sdp.spins import Spins


class WarmStart(NamedTuple):
    """Multipliers are in costs of the form."""

    vectors: NDArray[np.float32]  # a column for each spin
    cuts: Int32s
    of_cuts: NDArray[np.float32]
    of_hard: NDArray[np.float32]

    @classmethod
    def cold(cls, spins: Spins) -> "WarmStart":
        rank = min(tuning.MOST_SDP_RANK, 4 * math.ceil(tuning.SDP_RANK * math.sqrt(spins.n) / 4))
        no_cuts = np.zeros((0, 5), np.int32), np.zeros(0, np.float32)
        return cls(np.zeros((rank, spins.n), np.float32), *no_cuts, np.zeros(len(spins.hard), np.float32))

    def merged(self, names: Int32s) -> "WarmStart":
        vectors = np.zeros((names.max() // 2 + 1, len(self.vectors)), np.float32)
        np.add.at(vectors, names >> 1, (self.vectors * (1 - 2 * (names & 1)).astype(np.float32)).T)
        cuts, multipliers = renamed(self.cuts, self.of_cuts, names)
        return WarmStart(vectors.T, cuts, multipliers, self.of_hard)

    @property
    def n_bytes(self) -> int:
        return sum(array.nbytes for array in self)


class Relaxation:
    def __init__(self, spins: Spins, start: WarmStart, seed: int) -> None:
        self.spins, self._n_hard = spins, len(spins.hard)
        costs = spins.finite.matrix.astype(np.float32)
        self._strengths = np.sqrt(np.square(costs, dtype=np.float64).sum(axis=1))
        self.unit = float(self._strengths.mean()) or 1.0  # of the Lagrangian, in costs of the form
        self.lagrangian = Lagrangian(costs / np.float32(self.unit), start.vectors, seed)
        self.lagrangian.shake(tuning.SDP_NOISE)
        self.excluded: NDArray[np.bool_] | None = None
        self._work, self._n_rounds = 100_000 + 20 * spins.n**2, 0
        multipliers = np.concatenate([start.of_hard, start.of_cuts]) / np.float32(self.unit)
        self._set_cuts(np.concatenate([spins.hard, start.cuts]), multipliers)
        self.measure()

    @property
    def work(self) -> int:
        return self._work + self.lagrangian.work

    @property
    def estimate(self) -> float:
        """Of the least energy; it proves nothing."""
        return (self.spins.finite.constant + 2 * self.unit * self.lagrangian.estimate) / 8

    @property
    def scale(self) -> float:
        """About the energy between a random assignment and the best."""
        return self.unit * self.spins.n / 4

    def _set_cuts(self, cuts: Int32s, multipliers: NDArray[np.float32]) -> None:
        order = np.argsort(cuts[:, 3] >= 0, kind="stable")
        self.cuts, self.multipliers = cuts.take(order, axis=0), multipliers[order]
        self.lagrangian.set_cuts(self.cuts, self.multipliers, self._n_hard)

    def improve(self, iterations: int, stiffness: float = 1) -> None:
        """With less `stiffness` the multipliers move less, and the vectors fit them sooner."""
        penalty = tuning.CUT_PENALTY / math.sqrt(self.spread)
        self.lagrangian.improve(iterations, stiffness * penalty, stiffness * tuning.EXCLUSION_PENALTY)

    def measure(self) -> None:
        """Update the products of the vectors, and their spread: 1 for random ones, and near 0 for an assignment."""
        self.products = self.lagrangian.products()
        self.spread = max(tuning.LEAST_SPREAD, 1 - float(np.square(self.products).sum()) / self.spins.n**2)

    def nearest(self) -> NDArray[np.bool_]:
        """The assignment that vectors of little spread are close to."""
        row = self.products[np.abs(self.products).sum(axis=1).argmax(), : self.spins.n] > 0
        return row == row[0]

    def exclude(self, positive: NDArray[np.bool_]) -> None:
        """Bound only the other assignments. A tight relaxation then passes this one's energy by more than rounding."""
        self.excluded = positive
        self.lagrangian.exclude(np.where(positive, np.float32(1), np.float32(-1)))

    def separate(self, with_pentagons: bool) -> None:
        """Swap the cuts without a multiplier for the most violated ones."""
        kept = self.multipliers > 0
        kept[: self._n_hard] = True
        cuts, most = self.cuts.compress(kept, axis=0), int(tuning.NEW_CUTS * self.spins.n)
        separator = Separator(self.products, tuning.LEAST_CUT_VIOLATION * self.spread)
        stride = 1 + len(cuts) // int(tuning.TRIED_CUTS * self.spins.n)
        starts = cuts[self._n_rounds % stride :: stride] if with_pentagons else cuts[:0]
        found, violations = separator.violated(cuts, most, np.ascontiguousarray(starts))
        if len(found) > most:
            violations = violations * np.where(found[:, 3] < 0, 1, tuning.PENTAGON_WORTH)
            found = found.compress(violations >= np.partition(violations, -most)[-most], axis=0)[: 2 * most]
        multipliers = np.concatenate([self.multipliers[kept], np.zeros(len(found), np.float32)])
        self._set_cuts(np.concatenate([cuts, found]), multipliers)
        self.lagrangian.shake(tuning.SDP_NOISE)
        self._work += separator.work + 100_000
        self._n_rounds += 1

    def _certificate(self) -> Certificate:
        lagrangian = self.lagrangian
        exclusion = self.excluded, lagrangian.exclusion / self.spins.n
        found = Multipliers(self.unit, self.cuts, self.multipliers, self._n_hard, lagrangian.duals(), *exclusion)
        return Certificate(self.spins.finite, found)

    def _certificate_at(self, positive: NDArray[np.bool_]) -> Certificate:
        """If the relaxation is tight at this assignment, slackness gives the diagonal without any error."""
        values = np.append(np.stack([positive, ~positive], axis=1).ravel() * 2 - 1, 0).astype(np.int8)
        of_cuts = self.multipliers * (np.abs(values[self.cuts].sum(axis=1)) == 1)
        exclusion = positive, tuning.LEAST_EXCLUSION / self.spins.n
        return Certificate(
            self.spins.finite, Multipliers(self.unit, self.cuts, of_cuts, self._n_hard, None, *exclusion)
        )

    def proves(self, energy: int) -> bool:
        if self.excluded is not None and self._proves(self._certificate_at(self.excluded), energy):
            return True
        return self._proves(self._certificate(), energy)

    def _proves(self, certificate: Certificate, energy: int) -> bool:
        proved = certificate.proves(energy)
        self._work += certificate.work
        return proved

    def bound(self, known: int) -> int:
        certificate = self._certificate()
        bound = certificate.bound(known)
        self._work += certificate.work
        return bound

    def branching_pair(self) -> tuple[int, int]:
        """Two spins with heavy edges, whose vectors are far from parallel."""
        n, strengths = self.spins.n, self._strengths * np.nan_to_num(np.abs(self.lagrangian.duals()), posinf=0)
        scores = np.fmax(1.01 - np.abs(self.products[:, :n]), 0) * np.multiply.outer(strengths, strengths)
        np.fill_diagonal(scores, -1)
        return divmod(int(scores.argmax()), n)

    def warm_start(self) -> WarmStart:
        multipliers, n_hard = self.multipliers * np.float32(self.unit), self._n_hard
        kept = n_hard + np.flatnonzero(multipliers[n_hard:] > 0)
        return WarmStart(self.lagrangian.solution(), self.cuts[kept], multipliers[kept], multipliers[:n_hard].copy())
