import itertools
import math
import random
from decimal import Decimal

import pytest
from hypothesis import given

import berge
from berge.api.network import model_of
from support import networks, seeds

INF = math.inf


def random_network(seed, **keywords):
    return berge.Network._of(networks.network(seed, **keywords))


def assignments(network):
    names = [variable.name for variable in network.variables]
    return [dict(zip(names, values)) for values in itertools.product(*(each.values for each in network.variables))]


def costs(network, names):
    return {tuple(each.assignment[name] for name in names): each.cost for each in berge.solutions(network)}


@given(seeds)
def test_a_weighted_sum_has_the_weighted_costs(seed):
    rng = random.Random(seed)
    first, second = (random_network(rng, sizes=[rng.randint(2, 3) for _ in range(4)]) for _ in range(2))
    second = second.renamed(rng.sample(["x0", "x1", "x2", "x3", "new"], 4))
    model_of(first).top = model_of(second).top = None
    weight = rng.choice([1, 3, 0, -2, Decimal("0.5"), Decimal("-1.5")])
    total = berge.Network(precision=1, maximize=rng.random() < 0.3)
    total.add_network(first, -1 if total.maximize else 1)
    total.add_network(second, weight)
    names, expected = list(dict.fromkeys(each.name for each in (*first.variables, *second.variables))), {}
    for a, b in itertools.product(assignments(first), assignments(second)):
        if a | b == b | a and INF not in (pair := (first.cost(a), second.cost(b))):
            expected[tuple((a | b)[name] for name in names)] = (
                -pair[0] if total.maximize else pair[0]
            ) + weight * pair[1]
    assert costs(total, names) == expected
    assert berge.solve(total, threads=1).cost == (max if total.maximize else min)(expected.values(), default=None)


@given(seeds)
def test_dropping_the_ub_forbids_only_what_it_forbade(seed):
    other, total = random_network(seed), berge.Network()
    model_of(other).top = seed % 12
    total.add_network(other)
    assert total.ub is None
    assert all(total.cost(each) == other.cost(each) or other.cost(each) == INF for each in assignments(other))


def test_a_cost_that_reaches_the_ub_alone_forbids_under_any_weight():
    other, total = berge.Network(ub=10), berge.Network()
    other.add_table([other.add_variable("x", 3)], [1, 9, 10])
    other.add_among([other.add_variable("y", 2)], [0], 1, weight=10)
    total.add_network(other, -1)
    assert costs(total, "xy") == {(0, 0): -1, (1, 0): -9}


def test_whole_constraints_and_their_costs_are_carried():
    other, total = berge.Network(), berge.Network(maximize=True)
    other.add_no_overlap(other.add_variables(["a", "b"], range(10**8)), [5, 7])
    other.add_linear_cost(["a", "b"], [2, 1])
    total.add_variable("first", 1)
    total.add_network(other, -3)
    assert berge.solve(total).cost == -15
    small = berge.Network()
    small.add_linear_cost([small.add_variable("x", [2, 4])])
    halved = berge.Network()
    halved.add_network(small.renamed(["y"], [["two", "four"]]), 0.5)
    assert costs(halved, "y") == {("two",): 1, ("four",): 2}


def test_rounding_is_asked_for():
    other, total = berge.Network(), berge.Network()
    other.add_table([other.add_variable("x", 2)], [1, 5])
    with pytest.raises(berge.ModelError, match="decimals"):
        total.add_network(other, 1 / 3)
    with pytest.raises(berge.CostOverflowError):
        total.add_network(other, 2**61)
    assert not total.variables
    total.add_network(other, 1 / 3, rounded=True)
    total.add_network(total)
    assert costs(total, "x") == {(0,): 0, (1,): 4}


def test_only_some_functions():
    other, middle, part = berge.Network(), berge.Network(), berge.Network()
    other.add_all_different(other.add_variables(["x", "y"], [0, 1, 2]), weight=7)
    other.add_table([other.add_variable("z", 2)], [0, 1])
    middle.add_variable("x", [2, 1])
    middle.add_network(other)
    assert sorted(map(sorted, middle.scopes())) == [["x", "y"], ["x", "y"], ["z"]]  # with the table that matches values
    part.add_network(middle, only=lambda scope: "y" not in scope)
    assert [each.name for each in part.variables] == ["z"] and costs(part, "z") == {(0,): 0, (1,): 1}


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda network: network.add_network(None), "must be a Network"),
        (lambda network: network.add_network(network, INF), "finite"),
        (lambda network: network.add_network(network, only=["x"]), "function"),
        (lambda network: network.add_network(network.renamed(values=[["a", "b"], 2])), "no value of 'x' in common"),
        (lambda network: network.renamed(["a", "a"]), "twice"),
        (lambda network: network.renamed(["a"]), "2 items"),
        (lambda network: network.renamed(values=[2, 3]), "'y' has 2 values"),
    ],
)
def test_mistakes(mistake, words):
    network = berge.Network()
    network.add_variables(["x", "y"], 2)
    with pytest.raises(berge.ModelError, match=words):
        mistake(network)


@given(seeds)
def test_propagation_keeps_every_solution(seed):
    network, ub = random_network(seed), [None, 5, 15][seed % 3]
    found = berge.propagate(network, ub=ub, fixed={"x0": 0})
    for each in assignments(network):
        if each["x0"] == 0 and (cost := network.cost(each)) < (INF if ub is None else ub):
            assert found.bound <= cost and all(value in found.domains[name] for name, value in each.items())
            assert berge.propagate(network, fixed=each).bound == cost
    for each in assignments(network)[:5]:
        assert (berge.propagate(network, fixed=each) is None) == (network.cost(each) == INF)


def test_propagation_removes_values():
    network = berge.Network(maximize=True)
    network.add_table(network.add_variables(["x", "y"], ["a", "b", "c"]), lambda x, y: 3 if x < y else 0)
    assert berge.propagate(network, ub=0) == berge.Propagation(3, {"x": ("a", "b"), "y": ("b", "c")})
    assert berge.propagate(network, ub=3) is None
