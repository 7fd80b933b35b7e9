"""The knapsack search, against brute force and against a table over all capacities."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from berge.solver import tuning
from berge.solver.linear.knapsack import knapsack_search
from berge.solver.linear.knapsack.cardinality import cardinality_bound
from berge.solver.options import Options
from support import examples, seeds
from support.program_methods import assert_solves, flipped
from support.programs import optimum, plain, program_of, random_program

PROFITS = {
    "uncorrelated": lambda weight, rng: rng.randint(1, 100),
    "strongly correlated": lambda weight, rng: weight + 10,
    "inverse": lambda weight, rng: weight - 10,
    "almost strongly correlated": lambda weight, rng: weight + rng.randint(9, 11),
    "subset sum": lambda weight, rng: weight,
    "profit ceiling": lambda weight, rng: 3 * math.ceil(weight / 3),
    "circle": lambda weight, rng: int(2 / 3 * math.sqrt(40_000 - (weight - 200) ** 2)),
}


def instance(rng, kind, n):
    weights = [rng.randint(rng.choice([11, 60]), 100) for _ in range(n)]
    profits, capacity = [PROFITS[kind](weight, rng) for weight in weights], rng.randint(0, sum(weights))
    table = np.zeros(capacity + 1, np.int64)
    for weight, profit in zip(weights, profits):
        table[weight:] = np.maximum(table[weight:], table[:-weight] + profit)
    return weights, profits, capacity, int(table[-1])


@given(seeds)
def test_one_row_of_any_signs_and_bounds_is_declined_or_solved(seed):
    rng = random.Random(seed)
    for _ in range(10):
        program = random_program(rng, n_rows=1, kinds=["knapsack"] * 4 + ["range"], huge=rng.random() < 0.5)
        program = replace(program, offset=7, scale=rng.randint(1, 3), top=rng.choice([None, rng.randint(-30, 9)]))
        if (search := knapsack_search(plain(program), Options())) is not None:
            assert_solves(search, program, optimum(program), rng)


@pytest.mark.parametrize("kind", PROFITS)
@examples(20)
@given(seeds)
def test_the_hard_classes_also_near_62_bits(kind, seed):
    rng = random.Random(seed)
    weights, profits, capacity, best = instance(rng, kind, rng.choice([3, 20, 150]))
    # Noise in the low bits of the weights defeats their divisor, but leaves the same sets within the capacity.
    factor = rng.choice([1, 1 << 47])
    row = {j: weight * factor + rng.randint(0, factor >> 8) for j, weight in enumerate(weights)}
    program = flipped(rng, [-profit * factor for profit in profits], [(row, None, (capacity + 1) * factor - 1)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "KNAPSACK_CARDINALITY_WORK", rng.choice([1, 500, 10**6]))
        assert_solves(knapsack_search(plain(program), Options()), program, -best * factor, rng)


@given(seeds)
def test_the_cardinality_bound_holds(seed):
    rng = random.Random(seed)
    weights, profits, capacity, best = instance(rng, rng.choice(list(PROFITS)), rng.randint(1, 30))
    assert cardinality_bound(np.array(weights), np.array(profits), capacity, rng.randint(best // 2, best)) >= best


@pytest.mark.parametrize("kind", ["strongly correlated", "inverse"])
def test_the_cardinality_bound_is_tight_where_profit_follows_weight(kind):
    weights, profits, capacity, best = instance(random.Random(2), kind, 200)
    assert cardinality_bound(np.array(weights), np.array(profits), capacity, best + 1) <= best


def test_a_wide_integer_is_a_few_items():
    program = program_of([-7, -10], [({0: 5, 1: 7}, None, 10**12 + 3)], upper=[10**15, 10**15])
    best = min(-7 * x - 10 * ((10**12 + 3 - 5 * x) // 7) for x in range(7))
    assert_solves(knapsack_search(plain(program), Options()), program, best, random.Random(0))


def test_it_gives_up_at_the_memory_limit():
    rng = random.Random(0)
    weights = [rng.randint(1, 10**15) for _ in range(60)]
    program = program_of([-weight for weight in weights], [(dict(enumerate(weights)), None, sum(weights) // 2)])
    search, best = knapsack_search(plain(program), Options(memory_limit=100_000)), None
    while (progress := search.step(10**6, 1, best)).state == "running":
        best = progress.solution or best
    assert progress.state == "gave_up"
