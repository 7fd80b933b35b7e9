import math

import pytest

from berge.errors import BergeWarning, FormatError
from support import all_costs
from support.xcsp import read

VALUES = [1, 2, 5]
SOFT = '<relation name="R" arity="2" nbTuples="4" semantics="soft" defaultCost="0">4:1 1|2 2|2:5 1|9 9</relation>'
EXPRESSION = "<parameters>int X int Y</parameters><expression><functional>{}</functional></expression>"


def document(definitions, constraint, bounds="", presentation='type="WCSP"'):
    variables = "".join(f'<variable name="{name}" domain="D" agent="a"/>' for name in "ABC")
    return (
        f'<instance><presentation format="XCSP 2.1" {presentation}/>\n'
        f'<domains><domain name="D" nbValues="3">1..2 5</domain></domains><variables>{variables}</variables>\n'
        f"{definitions}\n<constraints {bounds}>{constraint}</constraints></instance>"
    )


def constraint(scope, reference, parameters=None):
    inside = "" if parameters is None else f"<parameters>{parameters}</parameters>"
    return f'<constraint name="c" scope="{scope}" reference="{reference}">{inside}</constraint>'


def costs(text):
    return {tuple(VALUES[k] for k in indices): cost for indices, cost in all_costs(read(text)).items()}


def test_a_cost_stays_in_force_and_a_relation_serves_many_scopes():
    uses = constraint("A B", "R") + constraint("C B", "R") + constraint("C C", "R")
    listed = {(1, 1): 4, (2, 2): 4, (5, 1): 2}
    for (a, b, c), cost in costs(
        document(f"<relations>{SOFT}</relations>", uses, 'maximalCost="10" initialCost="1"')
    ).items():
        total = 1 + sum(listed.get(pair, 0) for pair in ((a, b), (c, b), (c, c)))
        assert cost == (total if total < 10 else math.inf)


@pytest.mark.parametrize(
    ("definitions", "use", "holds"),
    [
        (
            '<relations><relation name="R" arity="2" semantics="conflicts">1 2|5 5</relation></relations>',
            constraint("B A", "R"),
            lambda a, b, c: (b, a) not in [(1, 2), (5, 5)],
        ),
        (
            f'<predicates><predicate name="P">{EXPRESSION.format("lt(X,add(Y,1))")}</predicate></predicates>',
            constraint("C", "P", "C 2"),
            lambda a, b, c: c < 3,
        ),
        ("", constraint("A B C", "global:allDifferent"), lambda *values: len(set(values)) == 3),
        ("", constraint("A B", "global:ALLDIFFERENT", "[ A B 5 ]"), lambda a, b, c: {a, b} == {1, 2}),
        ("", constraint("A B", "global:weightedSum", "[ { 1 A } {-3 B} ] <gt/> -2"), lambda a, b, c: a - 3 * b > -2),
        ("", constraint("A B C", "global:element", "A [ B 5 ] C"), lambda a, b, c: (a, c) in [(1, b), (2, 5)]),
        (
            "",
            constraint("A B C", "global:cumulative", "[ { A 2 <nil/> 1 } { <nil/> 1 B 2 } { C 1 6 1 } ] 2"),
            lambda a, b, c: c == 5 and not a <= b - 1 < a + 2,
        ),
    ],
)
def test_hard_constraints(definitions, use, holds):
    assert all((cost == 0) == holds(*values) for values, cost in costs(document(definitions, use)).items())


def test_frodo_may_maximise_a_function():
    function = f'<functions><function name="F" return="int">{EXPRESSION.format("mul(X,Y)")}</function></functions>'
    relation = '<relation name="R" arity="1" semantics="soft" defaultCost="3">-infinity:2</relation>'
    text = document(
        f'<agents><agent name="a"/></agents><relations>{relation}</relations>{function}',
        constraint("A B", "F", "A B") + constraint("C", "R"),
        presentation='maximize="true"',
    )
    assert read(text).units.maximize
    assert all(cost == (math.inf if c == 2 else -a * b - 3) for (a, b, c), cost in costs(text).items())


def test_a_wrong_count_is_a_warning():
    with pytest.warns(BergeWarning, match="f.xml:4: nbConstraints is '2', but there are 1"):
        read(document("", constraint("A B", "global:allDifferent"), 'nbConstraints="2"'))


@pytest.mark.parametrize(
    ("definitions", "use", "message"),
    [
        ("", constraint("A", "global:among"), "4: .*the global 'among' is not supported"),
        ("", constraint("A", "Q"), "4: .*found 'Q'"),
        ("<quantification/>", "", "3: <quantification> is not supported"),
        (f"<relations>{SOFT.replace('4:', '')}</relations>", constraint("A B", "R"), "3: .*a cost before the first"),
        (f"<relations>{SOFT}</relations>", constraint("A", "R"), "4: .*expected 2 variables"),
    ],
)
def test_what_is_not_understood_is_refused(definitions, use, message):
    with pytest.raises(FormatError, match=f"f.xml:{message}"):
        read(document(definitions, use))
