import math
import sys

import pytest

import berge
from berge.solver.queries import summing
from berge.tools.cli.inference import scientific
from berge.tools.reading import Reading

RAIN = "BAYES\n2\n2 2\n2\n1 0\n2 0 1\n2\n0.8 0.2\n4\n1 0 0.25 0.75\n"


@pytest.fixture
def rain(folder):
    (folder / "rain.uai").write_text(RAIN)


def test_z_is_the_probability_of_the_evidence(cli, rain):
    found = cli("infer rain.uai --given x1=0 --marginals --json").object
    assert found["status"] == "exact" and found["lower"] == found["upper"] == found["log10_z"]
    assert float(found["log10_z"]) == pytest.approx(math.log10(0.85), abs=1e-6)
    assert [list(map(float, row)) for row in found["marginals"]] == [pytest.approx([16 / 17, 1 / 17]), [1, 0]]
    assert "marginals" not in cli("infer rain.uai --json").object


def test_a_terminal_gets_z_and_the_marginals_by_name(cli, rain):
    lines = [" ".join(line.split()) for line in cli("infer rain.uai --given x1=1 --marginals").out.splitlines()]
    assert lines[:3] == ["status exact", "Z 1.50000e-01 (the probability of the evidence)", "log10 Z -0.823909"]
    assert lines[-2:] == ["x0 0=0 1=1", "x1 0=0 1=1"]


def test_impossible_evidence_is_said_plainly(cli, rain):
    done = cli("infer rain.uai --given x0=0 --given x1=1 --marginals --json")
    assert done.status == 0 and "the evidence is impossible" in done.err
    assert [done.object[key] for key in ("status", "log10_z", "lower", "upper", "marginals")] == ["exact", *[None] * 4]


def test_evidence_is_mentioned_only_where_z_is_about_it(cli, rain, folder):
    for words in ("rain.uai", "rain.uai --given x1=1 --temperature 2", "rain.uai --given x1=1 --ub 9", "meetings.cfn"):
        done = cli(f"infer {words}")
        assert done.status == 0 and "evidence" not in done.out + done.err
    assert "no solution better than --ub that agrees" in cli("infer rain.uai --given x1=1 --ub 0.1").err
    (folder / "rain.uai.evid").write_text("2 0 0 1 1\n")
    assert "the evidence is impossible" in cli("infer rain.uai").err


def test_the_temperature_and_the_bound_are_in_the_files_units(cli):
    picnic = berge.read("picnic.cfn")
    totals = [solution.cost for solution in berge.solutions(picnic)]
    bound, sign = sorted(totals)[len(totals) // 2], 1 if picnic.maximize else -1
    z = sum(math.exp(sign * float(total) / 2.5) for total in totals if sign * total > sign * bound)
    found = cli(f"infer picnic.cfn --temperature 2.5 --ub={bound} --json").object
    assert float(found["log10_z"]) == pytest.approx(math.log10(z))
    assert cli("infer picnic.cfn --temperature 0").refused("temperature")


def test_auxiliary_variables_have_no_marginals(cli):
    cli("decompose roster.cfn plain.xml")
    whole, plain = (cli(f"infer {name} --marginals --json").object["marginals"] for name in ("roster.cfn", "plain.xml"))
    assert len(plain) > len(whole) and set(plain[len(whole) :]) == {None}
    assert [list(map(float, row)) for row in plain[: len(whole)]] == [pytest.approx(list(map(float, r))) for r in whole]


def test_a_limit_leaves_bounds(cli):
    exact = cli("infer car-10-1.wcsp --json").object["log10_z"]
    found = cli("infer car-10-1.wcsp --time-limit 0 --json").object
    assert (found["status"], found["log10_z"]) == ("bounded", None)
    assert found["upper"] is None or found["upper"] >= exact
    assert "bounded (stopped at a limit)" in cli("infer car-10-1.wcsp --time-limit 0").out


def interrupt(*_):
    raise KeyboardInterrupt


def test_ctrl_c_leaves_bounds(cli, monkeypatch):
    monkeypatch.setattr(summing, "sum_of_network", interrupt)
    done = cli("infer roster.cfn --json")
    assert done.status == 130 and done.object["status"] == "bounded" and done.object["upper"] is not None
    monkeypatch.setattr(Reading, "read", interrupt)
    done = cli("infer roster.cfn")
    assert done.status == 130 and "from 0 to infinity" in done.out
    assert cli("count roster.cfn") == (130, "", "")


def test_a_cnf_has_its_models_counted(cli, folder):
    (folder / "a.cnf").write_text("p cnf 3 2\n1 2 0\n-1 3 0\n")
    (folder / "a.wcnf").write_text("h 1 2 0\n5 -1 3 0\n")
    counts = [cli(f"count {words}").out for words in ("a.cnf", "a.cnf --ub 2", "a.cnf --ub inf", "a.wcnf")]
    assert counts == ["4\n", "8\n", "8\n", "6\n"]
    formula = berge.read("a.cnf")
    assert [berge.count(formula), berge.count(formula, ub=math.inf), berge.count(formula, fixed={"x1": 1})] == [4, 8, 2]


def test_a_count_of_very_many_digits_prints(cli):
    free = berge.Network()
    free.add_variables([f"x{k}" for k in range(sys.get_int_max_str_digits())], 100)
    berge.write(free, "free.wcsp")
    assert cli("count free.wcsp").out == "1" + "00" * len(free.variables) + "\n"


def test_numbers_are_written_from_their_logarithms():
    assert [scientific(x) for x in (0, -1e-12, 5000.5, -3)] == [
        "1.00000e+00",
        "1.00000e+00",
        "3.16228e+5000",
        "1.00000e-03",
    ]
    assert (scientific(0.5, math.floor), scientific(-1e12)) == ("3.16227e+00", "10^-1000000000000")
