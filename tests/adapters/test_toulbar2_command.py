"""`berge-toulbar2` as the programs that call toulbar2 use it."""

import gzip
import io
import itertools
import math
import random
import re
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import berge
from berge.adapters.toulbar2_command import flags, main

FILES = {
    # The optimum is 2, at 1 2 1. The next costs are 3, 3, 6, 6, 7 and 7.
    "a.wcsp": "p 3 3 3 100\n2 3 2\n2 0 1 1 2\n0 0 5\n1 2 0\n1 2 2 1\n0 7\n1 1 0 1\n1 3\n",
    "b.wcsp": "q 3 3 1 9\n2 3 2\n1 1 0 1\n2 5\n",
    "a.cfn": """# not <1.2345
        {"problem": {"name": "a", "mustbe": ">-10.00"}, "variables": {"a": ["x", "y"], "b": 3, "^h": 2}, "functions": {
        "f": {"scope": ["a", "b"], "costs": [1.25, 2, 3.57, -1, 0, 0.75]}, "g": {"scope": ["^h"], "costs": [1, 0]}}}""",
    "a.uai": "MARKOV\n2\n2 3\n2\n1 0\n2 0 1\n2\n0.5 3\n6\n1 2 3 0.1 0 0.7\n",
    "seen.evid": "1 0 0\n",
    "a.cnf": "p cnf 2 2\n1 2 0\n-1 -2 0\n",
    "a.opb": "min: +3 x3 -2 x1 +4 x2 ;\n+1 x3 +1 x2 >= 1 ;\n",
    "a.wbo": "soft: 20 ;\n[3] +1 x1 >= 1 ;\n[2] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;\n",
    "a.qpbo": "-3 -3\n1 1 1.25\n1 2 -2\n2 3 3\n",
    "a.xml": """<instance format="XCSP3" type="COP"><variables><var id="x"> 2..5 </var><var id="y"> 2 4 7 </var>
        </variables><constraints><intension> lt(y,x) </intension></constraints>
        <objectives><minimize type="sum"><list> x y </list></minimize></objectives></instance>""",
    "old.xml": """<instance><presentation name="a" format="XCSP 2.1" type="WCSP"/><domains nbDomains="1">
        <domain name="D" nbValues="3">2 4 6</domain></domains><variables nbVariables="2"><variable name="A" domain="D"/>
        <variable name="B" domain="D"/></variables><relations nbRelations="1">
        <relation name="R" arity="2" nbTuples="1" semantics="soft" defaultCost="3">1:4 6</relation></relations>
        <constraints nbConstraints="1" maximalCost="10"><constraint name="C" arity="2" scope="A B" reference="R"/>
        </constraints></instance>""",
}
COMMAND = [sys.executable, "-c", "import sys; from berge.adapters.toulbar2_command import main; sys.exit(main())"]


class Done(NamedTuple):
    status: int
    out: str
    err: str

    def after(self, start):
        """The first word after this start, on each line that has it."""
        return re.findall(rf"(?m)^{re.escape(start)} *(\S+)", self.out)

    @property
    def optimum(self):
        (only,) = self.after("Optimum:")
        return only

    @property
    def shown(self):
        return re.findall(r"New solution: .*\n (.*)", self.out)[-1]

    @property
    def count(self):
        return " ".join(re.search(r"Number of solutions    : (.*)", self.out)[1].split())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.fixture
def run(capsys):
    def call(line, status=0):
        done = Done(main(line.split()), *capsys.readouterr())
        assert done.status == status, done
        return done

    return call


@pytest.fixture
def hard():
    """A file whose solutions are easy to find, and whose optimum is out of reach."""
    draw, network = random.Random(0), berge.Network(precision=2)
    names = network.add_variables([f"x{x}" for x in range(50)], 5)
    scopes = list(itertools.combinations(names, 2))
    network.add_tables(scopes, [[[draw.randrange(99) / 100 for _ in range(5)] for _ in range(5)] for _ in scopes])
    berge.write(network, "hard.cfn")
    return network


def test_the_lines_of_a_plain_solve(run):
    done = run("a.wcsp -s -w")
    assert done.out.startswith("c berge-toulbar2 ") and done.out.endswith("seconds.\nend.\n") and not done.err
    assert "\nRead 3 variables, with 3 values at most, and 3 cost functions, with maximum arity 2.\n" in done.out
    assert re.search(r"New solution: 2 .*\n 1 2 1\nOptimum: 2 in \d+ backtracks and \d+ nodes and [\d.]+ s", done.out)
    assert Path("sol").read_text() == "1 2 1\n"


