"""Networks from bytes, solution and evidence files, and the summary of a network."""

import gzip
import math
from decimal import Decimal

import pytest

import berge
from support import ROOT

ROSTER = ROOT / "instances" / "roster.cfn"
UAI = b"MARKOV 2 2 3 1 2 0 1 6 1 2 3 4 5 6"


@pytest.mark.parametrize("format", ["cfn", None])
@pytest.mark.parametrize("packed", [bytes, gzip.compress, lambda data: data.decode().encode("utf-16")])
def test_bytes_are_read_as_their_file_is(format, packed):
    network = berge.parse(packed(ROSTER.read_bytes()), format)
    assert network.variables == berge.read(ROSTER).variables and berge.solve(network).cost == 7


def test_parsing_names_its_source_and_looks_at_no_file(tmp_path):
    with pytest.raises(berge.FormatError, match=r"^mine:1:\d+: expected"):
        berge.parse(b"MARKOV two", "uai", name="mine")
    (tmp_path / "a.uai.evid").write_text("1 0 0")
    assert berge.count(berge.parse(UAI, "uai", name=str(tmp_path / "a.uai"))) == 6
    with pytest.raises(berge.LimitError):
        berge.parse(UAI, "uai", limits=berge.Limits(variables=1))


@pytest.mark.parametrize("wrong", [{"content": "text"}, {"format": 3}, {"uai_order": "mine"}, {"name": None}])
def test_parsing_checks_its_arguments(wrong):
    with pytest.raises(berge.ModelError):
        berge.parse(**{"content": UAI} | wrong)


@pytest.mark.parametrize(
    ("name", "style", "start"),
    [
        ("a.sol", None, "1 1 1"),
        ("a.sol", "names", "day day"),
        ("a.sol", "pairs", "mon=day"),
        ("a.json", None, '{"assignment"'),
        ("a.xml", None, "<instantiation"),
    ],
)
def test_a_written_solution_reads_back(tmp_path, name, style, start):
    network = berge.read(ROSTER)
    days = dict(zip((day.name for day in network.variables), ["day"] * 3 + ["night"] * 2 + ["off"] * 2))
    berge.write_solution(network, days, tmp_path / name, style)
    assert (tmp_path / name).read_text().startswith(start)
    assert berge.read_solution(network, tmp_path / name) == days


def test_a_wrong_solution_is_not_written(tmp_path):
    network = berge.parse(UAI, "uai")
    for assignment, style in [({"x0": 1}, None), ({"x0": 1, "x1": 3}, None), ({"x0": 1, "x1": 2}, "bits")]:
        with pytest.raises(berge.ModelError):
            berge.write_solution(network, assignment, tmp_path / "a.sol", style)
    assert not list(tmp_path.iterdir())


def test_toulbar2_numbers_the_variables_of_an_opb_file_as_they_appear(tmp_path):
    network = berge.parse(b"min: +3 x3 -2 x1 +4 x2 ;\n+1 x3 +1 x2 >= 1 ;\n", "opb")
    assert berge.summary(network) == berge.Summary(4, 2, -2, 7, (2, 0, 1))
    (tmp_path / "a.sol").write_text("1 0 0\n")
    assert berge.read_solution(network, tmp_path / "a.sol", "toulbar2") == {"x1": 0, "x2": 0, "x3": 1}
    network.add_variable("later", 2)
    assert berge.summary(network).toulbar2_order == (2, 0, 1, 3)


def test_evidence_is_read_as_fixed_values(tmp_path):
    network, path = berge.read(ROSTER), tmp_path / "a.evid"
    path.write_text("2 0 1 6 2\n")
    assert berge.read_evidence(network, path) == {"mon": "day", "sun": "night"}
    path.write_text("1 7 0\n")
    with pytest.raises(berge.FormatError, match="a variable index below 7"):
        berge.read_evidence(network, path)


def test_the_summary_is_in_the_units_and_the_sense_of_the_network():
    network = berge.Network(precision=1, maximize=True)
    assert berge.summary(network) == berge.Summary(0, 0, 0, 0, ())
    scope = network.add_variables(["a", "b", "c"], 3)
    network.add_table(["a"], [1.5, -2, math.inf])
    network.add_all_different(scope)
    assert berge.summary(network) == berge.Summary(2, 3, Decimal("1.5"), -2, (0, 1, 2))
