"""Facility location against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge import formats
from berge.errors import BergeError
from berge.model import FORBIDDEN, Table
from berge.model.fingerprint import fingerprint
from berge.model.small_tables import with_small_tables_dense
from berge.solver.options import Options
from berge.solver.pairwise.location.problem import find_location
from berge.solver.pairwise.location.search import LocationSearch
from berge.solver.pairwise.location.tabu import FlipTabu
from berge.solver.queries.pairwise_bounds import location_bound
from berge.solver.queries.solving import solve
from berge.solver.run.subsolver import Incumbent
from support import assert_optimal, seeds
from support.assignments import assert_proves, least_cost, location
from support.writing import model_with


def warehouses(n_sites, n_clients, price=1500):
    """A network, and the costs of serving. They are so even that the linear relaxation leaves a gap."""
    costs = np.random.default_rng(0).integers(1000, 2000, (n_clients, n_sites))
    model = model_with([2] * n_sites + [n_sites] * n_clients, *(Table.dense([s], [0, price]) for s in range(n_sites)))
    for client, row in enumerate(costs, n_sites):
        model.add(Table.dense([client], row))
        for site in range(n_sites):
            model.add(Table.sparse([site, client], [[0, site]], [FORBIDDEN], 0))
    return model, costs


@given(seeds, st.booleans())
def test_the_search_proves_the_optimum(seed, guided):
    model, candidates = location(seed)
    assert_proves(LocationSearch(find_location(model), seed, guided), model, least_cost(model, candidates))


@given(seeds)
def test_fixing_keeps_the_optimum_when_the_upper_bound_is_just_above_it(seed):
    model, candidates = location(seed)
    if (optimum := least_cost(model, candidates)) < math.inf:
        assert_proves(LocationSearch(find_location(model), guided=False), model, optimum, Incumbent(optimum + 1, []))


@given(seeds)
def test_spoilt_prices_change_no_answer(seed):
    (model, candidates), rng = location(seed), random.Random(seed)
    problem = find_location(model)
    search, prices = LocationSearch(problem, guided=False), [math.nan, math.inf, -math.inf, 1e30, -5, 0, 3, 2.0**45]
    assert_proves(
        search,
        model,
        least_cost(model, candidates),
        meddle=lambda: search.set_prices(rng.choices(prices, k=problem.n_clients)),
    )


@given(seeds)
def test_the_root_bound_is_valid(seed):
    model, candidates = location(seed)
    bound, optimum = location_bound(model), least_cost(model, candidates)
    assert optimum == math.inf if bound is None else bound <= optimum


@given(seeds)
def test_tabu_search_finds_the_optimum_and_states_its_cost(seed):
    model, candidates = location(seed)
    found, optimum = FlipTabu(find_location(model), seed).step(10**6, 0, None).solution, least_cost(model, candidates)
    assert optimum == math.inf if found is None else model.cost(found.indices) == found.cost == optimum


@pytest.mark.parametrize("suffix", ["wcsp", "cfn"])
def test_a_solve_finds_the_structure_and_honours_its_options(suffix, tmp_path):
    model, costs = warehouses(12, 40)
    formats.write(model, tmp_path / f"file.{suffix}")
    model = formats.read(tmp_path / f"file.{suffix}")
    choices = (list(sites) for k in range(1, 13) for sites in itertools.combinations(range(12), k))
    optimum = min(int(costs[:, sites].min(1).sum()) + 1500 * len(sites) for sites in choices)
    outcome = assert_optimal(model, optimum)
    assert "location" in outcome.strategy and 0.98 * optimum < location_bound(model) <= optimum
    assert_optimal(model, optimum, seed=3, fixed={20: outcome.indices[20]}, known_optimum=outcome.indices)
    assert_optimal(model, math.inf, top=optimum)


def test_the_search_keeps_to_a_node_limit():
    assert solve(warehouses(60, 60)[0], Options(threads=1, node_limit=2)).nodes == 2


@pytest.mark.parametrize(
    "tables",
    [
        [Table.dense([2, 3], range(9))],
        [Table.dense([0, 1, 2], range(12))],
        [Table.sparse([site, 2], [[0, 0]], [1], 0) for site in (0, 1)],
        [Table.dense([2], [0, 1, 2**59])],
        [Table.dense([2], [0, 1, 1 - 2**62])] * 3,
    ],
)
def test_the_bound_refuses_other_structures_and_costs_that_could_overflow(tables):
    with pytest.raises(BergeError, match="location bound needs"):
        location_bound(model_with([2, 2, 3, 3], *tables))


def test_a_network_without_variables_costs_its_constant():
    assert location_bound(model_with([], Table.dense([], [-4]))) == -4


def test_a_large_file_stores_only_the_exceptions_and_can_keep_its_fingerprint(tmp_path):
    formats.write(warehouses(60, 60)[0], tmp_path / "file.wcsp")
    model = formats.read(tmp_path / "file.wcsp")
    assert len(model.tables.costs) < 60 * 60 * 120 / 4
    dense, expanded = model.emptied(), model.emptied()
    for table in model.tables:
        dense.add(Table.dense(table.scope, table.to_array(model.sizes_of(table.scope))))
    expanded.add(with_small_tables_dense(model.tables, model.sizes()))
    assert fingerprint(expanded) == fingerprint(dense)