def test_a_quiet_run_prints_only_what_is_asked_for(run):
    assert run("a.wcsp -v=-1").out == ""
    assert re.fullmatch(r"(New solution: .*\n [012 ]+\n)+", run("a.wcsp -v=-1 -s").out)


@pytest.mark.parametrize(
    ("style", "words"), [(1, "0 2"), (2, "x v2"), (3, "a=x b=v2"), (-1, "0 2 0"), (-3, "a=x b=v2 ^h=v0")]
)
def test_styles(run, style, words):
    assert run(f"a.cfn -s={style}").shown == words
    if style > 0:
        run(f"a.cfn -w=out -w={style}")
        assert Path("out").read_text() == f"{words}\n"


@pytest.mark.parametrize(
    ("line", "optimum"),
    [
        ("a.wcsp -ub=3", "2"),
        ("a.wcsp -ub 3 -time=10 -se 4", "2"),
        ("a.wcsp -ub=2", None),
        ("a.wcsp -ub=2.9", None),
        ("a.wcsp -ub=-1", None),
        ("a.wcsp -ub=1e30 -C=100 -seed=-1 -sigma=0 -var=2 --threads=2", "2"),
        ("a.wcsp -dee: -O=-3 -B=1 -A -hbfs: -nopre -k 1 -i a.order a.cov", "2"),
        ("a.wcsp -vns -bt=0 -l:", "2"),
        ("a.wcsp b.wcsp", "3"),
        ("?.wcsp -x=,1#0", "6"),
        ("a.wcsp b.wcsp -x=,2=0,1=1", None),
        ("a.wcsp -x=,x0=0,1<2", "6"),
        ("a.wcsp -x=,0=0,0=1", None),
        ("a.wcsp -x=,0=5", None),
        ("a.cfn -ub=4.569", "4.57"),
        ("a.cfn -ub=4.57", None),
        ("a.cfn -x=,a=y,b#v2", "1.00"),
        ("a.cfn -precision=1", "4.5"),
        ("a.cfn -precision=0", "4"),
        ("a.cfn -precision=5", "4.57"),
        ("a.uai", "14552872"),
        ("a.uai -ub=14552873", "14552872"),
        ("a.uai -ub=14552872", None),
        ("a.uai -precision=15", "1455287232606841"),
        ("a.uai seen.evid ignored MPE", "17917594"),
        ("a.opb -ub=30000001", "1"),
        ("a.opb -ub=30000000", None),
        ("a.opb -ub=4 -precision=0", "1"),
        ("a.opb -x=,0=0", "2"),
        ("a.wbo -ub=3", "2"),
        ("a.wbo -ub=2", None),
        ("a.qpbo", "11.25"),
        ("a.qpbo -qpmult=1", "6.25"),
        ("a.qpbo -qpmult=-0.5", "3.75"),
        ("a.xml -x=,y=4", "9"),
    ],
)
def test_flags_that_shape_the_problem(run, line, optimum):
    done = run(f"{line} -w")
    assert done.after("Optimum:") == ([optimum] if optimum else [])
    assert ("\nNo solution in " in done.out) == (optimum is None) == (Path("sol").read_text() == "")


def test_a_uai_file_has_energy_and_probability(run):
    assert "Optimum: 14552872 energy: -0.742 prob: 2.100e+00 in " in run("a.uai").out
    Path("far.LG").write_text("MARKOV 1 2 2 1 0 0\n2 -3000 -inf # comment\n1 -1e-3 trailing words")
    assert "Optimum: 30000008500 energy: 3000.001 prob: 1.307e-1303 in " in run("far.LG").out
    Path("tiny.uai.gz").write_bytes(gzip.compress(b"MARKOV 1 2 1 1 0 2 9.9999 0"))
    assert "Optimum: 0 energy: -2.303 prob: 1.000e+01 in " in run("tiny.uai.gz").out
    Path("tiny.uai.evid").write_text("1 0 1")
    done = run("tiny.uai.gz")
    assert "No solution" in done.out and "tiny.uai.evid" in done.err


