"""Networks past brute force, whose tables have many rows, against an elimination written with numpy."""

import math
import random

import numpy as np
from hypothesis import given

from berge.model import FORBIDDEN, Model, Table
from berge.solver.presolve import STEPS, presolve
from support import seeds


def banded(rng):
    """Scopes lie within a window, so the width is low. Costs are few and often forbidden or equal."""
    largest, window = rng.choice([(2, 9), (3, 7), (5, 5), (14, 3)])
    model, numbers = Model(), np.random.default_rng(rng.randrange(2**32))
    n, hard, dearest = rng.randint(window, 30), rng.choice([0, 0.02, 0.1]), rng.choice([2, 5, 100])
    for x in range(n):
        model.add_variable(f"x{x}", rng.randint(2, largest))
    for _ in range(rng.randint(n, 3 * n)):
        first = rng.randrange(n - window + 1)
        scope = rng.sample(range(first, first + window), min(window, rng.choice([1, 2, 2, 2, 3, 4, 7])))
        sizes = model.sizes_of(scope)
        parts = [[size if rng.random() < 0.8 else 1 for size in sizes] for _ in range(2)]
        costs = sum((numbers.integers(0, dearest, shape) for shape in parts), np.full(sizes, -1))
        model.add(Table.dense(scope, np.where(numbers.random(parts[0]) < hard, FORBIDDEN, costs)))
    for first in rng.sample(range(n - 2), min(n - 2, rng.choice([0, 0, 4]))):
        for x, y in [(0, 1), (0, 2), (1, 2)]:
            model.add(Table.sparse([first + x, first + y], [[1, 1]], [FORBIDDEN], 0))
    return model


def solved(model):
    """The optimum and an assignment. Costs are small, so floats hold them exactly."""
    factors, steps = [], []
    for table in model.tables:
        costs = table.to_array(model.sizes_of(table.scope))
        factors.append((table.scope, np.where(costs >= FORBIDDEN, math.inf, costs)))
    left = set(range(len(model.variables)))
    while left:
        bags = {x: {x}.union(*(scope for scope, _ in factors if x in scope)) for x in left}
        x = min(left, key=lambda x: math.prod(model.sizes_of(bags[x])))
        axes = [x, *sorted(bags[x] - {x})]
        total = np.zeros(model.sizes_of(axes))
        for scope, costs in factors:
            if x in scope:
                shape = [model.variables[y].size if y in scope else 1 for y in axes]
                total += costs.transpose([scope.index(y) for y in axes if y in scope]).reshape(shape)
        factors = [factor for factor in factors if x not in factor[0]] + [(tuple(axes[1:]), total.min(axis=0))]
        steps.append((axes, total.argmin(axis=0)))
        left.remove(x)
    values = [0] * len(model.variables)
    for (x, *others), choices in reversed(steps):
        values[x] = int(choices[tuple(values[y] for y in others)])
    best = sum(costs for _, costs in factors)
    return best if model.top is None or best < model.top else math.inf, values


@given(seeds)
def test_any_steps_keep_the_optimum(seed):
    rng = random.Random(seed)
    model = banded(rng)
    best = solved(model)[0]
    if best < math.inf and rng.random() < 0.5:
        model.top = int(best) + rng.choice([1, 2, 20])
    result = presolve(model, steps=[step for step in STEPS if rng.random() < 0.6], effort=rng.choice([1, 4]))
    small_best, values = solved(result.model)
    assert small_best == model.cost(result.lift(values)) == best
