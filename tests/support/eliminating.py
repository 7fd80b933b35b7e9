"""Networks that are wide or long enough to use every path of elimination, and checks on its answers."""

import math
import random

import numpy as np
import pytest

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table
from berge.solver.inference.interface import Sum
from support.factor_networks import factors_of


def grid_edges(rows, columns, diagonals=False):
    steps = [(0, 1), (1, 0), *([(1, 1), (1, -1)] if diagonals else [])]
    cells = [(r, c) for r in range(rows) for c in range(columns)]
    pairs = [((r, c), (r + down, c + right)) for r, c in cells for down, right in steps]
    return [(r * columns + c, s * columns + d) for (r, c), (s, d) in pairs if s < rows and 0 <= d < columns]


def on_edges(n, edges, costs, scale=0.0, seed=0):
    """The same square table on each edge, with the variables and the tables shuffled."""
    rng, flat = random.Random(seed), np.array(costs, np.int64).ravel()
    names = rng.sample(range(n), n)
    tables = [Table((names[a], names[b]), flat) for a, b in rng.sample(edges, len(edges))]
    return factors_of([len(costs)] * n, tables, scale)


def wide_factors(seed, most_tuples=60_000):
    """Dense enough for tables of thousands of entries."""
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    sizes = [rng.choice(rng.choice([[2], [2, 2, 3], [1, 2, 3, 5, 7, 40]])) for _ in range(18)]
    while math.prod(sizes) > most_tuples:
        sizes.pop()
    tables, tightness = [], rng.choice([0, 0.02, 0.2])
    for _ in range(rng.randint(2, 25)):
        scope = rng.sample(range(len(sizes)), min(len(sizes), rng.choice([1, 2, 2, 3, 4, 6, 9, 12])))
        costs = numbers.integers(-9, 10, [sizes[x] for x in scope])
        tables.append(Table.dense(scope, np.where(numbers.random(costs.shape) < tightness, FORBIDDEN, costs)))
    return factors_of(sizes, tables, rng.choice([0, 0.1, 1, 200]))


def array_sum(factors):
    """By brute force on one array, for costs whose totals fit in a float."""
    sizes = factors.sizes.tolist()
    totals, values = np.zeros(sizes), np.indices(sizes, sparse=True)
    for table in factors.tables:
        costs = table.to_array([sizes[x] for x in table.scope])
        totals += np.where(costs < FORBIDDEN, costs, math.inf)[tuple(values[x] for x in table.scope)]
    allowed = np.isfinite(totals)
    if not allowed.any():
        return Sum(-math.inf, 0)
    weights = np.exp((totals.min() - np.where(allowed, totals, totals.min())) * factors.scale) * allowed
    masses = [np.moveaxis(weights, x, 0).reshape(size, -1).sum(axis=1) for x, size in enumerate(sizes)]
    log_z = math.log(weights.sum()) - totals.min() * factors.scale
    return Sum(log_z, int(allowed.sum()), np.concatenate(masses) / weights.sum())


def assert_bounds(estimates, log_z):
    """The slack is for the rounding errors of brute force."""
    slack = 0 if log_z == -math.inf else 1e-13 + 4e-16 * abs(log_z)
    for estimate in estimates:
        assert estimate.lower <= log_z + slack and log_z - slack <= estimate.upper
        assert estimate.work >= 0 and estimate.work_left >= 0


def assert_sum(summation, request, expected):
    estimates = list(summation)
    assert_bounds(estimates, expected.log_z)
    found = estimates[-1].exact
    assert found.log_z == pytest.approx(expected.log_z, rel=1e-12, abs=1e-10)
    if request.count:
        assert found.count == expected.count
    if request.marginals and expected.count:
        assert found.marginals == pytest.approx(expected.marginals, abs=1e-10)
    else:
        assert found.marginals is None