@pytest.mark.parametrize(
    ("text", "optimum"), [("MARKOV 0 0", ["0"]), ("BAYES 1 2 0", ["0"]), ("MARKOV 1 2 1 1 0 2 0 0", [])]
)
def test_uai_files_with_nothing_in_them(run, text, optimum):
    Path("bare.uai").write_text(text)
    assert run("bare.uai -s").after("Optimum:") == optimum


def test_tables_in_the_order_of_pgmpy_are_read_as_berge_reads_them(run):
    Path("p.uai").write_text("BAYES 2 2 2 2 1 0 2 0 1\n2 0.4 0.6\n4 0.1 0.2 0.9 0.8")
    done = run("p.uai")
    assert "prob: 4.800e-01" in done.out and "pgmpy" in done.err
    assert "prob: 5.400e-01" in run("p.uai --uai-order standard").out


def test_the_lines_of_the_xcsp_competitions(run):
    done = run("a.xml -s -w=2")
    instantiation = '<instantiation type="optimum" cost="5"> <list> x y </list> <values> 3 2 </values> </instantiation>'
    assert done.out.endswith(f"s OPTIMUM FOUND\nv {instantiation}\nend.\n")
    assert (done.after("o ")[-1], done.shown, Path("sol").read_text()) == ("5", "3 2", "v3 v2\n")
    assert run("a.xml -ub=5 -v=-1").out == "s UNSATISFIABLE\n"
    done = run("old.xml -s")
    assert done.shown == "1 2" and done.out.endswith("s OPTIMUM FOUND\nv 4 6 \nend.\n")


@pytest.mark.parametrize("flag", ["--stdin", "--stdin=cfn", "--stdin cfn"])
def test_standard_input(run, monkeypatch, flag):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FILES["a.cfn"].encode())))
    done = run(flag)
    assert done.optimum == "4.57" and not done.err


def test_other_suffixes_and_a_file_with_the_bound(run):
    Path("a.json").write_text(FILES["a.cfn"])
    Path("a.ub").write_text("4.57\n")
    assert run("a.json --cfn_ext=.json").optimum == "4.57"
    assert "No solution" in run("a.json --cfn_ext .json a.ub").out


def test_a_solution_file_starts_the_search(run):
    Path("start.sol").write_text("1 0 1\n")
    done = run("a.wcsp start.sol -w=start.sol")
    assert " Input solution cost: 3 (nb. of unassigned variables: 0)" in done.out
    assert done.after("New solution:") == ["3", "2"] and Path("start.sol").read_text() == "1 2 1\n"
    assert run("a.wcsp start.sol").optimum == "2"
    assert "No solution" in run("a.wcsp start.sol -x:").out


@pytest.mark.parametrize(
    ("name", "text", "news"),
    [
        ("a.cfn", "b=v1 a=y ^h=v0", " Input solution cost: 1.00 (nb. of unassigned variables: 0)"),
        ("a.cfn", "y v1\nx v0\n", "(nb. of unassigned variables: 1)"),
        ("a.cfn", "", "(nb. of unassigned variables: 3)"),
        ("a.cfn", "0 7 0", " Input complete assignment start.sol is not a valid solution!"),
        ("a.uai", "1 1", " Input complete assignment start.sol is not a valid solution!"),
        ("a.uai", None, "Solution file start.sol not found.."),
    ],
)
def test_no_start_keeps_the_search_from_the_optimum(run, name, text, news):
    if text is not None:
        Path("start.sol").write_text(text)
    done = run(f"{name} start.sol")
    assert news in done.out and done.optimum == run(name).optimum


def test_x_alone_costs_a_solution(run):
    run("a.opb -w")
    done = run("a.opb -x")
    assert done.after(" Input solution cost:") == ["1"] and "Optimum" not in done.out
    assert " Input (partial) assignment bounds: [3,100] (nb. of unassigned variables: 0)" in (
        run("a.wcsp -x=,0=1,1=0,2=1").out
    )


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("a.wcsp -a", "= 12"),
        ("a.wcsp -a -s", "= 12"),
        ("a.wcsp -a=13", "= 12"),
        ("a.wcsp -a=5", ">= 5"),
        ("a.wcsp -a -best=99", ">= 1"),
        ("a.wcsp -a -ub=4", "= 3"),
        ("a.wcsp -a -ub=2", "= 0"),
        ("a.cnf -a", "= 4"),
        ("a.cnf -a -ub=1 -B=1 -hbfs:", "= 2"),
        ("a.cnf -D -ub=1", "~= 2"),
        ("a.uai -a seen.evid", "= 3"),
    ],
)
def test_counts(run, line, count):
    assert run(line).count == count


