"""Local search on flips keeps its energy exact, and finds small optima."""

import numpy as np
from hypothesis import given

from berge.solver.pairwise.extraction import quadratic_of
from berge.solver.pairwise.flip_rounds import FlipSubsolver
from berge.solver.pairwise.flips import FlipSearch
from berge.solver.pairwise.quadratic import Quadratic
from support import seeds
from support.quadratics import boolean_optimum, spin_glass


@given(seeds)
def test_the_energy_stays_exact_and_descents_never_raise_it(seed):
    quadratic, rng = quadratic_of(spin_glass(seed)), np.random.default_rng(seed)
    search, edges = FlipSearch(quadratic, seed), rng.permutation(len(quadratic.weights))
    descents = [
        lambda: search.anneal(0, 1, 2),
        lambda: search.tabu(9),
        lambda: search.fuse(rng.integers(0, 2, quadratic.n_bits, np.uint8)),
        lambda: search.flip_clusters(quadratic.first[edges], quadratic.second[edges], quadratic.weights[edges]),
    ]
    for descend in descents:
        search.anneal(9 * search.margin(), 1, 2)
        before = search.energy
        assert before == quadratic.energy(search.bits())
        descend()
        assert quadratic.energy(search.bits()) == search.energy <= before


def test_a_cluster_flips_where_no_single_bit_would():
    first, second = np.array([0, 1], np.int32), np.array([1, 2], np.int32)
    chain = Quadratic(np.array([9, 19, 9]), first, second, np.array([-20, -20]))
    search = FlipSearch(chain, 0)
    search.anneal(0, 1, 3)
    assert search.energy == 0
    search.flip_clusters(first, second, chain.weights)
    assert search.energy == -3


@given(seeds)
def test_it_finds_the_optimum_of_a_small_network_and_reports_it_once(seed):
    model = spin_glass(seed, n_hard=1)
    flips = FlipSubsolver(quadratic_of(model), seed)
    found = flips.step(10**6, 0, None).solution
    assert found.cost == model.cost(found.values) == boolean_optimum(model)
    assert flips.step(10**4, 0, found).solution is None
