"""Elimination whose tables are wide enough to be filled value by value."""

import itertools
import math
import random

from hypothesis import given

from berge.model import Table
from berge.solver.presolve import presolve
from support import networks, seeds
from support.lattices import least_cost, with_variables


@given(seeds)
def test_wide_buckets_keep_the_optimum(seed):
    rng = random.Random(seed)
    sizes = [2] * 7 + rng.choices([2, 3, 5, 6], k=2)
    model, unit = with_variables(sizes), rng.choice([1, 2**50])
    for scope in itertools.combinations(range(len(sizes)), 2):
        if rng.random() < 0.85:
            shape = model.sizes_of(scope)
            model.add(Table.dense(scope, [networks.cost(rng, unit, 0.02) for _ in range(math.prod(shape))]))
    result = presolve(model, steps=["thin parts"])
    assert not result.model.variables
    best = least_cost(model)
    assert result.model.cost([]) == best and (best == math.inf or model.cost(result.lift([])) == best)
