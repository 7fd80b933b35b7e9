"""Every step against brute force, alone and together."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given

from berge.functions import Among, Target
from berge.model import FORBIDDEN, Table
from berge.solver.presolve import KEEPING_STEPS, STEPS, presolve
from support import all_costs, networks, seeds, tuples


def functional(rng, model, unit):
    x, y = rng.sample(range(len(model.variables)), 2)
    costs = np.full(model.sizes_of([x, y]), FORBIDDEN)
    for row in costs:
        row[rng.randrange(len(row))] = networks.cost(rng, unit)
    model.add(Table.dense([x, y], costs))


def decomposable(rng, model, unit):
    scope = rng.sample(range(len(model.variables)), min(len(model.variables), rng.randint(2, 4)))
    total = np.zeros(model.sizes_of(scope), object)
    for axis in rng.sample(range(len(scope)), 2):
        shape = [1 if k == axis else size for k, size in enumerate(total.shape)]
        total += np.array([networks.cost(rng, unit) for _ in tuples(shape)], object).reshape(shape)
    model.add(Table.dense(scope, np.minimum(total, FORBIDDEN)))


def at_most_one(rng, model, unit):
    scope = rng.sample(range(len(model.variables)), min(len(model.variables), rng.randint(3, 5)))
    literals = [(x, rng.randrange(model.variables[x].size)) for x in scope]
    for (x, v), (y, w) in itertools.combinations(literals, 2):
        model.add(Table.sparse([x, y], [[v, w]], [FORBIDDEN], rng.choice([0, 0, -unit])))
    if rng.random() < 0.5 and unit < 2**58:  # a global that repeats them, or nearly
        sets = tuple(frozenset([v, rng.choice([v, v, v, v, v, 0, 9])]) for _, v in literals)
        target = rng.choice([Target(None, 1), Target(None, 1), Target(0, 2), Target(1, 1), Target(2, 2, True)])
        model.add(Among(tuple(scope), model.sizes_of(scope), sets, target=target, penalty=networks.penalty(rng, unit)))


def shared_body(rng, model, unit):
    scopes = list(itertools.permutations(range(len(model.variables)), 2))
    sizes = model.sizes_of(rng.choice(scopes))
    body = networks.table(rng, (0, 1), sizes, unit, -2)
    for scope in scopes:
        if model.sizes_of(scope) == sizes and rng.random() < 0.3:
            model.add(Table(scope, body.costs, body.tuples, body.default))


def packing(rng, unit):
    """Booleans in overlapping cliques."""
    sizes = [2] * rng.randint(5, 7) + [3]
    model = networks.network(rng, [], unit, sizes, n_tables=rng.randint(0, 3), max_arity=2)
    for _ in range(rng.randint(1, 3)):
        at_most_one(rng, model, unit)
    return model


def network(seed):
    """A random network, with something planted for the steps that chance would seldom give work to."""
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 1, 2**54, 2**58])
    if rng.random() < 0.25:
        return packing(rng, unit)
    sizes = rng.choice([None, None, [rng.choice([2, 2, 2, 2, 2, 3]) for _ in range(rng.randint(4, 7))], [7, 6, 3]])
    n_globals = rng.choice([0, 0, 1]) if unit < 2**58 else 0
    model = networks.network(rng, unit=unit, sizes=sizes, n_globals=n_globals, n_tables=rng.randint(0, 5))
    for plant in rng.choices([functional, decomposable, at_most_one, shared_body], k=rng.randint(0, 3)):
        plant(rng, model, unit)
    if rng.random() < 0.4:
        model.top = None
        best = min(all_costs(model).values())
        model.top = None if best == math.inf else best + rng.choice([0, 1, 1, 3 * unit])
    return model


def check_optimum(model, result):
    costs, small_costs = all_costs(model), all_costs(result.model)
    assert min(small_costs.values()) == min(costs.values())
    for values, cost in small_costs.items():
        assert costs[tuple(result.lift(values))] <= cost
        assert cost == math.inf or all(f.cost([values[x] for x in f.scope]) == 0 for f in result.cliques)


def check_solutions(model, result):
    lifted = [(tuple(result.lift(values)), cost) for values, cost in all_costs(result.model).items() if cost < math.inf]
    assert sorted(lifted) == [(values, cost) for values, cost in all_costs(model).items() if cost < math.inf]


@pytest.mark.parametrize("step", STEPS)
@given(seeds)
def test_one_step_keeps_the_optimum(step, seed):
    model = network(seed)
    result = presolve(model, steps=[step])
    (check_solutions if step in KEEPING_STEPS else check_optimum)(model, result)


@pytest.mark.parametrize("share", [0.4, 0.7, 1])
@given(seeds)
def test_steps_together_keep_the_optimum(share, seed):
    model, rng = network(seed), random.Random(seed)
    steps = [step for step in STEPS if rng.random() < share]
    check_optimum(model, presolve(model, steps=steps, effort=rng.choice([1, 1, 8])))


@given(seeds)
def test_solutions_are_kept_one_to_one(seed):
    model = network(seed)
    check_solutions(model, presolve(model, keep_solutions=True))


@given(seeds)
def test_the_same_variables_tell_solutions_apart(seed):
    model = network(seed)
    model.n_auxiliary = random.Random(seed).randrange(len(model.variables))
    result = presolve(model, keep_solutions=True)
    n_telling, n_small = (len(m.variables) - m.n_auxiliary for m in (model, result.model))
    solutions = [values for values, cost in all_costs(result.model).items() if cost < math.inf]
    pairs = {(values[:n_small], tuple(result.lift(values)[:n_telling])) for values in solutions}
    assert len(pairs) == len({small for small, _ in pairs}) == len({large for _, large in pairs})


@given(seeds)
def test_the_variables_of_globals_keep_their_values(seed):
    model = networks.network(seed)
    small = presolve(model, steps=set(STEPS) - {"implied"}).model
    for old, new in zip(model.functions, small.functions):
        assert [model.variables[x] for x in old.scope] == [small.variables[x] for x in new.scope]
    check_optimum(model, presolve(model))


def test_the_random_networks_give_every_step_work():
    models = [network(seed) for seed in range(150)]
    used = Counter(step for model in models for step in STEPS if presolve(model, steps=[step]).counts)
    assert min(used[step] for step in STEPS) >= 5
