"""Solving, bounding and enumerating from Python, against brute force."""

import gc
import math
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings

import berge
from berge.model import Units
from support import ROOT, all_costs, networks, seeds

INF = math.inf


def random_network(seed):
    """A network in random units, and the inner cost of each of its solutions."""
    model = networks.network(seed, sizes=[random.Random(seed + k).randint(1, 3) for k in range(4)])
    model.units = Units(seed % 3, seed % 4 == 0)
    return berge.Network._of(model), {values: cost for values, cost in all_costs(model).items() if cost < INF}


def colouring(n, seed=0, colours=("red", "green", "blue")):
    rng = np.random.default_rng(seed)
    network = berge.Network(precision=1)
    names = network.add_variables([f"v{k}" for k in range(n)], colours)
    pairs = np.column_stack(np.triu_indices(n, 1))
    network.add_tables(pairs, rng.integers(0, 50, (len(pairs), len(colours), len(colours))) / 10)
    network.add_among(names, ["red"], 1, 2, weight=1.5)
    return network


@given(seed=seeds)
def test_solve_answers_in_the_users_names_and_units(seed):
    network, costs = random_network(seed)
    before = repr(network)
    result = berge.solve(network, hint={"x0": 0})
    assert repr(network) == before
    if not costs:
        assert (result.status, result.cost, result.bound, result.assignment) == ("infeasible", None, None, None)
        return
    optimum = network._model.units.outer(min(costs.values()))
    assert (result.status, result.cost, result.bound) == ("optimal", optimum, optimum)
    assert network.cost(result.assignment) == network.cost(result.indices) == optimum
    bound = berge.bound(network)
    assert bound >= optimum if network.maximize else bound <= optimum


@pytest.mark.parametrize("decomposed", [False, True])
@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds)
def test_solutions_count_and_best(decomposed, seed):
    network, costs = random_network(seed)
    outer, asked = network._model.units.outer, {"presolve": seed % 5 > 0}
    if costs and seed % 2:
        top = random.Random(seed).choice(list(costs.values())) + 1
        asked |= {"ub": outer(top), "fixed": {"x1": 0}}
        costs = {values: cost for values, cost in costs.items() if cost < top and values[1] == 0}
    if decomposed:
        network = berge.decompose(network, split_tables=True)
    found = sorted((solution.indices[:4], solution.cost) for solution in berge.solutions(network, **asked))
    assert found == sorted((values, outer(cost)) for values, cost in costs.items())
    assert berge.count(network, **asked) == len(costs)
    best = berge.best(network, 3, **asked)
    assert [solution.cost for solution in best] == [outer(cost) for cost in sorted(costs.values())[:3]]
    assert len({solution.indices[:4] for solution in best}) == len(best)
    assert all(network.cost(solution.assignment) == solution.cost for solution in best)


def test_solutions_stream_from_a_snapshot():
    network = berge.Network()
    names = network.add_variables([f"x{k}" for k in range(80)], ["no", "yes"])
    network.add_among(names, ["yes"], 10, 70)
    stream = berge.solutions(network)
    network.add_table([], INF)
    assert len({next(stream).indices for _ in range(50)}) == 50


@pytest.mark.parametrize("approach", ["auto", "dag", "network"])
def test_users_own_functions_are_solved(approach):
    rising = berge.Network()
    rising.add_automaton(
        rising.add_variables(["a", "b", "c"], [1, 4, 6]), [0], [0, 1], [(0, 1, 0), (0, 4, 1, 2), (1, 6, 1)]
    )
    network = berge.Network()
    scope = [*network.add_variables(["x", "y", "z"], [1, 4, 6]), network.add_variable("w", [6, 9, 1])]
    network.add_subnetwork(scope[:3], berge.decompose(rising, relax=5))
    network.add_grammar(scope, [("S", [1, "S", 6]), ("S", [4, "S"], 1), ("S", [])], weight=3)
    network.add_automaton(scope, ["p"], ["p"], [("p", v, "p", v % 4) for v in (1, 4, 6, 9)])
    costs = sorted(all_costs(network._model).values())
    assert berge.solve(network, globals=approach).cost == costs[0]
    assert [solution.cost for solution in berge.best(network, 10, globals=approach)] == costs[:10]


