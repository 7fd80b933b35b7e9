"""Which folder of the solver may import which, in every kind of import: plain, lazy, for typing, or a cimport."""

import re

import pytest

from support import ROOT

SOLVER = ROOT / "solver"
EVERYWHERE = {"native", "options", "tuning"}
# A folder may also import whatever these may.
MAY_IMPORT = {
    "options": "",
    "tuning": "",
    "native": "",
    "graph": "",
    "run": "",
    "presolve": "graph",
    "core": "",
    "filters": "core",
    "bounds": "core",
    "compile": "filters bounds graph",
    "search": "compile run",
    "heuristics": "search",
    "linear": "run",
    "pairwise": "graph run",
    "relax": "compile learning pairwise",
    "parallel": "search",
    "learning": "linear",
    "portfolio": "presolve heuristics relax parallel learning",
    "inference": "graph run",
    "queries": "portfolio inference",
}
MODEL = {
    "native",
    "errors",
    "limits",
    "atomic",
    "polling",
    "imports",
    "version",
    "model",
    "functions",
    "constraints",
    "lowering",
    "unfolding",
    "decomposition",
}


def allowed(part):
    return {part}.union(*map(allowed, MAY_IMPORT[part].split()))


def imported(text, package):
    """The modules directly under a package that the text names."""
    listed = re.findall(rf"from (?:cython\.cimports\.)?{package} c?import (\([^)]*\)|.*)", text)
    return {*re.findall(rf"\b{package}\.(\w+)", text), *re.findall(r"\w+", re.sub(r" as \w+", "", " ".join(listed)))}


def sources(path):
    files = [path.with_suffix(".py")] if path.with_suffix(".py").is_file() else path.rglob("*")
    return [file for file in files if file.suffix in (".py", ".pxd")]


def test_the_only_loose_modules_are_the_options_and_the_thresholds():
    assert {path.name for path in SOLVER.glob("*.p*")} == {"__init__.py", "options.py", "tuning.py"}
    assert {path.parent.name for path in SOLVER.glob("*/*.py")} == MAY_IMPORT.keys() - {"options", "tuning"}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    assert sources(SOLVER / part)
    for file in sources(SOLVER / part):
        text = file.read_text()
        assert imported(text, r"berge\.solver") <= allowed(part) | EVERYWHERE, file
        assert imported(text, "berge") <= MODEL | {"solver"}, file
        assert not re.search(r"from \.", text), file


def test_every_kind_of_import_is_seen():
    text = "from berge.solver import a, b as c\nfrom cython.cimports.berge.solver.d.x import y\nimport berge.solver.e"
    assert imported(text + "\nfrom berge.solver.f.x cimport y", r"berge\.solver") == set("abdef")


@pytest.mark.parametrize(
    "folder", ["berge/model", "berge/functions", "berge/unfolding", "berge/decomposition", "formats"]
)
def test_the_model_and_the_formats_do_not_import_the_solver(folder):
    for file in sources(ROOT / folder):
        assert not imported(file.read_text(), "berge") & {"solver", "tools", "api"}, file


def test_every_threshold_is_used_and_has_a_comment():
    code = " ".join(file.read_text() for file in sources(SOLVER))
    lines = [line for line in (SOLVER / "tuning.py").read_text().splitlines() if re.match(r"[A-Z_]+ = ", line)]
    assert all("  # " in line for line in lines)
    assert sorted(line.split()[0] for line in lines) == sorted(set(re.findall(r"\btuning\.([A-Z_]+)", code)))
