"""An integer program in flat arrays, and its tie to the network that it was made from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from berge.model.tables import Int32s, Int64s, offsets
from berge.solver.run.subsolver import Incumbent

NO_BOUND = 1 << 62  # a side of a row that does not bind; negated for the lower side


class Columns(NamedTuple):
    """The matrix by columns: column j has the entries `start[j]:start[j + 1]`, by ascending row."""

    start: Int64s
    rows: Int32s
    weights: Int64s


@dataclass(frozen=True, eq=False)
class IntegerProgram:
    """Minimise `cost @ x` over integers with `lower <= x <= upper` and `row_low <= A @ x <= row_high`.

    Row i has the entries `row_start[i]:row_start[i + 1]` of `columns` and `weights`: distinct columns, and no weight of
    0. In each row and in the objective, the sizes of the terms add up to less than 2^62 within the bounds, and so does
    the sum of the weights' sizes. A row without entries may be violated, which is how a program says that it has no
    solution. Arrays are contiguous, and never changed.
    """

    cost: Int64s
    lower: Int64s
    upper: Int64s
    row_start: Int64s
    columns: Int32s
    weights: Int64s
    row_low: Int64s
    row_high: Int64s
    offset: int = 0  # the network's cost is offset + scale * (cost @ x)
    scale: int = 1
    top: int | None = None  # in the network's costs: only solutions below it count

    @property
    def n_columns(self) -> int:
        return len(self.cost)

    @property
    def n_rows(self) -> int:
        return len(self.row_low)

    @cached_property
    def entry_rows(self) -> Int32s:
        """The row of each entry."""
        return np.repeat(np.arange(self.n_rows, dtype=np.int32), np.diff(self.row_start))

    @cached_property
    def by_columns(self) -> Columns:
        order = np.argsort(self.columns, kind="stable")
        start = offsets(np.bincount(self.columns, minlength=self.n_columns))
        return Columns(start, self.entry_rows[order], self.weights[order])

    def cost_of(self, objective: int) -> int:
        """In the network's costs."""
        return self.offset + self.scale * objective

    def cutoff(self, best: Incumbent | None) -> int:
        """The greatest objective that is cheaper than the top and the best solution, within -NO_BOUND..NO_BOUND."""
        limits = [limit for limit in (self.top, None if best is None else best.cost) if limit is not None]
        return max(-NO_BOUND, min(NO_BOUND, (min(limits) - 1 - self.offset) // self.scale)) if limits else NO_BOUND

    def is_feasible(self, x: Int64s) -> bool:
        """Whatever the top."""
        if (x < self.lower).any() or (x > self.upper).any():
            return False
        sums = np.diff(offsets(self.weights * x[self.columns])[self.row_start])  # exact, even if the running sum wraps
        return bool((self.row_low <= sums).all() and (sums <= self.row_high).all())


@dataclass(frozen=True, eq=False)
class Formulation:
    """A program with the network's optimum. Each of its solutions lifts to one that costs no more."""

    program: IntegerProgram
    lift: Callable[[Sequence[int]], Sequence[int]]  # to value indices that start with the declared variables
    carry: Callable[[Mapping[int, int]], dict[int, int]]  # from some value indices to some columns; only a hint

    def incumbent(self, x: Int64s) -> Incumbent:
        """For a feasible `x`, which the caller does not change afterwards."""
        return Incumbent(self.program.cost_of(int(self.program.cost @ x)), x, self)  # type: ignore[arg-type]
