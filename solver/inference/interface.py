"""What every method of summing is given, and what it reports."""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s, TableBlock


class Factors(NamedTuple):
    """A sum, over every assignment of every variable, of a product of tables.

    An entry of cost c weighs exp(-c * scale), and a forbidden one 0. Costs may be negative, and tables sparse and wide.
    """

    sizes: Int32s
    tables: TableBlock
    scale: float  # 0 makes the sum a count


class Request(NamedTuple):
    count: bool = False  # type: ignore[assignment]  # the exact integer; the scale is then 0
    marginals: bool = False
    memory_limit: int = 2 << 30  # bytes
    threads: int = 1
    seed: int = 0


class Sum(NamedTuple):
    log_z: float  # natural logarithm; -inf if and only if there is no solution
    count: int | None = None  # type: ignore[assignment]  # if requested
    # If requested and there is a solution: each value's probability, variable after variable.
    marginals: NDArray[np.float64] | None = None


class Estimate(NamedTuple):
    """A method's state after one step."""

    work: int  # spent in this step; a unit takes about as long as in a subsolver
    work_left: float = math.inf  # to the exact sum, if the method can tell
    lower: float = -math.inf  # on log Z, with every rounding error allowed for
    upper: float = math.inf
    exact: Sum | None = None
    methods: tuple[str, ...] = ()  # the names of those behind it; the scheduler fills them in


# A method is a generator that yields every few milliseconds. It ends after its exact sum, or when it can do no more.
Summation: TypeAlias = Iterator[Estimate]


class Task(NamedTuple):
    """One question, for any network or part of it."""

    request: Request
    scale: float
    horizon: float = math.inf  # work that is out of reach
    presolve: bool = True


NO_SOLUTION = Sum(-math.inf, 0)
