"""`berge-toulbar2` against the real toulbar2, on seeded random files of each kind."""

import itertools
import json
import math
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from berge.adapters.toulbar2_command import main
from support import ROOT

SEEDS = range(settings().max_examples // 6)
ALL = 10**6


def structure(draw, largest_domain=3):
    sizes = [draw.randint(2, largest_domain) for _ in range(draw.randint(4, 5))]
    scopes = [[x] for x in range(len(sizes))]
    return sizes, scopes + [draw.sample(range(len(sizes)), draw.randint(2, 3)) for _ in range(4)]


def tuples(sizes, scope):
    return list(itertools.product(*(range(sizes[x]) for x in scope)))


def joined(*lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def wcsp(draw):
    sizes, scopes = structure(draw)
    lines = [["random", len(sizes), max(sizes), len(scopes), 10**4], sizes]
    for scope in scopes:
        lines.append([len(scope), *scope, 0, len(tuples(sizes, scope))])
        lines += [[*row, 10**4 if draw.random() < 0.05 else draw.randrange(500)] for row in tuples(sizes, scope)]
    return joined(*lines)


def cfn(draw, bound):
    sizes, scopes = structure(draw)
    variables = {f"n{x}": draw.choice([size, ["ALA", "GLY", "SER"][:size]]) for x, size in enumerate(sizes)}
    functions = {
        f"f{k}": {"scope": scope, "costs": [draw.randint(-900, 900) / 100 for _ in tuples(sizes, scope)]}
        for k, scope in enumerate(scopes)
    }
    return json.dumps({"problem": {"name": "r", "mustbe": bound}, "variables": variables, "functions": functions})


def markov(draw, entry):
    sizes, scopes = structure(draw)
    tables = [[entry() for _ in tuples(sizes, scope)] for scope in scopes]
    return uai("MARKOV", sizes, scopes, tables)


def bayes(draw):
    sizes = structure(draw)[0]
    scopes = [[*draw.sample(range(x), min(x, 2)), x] for x in range(len(sizes))]
    tables = [[] for _ in scopes]
    for scope, table in zip(scopes, tables):
        for _ in tuples(sizes, scope[:-1]):
            cuts = [0, *sorted(draw.sample(range(1, 1000), sizes[scope[-1]] - 1)), 1000]
            table += [(high - low) / 1000 for low, high in itertools.pairwise(cuts)]
    return uai("BAYES", sizes, scopes, tables)


def uai(kind, sizes, scopes, tables):
    return joined([kind], [len(sizes)], sizes, [len(scopes)], *([len(row), *row] for row in scopes + tables))


def clauses(draw, weighted):
    rows = [[draw.choice([x, -x]) for x in draw.sample(range(1, 7), draw.randint(1, 3))] for _ in range(14)]
    if not weighted:
        return joined(["p cnf 6 14"], *([*row, 0] for row in rows))
    return joined(
        ["p wcnf 6 14 9999"], *([draw.randint(1, 99) if k > 1 else 9999, *row, 0] for k, row in enumerate(rows))
    )


def opb(draw):
    def terms(count, least, most):
        return [f"{draw.randint(least, most):+} x{x}" for x in draw.sample(range(1, 7), count)]

    return joined(
        [draw.choice(["min:", "max:"]), *terms(6, -99, 99), ";"], *([*terms(4, 1, 5), ">= 4 ;"] for _ in "ab")
    )


def qpbo(draw):
    rows = [[i, j, draw.randint(-99, 99)] for i in range(1, 6) for j in range(i, 6)]
    return joined([5, draw.choice([1, -1]) * len(rows)], *rows)


def lp(draw):
    objective = " ".join(f"{draw.randint(-99, 99) / 10 + 0.05:+.2f} {name}" for name in "abcd")
    row = " ".join(f"{draw.randint(1, 4):+} {name}" for name in "abcd")
    bounds = [[draw.randint(-2, 0), "<=", name, "<=", draw.randint(1, 2)] for name in "abcd"]
    sense = draw.choice(["Minimize", "Maximize"])
    return joined([sense], ["obj:", objective], ["Subject To"], ["r:", row, "<= 3"], ["Bounds"], *bounds) + (
        "Generals\na b c d\nEnd\n"
    )


# By name, the suffix, the maker of a file and a bound for -ub that leaves some of the solutions.
KINDS = {
    "wcsp": ("wcsp", wcsp, "2200"),
    "least cfn": ("cfn", lambda draw: cfn(draw, "<1000.00"), "-3.219"),
    "greatest cfn": ("cfn", lambda draw: cfn(draw, ">-1000.00"), "3.219"),
    "markov": ("uai", lambda draw: markov(draw, lambda: max(0, draw.randint(-20, 999)) / 100), "60000000"),
    "bayes": ("uai", bayes, "50000000"),
    "logarithms": ("LG", lambda draw: markov(draw, lambda: draw.randint(-400, 100) / 100), "140000000"),
    "wcnf": ("wcnf", lambda draw: clauses(draw, True), "200"),
    "cnf": ("cnf", lambda draw: clauses(draw, False), "4"),
    "opb": ("opb", opb, "1500000000"),
    "qpbo": ("qpbo", qpbo, "7000000000"),
    "lp": ("lp", lp, "0.5"),
}
CASES = list(itertools.product(KINDS, SEEDS))


def questions(kind, seed, folder):
    """By name, what is asked of toulbar2."""
    suffix, _, ub = KINDS[kind]
    start = folder / "start.sol"
    asked = {
        "optimum": {},
        "all": {"most": ALL},
        "bounded": {"most": ALL, "ub": ub},
        "restricted": {"most": ALL, "operations": ",0=1,1#0,2>0,3<2"},
        "started": {"most": ALL, "start": str(start)},
    }
    if suffix in ("uai", "LG"):
        asked |= {"coarse": {"most": ALL, "precision": 2}, "sum": {"logz": True, "style": 0, "solution": None}}
    common = {"path": str(folder / f"a.{suffix}"), "style": 1 + seed % 3}
    return {
        name: common | {"solution": str(folder / f"{name}.out"), "log": str(folder / f"{name}.log")} | own
        for name, own in asked.items()
    }


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """By case and question, what toulbar2 was asked. It has written its logs and solutions."""
    found = {}
    for kind, seed in CASES:
        folder, (suffix, make, _) = tmp_path_factory.mktemp("case"), KINDS[kind]
        text = make(random.Random(f"{kind} {seed}"))
        (folder / f"a.{suffix}").write_text(text)
        (folder / "start.sol").write_text("1 0 1 1 0 1\n")
        if suffix in ("uai", "LG") and seed % 2:
            (folder / f"a.{suffix}.evid").write_text("2 0 1 3 1\n")
        found[kind, seed] = questions(kind, seed, folder)
    script = [sys.executable, ROOT / "tests" / "support" / "toulbar2_runs.py"]
    asked = [keywords for case in found.values() for keywords in case.values()]
    subprocess.run(script, input=json.dumps(asked), text=True, check=True, timeout=600)
    return found


def log(asked):
    """When it maximises, toulbar2 gives 0 a sign."""
    return re.sub(r"-(?=0(\.0+)?[ )])", "", Path(asked["log"]).read_text())


def both(asked, capsys):
    """The outputs of berge and of toulbar2, and then the lines of their solution files."""
    flags = {"style": "-s", "ub": "-ub", "precision": "-precision", "most": "-a", "operations": "-x"}
    words = [asked["path"], *(f"{flag}={asked[key]}" for key, flag in flags.items() if key in asked)]
    words += ["-logz"] * ("logz" in asked) + ([asked["start"]] if "start" in asked else [])
    files = [Path(f"{asked['solution']}.berge"), Path(str(asked["solution"]))]
    assert main(words + ([f"-w={files[0]}", f"-w={asked['style']}"] if asked["solution"] else [])) == 0
    written = [path.read_text().splitlines(True) if path.exists() else [] for path in files]
    return capsys.readouterr().out, log(asked), *written


def scraped(output, pattern):
    """The lines that start so, without the figures that tell of the search."""
    output = re.sub(r" \( \d+ removals by DEE\)", "", output)
    output = re.sub(r"[\d.]+(?= (backtracks|nodes|seconds))|(?<=depth )\d+", "#", output)
    return re.findall(f"(?m)^(?:{pattern}).*", output)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_optimum_has_the_same_lines_and_file(runs, case, capsys):
    ours, theirs, our_file, their_file = both(runs[case]["optimum"], capsys)
    if "No solution" in theirs:
        assert scraped(ours, "No solution|Optimum|New") == ["No solution in # backtracks and # nodes and # seconds."]
        assert our_file == []
        return
    assert scraped(ours, "Optimum") == scraped(theirs, "Optimum") != []
    assert scraped(ours, "New solution")[-1] == scraped(theirs, "New solution")[-1]
    assert [scraped(ours, "New solution.*\n")[-1].partition("\n ")[2] + "\n"] == our_file
    cost = scraped(theirs, "Optimum")[0].split()[1]
    optima = re.findall(rf"solution\({cost}\):  (.*\n)", log(runs[case]["all"]))
    assert our_file[0] in optima and (len(optima) > 1 or our_file == their_file)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_same_solutions_are_listed(runs, case, capsys):
    for name in runs[case].keys() - {"optimum", "sum"}:
        ours, theirs, our_file, their_file = both(runs[case][name], capsys)
        listed = [sorted(re.findall(r"(?m)^\d+ (solution\(.*)", output)) for output in (ours, theirs)]
        assert listed[0] == listed[1] and sorted(our_file) == sorted(their_file), name
        if "initial propagation" in theirs:
            assert scraped(ours, "Number of") == ["Number of solutions    : =  0"]
        else:
            ends = r"Number of|Time  |\.\.\. in| Input solution| Input complete"
            assert scraped(ours, ends) == scraped(theirs, ends), name


@pytest.mark.parametrize("case", [case for case in CASES if KINDS[case[0]][0] in ("uai", "LG")], ids=str)
def test_the_bounds_on_log_z_agree(runs, case, capsys):
    pattern = r"(?m)^(\S+) <= Log(?:10)?\(Z\) <= (\S+) in \d+ backtracks and \d+ nodes and [\d.]+ seconds$"
    ours, theirs = (
        [float(bound) for line in re.findall(pattern, output) for bound in line]
        for output in both(runs[case]["sum"], capsys)[:2]
    )
    assert len(ours) == 4 and ours == pytest.approx(theirs or [-math.inf] * 4, abs=2e-6)