def test_a_count_of_any_length(run):
    Path("free.cnf").write_text("p cnf 15000 1\n1 0\n")
    digits = run("free.cnf -a").count.removeprefix("= ")
    assert len(digits) == 4516 and int(digits[-9:]) == pow(2, 15000, 10**9)


def test_diverse_solutions(run):
    done = run("a.wcsp -a=2 -div=2 -w")
    assert done.after("Optimum:") == ["2", "6"] and done.after("+++++++++ Search for solution") == ["1", "2"]
    first, second = (line.split() for line in Path("sol").read_text().splitlines())
    assert first == ["1", "2", "1"] and sum(a != b for a, b in zip(first, second)) >= 2
    done = run("a.cfn -div=2")
    assert done.after("Optimum:") == ["4.57", "1.00"] and "No solution" in done.out


@pytest.mark.parametrize(
    ("line", "z"),
    [
        ("a.uai", 5.4),
        ("a.uai seen.evid", 3),
        ("a.uai -precision=2", 5.4),
        ("a.uai -ub=20000000", 3.6),
        ("a.uai -x=,0=1,1=1", 0),
        ("a.cnf", 2 + 2 / math.e),
    ],
)
def test_the_bounds_hold_z(run, line, z):
    lines = re.findall(r"(?m)^(\S+) <= Log(?:10)?\(Z\) <= (\S+) in ", run(f"{line} -logz -v=-1").out)
    for (low, high), logarithm in zip(lines, (math.log, math.log10), strict=True):
        true = logarithm(z) if z else -math.inf
        assert true - 0.011 <= float(low) <= true <= float(high) <= true + 0.011


@pytest.mark.parametrize(
    ("line", "name", "optimum", "count"),
    [
        ("a.wcsp -z", "problem.wcsp", "2", "= 12"),
        ("a.wcsp -z=2 -ub=7 -x=,0=0", "problem.wcsp", "3", "= 2"),
        ("a.cfn -z=3 --save=copy.cfn -ub=4", "copy.cfn", "4.57", "= 1"),
        ("a.uai seen.evid -z=copy.cfn", "copy.cfn", "17917594", "= 3"),
    ],
)
def test_the_problem_is_written_with_its_restrictions(run, line, name, optimum, count):
    assert "Optimum" not in run(line).out
    assert (run(name).optimum, run(f"{name} -a").count) == (optimum, count)


@pytest.mark.parametrize("limit", ["-bt=20", "-best=1000"])
def test_a_limit_leaves_both_bounds(run, hard, limit):
    done = run(f"hard.cfn {limit} -w")
    (dual,), (primal,) = done.after("Dual bound:"), done.after("Primal bound:")
    assert float(dual) < float(primal) and primal == done.after("New solution:")[-1] and "Optimum" not in done.out
    assert str(hard.cost(list(map(int, Path("sol").read_text().split())))) == primal


def test_a_gap_ends_the_search(run, hard):
    assert run("hard.cfn -agap=1000").after("(1000,0.000e+00)-Guaranteed primal bound:")
    assert run("hard.cfn -rgap=1").after("(0,1.000e+00)-Guaranteed primal bound:")
    assert run("a.wcsp -rgap").optimum == "2"


@pytest.mark.parametrize(
    ("line", "last"), [("", "No solution found in"), ("-a -ub=600", ": >=  0"), ("-div=2", "No solution found in")]
)
def test_the_timer(run, hard, line, last):
    done = run(f"hard.cfn -timer=0.000001 {line}")
    assert done.out.count("\nTime limit expired... Aborting...\n") == 1 and last in done.out


def test_the_timer_leaves_bounds_on_z(run, hard):
    done = run("hard.cfn -logz -timer=0.000001")
    low, high = map(float, re.search(r"(\S+) <= Log\(Z\) <= (\S+)", done.out).groups())
    assert "Time limit expired" in done.out and low < high and -float(hard.cost([0] * 50)) < high


