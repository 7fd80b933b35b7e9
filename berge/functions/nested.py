"""A whole network used as a constraint."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from berge.functions.base import Function
from berge.model.costs import Cost
from berge.model.model import Model


@dataclass(frozen=True)
class Nested(Function):
    """Holds when low <= the inner network's cost < high. Inner variable i is the i-th of the scope, with its size."""

    inner: Model
    low: int
    high: int

    def cost(self, values: Sequence[int]) -> Cost:
        return 0 if self.low <= self.inner.cost(values) < self.high else math.inf

    def extent(self) -> tuple[int, int]:
        return 0, 0
