"""Linear rows on Boolean variables, all of a network's in a few flat arrays."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from berge.model import assignments
from berge.model.costs import FORBIDDEN, Cost
from berge.model.tables import Int32s, Int64s, exact_sum

if TYPE_CHECKING:
    from berge.functions import Linear


@dataclass(frozen=True, eq=False)
class RowBlock:
    """`Linear` functions in bulk, never changed once made. All arrays are contiguous.

    Row r has the terms `start[r]:start[r+1]`, on distinct variables with two values; a term is `if_false` or `if_true`,
    and in each row the sizes of all those add up to less than 2^62. The row costs `penalties[r]` unless its sum is
    within `low[r]..high[r]`, or if `negated[r]`, outside. A side at -FORBIDDEN or FORBIDDEN is absent.
    """

    start: Int64s
    variables: Int32s
    if_false: Int64s
    if_true: Int64s
    low: Int64s
    high: Int64s
    negated: NDArray[np.uint8]
    penalties: Int64s

    def __len__(self) -> int:
        return len(self.low)

    def total(self, indices: Int32s) -> Cost:
        costs = self.penalties[assignments.violated(self, indices)]
        return math.inf if costs.max(initial=0) >= FORBIDDEN else exact_sum(costs)

    def greatest(self) -> int:
        """The sum of the rows' greatest finite costs, as `Linear.extent` gives them."""
        soft = self.penalties < FORBIDDEN
        if not soft.any():
            return 0
        least = np.add.reduceat(np.minimum(self.if_false, self.if_true), self.start[:-1])
        most = np.add.reduceat(np.maximum(self.if_false, self.if_true), self.start[:-1])
        return exact_sum(self.penalties[soft & ((least < self.low) | (most > self.high) | (self.negated > 0))])

    @cached_property
    def functions(self) -> list["Linear"]:
        from berge.functions import Linear, Penalty, Target

        variables, pairs = self.variables.tolist(), assignments.pairs(self.if_false, self.if_true)
        sides = list(zip(self.low.tolist(), self.high.tolist(), map(bool, self.negated.tolist())))
        targets = {
            (low, high, negated): Target(low if low > -FORBIDDEN else None, high if high < FORBIDDEN else None, negated)
            for low, high, negated in set(sides)
        }
        weights = self.penalties.tolist()
        penalties = {weight: Penalty("step", weight) for weight in set(weights)}
        return [
            Linear(tuple(variables[a:b]), (2,) * (b - a), tuple(pairs[a:b]), target=targets[side], penalty=penalties[w])
            for (a, b), side, w in zip(pairwise(self.start.tolist()), sides, weights)
        ]