@pytest.mark.skipif(sys.platform == "win32", reason="no signals")
@pytest.mark.parametrize(
    ("stop", "line", "found", "last"),
    [(signal.SIGTERM, "", "New solution", "Primal bound: "), (signal.SIGINT, "-a -s", "1 solution", ": >=  ")],
)
def test_a_signal_leaves_the_best_so_far(hard, stop, line, found, last):
    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words = [*COMMAND, "hard.cfn", "-w", "-timer=100", *line.split()]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, preexec_fn=heed_interrupts) as process:
        assert any(line.startswith(found) for line in process.stdout)
        process.send_signal(stop)
        rest = process.stdout.read()
    assert process.returncode == 0 and last in rest and rest.endswith("end.\n")
    assert len(Path("sol").read_text().splitlines()[-1].split()) == 50


def test_a_closed_pipe_ends_the_command_quietly(hard):
    with subprocess.Popen(
        [*COMMAND, "hard.cfn", "-a", "-s"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_help_is_light_and_names_every_flag(run):
    heavy = "{'numpy', 'typer', 'rich'} & set(sys.modules)"
    script = f"import sys; from berge.adapters.toulbar2_command import main; main(['-h']); assert not {heavy}"
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)
    named = set(re.findall(r"(?<!\S)--?[\w-]+", run("-help").out))
    synonyms = {"-h", "-?", "-help", "--help", "--show", "--best", "--sigma"}
    assert flags.FORMS.keys() - named - flags.SUFFIX_FLAGS.keys() == synonyms


def test_every_ignored_flag_is_taken_in_each_of_its_forms(run):
    words = []
    for form in flags.IGNORED.split():
        name = form.rstrip("[=]")
        words += [f"{name}:", *([] if form.endswith("=") else [name]), *([f"{name}=1"] if "=" in form else [])]
    assert run(" ".join(["a.wcsp", *words])).optimum == "2"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a problem file"),
        ("missing.wcsp", "missing.wcsp: No such file"),
        ("a.wcsp -nonsense", "-nonsense is no flag"),
        ("a.wcsp -", "- is no flag"),
        ("a.wcsp -hb", "could be any of -hbfs, -hbfsmax"),
        ("a.wcsp -ub", "-ub needs a value"),
        ("a.wcsp -ub -s", "-ub needs a value"),
        ("a.wcsp -ub=much", "-ub: expected a number"),
        ("a.wcsp -ub:", "cannot be turned off"),
        ("a.wcsp -s=4", "from -3 to 3"),
        ("a.wcsp -logz=1", "takes no value"),
        ("a.wcsp -logz -a", "does not go with"),
        ("a.wcsp -bilevel", "-bilevel is refused"),
        ("-random=bin-5-2-50-4", "-random is refused"),
        ("a.wcsp -B=2 -I=1", "-I is refused"),
        ("a.uai -sigma=0.1", "-sigma=0.1 is refused"),
        ("a.wcsp -C=0.1", "-C=0.1 is refused"),
        ("a.wcsp -a -var=2", "-var=2 is refused"),
        ("a.qpbo -precision=1", "-precision=1 is refused"),
        ("a.pre", "a.pre is refused"),
        ("a.wcsp a.cfn", "all wcsp, all cfn or all xml"),
        ("a.wcsp -x=0=1", "a comma comes before"),
        ("a.wcsp -x=,0", "-x: expected a variable"),
        ("a.wcsp -x=,3=0", "no variable '3'"),
        ("a.cfn -x=,a=z", "'z' is not a value of 'a'"),
        ("a.wcsp a.sol -x=,0=1", "does not go with"),
        ("a.wcsp -z=3 -z=a.wcsp", "does not suit"),
        ("a.wcsp -w=", "expected the name of a file"),
        ("a.wcsp -w=a.wcsp", "would replace the problem"),
        ("a.wcsp -w=nowhere/sol", "nowhere/sol: No such file"),
        ("--stdin=pre", "expected one of wcsp"),
        ("a.uai --wcsp_ext=.uai", "a.uai:"),
        ("a.uai missing.evid", "missing.evid"),
    ],
)
def test_bad_input_gets_one_error(run, line, cause):
    (error,) = run(line, status=1).err.splitlines()
    assert error.startswith("error: ") and cause in error
    assert all(Path(name).read_text() == text for name, text in FILES.items())
