import math
import operator
import random
from decimal import Decimal

import pytest
from hypothesis import given

from berge.errors import BergeWarning, FormatError, LimitError
from berge.functions import Linear
from support import seeds, tuples
from support.writing import outer_costs, parsed

RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, ">": operator.gt, "<": operator.lt}


def random_sum(rng):
    """The text of a sum, and its value as a function of the assignment."""
    terms = [
        (
            Decimal(rng.randint(-30, 30)) / rng.choice([1, 1, 4]),
            [(rng.randrange(4), rng.randrange(2)) for _ in range(n)],
        )
        for n in rng.choices([1, 1, 2, 3], k=rng.randint(1, 4))
    ]
    text = " ".join(f"{c:+} " + " ".join(f"{'' if v else '~'}x{x + 1}" for x, v in product) for c, product in terms)
    return text, lambda values: sum(c for c, product in terms if all(values[x] == v for x, v in product))


@given(seed=seeds)
def test_an_assignment_costs_the_objective_if_the_rows_hold(seed):
    rng = random.Random(seed)
    objective, value = random_sum(rng)
    rows = [(*random_sum(rng), rng.choice(list(RELATIONS)), rng.choice([0, 0, -3, 5])) for _ in range(2)]
    lines = [f"{text} {sign} {bound};" for text, _, sign, bound in rows]
    model = parsed("\n".join(["* #variable= 4", f"{rng.choice(['min', 'max'])}: {objective} ;", *lines]), ".opb")
    assert outer_costs(model) == [
        value(values) if all(RELATIONS[sign](total(values), bound) for _, total, sign, bound in rows) else math.inf
        for values in tuples([2] * 4)
    ]


def test_rows_are_linear_functions_with_weights_of_any_size():
    model = parsed(f"+{10**30} x2 +1 x10 >= {10**30 + 1};", ".opb")
    assert [type(function) for function in model.functions] == [Linear]
    assert [variable.name for variable in model.variables] == ["x2", "x10"]
    assert outer_costs(model) == [math.inf, math.inf, math.inf, 0]


@pytest.mark.parametrize(
    "objective", ["min: b - 2 a;", "MIN : +1*b -2*a ;", "min:\n1 b\n* comment\n- 2.0 a;", "min:1b-2a;"]
)
def test_looser_spellings(objective):
    assert outer_costs(parsed(objective, ".opb")) == [0, -2, 1, -1]


def test_soft_rows():
    model = parsed("soft: 6 ;\n[2] +1 x1 >= 1 ;\n[4] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;", ".opb")
    assert outer_costs(model) == [math.inf, 2, 4, math.inf]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min: +1 x1\n+1 x2 >= 1;", "2:7: expected a term or `;`, found '>='"),
        ("+1 x1 >= 1", "1:11: expected `;`, found the end of the file"),
        ("+1 x1 >= x2;", "1:10: expected a number, found 'x2'"),
        ("+1 2 x1 >= 1;", "1:4: expected a variable, found '2'"),
        ("+1 x1 >= 1;\nmin: +1 x1;", "2:1: expected a term or a relation"),
        (f"min: {2**62} x1;", "1:6: expected a cost that fits in 62 bits"),
        ("min: 1e999999999 x1;", "1:6: expected a number of at most"),
        ("* only a comment", "expected an objective or a constraint, found the end of the file"),
    ],
)
def test_errors_have_a_place(text, message):
    with pytest.raises(FormatError, match=message):
        parsed(text, ".opb")


def test_wrong_counts_are_one_warning():
    with pytest.warns(BergeWarning, match="1 variable and 3 constraints, but the file has 2 and 1") as caught:
        parsed("* #variable= 1 #constraint= 3\n+1 x1 +1 x2 >= 1;", ".opb")
    assert len(caught) == 1


def test_a_huge_claim_is_refused():
    with pytest.raises(LimitError):
        parsed("* #variable= 1000000000000\n+1 x1 >= 1;", ".opb")
