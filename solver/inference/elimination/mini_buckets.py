"""Bounds on log Z from weighted mini-buckets, which tighten as the mini-buckets grow."""

import math
import sys

import numpy as np

from berge.model.costs import FORBIDDEN
from berge.model.tables import Int32s, exact_sum, offsets
from berge.polling import poll
from berge.solver import tuning
from berge.solver.graph.sweep import sweep_order
from berge.solver.inference.elimination.exact import IMPOSSIBLE
from berge.solver.inference.elimination.leaves import Leaves, scope_bits
from berge.solver.inference.elimination.planning import GREEDY_WORK, greedy_order
from berge.solver.inference.elimination.weighted import MiniBuckets
from berge.solver.inference.interface import Estimate, Factors, Request, Summation
from berge.solver.native.meter import Meter

PARTITION_WORK = 50  # of splitting the buckets, for each variable of a scope


def mini_buckets(factors: Factors, request: Request) -> Summation:
    """It ends once no bucket is split or memory is full. Its only exact answer is that there is no solution."""
    if not factors.sizes.all():
        yield IMPOSSIBLE
        return
    bounds, tables = _Bounds(factors), factors.tables
    yield bounds.estimate(2 * len(tables.costs) + len(tables.scopes))
    order = sweep_order(len(factors.sizes), tables.scope_start, tables.scopes, request.seed % 2**64)
    limit, memory, ordered = tuning.FIRST_MINI_BUCKET, min(request.memory_limit, 1 << 50), False
    while True:
        kept = bounds.bits <= math.log2(min(limit, tuning.LARGEST_DENSIFIED)) + 1e-3
        buckets = MiniBuckets(factors, bounds.least, kept, order, limit)
        yield bounds.estimate(PARTITION_WORK * len(tables.scopes))
        if buckets.memory > memory:
            return
        yield from bounds.tighten(buckets, kept)
        if bounds.upper == -math.inf:
            yield IMPOSSIBLE
            return
        if (kept.all() and not buckets.is_split) or limit > memory:
            return
        if buckets.is_split and not ordered:
            order, work = _greedy_order(factors, bounds.bits <= math.log2(tuning.LARGEST_DENSIFIED), request.seed)
            ordered = True
            yield bounds.estimate(work)
        else:
            limit *= tuning.MINI_BUCKET_GROWTH


def _greedy_order(factors: Factors, narrow: np.ndarray, seed: int) -> tuple[Int32s, int]:
    """Of the graph of the narrow tables, with work in line with its size."""
    arities = factors.tables.arities
    scopes = factors.tables.scopes[np.repeat(narrow, arities)]
    meter = Meter(tuning.ELIMINATION_STEP_WORK + 5 * GREEDY_WORK * len(scopes), poll)
    order = greedy_order(Leaves(factors.sizes, offsets(arities[narrow]), scopes), seed % 2**64, meter, 64)
    return order, meter.work + GREEDY_WORK * len(scopes)


class _Bounds:
    """A table that is too large for a mini-bucket counts with its least cost above, and with fixed variables below."""

    def __init__(self, factors: Factors) -> None:
        sizes, tables, _ = self.factors = factors
        self.least, self.bits = tables.extents()[0], scope_bits(sizes, tables.scope_start, tables.scopes)
        self.lower = -math.inf
        self.upper = self._plus_costs(math.fsum(np.log(sizes).tolist()), self.least, 1)

    def estimate(self, work: int) -> Estimate:
        return Estimate(work, math.inf, self.lower, self.upper)

    def tighten(self, buckets: MiniBuckets, kept: np.ndarray) -> Summation:
        sizes, tables, _ = self.factors
        yield from map(self.estimate, buckets.upper())
        self.upper = min(self.upper, self._plus_costs(buckets.bound, self.least, 1))
        costs = np.where(kept, self.least, tables.lookup(sizes, buckets.assignment[:-1]))
        if costs.max(initial=0) < FORBIDDEN:
            fixed = np.zeros(len(sizes), np.bool_)
            fixed[tables.scopes[np.repeat(~kept, tables.arities)]] = True
            yield from map(self.estimate, buckets.lower(fixed))
            self.lower = max(self.lower, self._plus_costs(buckets.bound, costs, -1))
        yield self.estimate(4 * len(tables.scopes))

    def _plus_costs(self, log: float, costs: np.ndarray, direction: int) -> float:
        """The logarithm with these costs' weights, rounded up (1) or down (-1)."""
        if log == -math.inf:
            return log
        offset = -exact_sum(costs) * self.factors.scale
        if math.isinf(offset):
            return direction * math.inf
        return log + offset + direction * 8 * sys.float_info.epsilon * (abs(log) + abs(offset))
