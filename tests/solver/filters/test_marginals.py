"""Every filter against the definition of its function, under leaves that keep changing."""

import dataclasses
import math
import random

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from berge import functions as fn
from berge.errors import CostOverflowError
from berge.model import Model
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.compile.filter_choice import choose_filters
from berge.solver.core.inspection import filter_views
from support import examples, networks, seeds, tuples
from support.engines import assert_marginals

units = st.sampled_from([1, 1, 10**6, 2**52])
scales = st.sampled_from([1, 64])


def lone_filter(function, scale=1, top=None):
    """An engine, which owns the memory, the view of the function's own filter, and the costs that it stands for."""
    model = Model(top=top)
    for x, size in enumerate(function.sizes):
        model.add_variable(f"x{x}", size)
    model.add(function)
    try:
        compiled = CompiledModel(model, "flow")
    except CostOverflowError:
        assume(False)
    engine = compiled.build(scale=scale)
    assume(compiled.choice.special and not compiled.choice.unfolded and len(engine.filters) == 1)
    (view,) = filter_views(engine)
    assume(len(view.scope) == len(function.scope))
    costs = {values: view.cost(values) for values in tuples(function.sizes)}
    for values, cost in costs.items():  # from the top up, a filter may say what it likes
        assert min(cost, engine.top * scale) == min(function.cost(values) - engine.floor, engine.top) * scale
    return engine, view, costs


def check(function, seed, unit, scale, top=None):
    _engine, view, costs = lone_filter(function, 1 if unit > 2**40 else scale, top)
    assume(all(cost < 2**59 or cost == math.inf for cost in costs.values()))
    assert_marginals(view, costs.get, seed, unit)


def shaped(maker, seed, unit, sizes):
    return maker(random.Random(seed), tuple(range(len(sizes))), tuple(sizes), unit)


def improper_cardinality(rng, scope, sizes, unit):
    bounds = tuple((v, rng.randint(-1, 3), rng.randint(-1, 3)) for v in range(rng.randint(0, 3)))
    penalty = networks.penalty(rng, unit, ["linear"])
    return fn.Cardinality(scope, sizes, bounds, rng.choice(["var", "val"]), penalty=penalty)


def merged_symbols(rng, scope, sizes, unit):
    symbols = tuple(tuple(rng.randrange(5) * 10**30 for _ in range(size)) for size in sizes)
    return fn.AllDifferent(scope, sizes, penalty=networks.penalty(rng, unit, ["pairs"]), symbols=symbols)


def wide_difference(rng, scope, sizes, unit):
    low, high = (rng.choice([None, 10**30, *range(-9, 9)]) for _ in range(2))
    return fn.Difference(scope, sizes, fn.Target(low, high), rng.choice([-1, 0, 2, 5, 10**6]))


def wide_disjunction(rng, scope, sizes, unit):
    limits = rng.choice([None, tuple(rng.randint(-1, size) for size in sizes)])
    weight, *drop_costs = (networks.cost(rng, unit, 0.3) for _ in range(3))
    return fn.Disjunction(scope, sizes, rng.randint(-2, 9), rng.randint(-2, 9), weight, limits, tuple(drop_costs))


def any_sum(rng, scope, sizes, unit):
    size, step = rng.choice([3, 9, 200, 10**12]), rng.choice([1, 1, 7, 10**25])
    weights = tuple(tuple(rng.randint(-size, size) * step + 1 for _ in range(d)) for d in sizes)
    if rng.random() < 0.2:
        weights = tuple(range(1, 1 + d * stride, stride) for d in sizes for stride in [rng.choice([-3, 2, 6]) * step])
    low, high = (sum(map(rng.choice, weights)) + rng.choice([0, 0, -1, 1]) for _ in range(2))
    target = rng.choice([(low, high), (low, low), (low, None), (None, high), (low, high, True), (low, low, True)])
    penalty = networks.penalty(rng, unit, ["step", "linear", "square", "pairs"])
    return fn.Linear(scope, sizes, weights, target=fn.Target(*target), penalty=penalty)


@pytest.mark.parametrize("maker", [*networks.COUNTING, improper_cardinality, merged_symbols])
@given(
    seed=seeds, unit=units, scale=scales, top=st.sampled_from([None, 9]), sizes=st.sampled_from([[3, 4, 2, 4], [3] * 4])
)
def test_flows(maker, seed, unit, scale, top, sizes):
    check(shaped(maker, seed, unit, sizes), seed, unit, scale, top and top * unit)


@pytest.mark.parametrize("maker", [wide_difference, wide_disjunction])
@given(seed=seeds, unit=units, scale=scales, top=st.sampled_from([None, 3]), sizes=st.tuples(*[st.integers(1, 12)] * 2))
def test_arithmetic(maker, seed, unit, scale, top, sizes):
    check(shaped(maker, seed, unit, sizes), seed, unit, scale, top and top * unit)


@pytest.mark.usefixtures("no_unfolded_sums")
@pytest.mark.parametrize("maker", [any_sum, networks.among])
@examples(200)
@given(seed=seeds, unit=units, scale=scales, top=st.sampled_from([None, 40, 2**58]))
def test_sums(maker, seed, unit, scale, top):
    check(shaped(maker, seed, unit, [3, 2, 4, 2]), seed, unit, scale, top)


@given(seed=seeds, unit=units, sizes=st.lists(st.integers(2, 5), min_size=1, max_size=4))
def test_spanning_trees(seed, unit, sizes):
    check(shaped(networks.spanning_tree, seed, unit, sizes), seed, unit, 1)


@given(seed=seeds, unit=units)
def test_nested_networks(seed, unit):
    check(shaped(networks.nested, seed, unit, [3, 2, 3]), seed, unit, 1)


@examples(200)
@given(seed=seeds, unit=units)
def test_sums_that_share_their_edges_unfold_to_their_definitions(seed, unit):
    function = shaped(any_sum, seed, unit, [3, 2, 4, 2])
    mirrored = dataclasses.replace(function, weights=tuple(row[::-1] for row in function.weights))
    assume(function.extent()[1] < 2**61 and mirrored != function)
    for each, (layered, _) in zip(
        [function, mirrored], choose_filters([function, mirrored], "dag").unfolded, strict=True
    ):
        assert all(layered.cost(values) == each.cost(values) for values in tuples(each.sizes))
