"""Roof duality: its bound, the values that it removes, and the networks that it solves."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge.errors import CostOverflowError, ModelError
from berge.functions import HARD, AllDifferent
from berge.model import FORBIDDEN, Model, Table
from berge.solver.options import Options
from berge.solver.presolve import presolve
from berge.solver.queries.bounding import bound
from berge.solver.queries.pairwise_bounds import roof_bound
from berge.solver.queries.solving import solve
from support import assert_optimal, networks, seeds
from support.lattices import frustrated, glass, least_cost, torus_edges, with_variables


def submodular(rng, sizes, edges, unit):
    """Each variable's values run in a random direction. Small costs give ties."""
    model, directions = with_variables(sizes), [rng.choice([1, -1]) for _ in sizes]
    for x, size in enumerate(sizes):
        model.add(Table.dense([x], [rng.randint(-3, 3) * unit for _ in range(size)]))
    for x, y in edges:
        steps = np.array([rng.randint(0, 2) for _ in range(sizes[x] * sizes[y])]).reshape(sizes[x], sizes[y])
        costs = -steps.cumsum(0).cumsum(1) + np.add.outer(
            np.arange(sizes[x]) * sizes[y], np.arange(sizes[y]) * sizes[x]
        )
        model.add(Table.dense([x, y], unit * costs[:: directions[x], :: directions[y]]))
    return model


@given(seeds)
def test_a_submodular_network_is_one_cut(seed):
    rng = random.Random(seed)
    sizes = rng.choices(rng.choice([[2], [1, 2, 3, 4]]), k=rng.randint(2, 8))
    edges = [(0, 1), *(edge for edge in itertools.combinations(range(len(sizes)), 2) if rng.random() < 0.6)]
    model = submodular(rng, sizes, edges, rng.choice([1, 2**40 + 1]))
    result = presolve(model, steps=["roof", "arcs", "dominance"])
    assert not result.model.variables
    assert roof_bound(model) == model.cost(result.lift([])) == least_cost(model)


@pytest.mark.parametrize("n_values", [2, 4])
def test_a_wide_submodular_grid_needs_no_search(n_values):
    model = submodular(random.Random(0), [n_values] * 1600, torus_edges((40, 40)), 1)
    assert "to 0 variables" in assert_optimal(model, roof_bound(model)).strategy


@given(seeds)
def test_the_values_that_stay_hold_an_optimum(seed):
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 2**42, 2**52])
    model = frustrated(rng, unit)
    for x, size in enumerate(model.sizes().tolist()):
        model.add(Table.dense([x], [rng.choice([0, 0, 1, 3, 9]) * unit for _ in range(size)]))
    frozen = rng.sample(range(len(model.variables)), rng.choice([0, 0, 2]))
    result = presolve(model, steps=["roof"], frozen=frozen)
    best = least_cost(model)
    assert least_cost(result.model) == best
    if best < math.inf:
        assert {model.variables[x] for x in frozen} <= set(result.model.variables)
        assert model.cost(result.lift(assert_optimal(result.model, best).indices)) == best


def test_a_wider_table_keeps_only_its_own_variables_undecided():
    model = with_variables([2] * 100)
    for x, y in torus_edges((10, 10)):
        model.add(Table.dense([x, y], [0, 3, 3, 0]))
        model.add(Table.dense([x], [1, 0]))
    model.add(Table.sparse([0, 33, 77], [[1, 1, 1]], [FORBIDDEN], 0))
    assert [variable.name for variable in presolve(model, steps=["roof"]).model.variables] == ["x0", "x33", "x77"]


@given(seeds)
def test_the_bound_is_valid(seed):
    rng = random.Random(seed)
    model = networks.network(rng, [], rng.choice([1, 2**40]), n_tables=rng.randint(0, 12), max_arity=2)
    found = roof_bound(model)
    assert (math.inf if found is None else found) <= least_cost(model)


@given(seeds)
def test_on_booleans_the_bound_is_that_of_the_linear_program(seed):
    pytest.importorskip("highspy")
    model = glass(random.Random(seed), (3, 3), field=2000)
    assert roof_bound(model) == bound(model, "osac")


def test_the_bound_says_where_it_does_not_apply():
    assert roof_bound(Model()) == 0
    for function in Table.dense([0, 1, 2], [0] * 7 + [1]), AllDifferent((0, 1), (2, 2), penalty=HARD):
        model = with_variables([2, 2, 2])
        model.add(function)
        with pytest.raises(ModelError, match="one or two variables"):
            roof_bound(model)
    with pytest.raises(CostOverflowError):
        roof_bound(glass(random.Random(0), (3, 3), largest=2**57))


def test_a_dense_core_goes_to_the_semidefinite_search_once_the_rest_is_fixed():
    rng, model = random.Random(0), with_variables([2] * 1650)
    for x, y in torus_edges((40, 40)):
        model.add(Table.dense([x, y], [0, 3, 3, 0]))
        model.add(Table.dense([x], [1, 0]))
    for x, y in itertools.combinations(range(1600, 1650), 2):
        model.add(Table.dense([x, y], rng.choice([[0, 1, 1, 0], [1, 0, 0, 1]])))
    outcome = solve(model, Options(threads=1, node_limit=20_000))
    assert outcome.status == "optimal" and "semidefinite" in outcome.strategy
