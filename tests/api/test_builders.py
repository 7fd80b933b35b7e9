"""Each builder against its meaning, written directly on users' values."""

import itertools
import math
import random
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings

import berge
from berge.decomposition import decompose
from support import all_costs, optimum, seeds
from support.elimination import least_costs

INF = math.inf


class Case:
    """A few variables whose domains list their values in any order, in random units."""

    def __init__(self, seed, pool=("a", "b", "c"), n=None, domain=None):
        self.rng = rng = random.Random(seed)
        self.network = berge.Network(precision=rng.choice([0, 0, 2]), maximize=rng.random() < 0.3)
        self.unit = Decimal(-1 if self.network.maximize else 1).scaleb(-self.network.precision)
        aligned = rng.random() < 0.3
        domain = domain or (lambda: list(pool) if aligned else rng.sample(pool, rng.randint(1, len(pool))))
        self.scope = [self.network.add_variable(f"x{k}", domain()) for k in range(n or rng.randint(1, 4))]
        self.domains = [variable.values for variable in self.network.variables]
        self.values = sorted({value for values in self.domains for value in values})
        self.price = rng.choice([INF, 1, 3])
        self.weight = self.outer(self.price)
        self.low, self.high = sorted(rng.randint(0, 3) for _ in range(2))

    def outer(self, cost):
        return INF if cost == INF else cost * self.unit

    def charge(self, gap):
        return gap if gap in (0, INF) else gap * self.price

    def gap(self, number):
        return max(0, self.low - number, number - self.high)

    def check(self, meaning):
        """`meaning` gives a word's cost in penalty units. The decomposition and the filter must agree too."""
        for word in itertools.product(*self.domains):
            assert self.network.cost(dict(zip(self.scope, word))) == self.outer(meaning(word)), word
        model = self.network._model
        assert least_costs(decompose(model).model, len(self.scope)) == all_costs(model)
        for name, domain in zip(self.scope, self.domains):
            self.network.add_table([name], [self.outer(self.rng.randint(0, 4)) for _ in domain])
        best = berge.solve(self.network, presolve=False).cost
        assert (INF if best is None else best) == self.outer(optimum(model))


