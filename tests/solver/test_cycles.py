"""Branch and cut on cycles against brute force, and the networks that it is for."""

import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge.errors import CostOverflowError
from berge.functions import Among, Penalty, Target
from berge.model import FORBIDDEN, Model, Table
from berge.polling import Halted
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.presolve import presolve
from berge.solver.presolve.transfer import dense_sizes
from berge.solver.queries.pairwise_bounds import cycle_bound, roof_bound
from berge.solver.queries.solving import solve
from berge.solver.relax.cycles.search import CycleSearch
from support import assert_optimal, networks, optimum, seeds
from support.lattices import frustrated, glass, least_cost, with_variables


def check_search(model, best, meddle=lambda search: None, **settings):
    """Every bound on the way is valid, and the last solution is optimal."""
    search, found = CycleSearch(model, dense_sizes(model.tables, model.sizes()), **settings), None
    while True:
        meddle(search)
        progress = search.step(10_000, 1, found)
        if progress.solution is not None:
            found = progress.solution
            assert model.cost(found.values) == found.cost
        assert progress.nodes <= 1
        if progress.state == "proved":
            assert (math.inf if found is None else found.cost) == best
            return
        assert progress.bound <= best


@pytest.mark.parametrize("is_hasty", [False, True])
@given(seeds)
def test_the_search_is_exact(is_hasty, seed):
    rng = random.Random(seed)
    model = frustrated(rng, rng.choice([1, 1, 7, 2**42 + 1]))
    with pytest.MonkeyPatch.context() as patch:
        if is_hasty:  # it then has to branch
            patch.setattr(tuning, "CYCLES_ROOT_PATIENCE", 0)
            patch.setattr(tuning, "NODE_PATIENCE", 0)
        check_search(model, least_cost(model))


@given(seeds)
def test_presolve_finishes_what_the_fixed_edges_leave(seed):
    rng = random.Random(seed)
    model = frustrated(rng, rng.choice([1, 2**42 + 1]))
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"START": 0, "WORK": 0, "SHRINK": 0.95}.items():
            patch.setattr(tuning, f"REMAINDER_{name}", value)
        patch.setattr(tuning, "CYCLE_SWEEPS", 3)
        check_search(model, least_cost(model), presolve=presolve)


def test_a_search_that_a_limit_cut_short_claims_no_proof(monkeypatch):
    def halted(model):
        raise Halted

    monkeypatch.setattr(tuning, "REMAINDER_START", 0)
    model = glass(random.Random(1), (20, 20))
    search = CycleSearch(model, dense_sizes(model.tables, model.sizes()), presolve=halted)
    with pytest.raises(Halted):
        search.step(1 << 40, 1 << 40, None)
    assert search.step(1 << 40, 1 << 40, None).state == "running"


def test_the_unavoidable_cost_of_a_global_needs_branching_on_its_variables_only():
    model = glass(random.Random(0), (8, 8))
    best = cycle_bound(model)
    model.add(Among((0, 1), (2, 2), (frozenset([1]),) * 2, target=Target(2, 2), penalty=Penalty("step", 10**6)))
    model.add(Table.dense([0], [0, FORBIDDEN]))
    search = CycleSearch(model, dense_sizes(model.tables, model.sizes()))
    progress = search.step(1 << 40, 50, None)
    assert (progress.state, progress.solution.cost) == ("proved", best + 10**6)


@given(seeds)
def test_any_tables_and_globals_are_taken(seed):
    model = networks.network(seed, unit=random.Random(seed).choice([1, 2**40]), n_globals=seed % 3)
    check_search(model, optimum(model))


@given(seeds)
def test_spoilt_floats_leave_the_bounds_valid(seed):
    rng, noise = random.Random(seed), np.random.default_rng(seed)
    model = frustrated(rng, rng.choice([1, 2**42 + 1]))
    shares = [rng.choice([0, 0.1, 1]) for _ in range(12)]

    def spoil(search):
        """At the end, the multipliers start afresh, since the ascent would take long to undo a wild one."""
        if shares:
            share, multipliers = shares.pop(), search.program.multipliers
            wild = noise.choice([0.3, -0.3, 50, 1e9, -1e18, 1e300, math.inf, math.nan], len(multipliers))
            spoilt = np.where(noise.random(len(multipliers)) < share, wild, multipliers)
            search.program.multipliers = spoilt if shares else np.zeros(len(spoilt))

    check_search(model, least_cost(model), spoil)


@given(seeds)
def test_the_bound_is_valid(seed):
    rng = random.Random(seed)
    model = frustrated(rng, rng.choice([1, 2**42 + 1]))
    found = cycle_bound(model)
    assert (math.inf if found is None else found) <= least_cost(model)


@pytest.mark.parametrize("n_values", [2, 3])
def test_a_frustrated_cycle_costs_its_cheapest_edge(n_values):
    model = with_variables([n_values] * 9)
    for x in range(9):
        model.add(Table.dense([x, (x + 1) % 9], (10**12 + x * 10**11) * (np.eye(n_values, dtype=np.int64) ^ (x > 0))))
    assert roof_bound(model) < 10**12 == cycle_bound(model)


def test_edge_cases_of_the_bound():
    model = with_variables([2])
    model.add(Table.dense([0], [FORBIDDEN] * 2))
    assert (cycle_bound(Model()), cycle_bound(model), cycle_bound(with_variables([0]))) == (0, None, None)
    with pytest.raises(CostOverflowError):
        cycle_bound(glass(random.Random(0), (3, 3), largest=2**57))


@pytest.mark.parametrize(
    ("shape", "settings"),
    [
        ((20, 20), {}),
        ((20, 20), {"largest": 1}),
        ((5, 5, 5), {"field": 300}),
        ((12, 12), {"n_values": 3, "field": 250}),
    ],
)
def test_spin_glasses_are_proved_with_little_search(shape, settings):
    outcome = solve(glass(random.Random(1), shape, **settings), Options(threads=1, node_limit=20_000))
    assert outcome.status == "optimal" and "cycles" in outcome.strategy


@pytest.mark.parametrize("seed", range(6))
def test_a_glass_with_other_functions_agrees_with_arc_consistency(seed):
    rng = random.Random(seed)
    model = glass(rng, (6, 6), field=rng.choice([0, 500]), largest=rng.choice([1000, 2**53]))
    for maker in networks.table, networks.table, networks.among:
        model.add(maker(rng, tuple(rng.sample(range(36), 3)), (2, 2, 2), 300))
    expected = solve(model, Options(threads=1, consistency="edgac")).cost
    assert_optimal(model, math.inf if expected is None else expected, presolve=False)
