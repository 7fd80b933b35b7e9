import io
import math
import random
from decimal import Decimal

import pytest
from hypothesis import given

from berge.errors import BergeWarning, FormatError, LimitError
from berge.formats.dimacs import writer
from berge.limits import Limits
from berge.model import Table, Units
from support import all_costs, networks, seeds, tuples
from support.writing import model_with, outer_costs, parsed, restored, written


@pytest.mark.parametrize("style", ["cnf", "top", "no top", "2022"])
@given(seed=seeds)
def test_an_assignment_costs_the_clauses_that_it_falsifies(style, seed):
    rng = random.Random(seed)
    clauses = [[4], *([rng.choice([-1, 1]) * rng.randint(1, 4) for _ in range(rng.randint(0, 4))] for _ in range(6))]
    weights = [1 if style == "cnf" else rng.choice([0, 1, 7, 50, 51]) for _ in clauses]
    hard = {"top": "50", "2022": "h"}.get(style)
    header = {"cnf": "p cnf 4 7", "top": "p wcnf 4 7 50", "no top": "p wcnf 4 7", "2022": "c"}[style]
    heads = ["" if style == "cnf" else hard if hard and weight == 50 else weight for weight in weights]
    costs = [math.inf if head == hard or (style == "top" and w > 50) else w for head, w in zip(heads, weights)]
    lines = [" ".join(map(str, [head, *clause, 0])) for head, clause in zip(heads, clauses)]
    model = parsed("\nc a comment\n".join(["c", header, *lines]), ".cnf" if style == "cnf" else ".wcnf")
    assert outer_costs(model) == [
        sum(cost for cost, clause in zip(costs, clauses) if not any(values[abs(k) - 1] == (k > 0) for k in clause))
        for values in tuples([2] * 4)
    ]


def test_clauses_may_span_lines_and_end_as_in_satlib():
    assert outer_costs(parsed("p cnf 2 2\r\n1\r\n-2 0 2 0\r\n%\r\n0\r\n", ".cnf")) == [1, 1, 1, 0]


def test_a_top_may_fill_64_bits():
    assert outer_costs(parsed(f"p wcnf 1 2 {2**64 - 1}\n{2**64 - 1} 1 0\n{2**61} -1 0", ".wcnf")) == [math.inf, 2**61]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 1\n1 3 0", "2:3: expected a literal of the variables 1 to 2, found '3'"),
        ("p cnf 2 1\n1 2", "2:4: expected a literal, or the 0 that ends a clause, found the end of the file"),
        ("p cnf 2\n1 2 0", "1:1: expected the numbers of variables and of clauses"),
        ("p edge 2 1\n", "1:1: expected `p cnf` or `p wcnf`, found 'p edge'"),
        ("c\nh 2 0", "2:1: expected a literal, since only wcnf has hard clauses .--from wcnf"),
        ("p wcnf 2 1\n1,5 2 0", "2:1: expected a clause's weight or `h`, found '1,5'"),
        ("p wcnf 2 1\n1e-9999 2 0", "2:1: expected a weight with fewer digits"),
        (f"p wcnf 2 2\n{2**61} 1 0\n0.5 2 0", "3:1: with the 1 decimals of weights like this, the largest is past"),
        (f"p wcnf 2 1 {2**65}\n{2**64} 2 0", "2:1: expected a soft weight below"),
        ("p cnf 2 2\n1 0\n%\n0\n2 0", "3:1: expected a clause or a comment"),
        ("p cnf 2 2\n1 0 % 2 0", "2:5: expected a clause or a comment"),
        ("1 c2 0\n2 0", "1:3: expected a literal, or the 0 that ends a clause, found 'c2'"),
        ("1 0 c2 0\n2 0", "1:5: expected a clause or a comment, found 'c2'"),
        ("p cnf 2 1\n1 c 2 0", "2:3: expected a literal, or the 0 that ends a clause, found 'c'"),
        ("p cnf+ 2 1\nw 1*1 1*3 <= 1", "2:1: expected literals of the variables 1 to 2, found one of 3"),
        ("p cnf+ 2 1\n1 2 < 1", "2:5: expected a literal, `<=` or `>=`, found '<'"),
        ("p cnf+ 2 1\n1 2 <= 1.5", "2:8: expected a whole number"),
        ("p cnf+ 2 1\n1 2 <= 1 2 0", "2:10: expected the end of the line"),
        ("p cnf+ 2 2\n1\n2 <= 1", "2:1: expected a clause that ends with 0, or a row"),
        ("p cnf+ 2 1\nw 2*1 2 <= 1", "2:7: expected `coefficient.literal`"),
        ("p wcnf+ 2 1 9\n3 1 2 <= 1", "2:1: expected `h` or the top"),
        (f"p wcnf 2 1\n{2**62} 2 0", "2:1: expected a soft weight below"),
    ],
)
def test_errors_have_a_place(text, message):
    with pytest.raises(FormatError, match=message):
        parsed(text, ".cnf")


def test_a_wrong_count_is_one_warning():
    with pytest.warns(BergeWarning, match="announces 1000000000000 clauses, but the file has 1") as caught:
        assert outer_costs(parsed("p cnf 1 1000000000000\n1 0", ".cnf")) == [1, 0]
    assert len(caught) == 1


