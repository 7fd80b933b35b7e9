"""Reading lp and mps."""

import gzip
import itertools
import math
import random
import tempfile
import warnings
from decimal import Decimal
from pathlib import Path

import highspy
import pytest
from hypothesis import given

from berge import formats
from berge.errors import BergeWarning, FormatError, LimitError
from berge.limits import Limits
from berge.solver.options import Options
from berge.solver.queries.solving import solve
from support import all_costs, assert_optimal, optimum, seeds
from support.mutation import SAMPLES
from support.writing import outer_costs, parsed

pytestmark = pytest.mark.filterwarnings("error::berge.errors.BergeWarning")

NO = math.inf


def lp(objective="x + 2 y", rows="", more=""):
    """A program on the bits x and y, with its objective on line 2 and its rows from line 4."""
    return f"Minimize\n obj: {objective}\nSubject To\n {rows}\n{more}\nBinary\n x y\nEnd\n"


def mps(kind="L", columns="", rhs="r 1", more="", bounds=" UP b x 3\n", head=""):
    """Minimises the integer x, whose one row is x <= 1."""
    entries = f" m 'MARKER' 'INTORG'\n x o 1 r 1\n{columns} m 'MARKER' 'INTEND'\n"
    return f"NAME t\n{head}ROWS\n N o\n {kind} r\nCOLUMNS\n{entries}RHS\n s {rhs}\n{more}BOUNDS\n{bounds}ENDATA\n"


def read(text, **options):
    return parsed(text, ".mps" if "ROWS" in text else ".lp", **options)


def in_columns(*records):
    return "".join(" {:2} {:8}  {:8}  {:12}\n".format(*record.split("|")) for record in records)


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        (lp("x+2y"), [0, 2, 1, 3]),
        (lp("x + x - - y + 2 + 3"), [5, 6, 7, 8]),
        (lp("0.1 x + 0.2 x + 1e-12 y"), [0, Decimal("1e-12"), Decimal("0.3"), Decimal("0.300000000001")]),
        (lp("9007199254740993 x + 0 y"), [0, 0, 2**53 + 1, 2**53 + 1]),
        (lp(rows="x + 3 >= 4"), [NO, NO, 1, 3]),
        (lp(rows="0.1 x + 0.2 y = 0.3"), [NO, NO, NO, 3]),
        (lp(rows="x + 1e-30 y <= 1"), [0, 2, 1, NO]),
        (lp(rows="1e30 x + y > 1000000000000000000000000000001"), [NO, NO, NO, 3]),
        (lp(rows="2 x + 2 y = 1"), [NO] * 4),
        (lp(rows="c-1: 0.5 <= x + y <= 1.5"), [NO, 2, 1, NO]),
        (lp(rows="x\n + y =< 1 \\ a comment\n - y => 0"), [0, NO, 1, NO]),
        (lp(rows="e: >= -1\n x <= +inf", more="semi\nsos"), [0, 2, 1, 3]),
        (lp(rows="e: 0 x >= 1"), [NO] * 4),
        (lp(more="Lazy Constraints\n x + y <= 1"), [0, 2, 1, NO]),
        (lp(more="Bounds\n x >= 1\n y free"), [1, 3]),
        ("max\n 2 bin + x[é,1]\nst\n bin + x[é,1] <= 1\nbin\n bin\n x[é,1]\nend", [0, 1, 2, NO]),
        ("min\n x + 5 one\nbounds\n -1.5 <= x <= 1\n one = 1\ngeneral\n x\nend", [4, 5, 6]),
        (mps(), [0, 1, NO, NO]),
        (mps(rhs="r 1 o 5"), [-5, -4, NO, NO]),
        (mps("L", rhs="r 2", more="RANGES\n g r -1\n"), [NO, 1, 2, NO]),
        (mps("G", more="RANGES\n r 1\n"), [NO, 1, 2, NO]),
        (mps("E", more="RANGES\n g r 2\n"), [NO, 1, 2, 3]),
        (mps("E", more="RANGES\n g r -2\n"), [0, 1, NO, NO]),
        (mps(bounds=" LO x -2\n UP x -1\n"), [-2, -1]),
        (mps(bounds=" BV b x 1\n", more="SOS\n"), [0, 1]),
        (mps(head="OBJNAME p\n", kind="N p\n L", columns=" x p 7\n"), [0, 7, NO, NO]),
        (
            "NAME\nROWS\n"
            + in_columns("N|my cost||")
            + "COLUMNS\n"
            + in_columns("|x 1|my cost|4")
            + "BOUNDS\n"
            + in_columns("UI|b|x 1|2")
            + "ENDATA\n",
            [0, 4, 8],
        ),
    ],
)
def test_every_cost_is_exact(text, costs):
    assert outer_costs(read(text)) == costs


