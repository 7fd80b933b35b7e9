import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge.errors import BergeWarning, FormatError, LimitError
from berge.limits import Limits
from berge.model import FORBIDDEN
from support import seeds, tuples
from support.texts import costs, parsed, wcsp


@given(seeds)
def test_a_table_has_the_last_cost_listed_for_each_tuple(seed):
    rng = random.Random(seed)
    sizes = [rng.choice([1, 2, 3, 9]) for _ in range(rng.randint(0, 4))]
    every = list(tuples(sizes))
    rows = [(rng.choice(every[:: rng.choice([1, 50])]), rng.randrange(120)) for _ in range(rng.choice([0, 3, 30, 300]))]
    if rng.random() < 0.3:
        rows.sort()
    default = rng.randrange(120)
    words = [len(sizes), *range(len(sizes)), default, len(rows), *(n for row, cost in rows for n in (*row, cost))]
    text = "".join(f"{rng.choice(['', '', '+', '0' * 20])}{word}{rng.choice(' ' * 9 + chr(10))}" for word in words)
    (table,) = parsed(wcsp(" ".join(map(str, sizes)), text), "wcsp").tables
    listed = dict(rows)
    expected = [listed.get(row, default) for row in every]
    assert table.to_array(sizes).ravel().tolist() == [cost if cost < 100 else FORBIDDEN for cost in expected]
    assert table.tuples is None or len(table.tuples) == len(listed)


def test_bodies_are_dense_when_small_or_full_and_stay_shared():
    full = " ".join(f"{a} {b} 1" for a, b in tuples([30, 10]))
    text = wcsp("30 30 2 30", "1 0 5 0", "-2 0 1 0 1 3 3 1", "2 1 3 0 -1", f"2 0 1 0 300 {full}")
    tables = parsed(text, "wcsp").tables
    assert tables.body.tolist() == [0, 1, 1, 2]
    assert tables.sparse.tolist() == [0, 1, 0]
    assert tables.costs.dtype == np.int64


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wcsp("2", "0 3 0", "0 3 1 4"), "7 7"),
        (wcsp("2", f"1 0 0 1 1 {10**30}"), "0 inf"),
        (wcsp("2", f"1 0 {2**62 - 1} 1 1 {2**63 - 1}", top=2**63 - 1), f"{2**62 - 1} inf"),
        (wcsp("2 2", "-1 0 1 1 0 5", "1 1 9 -1"), "10 6 6 2"),
        (wcsp("2 1 1 1", "-4 0 1 2 3 1 1 0 0 0 0 5", "4 0 3 2 1 9 -1"), "10 10"),
        (wcsp("2 1 1 1", "-4 0 1 2 3 0 0", "-1 0 0 1 1 2", "-1 0 0 -1", "-1 1 7 0", "1 2 7 -2"), "14 18"),
    ],
)
def test_meaning(text, expected):
    assert costs(text) == expected


def test_variables():
    model = parsed(wcsp("2 -100000"), "wcsp")
    assert [(v.name, v.size, v.interval) for v in model.variables] == [("x0", 2, False), ("x1", 100000, True)]
    assert (model.name, model.top, model.cost([1, 99999])) == ("t", 100, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "f:1:1: expected a network, found an empty file"),
        ("t 2 2", "f:1:6: expected the number of functions, found the end of the file"),
        ("t 1 2 0 UB\n2", "f:1:9: expected the top, a whole number, found 'UB'"),
        (wcsp("2 0"), "f:2:3: expected a domain with at least one value, found '0'"),
        (wcsp("2", "1 0 0 1 1 1.5"), "f:3:11: expected a cost, which in wcsp is a whole number, found '1.5'"),
        (wcsp("2", "1 0 0 1 1 1_0"), "f:3:11: expected a cost, which in wcsp is a whole number, found '1_0'"),
        (wcsp("2", "1 0 0 1 1 -2"), "f:3:11: expected a cost, which in wcsp is at least 0, found '-2'"),
        (wcsp("2", "1 0 0 1 2 1"), "f:3:9: expected a value index from 0 to 1, found '2'"),
        (wcsp("2", "1 1 0 0"), "f:3:3: expected a variable index from 0 to 0, found '1'"),
        (wcsp("2", f"1 0 0 {10**12} 1 1"), "f:4:1: expected a value index, found the end of the file"),
        (wcsp("2", "2 0 0 0 0"), "f:3:1: expected distinct variables in the scope, found one twice"),
        (wcsp("2", "1 0 0 -1"), "f:3:7: expected a number of tuples, or minus that of one of 0 shared tables"),
        (wcsp("2 3", "-1 0 0 0", "1 1 0 -1"), "f:4:7: expected a scope with the domain sizes of shared table 1"),
        (wcsp("2", "-1 0 -1 MST"), "f:3:1: expected a table after a negative arity"),
        (wcsp("2", f"1 0 {2**62} 0", top=2**70), "f:3:5: expected a cost that is below 2^62 or at least the top"),
        ('{"problem": {"name": "t"', "(read as wcsp, but the content looks like cfn)"),
    ],
)
def test_errors_give_the_place_and_the_cause(text, message):
    with pytest.raises(FormatError) as caught:
        parsed(text, "wcsp")
    assert message in str(caught.value)


@pytest.mark.parametrize(("count", "message", "cost"), [(1, "f:4:1: .* is ignored", 3), (5, "ends after 2", 7)])
def test_a_wrong_count_of_functions_gives_one_warning(count, message, cost):
    with pytest.warns(BergeWarning, match=message) as caught:
        model = parsed(f"t 1 2 {count} 100\n2\n0 3 0\n0 4 0\n", "wcsp")
    assert (len(caught), model.cost([0])) == (1, cost)


@pytest.mark.parametrize(
    ("text", "limits", "message"),
    [
        (f"t {10**12} 2 0 9\n", Limits(), "f:1:3: 1,000,000,000,000 is past the limit on variables"),
        (wcsp(f"{10**12}"), Limits(), "limit on domain size"),
        (wcsp("5 6"), Limits(values=10), "limit on values"),
        (wcsp("9 9", "2 0 1 0 0"), Limits(table_entries=80), "limit on table entries"),
        (wcsp("90", "1 0 -1 knapsack 1 1"), Limits(table_entries=80), "limit on table entries"),
        ("t 1 1 1 9 1 1 0 -1 wcsp 0 9 0 0\n" * 100_000, Limits(), "limit on nesting"),
        ("t 1 1 1 9 1 1 0 -1 wcsp 0 9 0 0\n" * 100_000, Limits().times(1000), "nesting is deeper"),
    ],
    ids=range(7),
)
def test_limits(text, limits, message):
    with pytest.raises(LimitError, match=message):
        parsed(text, "wcsp", limits)


def test_a_repeated_parameter_list_keeps_its_own_scope_and_sizes():
    lines = [f"2 {x} {y} -1 wsum lin 1 <= 0" for x, y in [(0, 1), (1, 0), (1, 2)]]
    model = parsed(wcsp("2 2 3", *lines, "2 0 1 -1 max 0 1 0 1 5", "2 1 0 -1 max 0 1 0 1 5"), "wcsp")
    assert [f.scope for f in model.functions] == [(0, 1), (1, 0), (1, 2), (0, 1), (1, 0)]
    assert model.cost([1, 0, 2]) == 1 + 1 + 2 + 5 + 5 < math.inf
