"""The worked examples of Allouche et al., Tractability-preserving Transformations of Global Cost Functions (2016)."""

import itertools
import math

import numpy as np
import pytest

import berge
from berge.decomposition import decompose
from support import all_costs
from support.elimination import least_costs


def on_domains(*domains):
    network = berge.Network()
    return network, [network.add_variable(f"x{k}", list(domain)) for k, domain in enumerate(domains, 1)]


def cost(network, word):
    """The definition, the DAG-filter and the decomposition must agree."""
    indices = tuple(variable.index_of(value) for variable, value in zip(network.variables, word, strict=True))
    (function,) = network._model.functions
    decomposed = least_costs(decompose(network._model).model, len(indices))
    assert function.unfold().cost(indices) == decomposed[indices] == network.cost(indices)
    return decomposed[indices]


def test_grammar():
    network, scope = on_domains(*["abc"] * 4)
    bodies = {"A0": ["A A"], "A": ["a", "A A", "B C"], "B": ["b", "B B"], "C": ["c", "C C"]}
    network.add_grammar(scope, [(head, body) for head in bodies for body in bodies[head]], weight=1)
    assert (cost(network, "cabc"), cost(network, "aabc")) == (1, 0)


@pytest.mark.parametrize(("word", "expected"), [("abcd", 0), ("cdcd", 1), ("abab", 2)])
def test_among(word, expected):
    network, scope = on_domains(*["abcd"] * 4)  # the paper declares three variables, and gives them four values
    network.add_among(scope, ["a", "b"], 1, 2, weight=1)
    assert cost(network, word) == expected


def test_regular():
    # The paper's automaton is only in a figure. This one, of a+b+, fits its text: aba needs its last letter changed.
    network, scope = on_domains("a", "ab", "ab")
    network.add_regular(scope, [0], [2], [(0, "a", 1), (1, "a", 1), (1, "b", 2), (2, "b", 2)], weight=1)
    assert (cost(network, "aba"), cost(network, "abb")) == (1, 0)


@pytest.mark.parametrize(("values", "greatest", "least"), [((1, 2, 3), 9, 3), ((3, 4, 2), 12, 6)])
def test_max_and_min(values, greatest, least):
    for add, expected in ((berge.Network.add_maximum, greatest), (berge.Network.add_minimum, least)):
        network, scope = on_domains((1, 3), (2, 4), (2, 3))
        add(network, scope, lambda value: 3 * value)
        assert cost(network, values) == expected


def test_relaxing_the_clique_of_alldifferent_gives_the_dec_measure():
    (hard, scope), (soft, _) = on_domains(*["abc"] * 4), on_domains(*["abc"] * 4)
    hard.add_all_different(scope)
    soft.add_all_different(scope, weight=1, measure="dec")
    for clique in (berge.decompose(hard, relax=1), berge.decompose(soft)):
        assert all_costs(clique._model) == all_costs(soft._model)
        assert [(r.variables, r.tables, r.berge_acyclic) for r in clique.reports] == [(0, 4 * 3 // 2, False)]


def test_relaxing_some_differences_away_gives_graph_colouring():
    network, scope = on_domains(*["ab"] * 4)
    network.add_all_different(scope)

    def colouring(edges):
        def on_edges(variables, costs):
            return np.where(costs == math.inf, int({variable.name[1] for variable in variables} in edges), 0)

        return min(all_costs(berge.decompose(network, relax=on_edges)._model).values())

    assert colouring([set(edge) for edge in ("12", "23", "34", "41")]) == 0
    assert colouring([set(edge) for edge in ("12", "23", "31")]) == 1


def test_a_weighted_automaton_is_a_berge_acyclic_chain_of_ternary_tables():
    starts, ends = {0: 0, 1: 2}, {0: 1, 1: 0}
    moves = [(0, "a", 0, 1), (0, "a", 1, 4), (0, "b", 1, 0), (1, "a", 0, 0), (1, "b", 1, 3)]
    network, scope = on_domains(*["ab"] * 4)
    network.add_automaton(scope, starts, ends, moves)
    by_hand, _ = on_domains(*["ab"] * 4)
    states = by_hand.add_variables([f"Q{k}" for k in range(5)], 2)
    by_hand.add_table(states[:1], starts)
    for (before, after), x in zip(itertools.pairwise(states), scope):
        by_hand.add_table([before, x, after], {move[:3]: move[3] for move in moves}, default=math.inf)
    by_hand.add_table(states[-1:], ends)
    filtered, _ = on_domains(*["ab"] * 4)
    filtered.add_subnetwork(scope, by_hand)

    expected = all_costs(network._model)
    assert all_costs(filtered._model) == expected
    for chain in (by_hand, berge.decompose(network)):
        assert chain.is_berge_acyclic()
        assert least_costs(chain._model, 4) == expected


def test_the_decomposition_of_a_grammar_is_not_berge_acyclic():
    network, scope = on_domains(*["()"] * 6)
    network.add_grammar(scope, [("S", "( S ) S"), ("S", "")], weight=1)
    assert [(report.method, report.berge_acyclic) for report in berge.decompose(network).reports] == [("spans", False)]
    assert cost(network, "(()(()") == 1
