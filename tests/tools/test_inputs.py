"""The files and flags that users bring: other formats, result files, hints, evidence and toulbar2's habits."""

import os
import shutil
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from berge.solver.queries.solving import solve
from berge.tools import timed_run

FILES = {
    "pick.lp": "Maximize\n obj: 4 a + 5 b + 3 c\nSubject To\n room: 2 a + 3 b + 2 c <= 4\nBinary\n a b c\nEnd\n",
    "pick.mps": "NAME PICK\nROWS\n N obj\n L room\nCOLUMNS\n a obj -4 room 2\n b obj -5 room 3\n c obj -3 room 2\n"
    "RHS\n rhs room 4\nBOUNDS\n BV bnd a\n BV bnd b\n BV bnd c\nENDATA\n",
    "sat.cnf": "p cnf 3 2\n1 2 0\n-1 3 0\n",
    "unsat.cnf": "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n",
    "three.uai": "MARKOV\n3\n4 2 2\n3\n1 0\n1 1\n1 2\n\n4\n0.1 0.6 0.2 0.1\n2\n0.8 0.2\n2\n0.3 0.7\n",
    "order.opb": "min: +5 x3 +1 x1 +3 x2 ;\n+1 x1 +1 x2 +1 x3 >= 1 ;\n",
    "two.uai": "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n0.9 0.1\n4\n0.8 0.2 0.3 0.7\n",
    "seen.evid": "1\n0 1\n",
    "two.sol": "1 1\n",
}


@pytest.fixture(autouse=True)
def files(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)


def checked(cli, network, solution, flags=""):
    Path("given").write_text(solution)
    done = cli(f"check {network} given --json {flags}")
    return str(done.object["cost"]), done.err


@pytest.mark.parametrize(("name", "cost"), [("pick.lp", 7), ("pick.mps", -7)])
def test_linear_programs(cli, name, cost):
    answer = cli(f"solve {name} --json").object
    assert (answer["status"], answer["cost"], answer["assignment"]) == ("optimal", cost, {"a": 1, "b": 0, "c": 1})


def test_spins_are_lifted_from_a_simplified_coo(cli):
    Path("spins.coo").write_text("# vartype=SPIN\n0 0 0.5\n0 1 -1\n1 2 2\n2 2 0.25\n")
    assert cli("simplify spins.coo small.coo").status == cli("solve small.coo -o small.sol").status == 0
    assert cli("check spins.coo small.sol --lift small.coo.lift --json").object["cost"] == Decimal("-3.25")


def test_competition_on_a_cnf_is_a_sat_solver(cli):
    assert cli("solve unsat.cnf --competition") == (0, "s UNSATISFIABLE\n", "")
    assert cli("solve unsat.cnf --json").object["cost"] == 1
    out = cli("solve sat.cnf --competition").out
    status, values = out.splitlines()
    mark, *literals, end = values.split()
    assert (status, mark, end, [abs(int(word)) for word in literals]) == ("s SATISFIABLE", "v", "0", [1, 2, 3])
    assert checked(cli, "sat.cnf", out) == ("0", "")


def test_result_files(cli):
    assert checked(cli, "three.uai", "MPE\n3 1 0 1\n") == ("1.0906441", "")
    assert checked(cli, "sat.cnf", "SAT\n1 -2 3 0\n") == ("0", "")
    cost, err = checked(cli, "sat.cnf", "s SATISFIABLE\nv 1 3 0\n")
    assert cost == "0" and "no value for 1 variable ('x2')" in err


def test_a_count_before_the_values(cli):
    cost, err = checked(cli, "three.uai", "3 1 0 1\n")
    assert cost == "1.0906441" and "--solution-layout count-first or indices" in err
    assert checked(cli, "three.uai", "3 1 0 1\n", "--solution-layout count-first") == ("1.0906441", "")
    assert checked(cli, "three.uai", "3 1 0 1\n", "--solution-layout indices")[0] == "5.1159958"


def test_the_order_of_opb_variables(cli):
    cost, err = checked(cli, "order.opb", "0 1 0\n")
    assert cost == "3" and "--solution-layout toulbar2" in err
    assert checked(cli, "order.opb", "0 1 0\n", "--solution-layout toulbar2") == ("1", "")
    assert checked(cli, "order.opb", "0 1 0\n", "--solution-layout indices") == ("3", "")
    assert checked(cli, "order.opb", "1 1 1\n") == ("9", "")
    cli("solve order.opb -o ours.sol")
    assert checked(cli, "order.opb", Path("ours.sol").read_text()) == ("1", "")


def test_a_hint_reaches_the_solver_and_may_be_the_output(cli, monkeypatch):
    hints = []
    monkeypatch.setattr(timed_run, "solve", lambda model, options: hints.append(options.hint) or solve(model, options))
    Path("best.sol").write_text("MPE\n3 2 1 0\n")
    done = cli("solve three.uai --hint best.sol --output best.sol")
    assert (done.status, done.err, hints) == (0, "", [{0: 2, 1: 1, 2: 0}])
    assert Path("best.sol").read_text() == "1 0 1\n"


