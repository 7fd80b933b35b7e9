"""Whole constraints and linear costs, against their meanings on users' values."""

import itertools
import math
import random
from decimal import Decimal

import pytest
from hypothesis import given, settings

import berge
from support import seeds

INF = math.inf
few = settings(max_examples=settings().max_examples // 2)


class Case:
    """A few variables with holes, negative values and values in any order, in random units."""

    def __init__(self, seed, pool=(-2, 0, 1, 2, 3), n=4):
        self.rng = rng = random.Random(seed)
        self.network = berge.Network(precision=rng.choice([0, 2]), maximize=rng.random() < 0.3)
        self.unit = Decimal(-1 if self.network.maximize else 1).scaleb(-self.network.precision)
        domains = [rng.choice([range(3), range(2, -1, -1), rng.sample(pool, rng.randint(1, 3))]) for _ in range(n)]
        self.names = [self.network.add_variable(f"x{k}", values) for k, values in enumerate(domains)]

    def operands(self, count, least=-2):
        """Names and constants that are never below `least`."""
        names = [variable.name for variable in self.network.variables if min(variable.values) >= least]
        return [self.rng.choice([*names, self.rng.randint(least, 3), 1]) for _ in range(count)]

    def check(self, meaning):
        """`meaning` gives a cost in units, from a function that gives an operand's value. The solver must agree."""
        network, costs = self.network, []
        for word in itertools.product(*(variable.values for variable in network.variables)):
            values = dict(zip((variable.name for variable in network.variables), word))
            costs.append(meaning(lambda operand, values=values: values.get(operand, operand)))
            assert network.cost(values) == (INF if costs[-1] == INF else costs[-1] * self.unit), word
        assert berge.solve(network, threads=1).cost == (None if min(costs) == INF else min(costs) * self.unit)
        assert berge.count(network, threads=1) == len(costs) - costs.count(INF)

    def check_hard(self, holds):
        """With a linear cost, so that there is an optimum to find."""
        factors = [self.rng.randint(-3, 3) for _ in self.names]
        self.network.add_linear_cost(self.names, [factor * self.unit for factor in factors])
        self.check(lambda of: sum(k * of(x) for k, x in zip(factors, self.names)) if holds(of) else INF)


@few
@given(seeds)
def test_cumulative(seed):
    case = Case(seed)
    starts, lengths, heights, (capacity,) = (
        case.operands(3),
        case.operands(3, 0),
        case.operands(3, 0),
        case.operands(1, 0),
    )
    case.network.add_cumulative(starts, lengths, heights, capacity)
    tasks = list(zip(starts, lengths, heights))
    case.check_hard(
        lambda of: all(
            sum(of(h) for s, d, h in tasks if of(s) <= time < of(s) + of(d)) <= of(capacity) for time in range(-2, 7)
        )
    )


@few
@given(seeds)
def test_no_overlap(seed):
    case, axes, ignored = Case(seed), 1 + seed % 2, seed % 3 > 0
    starts, lengths = ([tuple(case.operands(axes, least)) for _ in range(3)] for least in (-2, 0))
    given = ([box if axes > 1 else box[0] for box in boxes] for boxes in (starts, lengths))
    case.network.add_no_overlap(*given, zero_ignored=ignored)

    def holds(of):
        boxes = [[(of(s), of(d)) for s, d in zip(*box)] for box in zip(starts, lengths)]
        boxes = [box for box in boxes if not ignored or all(d for _, d in box)]
        pairs = itertools.combinations(boxes, 2)
        return all(any(s + d <= t or t + e <= s for (s, d), (t, e) in zip(*pair)) for pair in pairs)

    case.check_hard(holds)


@few
@given(seeds)
def test_element(seed):
    case = Case(seed)
    items, index, (result,) = case.operands(3), case.rng.choice([*case.names, 2]), case.operands(1)
    case.network.add_element(items, index, result)
    case.check_hard(lambda of: 0 <= of(index) < 3 and of(items[of(index)]) == of(result))


@few
@given(seeds)
def test_circuit(seed):
    case, optional, by_name = Case(seed, n=0), seed % 2 == 1, seed % 3 == 0
    names = list("abcd")
    for name in names:
        case.network.add_variable(name, case.rng.sample(names if by_name else range(-1, 5), 4))
    nodes = names if by_name or case.rng.random() < 0.7 else [*names[:3], 0]
    case.network.add_circuit(nodes, optional=optional)

    def meaning(of):
        following = [names.index(of(node)) if by_name else of(node) for node in nodes]
        for size in (2, 3, 4) if optional else (4,):
            for tour in itertools.permutations(range(4), size):
                arcs = dict(zip(tour, tour[1:] + tour[:1]))
                if following == [arcs.get(k, k) for k in range(4)]:
                    return 0
        return INF

    case.check(meaning)


@few
@given(seeds)
def test_clause(seed):
    case = Case(seed, ("a", "b", 1, 5), n=2)
    network, rng, price = case.network, case.rng, case.rng.choice([INF, 3])
    flags = [network.add_variable(name, rng.choice([2, [1, 0], [0], [1]])) for name in "pq"]
    literals = [*flags, *((variable.name, value) for variable in network.variables for value in variable.values)]
    positive, negative = (rng.sample(literals, rng.randint(0, 2)) for _ in range(2))
    network.add_clause(positive, negative, weight=INF if price == INF else price * case.unit)

    def meaning(of):
        true = [k for k in literals if (of(k) == 1 if k in flags else of(k[0]) == k[1])]
        return 0 if any(k in true for k in positive) or any(k not in true for k in negative) else price

    case.check(meaning)


def test_linear_costs_add_up_in_the_units_of_the_network():
    network = berge.Network(precision=2, maximize=True)
    x, y = network.add_variables(["x", "y"], range(-3, 5))
    network.add_linear_cost([x, y, x], [0.25, -2, 1])
    network.add_linear_cost([y])
    assert network.cost({"x": 2, "y": 3}) == Decimal("-0.5")
    result = berge.solve(network)
    assert (result.cost, result.assignment) == (8, {"x": 4, "y": -3})


def test_an_integer_is_a_constant_and_an_item_of_variables_is_a_variable():
    network = berge.Network()
    network.add_variables(["x", "i"], 9)
    network.add_element([0, network.variables[0]], "i", 1, name="pick")
    assert [solution.assignment for solution in berge.solutions(network)] == [{"x": 1, "i": 1}]
    network.add_clause(negative=[("x", 1)], name="not one")
    assert [member.name for member in berge.explain(network).functions] == ["pick", "not one"]


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("cumulative", (["x", "y"], [1], [1, 1], 2), "the lengths must have 2 items, not 1"),
        ("cumulative", (["x"], [-1], [1], 2), "a length must be at least 0, not -1"),
        ("cumulative", (["x"], [1], ["signed"], 2), "a height must be at least 0, but 'signed' may be -1"),
        ("cumulative", (["x"], [1], [1], 2.5), "the capacity must be an integer, a variable or an expression, not 2.5"),
        ("cumulative", (["x"], [True], [1], 2), "a length must be an integer, not True"),
        ("cumulative", (["word"], [1], [1], 2), "the values of 'word' are not all integers"),
        ("cumulative", (["x"], [2**62], [1], 2), "does not fit in 62 bits"),
        ("no_overlap", (["x", "z"], [1, 1]), "there is no variable 'z'"),
        ("no_overlap", ([("x", "y"), ("y", 0)], [1, 1]), "the same number of axes"),
        ("no_overlap", ([()], [()]), "and at least one"),
        ("no_overlap", ({"x", "y"}, [1, 1]), "a set has no order"),
        ("element", ([], "x", "y"), "at least one item"),
        ("element", ([1, 2], 2, "y"), "the index must be between 0 and 1, not 2"),
        ("circuit", (["x"],), "at least 2 nodes"),
        ("circuit", (["x", "x"],), "twice in one scope"),
        ("circuit", (["x", 2],), "a successor must be between 0 and 1, not 2"),
        ("circuit", (["x", "word"],), "the value 'a' of 'word' names no variable of the circuit"),
        ("clause", (["x"],), "'x' is no 0/1 variable"),
        ("clause", ([("x", 7)],), "7 is not a value of the variable 'x'"),
        ("clause", ([], [-1]), r"a literal must be a 0/1 variable or \(variable, value\), not -1"),
        ("clause", ("x",), "must be a list"),
        ("linear_cost", (["x"], [0.5]), "more than 0 decimals"),
        ("linear_cost", (["x"], [INF]), "a coefficient must be finite"),
        ("linear_cost", (["x"], [2**61]), "do not fit in 62 bits"),
        ("linear_cost", (["x"], {"x": 1}), "must be a list"),
    ],
)
def test_bad_arguments_are_refused_and_change_nothing(method, arguments, message):
    network = berge.Network()
    network.add_variables(["x", "y"], 3)
    network.add_variable("signed", [-1, 1])
    network.add_variable("word", ["a", "b"])
    with pytest.raises(berge.ModelError, match=message):
        getattr(network, f"add_{method}")(*arguments)
    assert "0 tables, 0 global functions" in repr(network)