@pytest.mark.parametrize("text", ["p wcnf 1000000000000 1\n", "h 1000000000000 0"])
def test_huge_claims_are_refused(text):
    with pytest.raises(LimitError):
        parsed(text, ".wcnf")


@given(seed=seeds)
def test_writing_maps_solutions_one_to_one(seed):
    rng = random.Random(seed)
    sizes = [rng.randint(1, 3) for _ in range(3)]
    model = networks.network(rng, [], sizes=sizes)
    model.top, model.units = None, Units(rng.choice([0, 2]), rng.random() < 0.3)
    text, notes = written(model, ".wcnf")

    def bits(values):
        return tuple(int(v == k) for v, size in zip(values, sizes) for k in ([1] if size == 2 else range(size)))

    wanted = {bits(values): model.units.outer(cost) for values, cost in all_costs(model).items() if cost < math.inf}
    costs = all_costs(parsed(text, ".wcnf"))
    assert {values: restored(cost, notes) for values, cost in costs.items() if cost < math.inf} == wanted


def test_a_large_domain_gets_a_counter():
    back = parsed(written(model_with([9], Table.dense([0], range(9))), ".wcnf")[0], ".wcnf")
    assert len(back.variables) == 16
    counters = [(int(k <= 1), *(int(k <= j) for j in range(2, 8))) for k in range(9)]
    for values in tuples([2] * 9):
        costs = {back.cost(values + counter) for counter in counters} - {math.inf}
        assert costs == ({values.index(1)} if sum(values) == 1 else set())


def test_a_wide_sparse_table_is_not_filled_in():
    model = model_with([2] * 60, Table.sparse(range(60), [[1] * 60], [0], 3), top=3)
    text, _ = written(model, ".wcnf")
    back = parsed(text, ".wcnf")
    assert len(back.tables) == 60
    assert (back.cost([1] * 60), back.cost([1] * 59 + [0])) == (0, math.inf)


def test_a_lost_bound_is_said():
    model = model_with([2, 2], Table.dense([0], [0, 3]), Table.dense([1], [0, 3]), top=5)
    assert "no bound on the total" in written(model, ".wcnf")[1][0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("p wcnf 1 3 2.5\n2 1 0\n0.25 -1 0\n-1e-1 -1 0", ["2", "0.15"]),
        ("p wcnf 1 2 2.5\n2.5 1 0\n2.4 -1 0", ["inf", "2.4"]),
        ("p wcnf 1 2 2.5\n3 1 0\n2.0 -1 0", ["inf", "2"]),
        (f"p wcnf 1 2 {2**70}\n{2**70} 1 0\n-0 -1 0", ["inf", "0"]),
        ("0.30000000000000004 1 0 c as floats print\n%\n0\n", ["0.30000000000000004", "0"]),
        ("p wcnf+ 1 2 1.5\n1.5 1 1 <= 1\n1 1 0", ["1", "inf"]),
        ("h w 2*1 -3*-1 >= 0\nh <= 0", ["inf", "0"]),
        ("h 1 0\nh >= 1", ["inf", "inf"]),
    ],
)
def test_weights_and_rows_are_exact(text, costs):
    assert outer_costs(parsed(text, ".wcnf")) == list(map(Decimal, costs))


@pytest.mark.parametrize(
    ("text", "message", "costs"),
    [
        ("0.30000000000000004 1 0\n1000 -1 0", "1:1: weights are rounded to 15 decimals", ["0.3", "1000"]),
        ("3 1\n1 1 0", "2:1: .* a 0 may be missing", ["3", "0"]),
        ("3 1 0 1 0", "1:7: .* a 0 may be missing or misplaced", ["4", "1"]),
        ("p wcnf 1 2 3\n5 1 0\n-3 -1 0", "may have made the top too low", ["inf", "-3"]),
        ("p wcnf 1 1 0\n3 1 0", "a top of 0", ["3", "0"]),
    ],
)
def test_doubtful_clauses_are_read_with_a_warning(text, message, costs):
    with pytest.warns(BergeWarning, match=message):
        assert outer_costs(parsed(text, ".wcnf")) == list(map(Decimal, costs))


@given(seed=seeds)
def test_the_writer_counts_its_literals_against_the_limits(seed):
    rng = random.Random(seed)
    sizes = [2] * rng.randint(1, 6)
    rows = rng.sample(list(tuples(sizes)), rng.randint(1, 2 ** len(sizes) - 1))
    model = model_with(sizes, Table.sparse(range(len(sizes)), rows, [0] * len(rows), 5))
    n_literals = sum(len(line.split()) - 2 for line in written(model, ".wcnf")[0].splitlines()[1:])
    for limit in ("decomposition_entries", "table_entries"):
        writer.write(model, io.BytesIO(), Limits(**{limit: n_literals}))
        with pytest.raises(LimitError, match=f"^{n_literals} or more literals"):
            writer.write(model, io.BytesIO(), Limits(**{limit: n_literals - 1}))


@pytest.mark.parametrize("size", [30_000, 10**7])
def test_a_small_network_that_needs_billions_of_clauses_is_refused(size):
    diagonal = Table.sparse([0, 1], [[k, k] for k in range(30_000)], [0] * 30_000, 1)
    with pytest.raises(LimitError, match=r"literals for .* in wcnf is past the limit"):
        written(model_with([size, size], diagonal), ".wcnf")
