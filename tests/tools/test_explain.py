import math

import pytest
from hypothesis import given

import berge
from berge.model import Table
from support import networks, optimum, seeds


def solvable(model, members, top):
    """By brute force. A function left out is granted its negative costs."""
    part, kept = model.emptied(), {(member.kind == "Table", member.number) for member in members}
    part.top = top
    lows = {True: model.tables.extents()[0].tolist(), False: [function.extent()[0] for function in model.functions]}
    for is_table, functions in ((True, model.tables), (False, model.functions)):
        for number, function in enumerate(functions):
            part.add(function if (is_table, number) in kept else Table.dense([], [min(0, lows[is_table][number])]))
    return optimum(part) < math.inf


@given(seed=seeds)
def test_a_conflict_is_one_and_is_minimal(seed):
    model = networks.network(seed, sizes=[2, 3, 2, 2])
    network, ub = berge.Network._of(model), optimum(model)
    assert (berge.explain(network) is None) == (ub < math.inf)
    conflict = berge.explain(network, ub=ub)
    members = conflict.functions
    assert not solvable(model, members, conflict.bound)
    assert all(solvable(model, set(members) - {member}, conflict.bound) for member in members)
    model.top = None
    assert (conflict.bound is None) == (optimum(model) == math.inf)


def test_members_are_named_and_fixed_values_are_taken_as_given():
    network = berge.Network(precision=1)
    talks = network.add_variables(["ada", "bob", "eve"], ["am", "pm", "late"])
    network.add_table(["ada"], {"am": 2.5})
    network.add_table(["bob"], {"late": math.inf}, name="train")
    network.add_all_different(talks, name="one room")
    network.add_table(["eve"], {"late": math.inf}, name="dinner")
    assert berge.explain(network) is None
    conflict = berge.explain(network, fixed={"ada": "am"})
    assert [(member.kind, member.name, member.scope) for member in conflict.functions] == [
        ("Table", "train", ("bob",)),
        ("Table", "dinner", ("eve",)),
        ("AllDifferent", "one room", ("ada", "bob", "eve")),
    ]
    assert conflict.bound is None


def test_hidden_variables_are_free_once_their_functions_are_out():
    network = berge.Network()
    network.add_table([network.add_variable("x", 2)], [math.inf, 0], name="x is 1")
    hidden = network._model.add_hidden(2)
    network._model.add(Table.dense([0, hidden], [0, 2**62, 2**62, 0], "copy"))
    network._model.add(Table.dense([hidden], [0, 2**62], "copy is 0"))
    assert [member.name for member in berge.explain(network).functions] == ["x is 1", "copy", "copy is 0"]


def test_a_limit_gives_an_error_and_no_half_answer():
    network = berge.Network()
    pigeons = network.add_variables([f"p{k}" for k in range(12)], 11)
    for k, first in enumerate(pigeons):
        for second in pigeons[:k]:
            network.add_table([first, second], lambda a, b: a == b)
    with pytest.raises(berge.LimitError, match="before the conflict was minimal"):
        berge.explain(network, ub=1, node_limit=0, consistency="nc", presolve=False)
