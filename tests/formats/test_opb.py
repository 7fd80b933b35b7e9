import math
import operator
import pickle
import random
from decimal import Decimal

import pytest
from hypothesis import given

from berge.errors import BergeWarning, FormatError, LimitError
from berge.functions import Linear
from berge.lowering import is_whole
from berge.model.fingerprint import fingerprint
from support import all_costs, seeds, tuples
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
    "objective",
    [
        "min: b - 2 a;",
        "MIN : +1*b -2*a ;",
        "min:\n1 b\n* comment\n- 2.0 a;",
        "min:1b -2a;",
        "min: + +1 b + -2 a; * so",
        "min: - -1 b - +2 a;",
    ],
)
def test_looser_spellings(objective):
    assert outer_costs(parsed(objective, ".opb")) == [0, -2, 1, -1]


@pytest.mark.parametrize(
    ("text", "names", "costs", "warning"),
    [
        ("min: 1b-2a;", "b a", [0, -2, 1, -1], "'b-2a' is read as a difference"),
        ("min: a-b; a + b >= 0;", "a b", [0, -1, 1, 0], "'a-b' is read as a difference"),
        ("min: +2 room-1a -3 room-2b;", "room-1a room-2b", [0, -3, 2, -1], "is read as one name"),
        ("min: +2 a-1 ~a-2;", "a-1 a-2", [0, 0, 2, 0], "is read as one name"),
    ],
)
def test_a_hyphen_in_a_word_is_said_to_be_one_thing_or_the_other(text, names, costs, warning):
    with pytest.warns(BergeWarning, match=warning):
        model = parsed(text, ".opb")
    assert ([variable.name for variable in model.variables], outer_costs(model)) == (names.split(), costs)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("min: +1 x1-2 x2;", [0, -2, 1, -1]),
        ("min: x1-x2;", [0, -1, 1, 0]),
        ("min: 3 * x1 * ~x2;", [0, 0, 3, 0]),
        ("min: * the goal\n+1 q[1,2]\n  * a-b\n+2\nf(g(1)).z ;", [0, 2, 1, 3]),
        ("a + b\n>= 1;\na b = 0;", [math.inf, 0, 0, math.inf]),
        ("min: +1 café +2 温度;", [0, 2, 1, 3]),
    ],
)
def test_spellings_that_leave_no_doubt(text, costs):
    assert outer_costs(parsed(text, ".opb")) == costs


@pytest.mark.parametrize(
    ("text", "order"),
    [("min: 5 x3 +1 x1 +3 x2;", [2, 0, 1]), ("min: 5 x1 +1 x2;", None), ("* #variable= 2\nmin: 5 x2 +1 x1;", None)],
)
def test_the_order_of_appearance_is_kept_where_toulbar2_would_number_otherwise(text, order):
    assert parsed(text, ".opb").origin[:2] == ("opb", order)


def test_a_product_broken_before_its_star_is_pointed_out():
    with pytest.warns(BergeWarning, match="2:3: a line that starts with `.` is a comment"):
        assert outer_costs(parsed("min: -3 x1\n  * x2\n+1 x2;", ".opb")) == [0, 1, -3, -2]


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
        ("min: +1 a * b;", "1:11: this `.` could start a comment or join a product"),
        ("min: +1 x1 * x2 is next\n+1 x2;", "1:12: this `.` could start"),
        ("min: 2*3 x1\n;", "1:7: this `.` could start"),
        ("min: +1 day +1 day-1;", "1:16: expected a name without `-` or a minus sign with a space before it"),
        ("min: day-1 + day-2;", "1:6: expected a name without `-`"),
        ("c the first row\n+1 x1 >= 1;", "1:1: expected a coefficient, or a comment"),
        ("min: +1 x1;\nsubject to\n+1 x1 >= 1;", "2:1: expected a coefficient, or a comment"),
        ("+1 x1\nst\n+1 x2 >= 1;", "2:1: expected a coefficient, or a comment"),
        ("min: +1 x1, +1 x2;", "1:9: expected a variable's name, found 'x1,'"),
        ("min: +1 x1^2;", "1:9: expected a variable's name"),
        ("min: +1 a^2 +1 a;", "1:9: expected a variable without a power"),
        ("min: +1 a) ;", "1:9: expected a variable's name"),
        ("min: 1_000 x1;", "1:7: expected a decimal coefficient"),
        ("min: 1O x1;", "1:7: expected a decimal coefficient"),
        ("min: 1e5x1;", "1:7: expected a decimal coefficient"),
        ("min: +inf x1;", "1:7: expected a decimal coefficient"),
        ("min: + - - 1 x1;", "1:10: expected a coefficient or a variable"),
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


