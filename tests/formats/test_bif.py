"""BIF and XMLBIF, against products of the probabilities that the files list."""

import gzip
import itertools
import math
import random
import re
from dataclasses import replace
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge import formats
from berge.errors import BergeWarning, FormatError, LimitError
from berge.formats.bif import probabilities
from berge.limits import DEFAULT_LIMITS
from support import all_costs, examples
from support.mutation import SAMPLES
from support.writing import parsed, written

pytestmark = pytest.mark.filterwarnings("error")

ROWS, TABLES, VERSION3, VERSION2 = (
    (SAMPLES / name).read_text() for name in ("rows.bif", "tables.bif", "version3.xmlbif", "version2.bifxml")
)
COMMUTE = [
    [0.75, 0.25][rain] * [[0.6, 0.4, 0], [0.2, 0.3, 0.5]][rain][wind] * [1 - p, p][late]
    for rain, wind, late in itertools.product(range(2), range(3), range(2))
    for p in [{(1, 2): 0.7, (0, 1): 0.2}.get((rain, wind), 0.1)]
]
STATES = [
    "yes",
    "0",
    "1",
    "1.5",
    "<5",
    "12+",
    ">=7.5",
    "Asy/Patch",
    "table",
    "property",
    "é",
    "very low",
    "(0,5]",
    "a)",
]


def joint(model):
    return [math.exp(-model.units.outer(cost)) for cost in all_costs(model).values()]


def close_to(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)


def read(text, **options):
    return parsed(text, ".xmlbif" if text.startswith("<") else ".bif", **options)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize("text", [ROWS, TABLES, VERSION3, VERSION2], ids=["rows", "tables", "0.3", "0.2"])
def test_every_dialect_gives_the_names_and_the_distribution(text):
    model = read(text)
    domains = {"rain": ("no", "yes"), "wind": ("<5", "5-12", "12+"), "late": ("0", "1")}
    assert {variable.name: variable.values for variable in model.variables} == domains
    assert joint(model) == close_to(COMMUTE)
    assert (model.name, model.origin.bayesian) == ("sample" if text is ROWS else "commute", True)


def random_network(rng):
    """By variable, in no topological order: its states, its parents, and a row for each choice of their states."""
    network = {}
    for name in rng.sample(["a", "b-2", "7", "two words", "variable", "x.y"], rng.randint(1, 4)):
        states, parents = rng.sample(STATES, rng.randint(1, 3)), rng.sample(list(network), rng.randint(0, len(network)))
        rows = {}
        for choice in itertools.product(*(network[parent][0] for parent in parents)):
            weights = [rng.random(), *(rng.choice([0, rng.random(), 1e-30]) for _ in states[1:])]
            rows[choice] = [weight / sum(weights) for weight in rng.sample(weights, len(weights))]
        network[name] = states, parents, rows
    return dict(rng.sample(list(network.items()), len(network)))


def bif_text(network, rng):
    quoting = rng.random() < 0.5

    def listed(names):
        return " ".join(f'"{name}"' for name in names) if quoting else ", ".join(names)

    def numbers(row):
        return rng.choice([" ", ", ", ",", " /* ; } */ ", " // ) ;\n"]).join(map(repr, row))

    variables, tables = [], []
    for name, (states, parents, rows) in network.items():
        variables.append(f"variable {listed([name])} {{ type discrete [{len(states)}] {{ {listed(states)} }}; }}")
        lines = [f"({listed(choice)}) {numbers(row)};" for choice, row in rows.items()]
        if rng.random() < 0.3:
            lines[-1] = f"default {numbers(list(rows.values())[-1])};"
        if rng.random() < 0.3:
            lines = [f"table {numbers(itertools.chain(*zip(*rows.values())))};"]
        family = listed([name]) + (rng.choice([" | ", "|", " " if quoting else ", "]) + listed(parents)) * bool(parents)
        tables.append(f"probability ({family}) {{ {' '.join(rng.sample(lines, len(lines)))} property see http://a; }}")
    return "\n".join(rng.choice([variables + tables, tables + variables]))


