import math
import random
import threading
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.errors import CostOverflowError
from berge.model import FORBIDDEN, Model, Table
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.queries.solving import solve
from berge.solver.run.subsolver import Structure
from berge.solver.search.branch_and_bound import BranchAndBound
from support import all_costs, assert_optimal, optimum, seeds
from support.networks import GLOBALS, network
from support.searches import paced, tangle

CONSISTENCIES = ["auto", "nc", "gac", "fdgac", "edgac", "vac", "dual"]
searches = st.sampled_from(["auto", "dfs", "hbfs", "tree"])
approaches = st.sampled_from(["auto", "dag", "flow"])


def dense_network(seed, n=18, size=5):
    """Too hard to be solved at once."""
    rng, model = random.Random(seed), Model()
    for x in range(n):
        model.add_variable(f"x{x}", size)
        for y in range(x):
            model.add(Table.dense([x, y], [rng.randint(0, 9) for _ in range(size * size)]))
    return model


@pytest.mark.parametrize("consistency", CONSISTENCIES)
@given(seed=seeds, search=searches, approach=approaches, presolve=st.booleans(), unit=st.sampled_from([1, 1, 10**9]))
def test_the_optimum_is_that_of_brute_force(consistency, seed, search, approach, presolve, unit):
    model = network(seed, GLOBALS, unit)
    assert_optimal(model, consistency=consistency, search=search, globals=approach, presolve=presolve)


@pytest.mark.parametrize("consistency", ["edgac", "dual"])
@given(seed=seeds, search=searches, bits=st.integers(40, 57))
def test_costs_near_the_limit_are_exact_or_refused(consistency, seed, search, bits):
    model = network(seed, GLOBALS, 2**bits)
    try:
        assert_optimal(model, consistency=consistency, search=search, presolve=False)
    except CostOverflowError:
        assert model.extent()[1] - model.extent()[0] >= 2**59


@given(seed=seeds, search=searches)
def test_methods_that_take_turns_all_the_time_agree(seed, search):
    model = network(seed, GLOBALS, sizes=[3, 2, 3, 2, 2, 3, 2], n_globals=seed % 2, n_tables=10)
    with paced(50):
        assert_optimal(model, search=search, presolve=False)


@given(seed=seeds, presolve=st.booleans())
def test_fixed_values_and_an_upper_bound_narrow_the_search(seed, presolve):
    model, rng = network(seed), random.Random(seed)
    value, top = rng.randrange(model.variables[0].size), rng.randint(0, 40)
    costs = [cost for values, cost in all_costs(model).items() if values[0] == value and cost < top]
    hint = {x: rng.randrange(variable.size) for x, variable in enumerate(model.variables)}
    assert_optimal(model, min(costs, default=math.inf), fixed={0: value}, top=top, hint=hint, presolve=presolve)


@given(seed=seeds, search=searches, nodes=st.integers(0, 12))
def test_a_search_that_is_cut_short_brackets_the_optimum(seed, search, nodes):
    model = network(seed, sizes=[3] * 6, n_tables=10)
    outcome = solve(model, Options(consistency="nc", search=search, presolve=False, node_limit=nodes, threads=1))
    best = optimum(model)
    assert outcome.nodes <= nodes
    assert best == math.inf if outcome.status == "infeasible" else outcome.bound <= best
    assert outcome.cost is None or outcome.cost == model.cost(outcome.indices) >= best


def test_the_hint_is_the_first_solution():
    model, seen = dense_network(1), []
    solve(model, Options(hint=dict.fromkeys(range(18), 3), presolve=False, observer=lambda o: seen.append(o) or o.cost))
    assert seen[-1].indices == (3,) * 18


@pytest.mark.parametrize("limit", [{"node_limit": 0}, {"node_limit": 1}, {"time_limit": 0}])
@given(seed=seeds, presolve=st.booleans())
def test_a_complete_and_feasible_hint_is_a_solution_whatever_the_limits(limit, seed, presolve):
    model = network(seed, GLOBALS)
    values, cost = random.Random(seed).choice(sorted(all_costs(model).items()))
    seen = []
    outcome = solve(model, Options(hint=dict(enumerate(values)), presolve=presolve, observer=seen.append, **limit))
    if cost < math.inf:
        assert (seen[0].cost, seen[0].indices) == (cost, values)
        assert outcome.bound <= optimum(model) <= outcome.cost <= cost
    assert outcome.cost is None or outcome.cost == model.cost(outcome.indices)


def test_a_hint_that_breaks_the_fixed_values_or_the_upper_bound_is_no_solution():
    model, hint = dense_network(1), dict.fromkeys(range(18), 3)
    assert solve(model, Options(hint=hint, fixed={0: 1}, node_limit=0)).cost is None
    assert solve(model, Options(hint=hint, top=model.cost([3] * 18), node_limit=0)).cost is None


def test_a_hint_too_dear_for_the_engine_is_not_called_optimal():
    model = Model()
    model.add_variable("x", 3)
    model.add(Table.dense([0], [0, 2**61, 2**60]))
    model.add(Table.dense([0], [FORBIDDEN, 0, 0]))
    with pytest.raises(CostOverflowError):
        solve(model, Options(hint={0: 1}))


