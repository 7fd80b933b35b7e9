"""A network as tables, sums and a linear objective: what is left to turn into rows, whatever it was read from."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from berge.model import FORBIDDEN, Model, Table
from berge.model.domains import Ranges
from berge.model.rows import RowBlock
from berge.model.tables import Int32s, Int64s, offsets
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.sum_rows import SHAPES
from berge.solver.linear.program import NO_BOUND

if TYPE_CHECKING:
    from berge.functions import Penalty, Target

INDEX = -1
# (variable, value, weight): the weight if the variable takes the value; for INDEX, the weight times the value's index.
Term: TypeAlias = tuple[int, int, int]


class Terms:
    """A constant plus terms."""

    __slots__ = ("constant", "items")

    def __init__(self, constant: int = 0, items: Iterable[Term] = ()) -> None:
        self.constant, self.items = constant, list(items)

    def add(self, x: int, numbers: Sequence[int], factor: int = 1) -> None:
        """Add a multiple of the number that stands for x's value."""
        base = numbers[0]
        step = numbers[1] - base if len(numbers) > 1 else 0
        is_even = len(numbers) <= 2 or isinstance(numbers, range)
        if is_even or (not isinstance(numbers, Ranges) and all(b - a == step for a, b in pairwise(numbers))):
            if step * factor:
                self.items.append((x, INDEX, step * factor))
        elif len(numbers) > tuning.MOST_VALUE_COLUMNS:
            raise Declined
        else:
            counts = Counter(numbers)
            base = min(counts, key=lambda number: (-counts[number], number))
            self.items += [(x, v, (number - base) * factor) for v, number in enumerate(numbers) if number != base]
        self.constant += base * factor

    @classmethod
    def of(cls, scope: Sequence[int], rows: Sequence[Sequence[int]]) -> "Terms":
        """The sum of one number from each variable's row."""
        if all(len(row) == 2 for row in rows):
            return cls(sum([row[0] for row in rows]), [(x, INDEX, b - a) for x, (a, b) in zip(scope, rows) if a != b])
        terms = cls()
        for x, numbers in zip(scope, rows):
            terms.add(x, numbers)
        return terms

    def plus(self, other: "Terms", factor: int = 1) -> "Terms":
        items = [*self.items, *((x, value, weight * factor) for x, value, weight in other.items)]
        return Terms(self.constant + other.constant * factor, items)

    def extent(self, sizes: Sequence[int]) -> tuple[int, int]:
        reaches = [weight * (sizes[x] - 1 if value == INDEX else 1) for x, value, weight in self.items]
        return self.constant + sum(r for r in reaches if r < 0), self.constant + sum(r for r in reaches if r > 0)


class SumArrays(NamedTuple):
    """Sum i has the terms `start[i]:start[i + 1]`. Its shape is a place in `SHAPES`."""

    start: Int64s
    variables: Int32s
    values: Int32s
    weights: Int64s
    low: Int64s
    high: Int64s
    penalties: Int64s
    shapes: NDArray[np.uint8]

    @classmethod
    def of_rows(cls, rows: RowBlock) -> "SumArrays":
        constants = np.diff(offsets(rows.if_false)[rows.start])  # exact, even if the running sum wraps
        low = np.where(rows.low > -NO_BOUND, np.clip(rows.low - constants, -NO_BOUND, NO_BOUND), -NO_BOUND)
        high = np.where(rows.high < NO_BOUND, np.clip(rows.high - constants, -NO_BOUND, NO_BOUND), NO_BOUND)
        values, weights = np.full(len(rows.variables), INDEX, np.int32), rows.if_true - rows.if_false
        return cls(rows.start, rows.variables, values, weights, low, high, rows.penalties, rows.negated)


class Statement:
    """Variables may be added after the model's. One that a table `defines` is left with one value."""

    def __init__(self, model: Model, sizes: Int32s) -> None:
        self.sizes: list[int] = sizes.tolist()
        self.top = model.top
        self.objective = Terms()
        self.tables: list[Table] = []  # besides the model's
        self.defines: dict[int, Table] = {}  # by variable: a table whose "costs" are its value indices
        self._terms: list[Term] = []
        self._sums: list[tuple[int, int, int, int, int]] = []

    def add_boolean(self, cost: int) -> Terms:
        self.sizes.append(2)
        self.objective.items.append((len(self.sizes) - 1, INDEX, cost))
        return Terms(0, [(len(self.sizes) - 1, INDEX, 1)])

    def add_sum(self, terms: Terms, target: "Target", penalty: "Penalty") -> None:
        low = -NO_BOUND if target.low is None else target.low - terms.constant
        high = NO_BOUND if target.high is None else target.high - terms.constant
        if (low >= NO_BOUND or high <= -NO_BOUND) and not penalty.hard:
            raise Declined
        low, high = (max(-NO_BOUND, min(NO_BOUND, side)) for side in (low, high))
        shape = SHAPES.index("negated" if target.negated else penalty.shape)
        self._terms += terms.items
        self._sums.append((len(self._terms), low, high, min(penalty.weight, FORBIDDEN), shape))

    def sums(self) -> list[SumArrays]:
        if not self._sums:
            return []
        variables, values, weights = zip(*self._terms) if self._terms else ((), (), ())
        if max(map(abs, weights), default=0) >= NO_BOUND:
            raise Declined
        ends, low, high, penalties, shapes = np.array(self._sums, np.int64).T.copy()
        terms = np.array(variables, np.int32), np.array(values, np.int32), np.array(weights, np.int64)
        return [SumArrays(np.append(0, ends), *terms, low, high, penalties, shapes.astype(np.uint8))]