def xml_text(network, rng):
    def tagged(tag, *texts):
        return "".join(f"<{tag}>{text}</{tag}>" for text in texts)

    is_old, parts = rng.random() < 0.5, []
    for name, (states, parents, rows) in network.items():
        entries = itertools.chain(*(zip(*rows.values()) if is_old else rows.values()))
        table = tagged("FOR", name) + tagged("GIVEN", *parents) + tagged("TABLE", " ".join(map(repr, entries)))
        outcomes = tagged("VALUE" if is_old else "OUTCOME", *map(escape, states))
        parts += [
            tagged("PROBABILITY" if is_old else "DEFINITION", table),
            tagged("VARIABLE", tagged("NAME", name) + outcomes),
        ]
    return tagged("BIF", tagged("NETWORK", "\n".join(parts)))


@pytest.mark.filterwarnings("ignore:.*also sum to 1")
@examples(150)
@given(st.integers(0, 2**32), st.sampled_from([bif_text, xml_text]))
def test_an_assignment_costs_minus_the_logarithm_of_its_probability(seed, text_of):
    rng = random.Random(seed)
    network = random_network(rng)
    model = read(text_of(network, rng))
    assert [(v.name, list(v.values)) for v in model.variables] == [(name, node[0]) for name, node in network.items()]
    expected = []
    for choice in itertools.product(*(states for states, _, _ in network.values())):
        state = dict(zip(network, choice))
        factors = (
            rows[tuple(map(state.get, parents))][states.index(state[name])]
            for name, (states, parents, rows) in network.items()
        )
        expected.append(math.prod(factors))
    assert joint(model) == close_to(expected)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("table 0.75, 0.25;", "default 0.75 0.25;"),  # pyAgrum
        ("table 0.75, 0.25;", "() .75 +25E-2"),
        ("[ 2 ] { no, yes };\n}", "[2] = {no yes}\n};"),
        ("( wind | rain )", "(wind rain)"),
        ("(yes, 12+)", '( "yes" 12+ )'),
        ("network unknown {\n}", ""),
        ("\n", "\r\n"),
    ],
)
def test_other_spellings_mean_the_same(old, new):
    assert joint(read(edited(ROWS, old, new))) == close_to(COMMUTE)


@pytest.mark.parametrize(
    ("text", "old", "new", "warning"),
    [
        (ROWS, "variable wind", "Measured in 1990.\nvariable wind", "7:1: ignored the text outside"),
        (ROWS, "0.75, 0.25", "0.735, 0.245", "15:3: the row of 'rain' sums to 0.98, and is scaled"),
        (ROWS, "position = (10, 20)", '"observed 1"', "12:3: .*not taken as evidence; --given late=1"),
        (ROWS, "0.75, 0.25", "0.75,\xa00.25", "15:14: .*no-break space"),
        (VERSION3, "position = (1, 2)", "observed 1", "12:.*not taken as evidence"),
        (VERSION2, "0.6 0.2 0.4 0.3 0 0.5", "0.6 0.4 0 0.2 0.3 0.5", "9:.*own state changing fastest, not slowest"),
        (ROWS, "(yes) 0.2, 0.3, 0.5;\n  (no) 0.6, 4e-1, 0;", "table .6 .4 0 .2 .3 .5;", "18:3: .*fastest, not slowest"),
    ],
    ids=range(7),
)
def test_what_deserves_a_look_gets_one_warning(text, old, new, warning):
    with pytest.warns(BergeWarning, match=warning) as caught:
        assert joint(read(edited(text, old, new))) == close_to(COMMUTE)
    assert len(caught) == 1


def test_a_quote_that_opens_no_name_is_part_of_one():
    model = read('variable screen { type discrete [2] { 13", 15" }; } probability (screen) { table .5 .5; }')
    assert model.variables[0].values == ('13"', '15"')


def test_rounded_rows_are_scaled_without_a_word():
    assert sum(joint(read(edited(ROWS, "0.2, 0.3, 0.5", "0.3333, 0.3333, 0.3333")))) == close_to(1)


def test_a_row_of_zeros_rules_out_its_parents_states():
    with pytest.warns(BergeWarning, match=r"22:3: the row of 'late' for rain=yes, wind=12\+ sums to 0, so"):
        assert joint(read(edited(ROWS, "0.3, 0.7", "0, 0"))) == close_to([*COMMUTE[:-2], 0, 0])


