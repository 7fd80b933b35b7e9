import math
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import berge
from berge.api import checks
from berge.model import Table, Units
from support import all_costs

INF = math.inf


@pytest.fixture
def network():
    network = berge.Network("pair", precision=1)
    network.add_variable("x", ["a", "b"])
    network.add_variables(["y", "z"], [10, 20, 30])
    return network


def test_importing_berge_loads_nothing_heavy():
    script = "import sys, berge; assert not {'numpy', 'lxml', 'typer'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_exported_name_exists():
    assert all(hasattr(berge, name) for name in berge.__all__)
    assert not hasattr(berge, "nothing")


@pytest.mark.parametrize(
    "costs",
    [
        [[0, 0.5, 0], [INF, 0, -2]],
        np.array([[0, 0.5, 0], [INF, 0, -2]], np.float32),
        np.array([[0, INF], [0.5, 0], [0, -2]]).T,
        {("a", 20): Decimal("0.5"), ("b", 10): INF, ("b", 30): -2},
        lambda x, y: {"a20": 0.5, "b10": INF, "b30": -2}.get(f"{x}{y}", 0),
    ],
)
def test_tables_come_in_any_form(network, costs):
    network.add_table(["x", "y"], costs)
    found = [network.cost({"x": x, "y": y, "z": 10}) for x in "ab" for y in (10, 20, 30)]
    assert found == [0, Decimal("0.5"), 0, INF, 0, -2]


def test_variables_answer_to_names_places_and_themselves(network):
    for variable in ("y", 1, np.int64(1), network.variables[1]):
        network.add_table([variable], {20: 1}, default=5)
    assert (network.cost([0, 1, 0]), network.cost(np.zeros(3, int))) == (4, 20)


def test_bulk_tables_equal_single_ones(network):
    costs = np.arange(18).reshape(2, 3, 3) / 2
    single = network.copy()
    for scope, table in zip([("y", "z"), ("z", "y")] * 2, [*costs, costs[1], costs[1]]):
        single.add_table(scope, table)
    network.add_tables(np.array([[1, 2], [2, 1]]), costs)
    network.add_tables([("y", "z"), ("z", "y")], costs[1])
    network.add_tables([], [])
    costs[:] = 0
    assert all_costs(network._model) == all_costs(single._model)


def test_large_costs_stay_exact_beside_floats():
    network = berge.Network()
    network.add_table([network.add_variable("x", 3)], [2**60 + 1, INF, 2.0**60])
    assert [network.cost([v]) for v in range(3)] == [2**60 + 1, INF, 2**60]


@given(
    number=st.floats() | st.integers(-(2**64), 2**64) | st.decimals(-1000, 1000, places=2).map(float),
    precision=st.sampled_from([0, 2, 9, 18]),
    maximize=st.booleans(),
)
def test_arrays_convert_like_single_costs(number, precision, maximize):
    units = Units(precision, maximize)
    try:
        expected = checks.cost(units, number)
    except berge.ModelError:
        with pytest.raises(berge.ModelError):
            checks.costs(units, [number])
    else:
        assert checks.costs(units, [number]).tolist() == [expected]


def test_the_ub_is_strict_in_both_senses():
    for maximize, expected in ((False, [1, INF, INF]), (True, [INF, INF, 3])):
        network = berge.Network(maximize=maximize, ub=2)
        network.add_table([network.add_variable("x", 3)], [1, 2, 3])
        assert [network.cost([v]) for v in range(3)] == expected
        assert network.ub == 2


def test_new_variables_go_before_the_hidden_ones(network):
    hidden = network._model.add_hidden(2)
    network._model.add(Table.dense([0, hidden], [10, 2**62, 2**62, 30]))
    network.add_table([network.add_variable("w", 3)], [0, 4, 0])
    assert [variable.name for variable in network.variables] == ["x", "y", "z", "w"]
    assert network.cost({"x": "b", "y": 10, "z": 10, "w": 1}) == 7


def test_a_network_survives_pickle_and_files(network, tmp_path):
    network.add_all_different(["y", "z"], weight=1.5)
    network.add_grammar(["x", "y"], [("S", ["a", 20]), ("S", ["b", 30], 2)], weight=4)
    assert all_costs(pickle.loads(pickle.dumps(network))._model) == all_costs(network._model)
    notes = berge.write(network, tmp_path / "pair.cfn")
    again = berge.read(tmp_path / "pair.cfn")
    assert any("decompos" in note for note in notes)
    assert again.variables[0].values[1] == "b"


