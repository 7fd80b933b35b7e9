"""Random CPMpy models get the same solutions and optimum from berge, from brute force and from CP-SAT."""

import pytest

from berge.adapters.cpmpy import register, solver
from berge.adapters.cpmpy.pairwise import pairwise_network
from support.cpmpy_models import GLOBALS, PairwiseSample, Sample

register()


@pytest.mark.parametrize("seed", range(7 * len(GLOBALS)))
def test_against_brute_force(seed):
    sample = Sample(seed)
    expected = sample.by_brute_force()
    assert sample.by_solver("berge", threads=1) == expected, sample.model(optimize=True)


@pytest.mark.parametrize("seed", range(4 * len(GLOBALS)))
def test_against_cp_sat(seed):
    sample = Sample(seed, plain=True)
    solutions, optimum = sample.by_solver("ortools", num_workers=1)
    distinct = sorted(map(list, set(map(tuple, solutions))))  # CP-SAT repeats one for each auxiliary value
    assert sample.by_solver("berge", threads=1) == [distinct, optimum] == sample.by_brute_force()


@pytest.mark.parametrize("seed", range(30))
def test_costs_on_pairs_become_tables(seed, monkeypatch):
    sample, networks = PairwiseSample(seed), []
    monkeypatch.setattr(
        solver, "pairwise_network", lambda *args: networks.append(pairwise_network(*args)) or networks[0]
    )
    assert sample.by_solver("berge", threads=1) == sample.by_brute_force()
    assert networks[0] is not None
