"""The shape of decompositions, their reports, their limit, and the options."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given

import berge
from berge.decomposition import decompose, is_berge_acyclic
from berge.model import FORBIDDEN, Model, Table
from support import networks, seeds
from support.elimination import least_costs

NO_TWO_NIGHTS = [("rested", "day", "rested"), ("rested", "night", "tired"), ("tired", "day", "rested")]


def roster(n=12):
    network = berge.Network()
    days = network.add_variables([f"d{k}" for k in range(n)], ["day", "night"])
    network.add_regular(days, ["rested"], ["rested", "tired"], NO_TWO_NIGHTS, name="rest")
    return network, days


def test_an_automaton_gives_a_chain_in_order_with_its_equal_tables_shared():
    result = berge.decompose(roster()[0])
    assert result.reports == (berge.Report("rest", "Regular", 12, "chain", 11, 12, 88, True),)
    assert [table.scope for table in result._model.tables][1:-1] == [(k + 11, k, k + 12) for k in range(1, 11)]
    assert len(set(result._model.tables.body.tolist())) == 3
    assert result.is_berge_acyclic()


def test_only_the_chosen_functions_go():
    network, days = roster(4)
    network.add_among(days, ["night"], 1, name="nights")
    network.add_all_different(days[:3], weight=1)
    assert [report.kind for report in berge.decompose(network, ["rest", "Among"]).reports] == ["Regular", "Among"]
    assert [function.kind for function in berge.decompose(network, ["nights"])._model.functions] == [
        "Regular",
        "AllDifferent",
    ]
    assert len(network._model.functions) == 3
    with pytest.raises(berge.ModelError, match="'night'"):
        berge.decompose(network, ["night"])


def test_new_names_clash_with_none():
    network, _ = roster(3)
    network.add_variables(["_q5", "_h6"], 2)
    network._model.add_hidden(1)
    network._model.add_hidden(1)
    for model in (decompose(network._model).model, berge.decompose(berge.decompose(network))._model):
        assert len({variable.name for variable in model.variables}) == len(model.variables) == model.n_declared
        assert model.n_declared - model.n_auxiliary == 5


@pytest.mark.parametrize(
    "add",
    [
        lambda network, scope: network.add_all_different(scope, name="big"),
        lambda network, scope: network.add_spanning_tree(scope, name="big"),
        lambda network, scope: network.add_linear(scope, [10**12 + k * k for k in range(40)], 10**14, name="big"),
        lambda network, scope: network.add_grammar(scope, [("S", "S S"), ("S", [0])], name="big"),
        lambda network, scope: network.add_cardinality(scope, {0: (1, 2)}, weight=1, measure="var", name="big"),
    ],
)
def test_a_large_decomposition_is_refused_by_name(add):
    network = berge.Network()
    add(network, network.add_variables([f"x{k}" for k in range(40)], 40))
    with pytest.raises(berge.LimitError, match=r"'big' needs about [\d,]+ table entries, past the limit of 1,000"):
        berge.decompose(network, limits=berge.Limits(decomposition_entries=1000))


def propagated_cost(model, values):
    """The total of a decomposition whose new variables are each fixed by one table from earlier ones."""
    values = list(values)
    for table in model.tables:
        if table.scope and table.scope[-1] == len(values):
            known = [values[x] for x in table.scope[:-1]]
            if table.tuples is None:
                values.append(int(table.to_array(model.sizes_of(table.scope))[tuple(known)].argmin()))
            else:
                values.append(int(table.tuples[(table.tuples[:, :-1] == known).all(axis=1), -1][0]))
    return model.cost(values)


def test_huge_weights_and_domains_take_digits():
    rng, network = random.Random(1), berge.Network()
    times = network.add_variables(["s", "t"], 20_000)
    items = network.add_variables([f"x{k}" for k in range(30)], 2)
    network.add_difference(*times, 1234, 5000, weight=1)
    network.add_disjunction(*times, (3000, 7000), weight=11)
    network.add_linear(items, [rng.randrange(10**12) for _ in items], high=7 * 10**12, weight=2)
    result = berge.decompose(network)
    assert [(report.method, report.entries < 10**6) for report in result.reports] == [("digits", True)] * 3
    for _ in range(6):
        values = [rng.randrange(variable.size) for variable in network.variables]
        assert propagated_cost(result._model, values) == network.cost(values)


def test_a_large_domain_is_read_through_its_labels():
    network = berge.Network()
    network.add_among(network.add_variables([f"x{k}" for k in range(30)], 1000), range(500), 10, 20, weight=1)
    (report,) = berge.decompose(network).reports
    assert report.berge_acyclic
    assert report.entries < 3 * 30 * 1000


@given(seed=seeds)
def test_berge_acyclic_means_as_many_links_as_a_forest_has(seed):
    model = networks.network(seed, n_globals=seed % 2, n_tables=seed % 5)
    scopes = [set(function.scope) for function in (*model.tables, *model.functions) if function.scope]
    groups = [{x} for x in range(len(model.variables))]
    for scope in scopes:
        met = [group for group in groups if group & scope]
        groups = [group for group in groups if not group & scope] + [set().union(*met)]
    assert is_berge_acyclic(model) == (sum(map(len, scopes)) == len(model.variables) + len(scopes) - len(groups))


def test_a_wide_parity_table_becomes_a_thin_chain():
    model = Model()
    scope = [model.add_variable(f"x{k}", 2) for k in range(12)]
    model.add(Table.dense(scope, [FORBIDDEN * (k.bit_count() % 2) for k in range(2**12)], "even"))
    assert decompose(model).reports == ()
    assert decompose(model, split_tables=True).model.sizes().tolist() == [2] * 23


def test_relaxing_by_a_cost_keeps_the_solutions_and_prices_the_rest():
    network, _ = roster(5)
    relaxed = least_costs(berge.decompose(network, relax=3)._model, 5)
    assert all((cost == 0) == (network.cost(values) == 0) and cost < math.inf for values, cost in relaxed.items())
    assert (relaxed[0, 1, 1, 0, 0], relaxed[1, 1, 0, 1, 1]) == (3, 6)


def test_relaxing_table_by_table():
    network = berge.Network(precision=1, maximize=True)
    network.add_all_different(network.add_variables(["a", "b", "c"], 3))

    def soften(variables, costs):
        return costs if variables[0].name == "b" else np.where(costs == math.inf, -0.5, costs)

    relaxed = berge.decompose(network, relax=soften)
    for a, b, c in itertools.product(range(3), repeat=3):
        assert relaxed.cost([a, b, c]) == (math.inf if b == c else -0.5 * ((a == b) + (a == c)))
    for wrong in (-1, 1):
        with pytest.raises(berge.ModelError, match="no worse"):
            berge.decompose(network, relax=lambda _, costs, wrong=wrong: np.full(costs.shape, wrong))
