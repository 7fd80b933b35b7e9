"""What the filters promise beyond soundness: how much they see, and at which sizes."""

import math
import random
import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from berge import functions as fn
from berge.errors import LimitError
from berge.model import FORBIDDEN, Model, Table
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.compile.filter_choice import choose_filters
from berge.solver.compile.propagation import PropagationConfig
from berge.solver.core.inspection import filter_views
from berge.solver.options import Options
from berge.solver.queries.bounding import bound
from berge.solver.queries.solving import solve
from support import all_costs, examples, networks, optimum, seeds


def model_of(function, unary=()):
    model = Model()
    for x, size in enumerate(function.sizes):
        model.add_variable(f"x{x}", size)
    for x, costs in enumerate(unary):
        model.add(Table.dense([x], costs))
    model.add(function)
    return model


def linear(rows, low, high):
    sizes = tuple(map(len, rows))
    return fn.Linear(tuple(range(len(rows))), sizes, tuple(rows), target=fn.Target(low, high), penalty=fn.HARD)


def random_domains(rng, sizes, share):
    return [[FORBIDDEN * (rng.random() > share) for _ in range(size)] for size in sizes]


def assert_domain_consistent(model):
    solutions = [values for values, cost in all_costs(model).items() if cost < math.inf]
    propagator = PropagationConfig("gac").propagator(CompiledModel(model, "flow"))
    assert propagator.establish() == bool(solutions)
    for x, taken in enumerate(zip(*solutions)):
        assert {value for value, cost in enumerate(propagator.engine.unary(x)) if cost < 2**60} == set(taken)


@given(seed=seeds)
def test_a_knapsack_with_huge_weights_gets_the_bound_of_its_relaxation(seed):
    rng = random.Random(seed)
    items = [(rng.randint(1, 10**4), rng.randint(1, 10**12)) for _ in range(40)]
    need = sum(weight for _, weight in items) // 3
    model = model_of(linear([(0, weight) for _, weight in items], need, None), [[0, cost] for cost, _ in items])
    relaxed, missing = Fraction(0), need
    for cost, weight in sorted(items, key=lambda item: Fraction(*item)):
        relaxed += Fraction(cost * min(weight, missing), weight)
        missing -= min(weight, missing)
    assert math.ceil(relaxed - Fraction(1, 1000)) <= bound(model, "fdgac") <= solve(model, Options(threads=1)).cost


@pytest.mark.usefixtures("no_unfolded_sums")
@given(seed=seeds, equation=st.booleans())
def test_a_hard_sum_keeps_only_the_values_of_solutions(seed, equation):
    rng = random.Random(seed)
    rows = [tuple(rng.randint(-70, 70) for _ in range(3)) for _ in range(5)]
    total = sum(map(rng.choice, rows))
    assert_domain_consistent(
        model_of(linear(rows, total, total if equation else None), random_domains(rng, [3] * 5, 0.9))
    )


@given(seed=seeds)
def test_a_spanning_tree_keeps_only_the_parents_in_trees(seed):
    domains = random_domains(random.Random(seed), [5] * 4, 0.5)
    assert_domain_consistent(model_of(fn.SpanningTree((0, 1, 2, 3), (5,) * 4), domains))


@given(seed=seeds)
def test_the_bound_of_a_spanning_tree_is_its_optimum(seed):
    rng = random.Random(seed)
    model = model_of(fn.SpanningTree((0, 1, 2, 3), (4,) * 4), [rng.choices(range(50), k=4) for _ in range(4)])
    assert bound(model, "fdgac") == optimum(model)


@pytest.mark.parametrize(("low", "high", "left"), [(0, 5, [0]), (25, 31, [1])])
def test_a_nested_network_rules_values_out_before_any_is_assigned(low, high, left):
    inner = model_of(linear([(0, 1)] * 3, None, None), [[0, 10]] * 3)
    propagator = PropagationConfig("gac").propagator(
        CompiledModel(model_of(fn.Nested((0, 1, 2), (2, 2, 2), inner, low, high)))
    )
    assert propagator.establish()
    assert [[value for value in (0, 1) if propagator.engine.unary(x)[value] == 0] for x in range(3)] == [left] * 3


@pytest.mark.parametrize("maker", networks.COUNTING)
@examples(8)
@given(seed=seeds, unit=st.sampled_from([1, 2**50]))
def test_a_long_run_of_changes_leaves_a_flow_as_good_as_new(maker, seed, unit):
    """Leaves near their limit make the potentials drift as far as they may."""
    rng = random.Random(seed)
    compiled = CompiledModel(model_of(maker(rng, tuple(range(8)), (9,) * 8, unit)), "flow")
    engine = compiled.build()
    assume(compiled.choice.special and engine.filters)
    (view,) = filter_views(engine)
    size = 2**59 // 8

    def draw():
        return [math.inf if rng.random() < 0.3 else rng.randint(-size, size) for _ in range(9)]

    offers = [draw() for _ in range(8)]
    for step in range(3000):
        offers[rng.randrange(8)], position = draw(), rng.randrange(8)
        found = view.marginals(position, offers)
        if step % 50 == 0:
            fresh = compiled.build()
            assert found == filter_views(fresh)[0].marginals(position, offers)


def test_arithmetic_on_100_000_values_needs_little_memory():
    size = 100_000
    model = model_of(fn.Disjunction((0, 1), (size, size), 70_000, 60_000, FORBIDDEN), [range(size)] * 2)
    model.add(fn.Difference((1, 0), (size, size), fn.Target(75_000, None), 10_000))
    tracemalloc.start()
    outcome = solve(model, Options(threads=1))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (outcome.status, outcome.cost) == ("optimal", 75_000)
    assert peak < 1000 * size


def test_weights_of_any_size_are_solved_unless_their_span_does_not_fit():
    rng = random.Random(1)
    weights = [rng.randint(1, 10**12) for _ in range(60)]
    rows = [(10**40, 10**40 + weight * 10**30) for weight in weights]
    assert bound(model_of(linear(rows, 60 * 10**40 + sum(weights) * 10**30, None), [[0, 1]] * 60)) == 60
    with pytest.raises(LimitError, match="Linear on 60 variables span more than the 61 bits"):
        CompiledModel(model_of(linear([(0, weight**2) for weight in weights], 10**25, None)))


@pytest.mark.parametrize(
    ("approach", "smooth", "flows"),
    [("flow", False, 1), ("flow", True, 1), ("dag", False, 0), ("auto", False, 1), ("auto", True, 0)],
)
def test_the_approach_chooses_between_a_flow_and_automata(approach, smooth, flows):
    choice = choose_filters([fn.AllDifferent((0, 1, 2), (3, 3, 3), penalty=fn.HARD)], approach, smooth)
    assert (len(choice.special), len(choice.unfolded)) == (flows, 3 * (1 - flows))


def test_an_error_in_a_definition_reaches_the_caller():
    class Faulty(fn.Function):
        def cost(self, values):
            raise ZeroDivisionError

        def extent(self):
            return 0, 1

    with pytest.raises(ZeroDivisionError):
        bound(model_of(Faulty((0, 1), (1, 2))))