MISTAKES = {
    "already a variable 'x'": lambda n: n.add_variables(["w", "x"], 2),
    "name is empty": lambda n: n.add_variable("", 2),
    "at least 1": lambda n: n.add_variable("w", 0),
    "at least one value": lambda n: n.add_variable("w", []),
    "must be a list": lambda n: n.add_variable("w", "abc"),
    "listed twice": lambda n: n.add_variable("w", [1, 1]),
    "a string or an integer": lambda n: n.add_variable("w", [0.5]),
    "a set has no order": lambda n: n.add_table({"x", "y"}, {}),
    "no variable 'w'": lambda n: n.add_table(["w"], [0]),
    "no variable -1": lambda n: n.add_tables(np.array([[-1]]), [0, 0, 0]),
    "'y' is twice": lambda n: n.add_tables(np.array([[1, 2], [1, 1]]), np.zeros((3, 3))),
    "same domain sizes": lambda n: n.add_tables([["x"], ["y"]], [0, 0]),
    r"shape \(2, 3\), found \(3, 2\)": lambda n: n.add_table(["x", "y"], np.zeros((3, 2))),
    "equal lengths": lambda n: n.add_table(["x", "y"], [[0, 0, 0], [0]]),
    "more than 1 decimals": lambda n: n.add_table(["x"], [0, 0.25]),
    "expected a cost, found None": lambda n: n.add_table(["x"], lambda x: None),
    "expected a cost, found -inf": lambda n: n.add_table(["x"], [0, -INF]),
    "expected a cost, found nan": lambda n: n.add_table(["x"], [0, math.nan]),
    "62 bits": lambda n: n.add_table(["x"], np.array([0, 2**60])),
    "not a value of the variable 'x'": lambda n: n.add_table(["x"], {"c": 1}),
    "a tuple of 2 values": lambda n: n.add_table(["x", "y"], {"a": 1}),
    "takes a default": lambda n: n.add_table(["x"], [0, 0], default=1),
    "'c' is not a value of any": lambda n: n.add_among(["x"], ["c"], 1),
    "low, high or both": lambda n: n.add_among(["x"], ["a"]),
    "high must be at least 2": lambda n: n.add_among(["x"], ["a"], 2, 1),
    "cannot be negative": lambda n: n.add_all_different(["y", "z"], weight=-1),
    "one of var, dec": lambda n: n.add_all_different(["y", "z"], measure="val"),
    "not all integers": lambda n: n.add_sliding_sum(["y", "z", "x"], 2, 0, 1),
    "does not fit": lambda n: n.add_sliding_sum(["y", "z"], 3, 0, 1),
    "coefficient must be an integer": lambda n: n.add_linear(["y"], [0.5], 0),
    "must have 2 items": lambda n: n.add_linear(["y", "z"], [1], 0),
    "second list must have 1": lambda n: n.add_same(["x"], ["y", "z"]),
    "same order": lambda n: n.add_overlap(["x"], ["y"], 0, 1),
    "consecutive integers": lambda n: n.add_disjunction("y", "z", (1, 1)),
    "var measure takes": lambda n: n.add_cardinality(["y"], {10: (0, 1)}, measure="var", shape="step"),
    "'r' is in no transition": lambda n: n.add_regular(["x"], ["q"], ["r"], [("q", "a", "q")]),
    "'T' is neither": lambda n: n.add_grammar(["x"], [("S", "a T")]),
    "'a' is both": lambda n: n.add_grammar(["x"], [("a", "b")]),
    "needs a rule": lambda n: n.add_grammar(["x"], []),
    "scope's names": lambda n: n.add_spanning_tree(["y", "z"]),
    "must be a Network": lambda n: n.add_nested(["x"], "file.cfn"),
    "same values": lambda n: n.add_nested(["y", "x", "z"], n),
    "no value to 'y'": lambda n: n.cost({"x": "a", "z": 10}),
    "must have 3 items": lambda n: n.cost([0]),
    "no value index 2": lambda n: n.cost([2, 0, 0]),
    "expected a path": lambda n: berge.write(n, 3),
    "at most 18": lambda n: berge.Network(precision=19),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_and_changes_nothing(network, message):
    before = repr(network)
    with pytest.raises(berge.ModelError, match=message):
        MISTAKES[message](network)
    assert repr(network) == before
