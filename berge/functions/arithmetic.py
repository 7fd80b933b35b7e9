"""Functions of two numbers, whose domains may be too large for a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from berge.functions.base import Function
from berge.functions.penalty import Target
from berge.model.costs import FORBIDDEN, Cost, evaluated


@dataclass(frozen=True)
class Difference(Function):
    """The gap of x - y to a target that is not negated, at one unit of cost a step; forbidden past `tolerance`."""

    target: Target
    tolerance: int

    def cost(self, values: Sequence[int]) -> Cost:
        gap = self.target.gap(values[0] - values[1])
        return gap if gap <= self.tolerance else math.inf

    def extent(self) -> tuple[int, int]:
        return 0, max(0, min(self.tolerance, self.target.widest_gap(1 - self.sizes[1], self.sizes[0] - 1)))


@dataclass(frozen=True)
class Disjunction(Function):
    """Two tasks that start at x and y pay `weight` unless x >= y + y_length or y >= x + x_length.

    With `limits`, a task that starts at its limit is dropped: it pays its drop cost, and clashes with nothing.
    Later starts are forbidden.
    """

    x_length: int
    y_length: int
    weight: int
    limits: tuple[int, int] | None = None
    drop_costs: tuple[int, int] = (0, 0)

    def cost(self, values: Sequence[int]) -> Cost:
        x, y = values
        if self.limits is not None and (x >= self.limits[0] or y >= self.limits[1]):
            if x > self.limits[0] or y > self.limits[1]:
                return math.inf
            return sum(evaluated(c) for start, limit, c in zip(values, self.limits, self.drop_costs) if start == limit)
        return 0 if x >= y + self.y_length or y >= x + self.x_length else evaluated(self.weight)

    def extent(self) -> tuple[int, int]:
        return 0, sum(cost for cost in (self.weight, *self.drop_costs) if cost < FORBIDDEN)