@pytest.mark.parametrize("limit", ["--time-limit 0", "--node-limit 0"])
def test_a_hint_is_the_first_solution_whatever_the_limits(cli, folder, limit):
    best = cli("solve roster.cfn --json --output best.sol").object
    done = cli(f"solve roster.cfn --hint best.sol --json {limit}").object
    assert (done["cost"], done["indices"]) == (best["cost"], best["indices"])


def test_a_hint_that_cannot_be_the_first_solution_gets_a_note(cli):
    Path("full.sol").write_text("1 1 1")
    done = cli("solve pick.lp --hint full.sol --json")
    assert done.object["cost"] == 7 and done.err.startswith("note: the hint is infeasible")
    assert "note: the hint costs 9, which is no better than 4" in cli("solve order.opb --hint full.sol --ub 4").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve sat.cnf --hint two.sol -o two.sol", "found none for 'x3'"),
        ("solve two.uai --hint two.sol --checkpoint two.sol", "would replace"),
        ("solve - --hint -", "both come from stdin"),
        ("info - --evidence -", "both come from stdin"),
        ("solve two.uai --evidence seen.evid -o seen.evid", "would replace"),
        ("solve two.uai three.uai seen.evid", "--evidence FILE"),
        ("solve two.uai two.sol", "--hint two.sol"),
        ("solve -o two.uai three.uai", "would replace this network"),
    ],
)
def test_mistakes_are_refused_and_change_nothing(cli, line, cause):
    assert cli(line).refused(cause)
    assert {name: Path(name).read_text() for name in FILES} == FILES


@pytest.mark.parametrize("given", ["--evidence seen.evid", "seen.evid"])
def test_evidence(cli, given):
    done = cli(f"solve two.uai {given} --json")
    assert (done.object["cost"], done.object["indices"]) == (Decimal("2.6592600"), [1, 1])
    assert "seen.evid" in done.err
    assert cli(f"count two.uai {given}").out == "2\n"


def test_the_order_of_uai_tables(cli):
    Path("order.uai").write_text("BAYES\n2\n2 2\n2\n1 0\n2 0 1\n2\n0.1 0.9\n4\n0.1 0.2 0.9 0.8\n")
    answers = [cli(f"solve order.uai --json --uai-order {order}").object for order in ("standard", "pgmpy")]
    assert [answer["indices"] for answer in answers] == [[1, 0], [1, 1]]


READERS = [
    *("solve {}", "bound {}", "solutions {}", "best {} 1", "count {}", "diverse {} 1 --distance 1", "explain {}"),
    *("check {} two.sol", "info {}", "draw {} out.dot", "convert {} out.cfn", "decompose {} out.xml"),
    "simplify {} out.wcsp",
]


@pytest.mark.parametrize("line", READERS)
def test_every_reading_command_takes_evidence_and_an_order(cli, line):
    done = cli(line.format("two.uai"), "--evidence", "seen.evid", "--uai-order", "standard")
    assert done.status == 0 and "seen.evid" in done.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
@pytest.mark.parametrize("line", [*READERS, "solve {} --json --plot {}.png -o {}.xml", "solve {} --plot {}.svg"])
def test_a_name_that_is_not_utf8(cli, line):
    name = shutil.copy("two.uai", os.fsdecode(b"caf\xe9.uai"))
    done = cli(line.replace("{}", name))
    assert done.status == 0 and "error:" not in done.err
    assert all(Path(word.replace("{}", name)).stat().st_size for word in line.split() if "." in word)


@pytest.mark.parametrize(
    ("flag", "way"),
    [
        ("-timer=10", "--time-limit 10"),
        ("-s", "always shown"),
        ("-s=3", "always shown"),
        ("-w=out", "--output out"),
        ("-w=3", "--output FILE"),
        ("-a", "`berge solutions FILE`"),
        ("-ub=5", "--ub 5 (`berge-toulbar2` takes"),
        ("-logz", "`berge infer FILE`"),
        ("-hbfs:", "--search dfs"),
        ("-A", "--consistency vac"),
        ("--stdin=cfn", "--from cfn"),
        ("-opt", "berge check"),
        ("-open=9", "--memory-limit"),
        ("-o=out", "--output FILE"),
        ("-t=10", "--time-limit"),
        ("-output=out", "two dashes"),
    ],
)
def test_the_flags_of_toulbar2_name_our_way(cli, folder, flag, way):
    before = set(folder.iterdir())
    assert cli(f"solve sat.cnf {flag}").refused(way)
    assert set(folder.iterdir()) == before


def test_our_own_short_forms_and_values_are_left_alone(cli):
    assert cli("solve pick.mps -t60 -obest.sol --ub -5").status == cli("solve pick.mps -o -s").status == 0
    assert Path("best.sol").read_text() == Path("-s").read_text() == "1 0 1\n"