def test_fixed_values_and_ub():
    network = colouring(5)
    costs = all_costs(network._model)
    optimum = Decimal(min(cost for values, cost in costs.items() if values[2] == 2)) / 10
    result = berge.solve(network, fixed={"v2": "blue"})
    assert (result.cost, result.assignment["v2"]) == (optimum, "blue")
    assert berge.solve(network, fixed={"v2": "blue"}, ub=optimum).status == "infeasible"
    assert berge.solve(network, fixed={"v2": "blue"}, ub=optimum + Decimal("0.01")).cost == optimum


def test_a_callback_sees_solutions_and_stops_the_search():
    network, seen = colouring(60), []

    def stop_at_once(progress):
        seen.append(progress)
        return progress.assignment is not None

    result = berge.solve(network, callback=stop_at_once, threads=1)
    assert (result.status, result.interrupted) == ("feasible", False)
    assert result.bound < result.cost <= seen[-1].cost == network.cost(seen[-1].assignment)


def test_an_exception_in_the_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        berge.solve(colouring(60), callback=lambda _: 1 / 0)


def test_a_gap_stops_early():
    result = berge.solve(colouring(60), gap=0.9, threads=1)
    assert result.status == "feasible"
    assert result.cost - result.bound <= Decimal("0.9") * result.cost


@pytest.mark.parametrize("limit", [{"node_limit": 5}, {"time_limit": 0.05}])
def test_a_limit_leaves_a_bound_but_no_partial_list(limit):
    network = colouring(60)
    result = berge.solve(network, **limit)
    assert result.status in ("feasible", "unknown")
    assert result.bound is not None
    for ask in (
        lambda *a, **k: berge.count(*a, ub=network.cost([0] * 60), **k),
        lambda *a, **k: berge.best(*a, 2, **k),
        lambda *a, **k: list(berge.diverse(*a, 2, 1, **k)),
    ):
        with pytest.raises(berge.LimitError):
            ask(network, **limit)


def test_threads_may_share_a_network():
    network = colouring(9)
    with ThreadPoolExecutor(4) as pool:
        costs = set(pool.map(lambda seed: berge.solve(network, seed=seed).cost, range(8)))
    assert costs == {berge.solve(network).cost}


@pytest.mark.parametrize(
    "wrong",
    [
        {"timeout": 1},
        {"time_limit": -1},
        {"time_limit": "soon"},
        {"threads": 0},
        {"threads": 1.5},
        {"gap": math.nan},
        {"consistency": "best"},
        {"presolve": "no"},
        {"hint": {"v0": "pink"}},
        {"fixed": {"nobody": "red"}},
        {"fixed": [0]},
        {"ub": "low"},
        {"callback": 3},
        {"checkpoint": 3},
    ],
)
def test_bad_options_raise_our_own_error(wrong):
    with pytest.raises(berge.ModelError):
        berge.solve(colouring(3), **wrong)


def test_memory_is_flat_over_many_rounds():
    def held_after(rounds):
        for seed in range(rounds):
            berge.solve(colouring(6, seed % 10))
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    held_after(10)  # imports and caches
    tracemalloc.start()
    try:
        early = held_after(20)
        assert held_after(100) - early < 100 * 300  # a network and its engine take many kilobytes
    finally:
        tracemalloc.stop()


def test_limits_may_be_any_numbers():
    network = berge.read(ROOT / "instances/roster.cfn")
    result = berge.solve(network, time_limit=np.float32(60), gap=Decimal(0), node_limit=10**30)
    assert (result.status, result.cost) == ("optimal", 7)


def test_a_checkpoint_carries_a_search_on(tmp_path):
    network, saved = berge.read(ROOT / "instances/car-10-1.wcsp"), tmp_path / "search"
    assert berge.solve(network, checkpoint=saved, search="hbfs", node_limit=2).status != "optimal"
    assert berge.solve(network, checkpoint=saved).cost == 18
    again = berge.solve(network, checkpoint=saved)
    assert (again.status, again.cost) == ("optimal", 18)
    with pytest.raises(berge.FormatError, match="another network"):
        berge.solve(berge.read(ROOT / "instances/roster.cfn"), checkpoint=saved)


def test_a_cluster_gives_the_optimum():
    pytest.importorskip("distributed")
    result = berge.solve(berge.read(ROOT / "instances/car-10-1.wcsp"), cluster="local", threads=1)
    assert (result.status, result.cost) == ("optimal", 18)
