"""The sum, count and marginals of a network by search on components, with bounds on the way."""

import math
import sys
from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from berge.solver import tuning
from berge.solver.inference.components.branching import priorities
from berge.solver.inference.components.kernel import Search
from berge.solver.inference.components.network import Network
from berge.solver.inference.interface import Estimate, Factors, Request, Sum, Summation


def sum_by_search(factors: Factors, request: Request) -> Summation:
    """Gives up at once if the tables, as rows, would not fit in memory."""
    table_bytes = _table_bytes(factors)
    if table_bytes > max(request.memory_limit, tuning.COMPONENT_FREE_BYTES):
        return
    network = Network(factors.sizes, factors.tables) if factors.sizes.all() else None
    constant = None if network is None else network.settle()
    if network is None or constant is None:
        work = 0 if network is None else network.take_work()
        yield Estimate(work, 0, -math.inf, -math.inf, Sum(-math.inf, 0 if request.count else None))
        return
    yield Estimate(network.take_work())
    memory_limit = max(request.memory_limit - table_bytes, request.memory_limit // 8)
    search = Search(network, factors.scale, request.count, request.marginals, memory_limit)
    scores, work = priorities(factors, request.seed)
    search.prioritise(scores)
    yield Estimate(work)
    yield from _Run(factors, search, constant).summation(request)


def _table_bytes(factors: Factors) -> int:
    """At most, for the rows of the bodies and their indexes."""
    tables = factors.tables
    arities = np.zeros(len(tables.default))
    arities[tables.body] = tables.arities
    return int((np.diff(tables.cost_start) * (8 * arities + 8)).sum()) + 64 * int(factors.sizes.sum())


class _Run:
    def __init__(self, factors: Factors, search: Search, constant: int) -> None:
        self.sizes, self.scale = factors.sizes, factors.scale
        self.search, self.constant = search, constant
        self.lower, self.upper = -math.inf, math.inf
        # No logarithm in a weight passes that of the number of tuples. Each operation errs by a few ulps of that,
        # errors at most add up, and a solution's weight goes through at most three operations for each value.
        largest_log = float(np.log(self.sizes).sum()) + 1
        self.rounding = 32 * sys.float_info.epsilon * largest_log * (int(self.sizes.sum()) + 1)

    def summation(self, request: Request) -> Summation:
        self.search.start()
        while not self.search.run(tuning.COMPONENT_STEP_WORK):
            self.tighten(*self.search.bounds())
            yield self.estimate()
        weight = self.search.weight()
        self.tighten(weight, weight)
        log_z, count = self.log_of(weight), self.search.count() if request.count else None
        marginals = None
        if request.marginals and log_z > -math.inf:
            marginals = yield from self.from_circuit() if self.search.recording else self.by_conditioning(weight)
        yield Estimate(self.search.take_work(), 0, self.lower, self.upper, Sum(log_z, count, marginals))

    def log_of(self, weight: tuple[int, float], side: int = 0) -> float:
        """Rounded down for the side -1, and up for 1."""
        cost, log = weight
        exponent = (cost + self.constant) * self.scale
        return log - exponent + side * (self.rounding + 4 * sys.float_info.epsilon * abs(exponent))

    def tighten(self, lower: tuple[int, float], upper: tuple[int, float]) -> None:
        self.lower, self.upper = max(self.lower, self.log_of(lower, -1)), min(self.upper, self.log_of(upper, 1))

    def estimate(self) -> Estimate:
        return Estimate(self.search.take_work(), math.inf, self.lower, self.upper)

    def from_circuit(self) -> Generator[Estimate, None, NDArray[np.float64]]:
        marginals = np.zeros(self.sizes.sum())
        while not self.search.add_marginals(marginals, tuning.COMPONENT_STEP_WORK):
            yield self.estimate()
        return np.minimum(marginals, 1)

    def by_conditioning(self, whole: tuple[int, float]) -> Generator[Estimate, None, NDArray[np.float64]]:
        """One more sum for each value. They share the cache."""
        marginals = []
        for variable, size in enumerate(self.sizes.tolist()):
            for value in range(size):
                cost, log = whole[0], -math.inf
                if self.search.start(variable, value):
                    while not self.search.run(tuning.COMPONENT_STEP_WORK):
                        yield self.estimate()
                    cost, log = self.search.weight()
                    yield self.estimate()
                marginals.append(math.exp(log - whole[1] - (cost - whole[0]) * self.scale))
        return np.minimum(marginals, 1)