@pytest.mark.parametrize("head", ["OBJSENSE MAX\n", "OBJSENSE\n    MAXIMIZE\n", "OBJSENSE\nMAX\n"])
def test_the_sense_of_mps(head):
    assert read(mps(head=head)).units.maximize


@pytest.mark.parametrize(
    ("text", "warning", "best"),
    [
        (lp("-0.10000000000000001 x + y"), "2:8: .* floating point prints 0.1,", Decimal("-0.1")),
        (lp("-x + y", more="Bounds\n x <= 5"), "'x' is listed as binary", -1),
        (lp(more="Binary\n Genral"), "used nowhere: 'Genral'", 0),
        ("min\n x\nbounds\n x <= -1\ngeneral\n x\nend", "no whole number lies within the bounds of 'x'", NO),
        (mps(head="OBJSENSE MAX\n", rhs="r 9", bounds=""), "without bounds is 0 or 1.*'x'", 1),
        (mps(kind="N p\n L", columns=" x p -7\n"), "the objective is 'o'", 0),
        ("*SENSE:Maximize\n" + mps(), "1:1: maximised", 1),
    ],
)
def test_doubts_are_warnings(text, warning, best):
    with pytest.warns(BergeWarning, match=warning):
        model = read(text)
    assert model.units.outer(optimum(model)) == best


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp("x + y + z"), "2:15: the variable 'z' is continuous"),
        (lp("x + y + z", more="General\n z"), "'z' has no finite upper bound"),
        (lp("x + y + z", more="Bounds\n -1e30 <= z <= 3\nGeneral\n z"), "'z' has no finite lower bound"),
        (lp("x y"), "2:9: expected a sign"),
        (lp("x + \u22123 y"), "2:11: expected a number or a variable"),
        (lp("x + 3\u00a0y"), "2:12: expected a number or a variable"),
        (lp("1,5 x"), "2:8: expected a sign"),
        (lp("x + [ x * y ] / 2"), "2:11: quadratic terms are not read"),
        (lp("1e19 x + y"), "the cost of 'x' does not fit in 62 bits"),
        (lp("1e999999 x"), "at most 400 digits"),
        (lp(rows="x = 1 -> y >= 1"), "4:8: indicator constraints"),
        (lp(rows="x >= 2 y\n - x <= 3"), "4:9: expected the end of the row"),
        (lp(rows="x >= y"), "4:7: expected a number"),
        (lp(rows="0 <= x + y >= 1"), "a range needs"),
        (lp(more="SOS\n s: S1:: x:1 y:2"), "5:1: the entries of a 'SOS' section"),
        (lp(more="Semi-Continuous\n x"), "5:1: the entries of a 'Semi-Continuous' section"),
        (lp(more="Bounds\n x <= 1\n x <= 0"), "7:2: 'x' already has the upper bound 1"),
        (lp(more="Maximize\n x"), "5:1: expected"),
        ("A title\n" + lp(), "1:1: expected `Minimize` or `Maximize`"),
        ("max: 3x + 2y;\n", "lp_solve"),
        (lp().removesuffix("End\n"), "expected `End`, found the end of the file"),
        (lp() + "x <= 0", "expected nothing after `End`"),
        (mps().replace("INTORG", "SOSORG"), "6:13: expected the marker 'INTORG'"),
        (mps().replace("RHS", " z o 1\nRHS"), "9:1: the variable 'z' is continuous"),
        (mps(bounds=" LO b x 1\n"), "'x' has no finite upper bound"),
        (mps(bounds=" UP b x -1\n"), "'x' has no finite lower bound"),
        (mps(bounds=" UP b x 1\n UP b x 2\n"), "'x' already has the upper bound 1"),
        (mps(bounds=" UP b z 1\n"), "12:7: expected the name of a column, found 'z'"),
        (mps(bounds=" UP b x\n"), "expected a number, found the end of the line"),
        (mps(bounds=" SC b x 4\n"), "12:1: semi-continuous"),
        (mps(columns=" x r 2\n"), "8:6: 'x' has a second entry in 'r'"),
        (mps(columns=" y q 2\n"), "8:4: expected the name of a row, found 'q'"),
        (mps(columns=" y r 1,5\n"), "8:6: expected a number, found '1,5'"),
        (mps(rhs="r 1\n s r 2"), "'r' has a second value in RHS"),
        (mps(rhs="r 1\n t o 2"), "only one set of RHS"),
        (mps(kind="L o\n L"), "4:4: expected a name that no other row has"),
        (mps(head="OBJSENSE\n BEST\n"), "3:2: expected `MIN` or `MAX`"),
        (mps(more="QUADOBJ\n x x 2\n"), "12:1: quadratic terms"),
        (mps(more="INDICATORS\n IF r x 1\n"), "indicator constraints"),
        (mps(more="RANGE\n"), "11:1: expected a section"),
        (mps().removesuffix("ENDATA\n"), "expected `ENDATA`"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@pytest.mark.parametrize("name", ["small.lp", "small.mps"])
@pytest.mark.parametrize("limit", ["variables", "domain_size", "values", "table_entries"])
def test_limits(name, limit):
    with pytest.raises(LimitError, match=limit.replace("_", " ")):
        formats.read(SAMPLES / name, limits=Limits(**{limit: 3}))


@pytest.mark.parametrize("name", ["small.lp", "small.mps"])
def test_a_compressed_file_without_a_suffix(tmp_path, name):
    (tmp_path / "data").write_bytes(gzip.compress((SAMPLES / name).read_bytes()))
    assert all_costs(formats.read(tmp_path / "data")) == all_costs(formats.read(SAMPLES / "small.lp"))


@pytest.mark.parametrize("text", [lp(rows="x + y <= 1\n" * 30_000), mps(rhs="r 1" + "\n s r 1" * 50_000)], ids=len)
def test_progress_is_reported_on_the_way(text):
    reports = []
    read(text, progress=lambda done, _: reports.append(done))
    assert max(after - before for before, after in itertools.pairwise(reports)) < len(text) / 3


def random_program(rng):
    highs, count = highspy.Highs(), rng.randint(1, 4)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    for x in range(count):
        low = rng.randint(-2, 1)
        highs.addVar(low, low + rng.randint(0, 3))
        highs.changeColCost(x, rng.choice([-1, 1]) * rng.randint(1, 999) / 100)
        highs.changeColIntegrality(x, highspy.HighsVarType.kInteger)
    for _ in range(rng.randint(1, 3)):
        low, high = rng.randint(-40, 0) / 10, rng.randint(0, 40) / 10
        low, high = rng.choice([(low, high), (-math.inf, high), (low, math.inf), (0, 0)])
        highs.addRow(low, high, count, list(range(count)), [rng.randint(-30, 30) / 10 for _ in range(count)])
    highs.changeObjectiveOffset(rng.randint(-5, 5) / 10)
    highs.changeObjectiveSense(rng.choice([highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize]))
    return highs


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@given(seed=seeds)
def test_the_files_of_highs_have_its_optimum(suffix, seed):
    highs = random_program(random.Random(seed))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*how floating point prints")
        highs.writeModel(path := str(Path(folder) / f"theirs{suffix}"))
        model = formats.read(path)
    highs.run()
    cost = assert_optimal(model).cost
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        assert cost is None
    else:
        assert float(model.units.outer(cost)) == pytest.approx(highs.getObjectiveValue(), abs=1e-4)


@pytest.mark.parametrize("sense", ["Minimize", "Maximize"])
def test_wide_columns_are_not_listed(sense):
    rows = "Subject To\n a: 3 x - 2 y <= 1000001\n b: x + y >= 700\n c: y - x <= 250000000\n"
    bounds = "Bounds\n -5 <= x <= 1000000000\n 3 <= y <= 600000000\nGeneral\n x y\nEnd\n"
    model = parsed(f"{sense}\n obj: 2.5 x - y + 7\n{rows}{bounds}", "lp")
    outcome = solve(model, Options(threads=1))
    x, y = (variable.values[index] for variable, index in zip(model.variables, outcome.indices))
    assert (x, y) == ((-5, 249_999_995) if sense == "Minimize" else (400_333_333, 599_999_999))
    assert (outcome.status, model.units.outer(outcome.cost)) == ("optimal", Decimal("2.5") * x - y + 7)


@pytest.mark.parametrize("name", ["cfn", "xcsp3", "xcsp3-cop"])
def test_a_program_with_a_wide_column_is_converted(name, tmp_path):
    rows = "Subject To\n a: 3 x - 200 y <= 401\nBounds\n -2 <= x <= 300\n y <= 2\nGeneral\n x y\nEnd\n"
    model = parsed(f"Maximize\n obj: 2 x - 150 y + 7\n{rows}", "lp")
    formats.write(model, tmp_path / "copy", name)
    copy = formats.read(tmp_path / "copy", name)
    assert copy.units.outer(solve(copy, Options(threads=1)).cost) == 2 * 133 + 7
