"""For every assignment, the minimum over the new variables is the original cost."""

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings

import berge
from berge import functions as fn
from berge.decomposition import arithmetic, chains, decompose, is_berge_acyclic, methods
from berge.decomposition.subnetwork import Subnetwork
from berge.model import FORBIDDEN, Model, Table
from support import all_costs, networks, optimum, seeds, tuples
from support.elimination import least_costs

fewer = settings(max_examples=settings().max_examples // 2)


def alone(function):
    model = Model()
    for x, size in enumerate(function.sizes):
        model.add_variable(f"x{x}", size)
    model.add(function)
    return model


def check(model, **options):
    result = decompose(model, **options)
    assert not result.model.functions
    assert result.model.tables.arities.max(initial=0) <= 3
    assert result.model.n_auxiliary == len(result.model.variables) - len(model.variables)
    model.top = None
    assert least_costs(result.model, len(model.variables)) == all_costs(model)
    return result


def small(seed, maker, unit=1):
    rng = random.Random(seed)
    sizes = tuple(rng.choice([1, 2, 2, 3]) for _ in range(rng.randint(2, 4)))
    return maker(rng, tuple(range(len(sizes))), sizes, unit)


@pytest.mark.parametrize("maker", networks.GLOBALS)
@fewer
@given(seed=seeds)
def test_every_global(maker, seed):
    make = small if maker in (networks.nested, networks.grammar, networks.spanning_tree) else networks.function
    result = check(alone(make(seed, maker, unit=10**15 if seed % 4 == 0 else 1)))
    (report,) = result.reports
    assert report.berge_acyclic == is_berge_acyclic(result.model)
    assert report.berge_acyclic or report.method != "chain"
    assert (report.variables, report.tables) == (result.model.n_auxiliary, len(result.model.tables))


def wide_sum(rng, scope, sizes, unit):
    scale = rng.choice([3, 40, 10**4, 10**8])
    weights = tuple(tuple(rng.randint(-scale, scale) for _ in range(size)) for size in sizes)
    low, high = (sum(map(rng.choice, weights)) + rng.choice([0, 0, 1, -1, scale]) for _ in range(2))
    goal = fn.Target(rng.choice([low, low, None]), rng.choice([high, low, None]), rng.random() < 0.2)
    shape = rng.choice(["step", "linear", "square", "pairs"])
    return fn.Linear(scope, sizes, weights, target=goal, penalty=fn.Penalty(shape, networks.cost(rng, 1, 0.2)))


@pytest.mark.parametrize("maker", [wide_sum, networks.knapsack, networks.difference, networks.disjunction])
@given(seed=seeds)
def test_digits(maker, seed):
    if maker in (wide_sum, networks.knapsack):
        function = small(seed, maker)
    else:
        rng = random.Random(seed)
        function = maker(rng, (0, 1), (rng.randint(1, 40), rng.randint(1, 12)), 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(methods, "_needs_digits", lambda *_: True)
        patch.setattr(arithmetic, "_LARGEST_TABLE", 0)
        assert check(alone(function)).reports[0].method == "digits"


@pytest.mark.parametrize("maker", [networks.among, networks.regular, networks.maximum, networks.minimum])
@fewer
@given(seed=seeds)
def test_label_variables(maker, seed):
    function = maker(random.Random(seed), (0, 1, 2), (3, 4, 2), 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chains, "_plan", lambda *_: (0, True))
        assert check(alone(function)).reports[0].berge_acyclic


@pytest.mark.parametrize("maker", networks.GLOBALS)
@settings(max_examples=settings().max_examples // 6)
@given(seed=seeds)
def test_a_nested_network_bounded_on_both_sides(maker, seed):
    rng = random.Random(seed)
    sizes = tuple(rng.randint(2, 3) for _ in range(rng.randint(2, 3)))
    inner = networks.network(rng, [maker], sizes=sizes, n_globals=1, n_tables=rng.randint(0, 1))
    costs = sorted({cost for cost in all_costs(inner).values() if cost < math.inf}) or [0]
    low, high = sorted(rng.choice(costs) for _ in range(2))
    check(alone(fn.Nested(tuple(range(len(sizes))), sizes, inner, low, high + 1)))


@given(seed=seeds)
def test_wide_tables(seed):
    rng = random.Random(seed)
    model = networks.network(rng, [], sizes=[rng.randint(1, 3) for _ in range(5)], n_tables=2)
    scope = rng.sample(range(5), rng.randint(4, 5))
    model.add(networks.table(rng, scope, model.sizes_of(scope), 1, low=-3))
    reports = check(model, split_tables=True).reports
    assert reports
    assert all(report.kind == "Table" and report.berge_acyclic for report in reports)


@given(seed=seeds)
def test_an_at_most_one_goes_when_tables_imply_it(seed):
    rng, sizes = random.Random(seed), (2, 3, 3)
    sets = tuple(networks.subset(rng, size) | {0} for size in sizes)
    model = alone(fn.Among((0, 1, 2), sizes, sets, target=fn.Target(None, 1), penalty=networks.penalty(rng, 1)))
    complete = rng.random() < 0.5
    for x, y in [(0, 1), (2, 0), (1, 2)]:
        clashes = [(a, b) for a in sets[x] for b in sets[y]]
        rows = clashes if complete or x != 2 else clashes[1:]
        listed = Table.sparse([x, y], rows, [FORBIDDEN] * len(rows), 1)
        array = listed.to_array([sizes[x], sizes[y]])
        others = Table.sparse([x, y], np.argwhere(array == 1), array[array == 1], FORBIDDEN)
        model.add(rng.choice([listed, others, Table.dense([x, y], array)]))
    assert check(model).reports[0].method == ("implied" if complete else "chain")


@fewer
@given(seed=seeds)
def test_whole_networks(seed):
    makers = [maker for maker in networks.GLOBALS if maker not in (networks.nested, networks.grammar)]
    check(networks.network(seed, makers, sizes=[2, 3, 1, 3]), split_tables=True)


def random_tree(rng):
    """Each table meets the earlier ones in at most one variable."""
    inner, seen = Model(), []
    for x in range(rng.randint(1, 6)):
        inner.add_variable(f"y{x}", rng.randint(1, 3))
    fresh = rng.sample(range(len(inner.variables)), len(inner.variables))
    for _ in range(rng.randint(0, 6)):
        scope = [fresh.pop() for _ in range(min(len(fresh), rng.randint(0, 3)))]
        scope, seen = scope + rng.sample(seen, bool(seen) and rng.random() < 0.85), seen + scope
        rng.shuffle(scope)
        inner.add(networks.table(rng, scope, inner.sizes_of(scope), 1, low=-2))
    return inner


@given(seed=seeds)
def test_a_subnetwork_is_its_circuit_and_its_tables(seed):
    rng = random.Random(seed)
    inner = random_tree(rng)
    assert is_berge_acyclic(inner)
    n = rng.randint(1, len(inner.variables))
    function = Subnetwork(tuple(range(n)), inner.sizes_of(range(n)), inner)
    costs = all_costs(inner)
    for values in tuples(function.sizes):
        assert function.cost(values) == min(cost for key, cost in costs.items() if key[:n] == values)
    circuit = function.unfold()
    for node, left, right, cost in circuit.gates.tolist():
        (first, last), before, after = circuit.spans[[node, left, right]].tolist()
        assert (first, before[1] + 1, last, cost >= 0) == (before[0], after[0], after[1], True)
    assert check(alone(function)).reports[0].berge_acyclic
    priced = alone(function)
    for x, size in enumerate(function.sizes):
        priced.add(networks.table(rng, [x], [size], 1))
    assert berge.bound(berge.Network._of(priced), consistency="tdac") == optimum(priced)
    low = rng.randint(-2, 8)
    check(alone(fn.Nested(function.scope, function.sizes, alone(function), low, low + 4)))
