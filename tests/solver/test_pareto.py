"""Fronts against brute force."""

import math
import random
from dataclasses import replace

import pytest
from hypothesis import given

from berge.decomposition import decompose
from berge.errors import ModelError
from berge.model import Model, Table
from berge.solver.options import Options
from berge.solver.queries.pareto import pareto
from support import all_costs, examples, networks, seeds
from support.constraints import HARD, PRICED, Draw

ONE_THREAD = Options(threads=1)


def true_front(first, second):
    pairs = {pair for pair in zip(all_costs(first).values(), all_costs(second).values()) if math.inf not in pair}
    return sorted(p for p in pairs if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in pairs))


def assert_front(first, second, given=None):
    """`given` are the networks as the solver gets them."""
    front = pareto(*(given or (first, second)), ONE_THREAD)
    assert front.complete and all(point.proved for point in front.points)
    assert [point.costs for point in front.points] == true_front(first, second)
    assert all((first.cost(point.indices), second.cost(point.indices)) == point.costs for point in front.points)


def two_networks(seed, makers=networks.GLOBALS, unit=1, **shape):
    rng = random.Random(seed)
    sizes = [rng.choice([2, 2, 3, 3]) for _ in range(rng.randint(3, 5))]
    shape = {"n_globals": rng.randint(0, 1), "n_tables": rng.randint(0, 2)} | shape
    return [networks.network(rng, makers, unit, sizes, **shape) for _ in range(2)]


@given(seeds)
def test_tables_and_globals(seed):
    assert_front(*two_networks(seed))


@pytest.mark.parametrize("maker", networks.GLOBALS, ids=lambda maker: maker.__name__)
@examples(4)
@given(seed=seeds)
def test_every_global(maker, seed):
    assert_front(*two_networks(seed, [maker], n_globals=1, n_tables=0))


@examples(25)
@given(seeds)
def test_costs_too_large_for_exact_weights(seed):
    assert_front(*two_networks(seed, unit=2**46))


@examples(25)
@given(seeds)
def test_auxiliary_variables_are_minimised(seed):
    models = two_networks(seed, networks.UNFOLDING, n_globals=1)
    assert_front(*models, given=[decompose(model).model for model in models])


@examples(25)
@given(seeds)
def test_soft_clauses(seed):
    models, rng = two_networks(seed, [], n_tables=0), random.Random(seed)
    for model in models * 4:
        scope = rng.sample(range(len(model.variables)), rng.randint(2, 3))
        sizes, least = model.sizes_of(scope), rng.choice([0, 0, -2])
        clause = Table.sparse(scope, [list(map(rng.randrange, sizes))], [networks.cost(rng, 1)], least)
        model.add(rng.choice([clause, Table.dense(scope, clause.to_array(sizes))]))
    assert_front(*models)


@given(seeds)
def test_whole_constraints(seed):
    draw = Draw(seed, 4)
    models = []
    for _ in range(2):
        functions = [draw.rng.choice(makers)(draw) for makers in [PRICED, *draw.rng.choice([[], [HARD], [PRICED]])]]
        models.append(model := draw.model.emptied())
        model.functions = functions
        for scope in draw.rng.choice([[], [[0], [2]], [[1], [0, 3]]]):
            model.add(networks.table(draw.rng, scope, model.sizes_of(scope), 1))
    assert_front(*models)


def line(costs, name="x"):
    model = Model()
    model.add(Table.dense([model.add_variable(name, len(costs))], costs))
    return model


def test_a_point_that_no_weighted_sum_reaches():
    front = pareto(line([0, 6, 10, 7]), line([10, 6, 0, 6]), ONE_THREAD)
    assert [point[:2] for point in front.points] == [((0, 10), (0,)), ((6, 6), (1,)), ((10, 0), (2,))]


@examples(25)
@given(seeds)
def test_a_partial_front_claims_only_what_is_true(seed):
    first, second = two_networks(seed, [], n_tables=3)
    truth = true_front(first, second)
    stops = [(replace(ONE_THREAD, node_limit=seed % 4), None), (replace(ONE_THREAD, time_limit=0), None)]
    for options, observer in [*stops, (ONE_THREAD, lambda front: True)]:
        front = pareto(first, second, options, observer)
        assert {point.costs for point in front.points if point.proved} <= set(truth)
        assert all((first.cost(point.indices), second.cost(point.indices)) == point.costs for point in front.points)
        assert not front.complete or [point.costs for point in front.points] == truth
    assert not truth or (not front.complete and sum(point.proved for point in front.points) == 1)


def test_ctrl_c_keeps_the_points():
    def interrupt(front):
        raise KeyboardInterrupt

    front = pareto(line([0, 6, 10]), line([10, 6, 0]), ONE_THREAD, interrupt)
    assert front.interrupted and not front.complete and front.points[0] == ((0, 10), (0,), True)


@pytest.mark.parametrize(
    ("second", "cause"), [(line([0, 1], "y"), "only the first network has a variable 'x'"), (line([0]), "same values")]
)
def test_the_variables_must_be_the_same(second, cause):
    with pytest.raises(ModelError, match=cause):
        pareto(line([0, 1]), second, ONE_THREAD)
