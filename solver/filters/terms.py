"""A sum in its smallest whole units: each variable's terms start at 0, and all terms have no common divisor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from berge.functions.sums import Sum

WIDEST = 1 << 61  # the range of sums that a filter can hold


@dataclass(frozen=True)
class Terms:
    """The function's own sum is `base` plus `step` times the sum of `weights`, which lies in 0..`total`."""

    function: Sum
    weights: Sequence[Sequence[int]]  # by position, the distinct ones in rising order
    classes: Sequence[Sequence[int]]  # by position, each value's place among them
    base: int
    step: int
    total: int

    @classmethod
    def of(cls, function: Sum) -> "Terms":
        rows = function.terms()
        distinct = {row: sorted(set(row)) for row in set(rows)}
        step = math.gcd(*(term - terms[0] for terms in distinct.values() for term in terms)) or 1
        reduced = {row: [(term - terms[0]) // step for term in terms] for row, terms in distinct.items()}
        places = {row: {term: place for place, term in enumerate(terms)} for row, terms in distinct.items()}
        classes = {row: [place[term] for term in row] for row, place in places.items()}
        weights = [reduced[row] for row in rows]
        base, total = sum(distinct[row][0] for row in rows), sum(row[-1] for row in weights)
        return cls(function, weights, [classes[row] for row in rows], base, step, total)

    def within(self, gap: int) -> tuple[int, int]:
        """The least and greatest sum that is at most `gap` from the target's range; both lie in -1..total+1."""
        low, high, _ = self.function.target
        least = 0 if low is None else -((self.base - low + gap) // self.step)
        greatest = self.total if high is None else (high + gap - self.base) // self.step
        return min(max(least, 0), self.total + 1), max(min(greatest, self.total), -1)

    def affordable(self, top: int) -> tuple[int, int]:
        """The range outside which sums cost `top` or more."""
        penalty = self.function.penalty
        if self.function.target.negated or not penalty.weight or (penalty.shape == "step" and penalty.weight < top):
            return 0, self.total
        units = (top - 1) // penalty.weight
        roots = {"square": math.isqrt(units), "pairs": (math.isqrt(8 * units + 1) - 1) // 2}
        return self.within(roots.get(penalty.shape, units))
