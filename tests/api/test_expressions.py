"""Expressions and the constraints on lists, against Python's own arithmetic."""

import itertools
import math
import operator
import random
from decimal import Decimal

import numpy as np
import pytest

import berge
from berge import Expression

INF = math.inf
of = Expression.of


def towards_zero(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# Each operator on expressions, and on integers.
PLAIN = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]
PLAIN += [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
OPERATORS = [(2, function, function) for function in PLAIN] + [
    (1, operator.neg, operator.neg),
    (1, abs, abs),
    (1, lambda a: a**2, lambda a: a**2),
    (1, lambda a: a**3, lambda a: a**3),
    (1, operator.invert, operator.not_),
    (1, lambda a: np.int64(2) * a, lambda a: 2 * a),
    (1, lambda a: 3 - a, lambda a: 3 - a),
    (1, lambda a: 5 // a, lambda a: 5 // a),
    (1, lambda a: -5 % a, lambda a: -5 % a),
    (2, operator.and_, lambda a, b: bool(a and b)),
    (2, operator.or_, lambda a, b: bool(a or b)),
    (2, operator.xor, lambda a, b: bool(a) != bool(b)),
    (2, lambda *args: of("div", *args), towards_zero),
    (2, lambda *args: of("mod", *args), lambda a, b: a - b * towards_zero(a, b)),
    (2, lambda *args: of("imp", *args), lambda a, b: bool(not a or b)),
    (3, lambda *args: of("min", *args), min),
    (2, lambda *args: of("max", *args), max),
    (3, lambda *args: of("if", *args), lambda a, b, c: b if a else c),
    (3, lambda *args: of("in", *args), lambda a, *members: a in members),
    (3, lambda *args: of("ne", *args), lambda *args: len(set(args)) == 3),
    (3, lambda *args: of("eq", *args), lambda *args: len(set(args)) == 1),
    (3, lambda *args: sum(args), lambda *args: sum(args)),
]


class Case:
    """A few variables with holes, negative values and values in any order, in random units."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.network = berge.Network(precision=rng.choice([0, 2]), maximize=rng.random() < 0.3)
        self.unit = Decimal(-1 if self.network.maximize else 1).scaleb(-self.network.precision)
        for name in "xyz":
            domains = [range(3), range(2), range(2, -2, -1), rng.sample([-2, 0, 1, 2, 3], rng.randint(1, 3))]
            self.network.add_variable(name, rng.choice(domains))

    def expression(self, depth):
        """An expression, and its value as a function of an assignment."""
        rng, name = self.rng, self.rng.choice("xyz")
        if depth and rng.random() < 0.85:
            arity, build, meaning = rng.choice(OPERATORS)
            args, values = zip(*(self.expression(depth - 1) for _ in range(arity)))
            return build(*args), lambda point: int(meaning(*[value(point) for value in values]))
        number, taken = rng.randint(-2, 3), rng.choice(self.network.variables["xyz".index(name)].values)
        return rng.choice(
            [(Expression(name), operator.itemgetter(name))] * 4
            + [(Expression(number), lambda _: number), (Expression(name, taken), lambda point: point[name] == taken)]
        )

    def items(self, count):
        built, values = zip(*(self.expression(self.rng.choice([0, 0, 1])) for _ in range(count)))
        return built, lambda point: [int(value(point)) for value in values]

    def check(self, meaning, path):
        """`meaning` gives an assignment's cost in units. It must also hold in a file, and after a new variable."""
        network, costs = self.network, []
        berge.write(network, path / "case.xml")
        copy = berge.read(path / "case.xml")
        for each in (network, copy):
            each.add_variable("late", 1)
        for word in itertools.product(*(variable.values for variable in network.variables)):
            point = dict(zip([*"xyz", "late"], word))
            try:
                costs.append(meaning(point))
            except ZeroDivisionError:
                costs.append(INF)
            assert network.cost(point) == copy.cost(point) == (INF if costs[-1] == INF else costs[-1] * self.unit)
        assert berge.solve(network, threads=1).cost == (None if min(costs) == INF else min(costs) * self.unit)
        assert berge.count(network, threads=1) == len(costs) - costs.count(INF)


@pytest.mark.parametrize("seed", range(100))
def test_constraints_and_costs(seed, tmp_path):
    case = Case(seed)
    (hard, holds), (soft, is_met), (cost, value) = (case.expression(depth) for depth in (2, 1 + seed % 2, 2))
    factor = case.rng.randint(-2, 2)
    case.network.add_constraint(hard)
    case.network.add_constraint(soft, weight=3 * case.unit)
    case.network.add_cost(cost, factor * case.unit)
    low, high = case.network.bounds(cost)

    def meaning(point):
        assert low <= value(point) <= high
        return factor * value(point) + 3 * (not is_met(point)) if holds(point) else INF

    case.check(meaning, tmp_path)


def tuples(case):
    (items, values), allowed = case.items(2), case.rng.random() < 0.5
    rows = [[case.rng.choice([None, -1, 0, 1, 2]) for _ in items] for _ in range(case.rng.randint(0, 4))]
    given = np.array(rows) if rows and None not in itertools.chain(*rows) else rows
    case.network.add_tuples(items, given, allowed=allowed)
    return lambda p: any(all(cell in (None, v) for cell, v in zip(row, values(p))) for row in rows) == allowed


def lex(case):
    (first, before), (second, after), strict = case.items(2), case.items(2), case.rng.random() < 0.5
    case.network.add_lex(first, second, strict=strict)
    return lambda p: before(p) < after(p) or (not strict and before(p) == after(p))


def inverse(case):
    second, values = case.items(2)
    case.network.add_inverse(["x", "y"], second)
    return lambda p: values(p) == [p["x"], p["y"]] and {p["x"], p["y"]} == {0, 1}


def precedence(case):
    (items, values), order = case.items(3), case.rng.sample(range(3), 3)
    case.network.add_precedence(items, order)
    return lambda p: all(a in values(p)[: values(p).index(b)] for a, b in itertools.pairwise(order) if b in values(p))


def occurrences(case):
    (items, values), (counts, numbers) = case.items(3), case.items(2)
    case.network.add_occurrences(items, dict(zip([1, 0], counts)))
    return lambda p: numbers(p) == [values(p).count(1), values(p).count(0)]


def n_values(case):
    (items, values), (count, number), excepted = case.items(3), case.expression(0), case.rng.choice([[], [0, 7]])
    case.network.add_n_values(items, count, excepted=excepted)
    return lambda p: len(set(values(p)) - set(excepted)) == number(p)


def matrix_element(case):
    (items, values), (result, value) = case.items(6), case.expression(0)
    case.network.add_element([items[:3], items[3:]], ("x", "y"), result)
    return lambda p: 0 <= p["x"] < 2 and 0 <= p["y"] < 3 and values(p)[3 * p["x"] + p["y"]] == value(p)


def no_overlap(case):
    (starts, times), ((length,), values) = case.items(2), case.items(1)
    case.network.add_no_overlap(starts, [abs(length), 1])
    return lambda p: not times(p)[0] <= times(p)[1] < times(p)[0] + abs(values(p)[0])


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("add", [tuples, lex, inverse, precedence, occurrences, n_values, matrix_element, no_overlap])
def test_lists(add, seed, tmp_path):
    case = Case(seed)
    asked, items = [], case.items
    case.items = lambda count: asked.append(items(count)) or asked[-1]
    holds = add(case)
    case.network.add_cost(Expression("x") - Expression("y") * "z", case.unit)

    def meaning(point):
        for _, values in asked:  # a zero divisor forbids, even where the constraint does not look at it
            values(point)
        return point["x"] - point["y"] * point["z"] if holds(point) else INF

    case.check(meaning, tmp_path)


def test_values_that_are_text():
    network = berge.Network()
    network.add_variables(["mon", "tue"], ["day", "night", "off"])
    network.add_constraint(~Expression("mon", "night") | Expression("tue", "off"))
    network.add_cost(sum(Expression(day, "night") for day in ("mon", "tue")), -5)
    assert (berge.count(network), berge.solve(network).cost) == (7, -5)
    with pytest.raises(berge.ModelError, match="not all integers"):
        network.add_constraint(Expression("mon", "day") + "mon" > 0)


def test_conditions_become_the_kinds_that_methods_look_for():
    network = berge.Network()
    x, y, z = map(Expression, network.add_variables(["x", "y", "z"], 10**9))
    p, q = map(Expression, network.add_variables(["p", "q"], 2))
    network.add_constraint((x + 2 * y <= z - p) & (p | ~q | (x == 3)) & of("ne", x, y, z + 1) & (x * y > 1))
    kinds = [function.kind for function in network._model.functions]
    assert kinds == ["LinearForm", "Clause", "Distinct", "Intension"]


def test_a_long_chain_is_one_sum():
    network = berge.Network()
    first, *others = map(Expression, network.add_variables([f"x{k}" for k in range(3000)], 2))
    for other in others:
        first = first - other
    assert network.bounds(first) == (-2999, 1)


def nested(step, times):
    expression = Expression("x")
    for _ in range(times):
        expression = step(expression)
    return expression


def test_the_deepest_expression_is_solved_and_written(tmp_path):
    network = berge.Network()
    network.add_variables(["x", "y"], 5)
    network.add_constraint(nested(lambda e: abs(e - "y"), 98) == 1)
    berge.write(network, tmp_path / "deep.xml")
    assert berge.solve(network).status == "optimal"
    assert berge.count(network) == berge.count(berge.read(tmp_path / "deep.xml")) == 7


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda n, x: n.add_constraint(0 < x < 2), berge.ModelError, "no truth value"),
        (lambda n, x: n.add_constraint(x + 0.5 > 1), berge.ModelError, "not 0.5"),
        (lambda n, x: n.add_constraint((x > 0) & (x == "w")), berge.ModelError, "no variable 'w'"),
        (lambda n, x: n.add_constraint([x > 0]), berge.ModelError, "must be an integer, a variable or an expression"),
        (lambda n, x: n.add_constraint(x > 0, weight=-1), berge.ModelError, "negative"),
        (lambda n, x: n.add_constraint(x > 0, name=3), berge.ModelError, "name"),
        (lambda n, x: n.add_constraint(Expression("x", 9)), berge.ModelError, "not a value"),
        (lambda n, x: n.add_constraint(x**70 > 0), berge.CostOverflowError, "62 bits"),
        (lambda n, x: n.add_constraint(nested(abs, 2000)), berge.LimitError, "nested over 200"),
        (lambda n, x: n.add_cost(nested(lambda e: e + e, 60)), berge.LimitError, "parts"),
        (lambda n, x: n.add_cost(x, INF), berge.ModelError, "finite"),
        (lambda n, x: n.add_cost(x, 0.5), berge.ModelError, "decimals"),
        (lambda n, x: n.add_cost(x * 2**40, 2**40), berge.CostOverflowError, "62 bits"),
        (lambda n, x: of("sqrt", x), berge.ModelError, "must be one of"),
        (lambda n, x: of("if", x, 1), berge.ModelError, "takes 3 operands, not 2"),
        (lambda n, x: of("min"), berge.ModelError, "at least 1 operand,"),
        (lambda n, x: Expression(x + 1, 2), berge.ModelError, "only a variable"),
        (lambda n, x: n.add_cumulative([x], [x - 1], [1], 1), berge.ModelError, "may be -1"),
        (lambda n, x: n.add_tuples([x, 1], [[1]]), berge.ModelError, "must have 2 items"),
        (lambda n, x: n.add_tuples([x], np.array([[2**62]])), berge.CostOverflowError, "62 bits"),
        (lambda n, x: n.add_tuples([], []), berge.ModelError, "empty"),
        (lambda n, x: n.add_lex([x], [1, 2]), berge.ModelError, "must have 1 items"),
        (lambda n, x: n.add_precedence([x], [1, 1]), berge.ModelError, "distinct"),
        (lambda n, x: n.add_occurrences([x], [1]), berge.ModelError, "must be a dict"),
        (lambda n, x: n.add_element([[1, 2], [3]], (x, x), 1), berge.ModelError, "equally long"),
        (lambda n, x: n.add_element([[1, 2]], (1, x), 1), berge.ModelError, "between 0 and 0"),
        (lambda n, x: n.add_element([[1, 2]], (x, x, x), 1), berge.ModelError, "a row and a column"),
    ],
)
def test_a_refusal_changes_nothing(action, error, message):
    network = berge.Network()
    x = Expression(network.add_variable("x", 3))
    with pytest.raises(error, match=message):
        action(network, x)
    assert "0 tables, 0 global functions" in repr(network)