def test_version_3_in_the_older_order_is_told_by_its_sums():
    text = edited(VERSION3, "0.6 0.4 0 0.2 0.3 0.5", "0.6 0.2 0.4 0.3 0 0.5")
    with pytest.raises(FormatError, match=r"sums to 1\.2, not to 1"):  # no file has both orders
        read(text)
    text = edited(text, "0.9 0.1 0.8 0.2 0.9 0.1\n0.9 0.1 0.9 0.1 0.3 0.7", ".9 .8 .9 .9 .9 .3 .1 .2 .1 .1 .1 .7")
    with pytest.warns(BergeWarning, match="own state changing slowest, not fastest"):
        assert joint(read(text)) == close_to(COMMUTE)


def test_a_table_that_fits_both_orders_is_doubted_if_they_differ():
    text = """variable a { type discrete [3] { x y z }; } variable b { type discrete [3] { x y z }; }
        probability (a) { table 1 0 0; } probability (b | a) { table %s; }"""
    assert joint(read(text % ".8 .1 .1 .1 .8 .1 .1 .1 .8"))[:3] == close_to([0.8, 0.1, 0.1])
    with pytest.warns(BergeWarning, match="2:.*also sum to 1"):
        assert joint(read(text % ".5 .3 .2 .2 .5 .3 .3 .2 .5"))[:3] == close_to([0.5, 0.2, 0.3])


FAULTS = [
    (ROWS, "  default 0.9, 0.1;\n", "", "21:1: the row of 'late' for rain=no, wind=<5 is missing, and so are 3 more"),
    (ROWS, "(no) 0.6", "(yes) 0.6", "19:3: the row of 'wind' for rain=yes is listed twice"),
    (ROWS, "(no) 0.6", "(nein) 0.6", "19:3: expected a state of 'rain' (no, yes), found 'nein'"),
    (ROWS, "(yes, 12+)", "(yes)", "22:3: expected 2 states, one for each parent of 'late', found 1"),
    (ROWS, "0.3, 0.7;", "0.3, 0.7", "22:3: expected the parents' states in brackets, numbers and a semicolon"),
    (ROWS, "0.3, 0.7;", "0,3, 0,7;", "22:3: expected 2 numbers, one for each state of 'late', found 4"),
    (ROWS, "0.3, 0.7;", "0.3, 0.07;", "22:3: the row of 'late' for rain=yes, wind=12+ sums to 0.37, not to 1"),
    (ROWS, "0.3, 0.7;", "1e999, 1e308;", "22:3: the row of 'late' for rain=yes, wind=12+ sums to inf"),
    (ROWS, "0.3, 0.7;", "1.3, -0.3;", "22:19: expected a probability, which is not negative, found '-0.3'"),
    (ROWS, "0.3, 0.7;", "NaN, NaN;", "22:14: expected a probability, found 'NaN'"),
    (ROWS, "0.3, 0.7;", "1, 1e-400;", "22:17: expected a probability that is 0 or at least"),
    (ROWS, "0.9, 0.1;", "0.9, 0.1; default 0.5, 0.5;", "24:21: 'late' has a second default row"),
    (ROWS, "0.75, 0.25;", "0.75, 0.25; table 0.5, 0.5;", "15:21: 'rain' has a whole table, and more rows"),
    (ROWS, "probability ( rain ) {\n  table 0.75, 0.25;\n}", "", "4:1: 'rain' has no table"),
    (ROWS, "( wind | rain )", "( rain )", "17:1: 'rain' has a second table"),
    (ROWS, "( wind | rain )", "( wind | Rain )", "17:1: expected a declared variable, found 'Rain'"),
    (ROWS, "( wind | rain )", "( wind | wind )", "17:1: 'wind' is twice among"),
    (ROWS, "( late | rain, wind )", "( late, rain | wind )", "21:1: expected one variable before the bar"),
    (ROWS, "( rain ) {\n  table", "( rain | late ) {\n  default", "the parents form a cycle: late -> rain -> late"),
    (ROWS, "variable late", "variable rain", "10:1: 'rain' is declared twice"),
    (ROWS, "variable late", "varible late", "10:1: expected network, variable or probability"),
    (ROWS, "{ no, yes }", "{ no, no }", "4:1: 'rain' has the state 'no' twice"),
    (ROWS, "{ no, yes }", "{ no, yes, hail }", "5:3: expected 2 states of 'rain', found 3"),
    (ROWS, "discrete [ 2 ] { no, yes }", "continuous", "5:3: expected 'discrete [ N ] { STATES }' for 'rain'"),
    (ROWS, "0.1;\n}", "0.1;\n", "found the end of the file"),
    (ROWS, "variable late", "/* variable late", "10:1: this comment has no end"),
    (VERSION3, '"nature"><NAME>', '"decision"><NAME>', "10:1: 'rain' is a decision variable"),
    (VERSION3, "<VARIABLE><NAME>late", '<VARIABLE TYPE="utility"><NAME>late', "12:1: 'late' is a utility variable"),
    (VERSION2, "discrete", "continuous", "5:1: 'rain' is a continuous variable"),
    (VERSION3, "0.3 0.7", "0.3", "17:1: expected 12 numbers, one for each state of 'late', in each of 6 rows"),
    (VERSION3, "0.3 0.7", "0.3 x", "18:21: expected a probability, found 'x'"),
    (VERSION3, "<FOR>rain</FOR>", "", "13:1: expected one <FOR> in <DEFINITION>, found none"),
    (VERSION3, "<GIVEN>rain</GIVEN>", "<PARENT>rain</PARENT>", "14:28: <PARENT> is not supported in <DEFINITION>"),
    (VERSION3, "</NETWORK>", "</NETWORK><NETWORK/>", "expected one <NETWORK> in <BIF>, found 2"),
    (VERSION3, "</NETWORK>", "<PROBABILITY/></NETWORK>", "different versions"),
    (VERSION3, "</BIF>", "", "not well-formed XML"),
    (VERSION3, "]>", '<!ENTITY wet "rain">]>', "the entity 'wet' is refused"),
    (VERSION3, "]>", '<!ENTITY wet SYSTEM "wet.txt">]>', "the entity 'wet' is refused"),
    (edited(VERSION3, "BIF [", 'BIF SYSTEM "bif.dtd" ['), ">no<", ">&wet;no<", "the entity 'wet' is refused"),
]


