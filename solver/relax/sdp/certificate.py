"""Turns any multipliers, however poor, into a bound that is proved.

For spins s that meet the cuts, s'Cs >= s'Ss + a constant, where S is C less the cuts and a diagonal, each times its
multiplier. In fixed point, S and the constant are exact. If S + tI is positive semidefinite then s'Ss >= -tn.

That is shown by a Cholesky factorisation in doubles. If it ends, then R'R = A + E with |E| <= g|R'||R|, where
g = (n + 1)u / (1 - (n + 1)u) and u = 2^-53, in any order of summation. So the norm of E is at most g / (1 - g) times
the trace of A, and `_slack` is more than that.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s
from berge.polling import poll
from berge.solver.relax.sdp.definite import cholesky_pivots, subtract_cuts
from berge.solver.relax.sdp.spins import Form

COST_BITS = 30  # of the greatest cost, in fixed point
LARGEST = 2.0**50  # that the multipliers of the cuts, those of the diagonal, or the shift may add to an entry


class Multipliers(NamedTuple):
    """In units of `unit` costs of the form."""

    unit: float
    cuts: Int32s
    of_cuts: NDArray
    n_free: int  # the first so many cuts are equations
    of_diagonal: NDArray | None  # None for those with which S maps the excluded signs to 0
    excluded: NDArray[np.bool_] | None = (
        None  # the positive ones of signs e for which the bound need not hold, nor for -e
    )
    of_exclusion: float = 0  # of the cut (e's)^2 <= (n - 2)^2


class Certificate:
    def __init__(self, form: Form, multipliers: Multipliers) -> None:
        self.n, self.work = len(form.matrix), 50_000 + 4 * form.matrix.size + 20 * len(multipliers.cuts)
        bits = int(np.abs(form.matrix).max()).bit_length()
        self._up, self._down = max(0, COST_BITS - bits), max(0, bits - COST_BITS)
        coarse = form.matrix >> self._down
        # The bits that are dropped are at least 0, and a product of spins at least -1.
        self._base = form.constant - (int((form.matrix - (coarse << self._down)).sum()) if self._down else 0)
        self._matrix = (coarse << self._up).astype(np.float64)
        self._factor = multipliers.unit * 2.0 ** (self._up - self._down)
        self._constant = self._subtract(multipliers)
        self._trace = sum(map(int, np.abs(self._matrix.diagonal()).tolist()))

    def _subtract(self, multipliers: Multipliers) -> int:
        cuts, n = multipliers.cuts, self.n
        weights = self._fixed(multipliers.of_cuts, LARGEST / (20 * len(cuts) + 1))
        np.maximum(weights[multipliers.n_free :], 0, out=weights[multipliers.n_free :])
        constant = subtract_cuts(self._matrix, cuts, weights)
        if multipliers.excluded is not None:
            signs = np.where(multipliers.excluded, 1.0, -1.0)
            weight = max(0, int(self._fixed(np.array(multipliers.of_exclusion), LARGEST)))
            self._matrix += np.multiply.outer(weight * signs, signs)
            constant -= weight * (n - 2) ** 2
        if multipliers.of_diagonal is None:
            diagonal = np.clip((self._matrix * signs).sum(axis=1) * signs, -LARGEST, LARGEST)
        else:
            diagonal = self._fixed(multipliers.of_diagonal, LARGEST)
        self._matrix.flat[:: n + 1] -= diagonal
        return constant + sum(map(int, diagonal.tolist()))

    def _fixed(self, numbers: NDArray, largest: float) -> NDArray[np.float64]:
        """Whole numbers; also for NaN and infinity."""
        return np.rint(np.fmin(np.fmax(np.multiply(numbers, self._factor, dtype=np.float64), -largest), largest))

    def _slack(self, shift: int) -> int:
        """Twice the error of the factorisation, and 1 for any underflow."""
        return ((self.n + 2) * (self._trace + self.n * abs(shift)) >> 52) + 2

    def _holds(self, shift: int) -> bool:
        if abs(shift) > LARGEST:
            return False
        poll()
        pivots = cholesky_pivots(self._matrix, shift - self._slack(shift))
        self.work += self.n * (self.n + pivots * pivots // 12)
        return pivots == self.n

    def _energy(self, shift: int) -> int:
        """The bound that a shift gives if it holds."""
        eighths = self._base - (-(self._constant - self.n * shift << self._down) >> self._up)
        return -(-eighths // 8)

    def _shift(self, energy: int) -> int:
        """The greatest shift that gives this bound."""
        needed = -(-(8 * energy - 7 - self._base << self._up) >> self._down)
        return (self._constant - needed) // self.n

    def proves(self, energy: int) -> bool:
        """Whether no spins that meet the cuts have less."""
        return self._holds(min(self._shift(energy), int(LARGEST)))

    def bound(self, known: int) -> int:
        """A bound on the energy that is at least the `known` one. Bisects the logarithm of the shift."""
        high = min(self._shift(known + 1), int(LARGEST))
        if high < 1 or not self._holds(high):
            return known
        low = 1
        while 10 * high > 11 * low + 10 and self._energy(low) > self._energy(high):
            middle = max(low + 1, math.isqrt(low * high))
            low, high = (low, middle) if self._holds(middle) else (middle, high)
        return self._energy(high)
