"""How far a number is from its target, and what that gap costs."""

import math
from typing import Literal, NamedTuple, TypeAlias

from berge.model.costs import FORBIDDEN, Cost

Shape: TypeAlias = Literal["step", "linear", "square", "pairs"]


class Target(NamedTuple):
    """The range low..high, where None is no bound; or, `negated`, everything else."""

    low: int | None
    high: int | None
    negated: bool = False

    def gap(self, number: int) -> int:
        """The distance to the range; when negated, 1 inside it."""
        below = 0 if self.low is None else self.low - number
        above = 0 if self.high is None else number - self.high
        distance = max(0, below, above)
        return int(distance == 0) if self.negated else distance

    def widest_gap(self, least: int, greatest: int) -> int:
        return 1 if self.negated else max(self.gap(least), self.gap(greatest))


class Penalty(NamedTuple):
    """A gap g > 0 costs `weight` times 1 (step), g (linear), g² (square) or g(g+1)/2 (pairs). The weight is >= 0."""

    shape: Shape
    weight: int

    @property
    def hard(self) -> bool:
        return self.weight >= FORBIDDEN

    @property
    def convex(self) -> bool:
        return self.hard or self.shape != "step"

    def charge(self, gap: int) -> Cost:
        if gap <= 0:
            return 0
        return math.inf if self.hard else self.ceiling(gap)

    def ceiling(self, gap: int) -> int:
        """The greatest finite charge for a gap of at most `gap`."""
        if gap <= 0 or self.hard:
            return 0
        if self.shape == "step":
            return self.weight
        if self.shape == "pairs":
            return self.weight * (gap * (gap + 1) // 2)
        return self.weight * (gap if self.shape == "linear" else gap * gap)


HARD = Penalty("step", FORBIDDEN)
