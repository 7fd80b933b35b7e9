"""A whole constraint's cost, its expression and its lowering say the same."""

import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings

from berge import constraints as whole
from berge.lowering import is_whole, lowered
from berge.model import Model
from berge.model.expressions import Condition, Leaf, bounds, call, evaluate, is_partial
from berge.model.fingerprint import fingerprint
from support import constraints as makers
from support import seeds
from support.constraints import Draw, whole_model
from support.lowering import lowered_costs

few = settings(max_examples=settings().max_examples // 6)


def value(expr, indices):
    try:
        return evaluate(expr, indices)
    except ZeroDivisionError:
        return None


def costs(model):
    return lowered_costs(model)  # which needs no lowering if there is no hidden variable


def test_every_class_has_a_maker():
    made = {type(maker(Draw(0))).__name__ for maker in makers.HARD + makers.PRICED}
    assert made == set(whole.__all__) - {"STAR", "Constraint", "Place"}


@pytest.mark.parametrize("maker", makers.HARD)
@few
@given(seed=seeds)
def test_the_expression_is_true_where_the_cost_is_zero(maker, seed):
    draw = Draw(seed)
    draw.model.add(constraint := maker(draw))
    expr = constraint.expression()
    assert constraint.hard
    assert costs(draw.model) == {each: 0 if value(expr, each) else math.inf for each in draw.assignments()}, constraint


@given(seed=seeds)
def test_the_expression_of_an_objective_is_its_cost(seed):
    draw = Draw(seed)
    draw.model.add(objective := makers.objective(draw))
    values = {each: value(objective.expression(), each) for each in draw.assignments()}
    assert costs(draw.model) == {each: math.inf if cost is None else cost for each, cost in values.items()}


@pytest.mark.parametrize("maker", makers.HARD + makers.PRICED)
@few
@given(seed=seeds)
def test_lowering_keeps_every_cost(forms, maker, seed):
    draw = Draw(seed)
    draw.model.add(constraint := maker(draw))
    network, expected = lowered(draw.model), costs(draw.model)
    assert not is_whole(network) and network.variables[: network.n_declared] == draw.model.variables
    assert lowered_costs(network) == expected, constraint
    low, high = constraint.extent()
    assert all(low <= cost <= high for cost in expected.values() if cost < math.inf)


@given(seed=seeds)
def test_some_constraints_may_stay_whole(forms, seed):
    model = whole_model(seed, makers.HARD + makers.PRICED)
    mixed = lowered(model, keep=lambda constraint: constraint.hard)
    assert [f for f in mixed.functions if f.whole] == [f for f in model.functions if f.hard]
    assert {each: mixed.cost(each) for each in costs(model)} == lowered_costs(lowered(mixed)) == costs(model)


@given(seed=seeds)
def test_a_renumbered_or_pickled_constraint_means_the_same(seed):
    draw = Draw(seed)
    draw.model.add(constraint := draw.rng.choice(makers.HARD + makers.PRICED)(draw))
    backwards = Model()
    backwards.variables = draw.model.variables[::-1]
    backwards.add(constraint.renumbered([3, 2, 1, 0]))
    assert {each[::-1]: cost for each, cost in costs(backwards).items()} == costs(draw.model)
    copy = pickle.loads(pickle.dumps(draw.model))
    assert fingerprint(copy) == fingerprint(draw.model) and costs(copy) == costs(draw.model)


@settings(max_examples=settings().max_examples * 3)
@given(seed=seeds)
def test_bounds_hold_every_value_of_an_expression(seed):
    draw = Draw(seed)
    expr = draw.expression(draw.rng.randint(1, 3))
    (low, high), values = bounds(expr), {value(expr, each) for each in draw.assignments()}
    assert all(low <= number <= high for number in values - {None})
    assert is_partial(expr) or None not in values


def test_a_zero_divisor_forbids_even_in_an_item_that_decides_nothing():
    x = Leaf(0, range(2))
    alone = whole.Distinct((call("div", 1, x),))
    assert [alone.cost([0]), alone.cost([1])] == [math.inf, 0]
    assert [value(alone.expression(), [0]), value(alone.expression(), [1])] == [None, 1]


def test_two_cycles_are_no_tour():
    tour = whole.Tour(tuple(Leaf(x, range(6)) for x in range(6)))
    for successors, holds in [([1, 2, 0, 4, 5, 3], 0), ([1, 0, 3, 4, 5, 2], 0), ([1, 2, 3, 4, 5, 0], 1)]:
        assert (tour.cost(successors) == 0) == evaluate(tour.expression(), successors) == holds


def test_a_long_horizon_and_a_long_word_cost_no_more_than_their_items():
    starts = tuple(Leaf(x, range(10**9)) for x in range(2))
    tasks = whole.Cumulative(starts, (10**8, 5), (1, 1), None, Condition.of("le", 1))
    assert [tasks.cost([0, 10**8 - 1]), tasks.cost([0, 10**8])] == [math.inf, 0]
    parity = tuple((q, v, q ^ v) for q in (0, 1) for v in (0, 1))
    even = whole.Automaton(tuple(Leaf(x, range(2)) for x in range(2000)), parity, (0,), (0,)).expression()
    assert [evaluate(even, [1] * 2000), evaluate(even, [0] + [1] * 1999)] == [1, 0]


def test_the_fingerprint_tells_leaves_apart():
    def of(x, numbers):
        return fingerprint(whole.Intension(call("eq", Leaf(x, numbers), 1)))

    assert len({of(0, range(2)), of(1, range(2)), of(0, range(1, 3)), of(0, range(2))}) == 3


@given(seed=seeds)
def test_a_table_has_the_same_costs_with_few_rows_as_with_many_and_on_expressions(seed):
    rng = np.random.default_rng(seed)
    leaves, supports = (Leaf(4, (2, 0, 1)), Leaf(1, range(1, 3))), bool(rng.integers(2))
    rows = rng.choice([0, 1, 2, whole.STAR], (rng.integers(4), 2))
    short = whole.Extension(leaves, rows, supports)
    many = whole.Extension(tuple(call("add", leaf, 0) for leaf in leaves), np.tile(rows, (40, 1)), supports)
    for values in itertools.product(range(3), range(2)):
        assert short.cost(values) == many.cost(values)
