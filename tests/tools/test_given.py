"""Evidence by name, and the probability of a Bayesian network's best explanation."""

import math
import re

import pytest

from berge.tools.cli.commands import COMMANDS
from berge.tools.cli.shortcut import flags_of

ODD_NAMES = """
variable "a" { type discrete [3] { "1" "1,2" "b=c" }; }  probability ("a") { table .5 .3 .2; }
variable "a=b" { type discrete [2] { "c" ">=7" }; }  probability ("a=b") { table .6 .4; }
variable "x[1,2]" { type discrete [2] { "no" "very low" }; }  probability ("x[1,2]") { table .6 .4; }
"""


def given(*texts):
    return [word for text in texts for word in ("--given", text)]


@pytest.mark.parametrize("name", [name for name in COMMANDS if "--evidence" in flags_of(name)])
def test_every_command_that_takes_evidence_reads_it(cli, name):
    rest = {"best": "1", "diverse": "1 --distance 1", "check": "-", "draw": "a.dot", "pareto": "diagnosis.bif"}
    rest |= dict.fromkeys(["convert", "decompose", "simplify"], "a.cfn")
    assert cli(f"{name} diagnosis.bif {rest.get(name, '')} --given tank=full").refused("'tank' has no value 'full'")


@pytest.mark.parametrize(
    ("file", "text", "fixed"),
    [
        ("queens.xml", "q[0]=2", {"q[0]": 2}),
        ("wheel.wcsp", "x0=2, x1=v0", {"x0": 2, "x1": 0}),
        ("diagnosis.bif", "age=6+,age=6+", {"age": "6+"}),
    ],
)
def test_the_solutions_are_those_that_agree(cli, file, text, fixed):
    def listed(*words):
        return sorted(cli(f"solutions {file} --json", *words).objects, key=lambda found: found["indices"])

    expected = [found for found in listed() if fixed.items() <= found["assignment"].items()]
    assert expected and listed("--given", text) == expected


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["a=1,2"], ["1,2", "c", "no"]),
        (["a=b=>=7", "x[1,2]=very low"], ["1", ">=7", "very low"]),
        (["x[1,2]=very low,a=b=>=7,a=1"], ["1", ">=7", "very low"]),
    ],
)
def test_names_may_hold_the_separators(cli, folder, texts, values):
    (folder / "odd.bif").write_text(ODD_NAMES)
    assert list(cli("solve odd.bif --json", *given(*texts)).object["assignment"].values()) == values


def test_a_text_with_two_readings_is_refused(cli, folder):
    (folder / "odd.bif").write_text(ODD_NAMES)
    assert cli("solve odd.bif --given a=b=c").refused("could fix 'a' or 'a=b'")


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["Batery=flat"], "no variable 'Batery'; the nearest name is 'battery'"),
        (["tank=empty,z=1"], "no variable 'z'; the network has age, alternator,"),
        (["battery=0,tank=empty"], "'battery' has no value '0'; its values are charged, weak, flat"),
        (["battery"], "takes NAME=VALUE, not 'battery'"),
        ([""], "takes NAME=VALUE, not ''"),
        (["tank=empty", "tank=filled"], "--given tank=filled contradicts --given tank=empty"),
    ],
)
def test_a_mistake_is_explained(cli, texts, cause):
    assert cli("solve diagnosis.bif", *given(*texts)).refused(cause)


def test_it_adds_to_an_evidence_file(cli, folder):
    (folder / "seen").write_text("1 3 1")
    found = cli("solve diagnosis.bif --json --evidence seen --given age=6+").object["assignment"]
    assert (found["tank"], found["age"]) == ("empty", "6+")
    done = cli("solve diagnosis.bif --evidence seen --given tank=filled")
    assert done.status == 2 and "contradicts the evidence file, which has tank=empty" in done.err


def test_a_domain_that_is_too_large_to_list_takes_it(cli, folder):
    variables = "<variables><var id='x'> 5..2000000000 </var><var id='y'> 0..2000000000 </var></variables>"
    rest = (
        "<constraints><intension> gt(y,x) </intension></constraints><objectives><minimize> y </minimize></objectives>"
    )
    (folder / "wide.xml").write_text(f"<instance format='XCSP3' type='COP'>{variables}{rest}</instance>")
    assert cli("solve wide.xml --json --given x=1500000000").object["cost"] == 1500000001
    assert cli("solve wide.xml --given x=4").refused("13, 14, ..., 2000000000")


def test_solve_shows_the_joint_probability(cli):
    expected = 0.2 * 0.97 * 0.25 * 0.96 * 0.8 * 0.9 * 0.6
    line = "solve diagnosis.bif --given starts=no --given lights=dim"
    assert f"P(joint)  {expected:.6g} (the probability of the solution and the evidence together)" in cli(line).out
    answer = cli(f"{line} --json").object
    assert float(answer["joint_probability"]) == pytest.approx(expected, rel=1e-9)
    assert float(answer["log10_joint_probability"]) == pytest.approx(math.log10(expected), abs=1e-10)


def test_a_tiny_probability_does_not_underflow(cli, folder):
    block = "variable x# { type discrete [2] { a b }; } probability (x#) { table 1 2e-300; }\n"
    (folder / "rare.bif").write_text("".join(block.replace("#", str(k)) for k in range(3)))
    assert "P(joint)  8e-900 " in cli("solve rare.bif --given x0=b,x1=b,x2=b").out
    answer = cli("solve rare.bif --given x0=b,x1=b,x2=b --json").object
    assert answer["joint_probability"] is None
    assert float(answer["log10_joint_probability"]) == pytest.approx(math.log10(8) - 900, abs=1e-10)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("BAYES 2 2 2 2 1 0 2 0 1 2 .4 .6 4 .1 .9 .2 .8", ["0.48"]),
        ("MARKOV 2 2 2 2 1 0 2 0 1 2 .4 .6 4 .1 .9 .2 .8", []),
        ("BAYES 2 2 2 2 1 0 2 0 1 2 .4 .6 4 .1 .9 .2 .4", []),
        ("BAYES 2 2 2 1 1 0 2 .4 .6", []),
    ],
)
def test_uai_has_a_probability_only_if_it_is_a_distribution(cli, folder, text, shown):
    (folder / "a.uai").write_text(text)
    assert re.findall(r"P\(joint\)  (\S+)", cli("solve a.uai").out) == shown
    assert ("joint_probability" in cli("solve a.uai --json").object) == bool(shown)


def test_impossible_evidence_is_told_from_a_bound_that_is_too_low(cli):
    done = cli("solve diagnosis.bif --given tank=empty,starts=yes --json")
    assert (done.status, done.object["status"], done.object["joint_probability"]) == (0, "infeasible", None)
    assert "the evidence is impossible" in done.err
    done = cli("solve diagnosis.bif --given tank=empty --ub 0.1 --json")
    assert (done.object["status"], done.err) == ("infeasible", "")