def plain_text(rng, one):
    """`one` is put after each whole number; with ".0", only the parser can read the statement."""

    def number(low=-9):
        return f"{rng.choice([rng.randint(low, 9), rng.randint(low, 9) * 10**17])}{one(rng.random())}"

    def terms():
        parts = [[number(), rng.choice([" ", "*", "\n"]), rng.choice(["", "~"]), rng.choice(names)] for _ in range(7)]
        return " +".join(map("".join, parts[: rng.randint(1, 7)]))

    names, section = rng.choice([["x4", "x1", "x2"], ["b", "a[1]", "x1"]]), rng.choice(["min", "max", "soft"])
    lines = [
        rng.choice(["", "* #variable= 4"] if "x4" in names else [""]),
        f"{section}: {terms() * (section != 'soft')};",
    ]
    for _ in range(rng.randint(0, 5)):
        weight = f"[{number(0)}] " * (section == "soft" and rng.random() < 0.7)
        lines.append(f"{weight}{terms()} {rng.choice([*RELATIONS, '!='])} {number()}; * a comment")
    return "\n".join(lines)


@pytest.mark.filterwarnings("ignore:.*the header announces")
@given(seed=seeds)
def test_the_scanner_and_the_parser_give_the_same_network(seed):
    spellings = lambda _: "", lambda draw: ".0" * (draw < 0.1), lambda _: ".0"
    models = [parsed(plain_text(random.Random(seed), one), ".opb") for one in spellings]
    seen = [(m.extent(), all_costs(m), m.variables, m.origin, fingerprint(m)) for m in models]
    assert seen[0] == seen[1] == seen[2]


def test_plain_rows_stay_flat_until_they_are_asked_for():
    model = parsed("soft: ;\n[3] +1 x1 +2 ~x2 >= 2;\n-1 x1 -1 x2 >= -1;", ".opb")
    twin = pickle.loads(pickle.dumps(model.copy()))
    assert (twin.extent(), twin.cost([0, 1]), twin.cost([1, 1]), is_whole(twin)) == ((0, 3), 3, math.inf, False)
    assert twin.n_functions == 2
    assert "functions" not in vars(model) | vars(twin) | vars(twin.packed_functions()[0])
    twin = model.copy()
    del model.functions[0]
    assert (model.cost([0, 1]), twin.cost([0, 1]), len(twin.functions), model.emptied().functions) == (0, 3, 2, [])
    twin.functions[1] = twin.functions[1].renumbered([1, 0])  # equal, but for its scope
    assert twin.packed_functions()[0] is None


def test_many_names_of_each_kind_are_told_apart():
    names = [f"{prefix}{k}" for k in range(400) for prefix in ("x", "x0", "x99999999", "y")]
    model = parsed("".join(f"+1 {name} +2 {name} >= 1;" for name in names * 2), ".opb")
    assert [variable.name for variable in model.variables] == names
    assert [(f.scope, f.weights) for f in model.functions] == [((x,), ((0, 3),)) for x in range(len(names))] * 2


def test_a_whole_weight_that_the_decimals_of_another_push_past_62_bits():
    with pytest.raises(FormatError, match=":2:2: expected a cost that fits in 62 bits with 2 decimals"):
        parsed(f"soft: ;\n[{10**17}] 1 x1 >= 1;\n[0.25] 1 x2 >= 1;", ".opb")
