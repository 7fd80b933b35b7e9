"""The commands behind docs/performance.md, on tiny instances. Those that need a peer skip without it."""

import gzip
import importlib.util
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT


def needs(*modules):
    missing = [module for module in modules if importlib.util.find_spec(module) is None]
    return pytest.mark.skipif(bool(missing), reason=f"needs {', '.join(missing)}")


def benchmark(script, *words, status=0):
    """The rows of its tables by their first cell, and what it said on stderr."""
    command = [sys.executable, ROOT / "benchmarks" / f"{script}.py", *words]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in done.stdout.splitlines() if "|" in line]
    return {first: rest for first, *rest in rows}, done.stderr


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "cars").mkdir()
    shutil.copy(ROOT / "instances" / "car-10-1.wcsp", tmp_path / "cars")
    return tmp_path


@pytest.mark.parametrize(("optimum", "status"), [(18, 0), (17, 1)])
def test_the_field_counts_proofs_and_checks_the_known_optima(folder, optimum, status):
    (folder / "files.tsv").write_text(f"file\toptimum\ncar-10-1.wcsp\t{optimum}\n")
    rows, said = benchmark("field", folder, "--alone", status=status)
    assert rows["cars"] == rows["All"] == ["1", "1"]
    assert ("the optima of cars/car-10-1.wcsp differ" in said) == bool(status)


def test_the_papers_approaches_each_get_a_column():
    rows, _ = benchmark("paper", "--families", "car", "--sizes", "5", "--seeds", "1", "--solvers", "dag", "flow")
    assert rows["Instance"] == ["DAG", "Flow"]
    assert [cell.partition(" / ")[0] for cell in rows["Car sequencing 5"]] == ["1", "1"]


@needs("pytoulbar2")
def test_the_cache_spares_a_second_run_of_the_peers(folder):
    cache = folder / "cache.jsonl"
    first, _ = benchmark("tables", folder, "--cache", cache)
    kept = cache.read_text()
    second, _ = benchmark("tables", folder, "--cache", cache)
    assert "car-10-1.wcsp" in kept and cache.read_text() == kept
    assert first["car-10-1"][1:] == second["car-10-1"][1:]


@needs("pytoulbar2", "ortools")
def test_the_headline_comes_with_and_without_market_split():
    rows, _ = benchmark("headline", "--families", "parens-soft", "market", "--sizes", "6", "--seeds", "1")
    assert (rows["All"][1], rows["All but market split"][1:]) == ("2 of 2", rows["Soft parentheses"][1:])


@pytest.mark.parametrize(("log10_z", "marginal", "status"), [(1, 0.4, 0), (1.1, 0.4, 1), (1, 0.5, 1)])
def test_the_sums_are_checked_against_the_published_ones(tmp_path, log10_z, marginal, status):
    (tmp_path / "coin.uai").write_text("MARKOV\n1\n2\n1\n1 0\n2\n4 6\n")
    (tmp_path / "coin.uai.PR").write_text(f"PR\n{log10_z}\n")
    (tmp_path / "coin.uai.MAR").write_text(f"MAR\n1 2 {marginal} {1 - marginal}\n")
    rows, _ = benchmark("sums", tmp_path, "--alone", status=status)
    assert float(rows["coin"][1]) < 20


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_bayesian_networks_are_compared_or_said_to_be_unsolved(tmp_path):
    with zipfile.ZipFile(wheel := tmp_path / "networks.whl", "w") as archive:
        archive.writestr("models/car.bif.gz", gzip.compress((ROOT / "instances" / "diagnosis.bif").read_bytes()))
    rows, _ = benchmark("bayesian", wheel, "--observed", "0.3")
    variables, observed, ours, theirs, gap, _ = rows["car"]
    assert (variables, observed) == ("7", "2") and " + " in ours
    assert float(gap) < 1e-6 if importlib.util.find_spec("pyagrum") else "No module named 'pyagrum'" in theirs
