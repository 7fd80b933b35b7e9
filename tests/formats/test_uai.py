import math
import random
from decimal import Decimal

import pytest
from hypothesis import given

from berge import formats
from berge.errors import BergeWarning, FormatError, LimitError
from berge.limits import Limits
from berge.model import Table, Units
from support import networks, seeds
from support.writing import costs_read_back, model_with, outer_costs, parsed, written

SAMPLE = "BAYES\n2\n2 3\n2\n1 0\n2 0 1\n\n2\n0.25 .75\n6\n1 0 0\n2e-1 0.30 5E-1\n"


def test_a_cost_is_the_energy_with_seven_decimals():
    products = [0.25, 0, 0, 0.15, 0.225, 0.375]
    energies = [pytest.approx(-math.log(p), abs=1e-7) if p else math.inf for p in products]
    assert list(map(float, outer_costs(parsed(SAMPLE, ".uai")))) == energies


@pytest.mark.parametrize("suffix", [".uai", ".lg"])
@given(seeds)
def test_repeated_entries_are_read_like_the_first(suffix, seed):
    rng = random.Random(seed)
    words = ["0", "1", "10", "1e1", "0.5", "0.50", "0.25", "1.000000", "1.000001", "1.0000001", "1.00000015"]
    entries = [word for word in rng.choices(words, k=20) for _ in range(rng.randint(1, 3))]
    head = f"MARKOV 1 {len(entries)} 1 1 0 {len(entries)}"
    spaced = "".join(rng.choice([" ", " ", " ", "  ", " #1 1\n"]) + word for word in entries)
    assert outer_costs(parsed(head + spaced, suffix)) == outer_costs(parsed("\n".join([head, *entries]), suffix))


def test_probabilities_beyond_floating_point_stay_finite():
    costs = outer_costs(parsed(f"MARKOV 1 3 1 1 0 3 1e-400 1e400 0.{'0' * 30}1{'0' * 30}", ".uai"))
    assert costs == [Decimal("921.0340372"), Decimal("-921.0340372"), Decimal("71.3801379")]


def test_logarithms_are_read_digit_for_digit():
    costs = outer_costs(parsed("MARKOV 1 5 1 1 0 5 -12345678901.1234567 2.5e1 -inf -1e30 0.00000005", ".lg"))
    assert costs == [Decimal("12345678901.1234567"), -25, math.inf, math.inf, Decimal("-1e-7")]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("BAYES", "BAYS", "1:1: expected MARKOV or BAYES, found 'BAYS'"),
        ("2 3", "2 0", "3:3: expected a domain size, found '0'"),
        ("2 0 1", "2 0 2", "6:5: expected a variable index below 2, found '2'"),
        ("2 0 1", "2 0 0", "6:5: expected a variable that is not yet in the scope"),
        ("6\n", "5\n", "10:1: expected 6, the number of entries of table 1, found '5'"),
        (".75", "-.75", "9:6: expected a probability, which is not negative"),
        (".75", "0,75", "9:6: expected a probability, found '0,75'"),
        (" 5E-1\n", "", "12:10: expected a probability, found the end of the file"),
    ],
)
def test_errors_have_a_place(old, new, message):
    with pytest.raises(FormatError, match=message):
        parsed(SAMPLE.replace(old, new), ".uai")


def test_text_after_the_tables_is_a_warning():
    with pytest.warns(BergeWarning, match="13:1: ignored the text after the 2 tables"):
        parsed(SAMPLE + "1 1", ".uai")


@pytest.mark.parametrize("text", ["1000000000000", "1 1000000000000", "1 2 1000000000000", "2 1000000 1000000 1 2 0 1"])
def test_huge_claims_are_refused(text):
    with pytest.raises(LimitError):
        parsed(f"MARKOV {text}", ".uai")


@pytest.mark.parametrize("suffix", [".uai", ".lg"])
@given(seed=seeds)
def test_writing_keeps_every_cost(suffix, seed):
    rng = random.Random(seed)
    model = networks.network(rng, [networks.among, networks.regular], sizes=[rng.randint(1, 3) for _ in range(4)])
    model.top, model.units = None, Units(rng.choice([0, 2]))
    assert costs_read_back(model, suffix) == outer_costs(model)


def test_what_is_lost_is_said():
    model = model_with([3], *[Table.dense([0], [0, 5000, 9000])] * 2, top=8000, units=Units(maximize=True))
    text, notes = written(model, ".uai")
    assert outer_costs(parsed(text, ".uai")) == [0, 1000, math.inf]
    assert all(part in " ".join(notes) for part in ("divided by 10,", "negated utility", "no bound on the total"))


@pytest.mark.parametrize("suffix", [".uai", ".LG"])
def test_full_tables_keep_to_the_given_limit(suffix, tmp_path):
    model, path = model_with([3, 3], Table.sparse([0, 1], [[1, 2]], [4], 0)), tmp_path / f"out{suffix}"
    with pytest.raises(LimitError, match="pass 8 entries"):
        formats.write(model, path, limits=Limits(table_entries=8))
    formats.write(model, path, limits=Limits(table_entries=9))
    assert outer_costs(formats.read(path)) == pytest.approx(outer_costs(model))


def test_numbers_are_written_without_an_exponent_and_as_they_were_read():
    entries = "0.00001 0.99999 0.25 0.0 12000000000000000000 0.00000000000000000003"
    assert written(parsed(f"MARKOV 1 6 1 1 0 6 {entries}", ".uai"), ".uai")[0].endswith(f"\n6\n{entries}\n")


def test_no_table_is_written_with_one_entry():
    model = model_with([1, 2], Table.dense([], [3]), Table.dense([0], [4]), Table.dense([1], [0, 1]))
    back = parsed(written(model, ".uai")[0], ".uai")
    assert ([table.scope for table in back.tables], outer_costs(back)) == ([(1,)] * 3, [7, 8])
