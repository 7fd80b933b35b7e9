"""Adds up the cases of conditioning, whose sums may lie far outside the range of floats."""

import math
import sys

import numpy as np
from numpy.typing import NDArray

GREATEST_RATE = 1 << 32  # from here on, only the solutions of least cost weigh anything


class Total:
    """The number `mantissa` 2^`exponent`, where a cost c weighs 2^(-c `rate`), and the mean of the cases' marginals."""

    def __init__(self, scale: float) -> None:
        self.scale, self.rate = scale, min(scale / math.log(2), float(GREATEST_RATE))
        self.mantissa, self.exponent = 0.0, 0
        self.marginals: NDArray[np.float64] | None = None

    def add(self, mantissa: float, exponent: int, cost: int, marginals: NDArray[np.float64] | None) -> None:
        """Add a positive number, `mantissa` 2^(`exponent` - `cost` `rate`)."""
        numerator, denominator = self.rate.as_integer_ratio()
        whole, rest = divmod(-cost * numerator, denominator)
        mantissa, shift = math.frexp(mantissa * 2 ** (rest / denominator))
        exponent += whole + shift
        common = max(exponent, self.exponent) if self.mantissa else exponent
        old = math.ldexp(self.mantissa, self.exponent - common)
        new = math.ldexp(mantissa, exponent - common)
        self.mantissa, self.exponent = old + new, common
        if marginals is not None:
            earlier = 0.0 if self.marginals is None else old / self.mantissa * self.marginals
            self.marginals = earlier + new / self.mantissa * marginals

    def log(self) -> float:
        if not self.mantissa:
            return -math.inf
        least = (GREATEST_RATE // 2 - self.exponent) // GREATEST_RATE if self.rate == GREATEST_RATE else 0
        log = (self.exponent + least * GREATEST_RATE + math.log2(self.mantissa)) * math.log(2) - least * self.scale
        return min(max(log, -sys.float_info.max), sys.float_info.max)

    def bounds(self, roundings: float) -> tuple[float, float]:
        """On the logarithm, if no term went through more roundings than these."""
        log = self.log()
        error = sys.float_info.epsilon * roundings + 8 * sys.float_info.epsilon * abs(log) if self.mantissa else 0
        return log - error, log + error