@pytest.mark.parametrize(("text", "old", "new", "message"), FAULTS, ids=[fault[3] for fault in FAULTS])
def test_a_fault_is_named_with_its_place(text, old, new, message):
    with pytest.raises(FormatError, match=re.escape(message)):
        read(edited(text, old, new))


@pytest.mark.parametrize("text", [ROWS, VERSION2], ids=["bif", "xmlbif"])
@pytest.mark.parametrize(
    ("limit", "needed"),
    [("variables", 3), ("domain_size", 3), ("values", 7), ("table_entries", 20), ("decomposition_entries", 8)],
)
def test_the_limits_hold(text, limit, needed):
    read(text, limits=replace(DEFAULT_LIMITS, **{limit: needed}))
    with pytest.raises(LimitError, match=limit.replace("_", " ")):
        read(text, limits=replace(DEFAULT_LIMITS, **{limit: needed - 1}))


def test_costs_lose_decimals_before_their_total_outgrows_the_solver(monkeypatch):
    monkeypatch.setattr(probabilities, "_GREATEST_TOTAL", 10**9)
    model = read(ROWS)
    assert 10**8 < model.extent()[1] <= 10**9
    assert joint(model) == pytest.approx(COMMUTE, rel=1e-7)


def test_a_text_and_rows_that_are_taken_in_pieces_give_the_same(monkeypatch):
    monkeypatch.setattr(probabilities, "_PIECE", 2)
    assert joint(read(VERSION3)) == close_to(COMMUTE)


@pytest.mark.parametrize(
    ("name", "text"),
    [(name, VERSION3) for name in ("a.xml", "a.bif", "a.BIFXML", "a.txt")]
    + [("a.xml", VERSION2), ("a.txt", ROWS), ("a", TABLES)],
    ids=range(7),
)
def test_the_content_tells_the_format(tmp_path, name, text):
    (path := tmp_path / f"{name}.gz").write_bytes(gzip.compress(text.encode()))
    model = formats.read(path)
    assert model.origin.format == ("xmlbif" if text.startswith("<") else "bif")
    assert joint(model) == close_to(COMMUTE)


@pytest.mark.parametrize("suffix", [".cfn", ".uai", ".LG", ".xml"])
def test_a_conversion_keeps_the_distribution(suffix):
    assert joint(parsed(written(read(ROWS), suffix)[0], suffix.lower())) == pytest.approx(COMMUTE, rel=2e-7)


@pytest.mark.parametrize("suffix", [".bif", ".xmlbif"])
def test_they_are_only_read(suffix):
    with pytest.raises(FormatError, match="files are only read"):
        written(read(ROWS), suffix)
