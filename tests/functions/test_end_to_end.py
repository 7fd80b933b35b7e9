"""Each global function against brute force: in the solver, and in the formats that take only tables or sums."""

import math

import pytest
from hypothesis import given, settings

import berge
from berge import formats
from support import assert_optimal, examples, networks, optimum, seeds
from support.writing import restored


@pytest.mark.parametrize("maker", networks.GLOBALS)
@settings(max_examples=settings().max_examples // 4)
@given(seed=seeds)
def test_the_solver_finds_the_optimum_of_the_definition(maker, seed):
    assert_optimal(networks.network(seed, [maker]), presolve=seed % 2 == 0)


def optimum_of_file(path):
    """In the file's own units."""
    if path.suffix != ".lp":
        result = berge.solve(berge.read(path), threads=1)
        return math.inf if result.status == "infeasible" else result.cost
    highspy = pytest.importorskip("highspy", reason="the lp extra is not installed")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    return math.inf if infeasible else round(highs.getObjectiveValue())


@pytest.mark.parametrize("suffix", [".uai", ".LG", ".wcnf", ".lp"])
@pytest.mark.parametrize("maker", networks.GLOBALS)
@examples(3)
@given(seed=seeds)
def test_a_format_without_globals_keeps_the_optimum(tmp_path, suffix, maker, seed):
    model = networks.network(seed, [maker], sizes=[2, 3, 2], n_globals=1, n_tables=0)
    model.top = None  # which some of these formats lose
    notes = formats.write(model, path := tmp_path / f"f{suffix}")
    assert restored(optimum_of_file(path), notes) == optimum(model)