fewer = settings(max_examples=settings().max_examples // 2)


@fewer
@given(seed=seeds)
def test_among(seed):
    case = Case(seed)
    shape, power = case.rng.choice([("linear", 1), ("square", 2)])
    case.network.add_among(case.scope, case.values[:2], case.low, case.high, weight=case.weight, shape=shape)
    case.check(lambda word: case.charge(case.gap(sum(value in case.values[:2] for value in word)) ** power))


@fewer
@given(seed=seeds)
def test_linear(seed):
    case = Case(seed, pool=(-2, 0, 5))
    outside, term = case.rng.random() < 0.3, {case.domains[0][0]: 4}
    factors = [case.rng.randint(-2, 2) for _ in case.scope]
    scope = [*case.scope, "x0"]
    case.network.add_linear(scope, [*factors, term], case.low, case.high, outside=outside, weight=case.weight)

    def meaning(word):
        gap = case.gap(sum(a * b for a, b in zip(factors, word)) + term.get(word[0], 0))
        return case.charge(int(gap == 0) if outside else gap)

    case.check(meaning)


@fewer
@given(seed=seeds)
def test_sliding_sum(seed):
    case = Case(seed, pool=(0, 1, 3), n=5)
    step = case.rng.randint(1, 2)
    case.network.add_sliding_sum(case.scope, 3, case.low, case.high, step=step, weight=case.weight, name="load")
    assert case.network._model.functions[-1].name == "load_2"
    case.check(lambda word: case.charge(sum(case.gap(sum(word[k : k + 3])) for k in range(0, 3, step))))


@fewer
@given(seed=seeds)
def test_overlap(seed):
    case = Case(seed, n=4, domain=lambda: ["off", "b", "a"])
    case.network.add_overlap(case.scope[:2], case.scope[2:], case.low, case.high, weight=case.weight)
    case.check(lambda word: case.charge(case.gap(sum(a == b != "off" for a, b in zip(word, word[2:])))))


def intervals(seed, steps=(1,)):
    rng = random.Random(seed)
    return Case(seed, n=2, domain=lambda: range(first := rng.randint(-3, 3), first + 5, rng.choice(steps)))


@given(seed=seeds)
def test_difference(seed):
    case = intervals(seed, (1, 1, 1, 2))
    case.network.add_difference("x0", "x1", case.low, case.high, weight=case.weight)
    case.check(lambda word: case.charge(case.gap(word[0] - word[1])))


@fewer
@given(seed=seeds)
def test_disjunction(seed):
    case = intervals(seed)
    drops = case.rng.choice([None, (2, 5)])
    drop_costs = drops and tuple(map(case.outer, drops))
    case.network.add_disjunction("x0", "x1", (1, 2), weight=case.weight, drop_costs=drop_costs)

    def meaning(word):
        dropped = [cost for cost, value, domain in zip(drops or (), word, case.domains) if value == domain[-1]]
        return sum(dropped) if dropped else case.charge(int(word[0] + 1 > word[1] and word[1] + 2 > word[0]))

    case.check(meaning)


@fewer
@given(seed=seeds)
def test_maximum_and_minimum(seed):
    case = Case(seed)
    costs = {value: case.rng.randint(-4, 4) for value in case.values}
    given = {value: case.outer(cost) for value, cost in costs.items()}
    given = case.rng.choice([given, given.get, [[given[value] for value in domain] for domain in case.domains]])
    add, pick = case.rng.choice([(case.network.add_maximum, max), (case.network.add_minimum, min)])
    add(case.scope, given)
    case.check(lambda word: pick((costs[value] for value in word), key=case.outer))


@fewer
@given(seed=seeds)
def test_all_different(seed):
    case = Case(seed)
    excepted, measure = case.values[: case.rng.randint(0, 1)], case.rng.choice(["var", "dec"])
    case.network.add_all_different(case.scope, excepted=excepted, weight=case.weight, measure=measure)

    def meaning(word):
        counts = Counter(value for value in word if value not in excepted).values()
        return case.charge(sum(k - 1 if measure == "var" else math.comb(k, 2) for k in counts))

    case.check(meaning)


@fewer
@given(seed=seeds)
def test_cardinality(seed):
    case = Case(seed, n=3)
    listed = case.values[-1]
    bounds = {listed: (case.low, case.high)}
    case.network.add_cardinality(case.scope, bounds, weight={listed: (case.weight, case.outer(2))})
    case.network.add_cardinality(case.scope, {listed: (1, 3)}, weight=case.outer(7), measure="var")

    def meaning(word):
        count = word.count(listed)
        return case.charge(max(0, case.low - count)) + 2 * max(0, count - case.high) + 7 * (count == 0)

    case.check(meaning)


@fewer
@given(seed=seeds)
def test_same(seed):
    case = Case(seed, n=4)
    case.network.add_same(case.scope[:2], case.scope[2:], weight=case.weight)
    case.check(lambda word: case.charge((Counter(word[:2]) - Counter(word[2:])).total()))


def random_moves(case):
    moves = [move for move in itertools.product("pq", case.values, "pq") if case.rng.random() < 0.5]
    return [("p", case.values[0], "q"), *moves]


def path_cost(moves, word, starts, ends):
    for value in word:
        starts = {
            r: min((starts.get(q, INF) + c for q, v, to, c in moves if (v, to) == (value, r)), default=INF)
            for r in "pq"
        }
    return min(starts.get(state, INF) + cost for state, cost in ends.items())


def nearest(case, cost_of, word):
    """The least cost of a word, plus the price of each letter in which it differs."""
    others = itertools.product(case.values, repeat=len(word))
    return min(cost_of(other) + case.charge(sum(a != b for a, b in zip(word, other))) for other in others)


@fewer
@given(seed=seeds)
def test_regular(seed):
    case = Case(seed, n=3)
    moves = random_moves(case)
    case.network.add_regular(case.scope, ["p"], {"q"}, moves, weight=case.weight)
    accepted = cache(lambda word: path_cost([(*move, 0) for move in moves], word, {"p": 0}, {"q": 0}))
    case.check(lambda word: nearest(case, accepted, word))


@fewer
@given(seed=seeds)
def test_automaton(seed):
    case = Case(seed)
    moves = [(*move, case.rng.randint(-2, 5)) for move in random_moves(case)]
    priced = [(*move[:3], case.outer(move[3])) for move in moves]
    case.network.add_automaton(case.scope, {"p": case.outer(2), "q": case.outer(-1)}, ["q"], priced)
    case.check(lambda word: path_cost(moves, word, {"p": 2, "q": -1}, {"q": 0}))


def derivation_cost(rules, word):
    """Relax every rule over every piece of the word until nothing improves."""
    best = {(letter, (letter,)): 0 for letter in word}
    pieces = {word[i:j] for i in range(len(word) + 1) for j in range(i, len(word) + 1)}

    def spelt(body, piece):
        if not body:
            return INF if piece else 0
        cuts = (k for k in range(len(piece) + 1) if (body[0], piece[:k]) in best)
        return min((best[body[0], piece[:k]] + spelt(body[1:], piece[k:]) for k in cuts), default=INF)

    while True:
        before = dict(best)
        for (head, body, cost), piece in itertools.product(rules, pieces):
            if (total := cost + spelt(body, piece)) < best.get((head, piece), INF):
                best[head, piece] = total
        if best == before:
            return best.get(("S", word), INF)


@given(seed=seeds)
def test_any_grammar(seed):
    case = Case(seed, pool=("a", "b"), n=seed % 3 + 1)
    rng, symbols = case.rng, ["S", "T", *case.values]
    rules = [(head, rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 3, 4])), rng.randint(0, 3)) for head in "SSSTTT"]
    written = [(head, rng.choice([body, " ".join(body)]), case.outer(cost)) for head, body, cost in rules]
    case.network.add_grammar(case.scope, written, weight=case.weight)
    derived = cache(lambda word: derivation_cost(rules, word))
    case.check(lambda word: nearest(case, derived, word))


