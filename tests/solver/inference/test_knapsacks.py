"""Dynamic programming on one linear constraint, and the bound that needs no method."""

import math
import random
from unittest import mock

import numpy as np
import pytest
from hypothesis import given

import berge
from berge.solver.inference import table_sums
from berge.solver.inference.interface import Estimate
from berge.solver.options import Options
from berge.solver.queries import summing
from support import seeds
from support.summing import assert_sums, solution_costs


def idle(*_):
    """A method that never gets anywhere."""
    while True:
        yield Estimate(10**6)


@given(seeds)
def test_a_knapsack_agrees_with_brute_force(seed):
    rng, network = random.Random(seed), berge.Network()
    step, names = rng.choice([1, 1, 3, 10**12]), [f"x{k}" for k in range(rng.randint(1, 5))]
    for name in names:
        network.add_variable(name, size := rng.randint(1, 3))
        for _ in range(rng.randint(0, 2)):
            network.add_table([name], [rng.choice([*range(-4, 9), math.inf]) for _ in range(size)])
    network.add_table([], rng.randint(-3, 3))
    low, high = sorted(rng.randint(-8 * step, 12 * step) for _ in range(2))
    low, high = rng.choice([(low, high), (None, high), (low, None)])
    network.add_linear(names, [step * rng.randint(-3, 6) for _ in names], low, high, outside=rng.random() < 0.2)
    model, options = network._model, Options(threads=1)
    with mock.patch.object(summing, "sum_of_network", idle):
        assert_sums(model, solution_costs(model, options), options, rng.choice([1, 0.05, 30]))


def test_a_wide_knapsack_is_counted_exactly():
    rng, network = random.Random(0), berge.Network()
    weights = [2 * rng.randint(1, 500) for _ in range(79)] + [1]
    # The total is odd, so exactly one of a subset and its complement fits.
    network.add_linear(network.add_variables([f"x{k}" for k in range(80)], 2), weights, high=sum(weights) // 2)
    found = berge.infer(network)
    assert (found.strategy, found.log10_z) == ("dynamic programming", pytest.approx(79 * math.log10(2)))
    assert berge.count(network) == 2**79


def test_there_is_a_lower_bound_before_any_method_has_one():
    network = berge.Network()
    network.add_table(network.add_variables(["x", "y"], 2), np.array([[5, 0], [0, 3]]))
    with mock.patch.object(table_sums, "_elimination", idle):
        first = next(table_sums.sum_of_tables(network._model, summing.Task(summing.Request(), 1.0)))
    assert -3.001 < first.lower <= -3
