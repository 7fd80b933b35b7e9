"""Quadratic assignment against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.errors import BergeError
from berge.model import FORBIDDEN, Table
from berge.solver.options import Options
from berge.solver.pairwise.permutation.problem import find_assignment
from berge.solver.pairwise.permutation.search import AssignmentSearch
from berge.solver.pairwise.permutation.tabu import SwapTabu
from berge.solver.queries.pairwise_bounds import assignment_bound
from berge.solver.queries.solving import solve
from berge.solver.run.subsolver import Incumbent
from support import assert_optimal, seeds
from support.assignments import add_disguised, assert_proves, least_cost, permutation
from support.writing import model_with


def quadratic(flows, distances, seed=0):
    """Each variable has the places in an order of its own."""
    rng, n, m = random.Random(seed), len(flows), len(distances)
    model, places = model_with([m] * n), [rng.sample(range(m), m) for _ in range(n)]
    for x, y in itertools.combinations(range(n), 2):
        costs = np.where(np.eye(m), FORBIDDEN, flows[x][y] * np.array(distances))
        add_disguised(rng, model, [x, y], costs[np.ix_(places[x], places[y])])
    return model


def on_a_grid(height, width, n=None, seed=0):
    cells = np.argwhere(np.ones((height, width)))
    flows = np.random.default_rng(seed).integers(0, 6, (n or len(cells),) * 2)
    return flows, np.abs(cells[:, None] - cells).sum(2)


def brute_force(flows, distances):
    places = np.array(list(itertools.permutations(range(len(distances)), len(flows))), np.int8)
    pairs = itertools.combinations(range(len(flows)), 2)
    return int(sum(flows[x][y] * distances[places[:, x], places[:, y]] for x, y in pairs).min())


@given(seeds, st.booleans(), st.booleans())
def test_the_search_proves_the_optimum(seed, symmetries, guided):
    model, candidates = permutation(seed)
    search = AssignmentSearch(find_assignment(model, 20), seed, symmetries, guided)
    assert_proves(search, model, least_cost(model, candidates))


@given(seeds)
def test_fixing_keeps_the_optimum_when_the_upper_bound_is_just_above_it(seed):
    model, candidates = permutation(seed)
    if (optimum := least_cost(model, candidates)) < math.inf:
        search = AssignmentSearch(find_assignment(model, 20), guided=False)
        assert_proves(search, model, optimum, Incumbent(optimum + 1, []))


@given(seeds)
def test_soft_minima_at_absurd_temperatures_change_no_answer(seed):
    (model, candidates), rng = permutation(seed), random.Random(seed)
    search = AssignmentSearch(find_assignment(model, 20), guided=False)
    assert_proves(search, model, least_cost(model, candidates), meddle=lambda: search.smooth(1 << rng.randrange(21)))


@given(seeds)
def test_the_root_bound_is_valid(seed):
    model, candidates = permutation(seed)
    bound, optimum = assignment_bound(model), least_cost(model, candidates)
    assert optimum == math.inf if bound is None else bound <= optimum


@given(seeds)
def test_tabu_search_finds_the_optimum_and_states_its_cost(seed):
    model, candidates = permutation(seed)
    found, optimum = (
        SwapTabu(find_assignment(model, 20), seed).step(10**6, 0, None).solution,
        least_cost(model, candidates),
    )
    assert optimum == math.inf if found is None else model.cost(found.indices) == found.cost == optimum


@pytest.mark.parametrize(("height", "width", "n"), [(3, 3, 9), (2, 5, 6), (3, 6, 4)])
def test_several_groups_of_lanes(height, width, n):
    flows, distances = on_a_grid(height, width, n)
    model, optimum = quadratic(flows, distances), brute_force(flows, distances)
    problem = find_assignment(model, 20)
    assert problem.size == height * width
    assert_proves(AssignmentSearch(problem, guided=False), model, optimum, Incumbent(optimum + 1, []))


def test_symmetries_save_nodes():
    problem = find_assignment(quadratic(*on_a_grid(3, 4)), 12)
    mirrored, plain = (AssignmentSearch(problem, 0, wanted).step(10**9, 10**9, None) for wanted in (True, False))
    assert mirrored.solution.cost == plain.solution.cost and 2 * mirrored.nodes < plain.nodes


def test_the_bound_beats_that_of_gilmore_and_lawler():
    flows, distances = on_a_grid(2, 4)
    both = np.triu(flows, 1) + np.triu(flows, 1).T
    falling, rising = -np.sort(-both)[:, :7], np.sort(distances)[:, 1:]
    costs = falling @ rising.T
    classic = min(costs[range(8), places].sum() for places in itertools.permutations(range(8))) / 2
    assert classic < assignment_bound(quadratic(flows, distances)) <= brute_force(flows, distances)


def test_a_solve_finds_the_structure_and_honours_its_options():
    flows, distances = on_a_grid(2, 4)
    model, optimum = quadratic(flows, distances), brute_force(flows, distances)
    outcome = assert_optimal(model, optimum)
    assert "permutation" in outcome.strategy
    assert_optimal(model, optimum, presolve=False, seed=3, fixed={0: outcome.indices[0]}, known_optimum=outcome.indices)
    assert_optimal(model, math.inf, top=optimum)
    assert "permutation" not in assert_optimal(model, optimum, memory_limit=1000).strategy
    assert solve(quadratic(*on_a_grid(3, 4)), Options(threads=1, node_limit=3)).nodes == 3


def test_hard_costs_alone_are_left_to_the_general_search():
    assert "permutation" not in assert_optimal(quadratic(np.zeros((9, 9), int), np.ones((9, 9), int)), 0).strategy


@pytest.mark.parametrize("table", [Table.dense([0, 1, 2], range(27)), Table.dense([0], [0, 1, 2**61])])
def test_the_bound_refuses_wider_tables_and_costs_that_could_overflow(table):
    with pytest.raises(BergeError, match="assignment bound needs"):
        assignment_bound(model_with([3] * 3, table))


def test_a_network_without_variables_costs_its_constant():
    model = model_with([], Table.dense([], [-4]))
    assert assignment_bound(model) == -4