@pytest.mark.parametrize("by_name", [False, True])
def test_spanning_trees_are_as_many_as_cayley_says(by_name):
    network = berge.Network()
    network.add_spanning_tree(network.add_variables(list("abcd"), list("abcd") if by_name else 4))
    assert sum(cost == 0 for cost in all_costs(network._model).values()) == 4**3


@fewer
@given(seed=seeds)
def test_nested(seed):
    case = Case(seed, n=2, domain=lambda: ["a", "b", "c"])
    inner = berge.Network(precision=1, maximize=case.rng.random() < 0.5)
    costs = {pair: case.rng.choice([INF, -1.5, 0, 0.5, 2]) for pair in itertools.product("abc", repeat=2)}
    inner.add_table(inner.add_variables(["u", "v"], ["a", "b", "c"]), costs)
    low, high = case.rng.choice([-INF, -1.5, 0.5]), case.rng.choice([0, 0.5, INF])
    case.network.add_nested(["x1", "x0"], inner, low, high)
    inner.add_table([], 100)  # the outer network took a copy
    case.check(lambda word: 0 if low <= costs[word[::-1]] <= high and costs[word[::-1]] < INF else INF)


def test_a_subnetwork_costs_its_minimum_over_its_own_variables():
    star = berge.Network()
    leaves = star.add_variables(["a", "b", "c"], [1, 4, 6])
    star.add_variable("centre", range(8))
    for leaf in leaves:
        star.add_table([leaf, "centre"], lambda value, centre: abs(value - centre))
    network = berge.Network()
    scope = network.add_variables(["x", "y", "z"], [1, 4, 6])
    network.add_subnetwork(scope, star)
    for word in itertools.product([1, 4, 6], repeat=3):
        assert network.cost(dict(zip(scope, word))) == max(word) - min(word)
    star.add_table(["a", "b"], {})
    with pytest.raises(berge.ModelError, match="not Berge-acyclic"):
        network.add_subnetwork(scope, star)


def test_functions_of_no_variable_are_constants():
    network = berge.Network()
    network.add_among([], ["a"], 2, weight=3)
    network.add_linear([], [], high=-1, weight=10)
    network.add_all_different([])
    assert network.cost([]) == 16