def test_tree_search_takes_over_where_the_network_is_a_chain_of_hard_parts():
    model, part = Model(), tangle(9)
    for k in range(12):
        for _ in range(9 if k == 0 else 8):
            model.add_variable(f"x{len(model.variables)}", 4)
        for table in part.tables:
            model.add(Table.dense([8 * k + x for x in table.scope], table.costs))
    outcome = solve(model, Options("edgac", threads=1, presolve=False, node_limit=200_000))
    assert outcome.status == "optimal" and "tree" in outcome.strategy
    assert outcome.cost == solve(model, Options(threads=1)).cost


@pytest.mark.parametrize("search", ["hbfs", "tree"])
def test_ctrl_c_returns_the_best_solution_and_the_bound(search):
    def press(outcome):
        if outcome.cost is not None:
            raise KeyboardInterrupt

    outcome = solve(dense_network(2, 30), Options(search=search, observer=press, threads=1))
    assert outcome.interrupted and outcome.status == "feasible" and outcome.bound < outcome.cost


def test_limits_stop_a_search_that_would_not_end():
    model, stop = dense_network(3, 60), threading.Event()
    assert solve(model, Options(time_limit=0.05)).status in ("feasible", "unknown")
    outcome = solve(model, Options(gap=0.9))
    assert outcome.status == "feasible" and outcome.cost - outcome.bound <= 0.9 * outcome.cost
    stop.set()
    assert solve(model, Options(stop=stop)).interrupted


def test_one_thread_and_one_seed_give_the_same_nodes():
    runs = [solve(dense_network(4, 15), Options(threads=1, seed=7)) for _ in range(2)]
    assert runs[0].nodes > 100
    assert (runs[0].nodes, runs[0].indices, runs[0].strategy) == (runs[1].nodes, runs[1].indices, runs[1].strategy)


@pytest.mark.parametrize("memory", [0, 2000])
def test_without_room_for_open_nodes_the_search_goes_on_depth_first(memory):
    model = dense_network(5, 11)
    assert_optimal(model, solve(model, Options(search="dfs")).cost, search="hbfs", memory_limit=memory)


def test_a_network_whose_solutions_all_overflow_is_refused():
    model = Model()
    model.add_variable("x", 2)
    model.add(Table.dense([0], [0, 2**61]))
    model.add(Table.dense([0], [FORBIDDEN, 0]))
    with pytest.raises(CostOverflowError):
        solve(model, Options())


def test_a_thread_that_runs_out_of_nodes_does_not_take_a_lowered_top_for_an_overflow():
    model = tangle(12)
    model.add(Table.dense([0], [0, 0, 0, 2**61]))
    best = solve(model, Options(threads=1)).cost
    with paced(100):
        assert_optimal(model, best, consistency="nc", search="hbfs", presolve=False, threads=4)


def test_where_nodes_are_dear_a_greedy_dive_gives_the_first_solution(monkeypatch):
    model = dense_network(6, n=12, size=40)
    assert solve(model, Options(node_limit=14, presolve=False)).cost is None
    monkeypatch.setattr(tuning, "DEAR_DIVE", 0)
    assert solve(model, Options(node_limit=14, presolve=False)).status == "feasible"


@given(seed=seeds, consistency=st.sampled_from(["auto", "dual"]), candidates=st.sampled_from([1, 3]))
def test_dives_that_take_the_variables_in_order_keep_the_optimum(seed, consistency, candidates):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "DEAR_DIVE", 1)
        patch.setattr(tuning, "DIVE_CANDIDATES", candidates)
        assert_optimal(network(seed, GLOBALS), consistency=consistency, presolve=False)


def test_many_variables_get_a_solution_from_the_first_dive():
    rng, model, n = random.Random(1), Model(), 3000
    for x in range(n):
        model.add_variable(f"x{x}", 3)
    for _ in range(4 * n):
        model.add(Table.dense(rng.sample(range(n), 2), [rng.randint(0, 9) for _ in range(9)]))
    outcome = solve(model, Options(threads=1, node_limit=n))
    assert outcome.status == "feasible" and outcome.nodes <= n


def test_a_slight_lead_at_the_root_does_not_displace_cheap_nodes(monkeypatch):
    monkeypatch.setattr("berge.solver.portfolio.portfolio.recognise", lambda *arguments: Structure([]))
    rng, model = random.Random(2), Model()
    for x in range(100):  # a maximum clique
        model.add(Table.dense([model.add_variable(f"x{x}", 2)], [1, 0]))
        for y in range(x):
            if rng.random() < 0.25:
                model.add(Table.dense([x, y], [0, 0, 0, FORBIDDEN]))
    outcome = solve(model, Options(threads=1))
    assert outcome.status == "optimal" and "edgac" in outcome.strategy


def test_dual_ascent_gets_little_work_while_it_is_merely_level(monkeypatch):
    rng, model, spent = random.Random(1), Model(), Counter()
    for x in range(40):  # a maximum cut
        model.add_variable(f"x{x}", 2)
        for y in range(x):
            if rng.random() < 0.3:
                model.add(Table.dense([x, y], [1, 0, 0, 1]))
    step = BranchAndBound.step

    def counted(search, *arguments):
        progress = step(search, *arguments)
        spent[search.config.consistency] += progress.work
        return progress

    monkeypatch.setattr(BranchAndBound, "step", counted)
    monkeypatch.setattr("berge.solver.portfolio.portfolio.recognise", lambda *arguments: Structure([]))
    monkeypatch.setattr("berge.solver.portfolio.soft_methods.SoftMethods._structures", lambda self: [])
    assert solve(model, Options(threads=1)).status == "optimal"
    assert 0 < spent["dual"] < spent["edgac"] / 3
