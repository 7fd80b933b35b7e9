"""The semidefinite bound and its search, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings

from berge.errors import BergeError
from berge.model import FORBIDDEN, Model, Table
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.pairwise.extraction import quadratic_of
from berge.solver.portfolio.quadratic_methods import quadratic_structure
from berge.solver.queries.pairwise_bounds import sdp_bound
from berge.solver.queries.solving import solve
from berge.solver.relax.sdp.certificate import Certificate, Multipliers
from berge.solver.relax.sdp.cuts import renamed
from berge.solver.relax.sdp.relaxation import Relaxation, WarmStart
from berge.solver.relax.sdp.search import SemidefiniteSearch
from berge.solver.relax.sdp.spins import Form, composed, spins_of
from berge.solver.relax.sdp.visit import Visit
from berge.solver.run.shared_state import SharedState
from support import assert_optimal, optimum, seeds
from support.quadratics import all_bits, boolean_optimum, small_network, spin_glass

BROKEN = [math.nan, math.inf, -math.inf, 1e30, -1e30, -1]
FEWER = settings(max_examples=settings().max_examples // 3)


def all_eighths(form):
    signs = 2 * all_bits(len(form.matrix)).astype(np.int64) - 1
    return form.constant + (signs @ form.matrix * signs).sum(axis=1)


def sums(cuts, n):
    """Of each cut's literals, under each assignment."""
    signs = 2 * all_bits(n).astype(np.int64) - 1
    return np.where(cuts < 0, 0, signs[:, cuts >> 1] * (1 - 2 * (cuts & 1))).sum(axis=2)


def solved(spins, rounds=4):
    relaxation = Relaxation(spins, WarmStart.cold(spins), 0)
    for _ in range(rounds):
        relaxation.separate(True)
        relaxation.improve(30)
        relaxation.measure()
    return relaxation


def searched(model, least, memory_limit=1 << 30):
    """The last progress and the best cost. Each bound on the way is checked against the optimum, `least`."""
    search, best = SemidefiniteSearch(quadratic_of(model), 0, memory_limit), None
    while True:
        progress = search.step(10**5, 2, best)
        best = progress.solution or best
        assert progress.nodes <= 2 and (progress.bound is None or progress.bound <= least)
        assert best is None or model.cost(best.values) == best.cost
        if progress.state != "running":
            return progress, math.inf if best is None else best.cost


@given(seeds)
def test_spins_have_the_energy_of_their_bits_after_any_merges(seed):
    quadratic, rng = quadratic_of(spin_glass(seed, 6)), random.Random(seed)
    names = [0, 2, 4, 6] + [rng.randrange(8) for _ in range(3)]
    spins = spins_of(quadratic).merged(np.array(rng.sample(names, 7), np.int32))
    energies = np.array([quadratic.energy(spins.bits(positive > 0)) for positive in all_bits(4)])
    assert (all_eighths(spins.penalised) == 8 * energies).all()
    n_broken = (np.abs(sums(spins.hard, 4)) == 3).sum(axis=1)
    assert (all_eighths(spins.finite) == 8 * (energies - quadratic.penalty * n_broken)).all()


@given(seeds)
def test_dominant_merges_keep_a_minimum(seed):
    spins = spins_of(quadratic_of(small_network(seed) if seed % 2 else spin_glass(seed, 5)))
    merged = spins.merged(spins.dominance())
    assert all_eighths(merged.penalised).min() == all_eighths(spins.penalised).min()
    assert merged.n != 2


@FEWER
@given(seeds)
def test_cuts_hold_for_every_assignment_also_after_merges(seed):
    spins, rng = spins_of(quadratic_of(spin_glass(seed, 9))), np.random.default_rng(seed)
    relaxation, names = solved(spins), rng.integers(0, 16, spins.n, np.int32)
    assert (sums(relaxation.cuts, spins.n) % 2 == 1).all()
    cuts, _ = renamed(relaxation.cuts, relaxation.multipliers, names)
    before = np.abs(sums(np.where(relaxation.cuts < 0, -1, composed(relaxation.cuts, names)), 8))
    assert {row.tobytes() for row in np.abs(sums(cuts, 8)).T} <= {row.tobytes() for row in before.T}


@given(seeds)
def test_spoiled_multipliers_give_a_valid_bound(seed):
    quadratic, rng = quadratic_of(spin_glass(seed)), np.random.default_rng(seed)
    spins = spins_of(quadratic)
    relaxation, excluded = solved(spins), rng.random(spins.n) < 0.5
    is_left = (np.abs(sums(spins.hard, spins.n)) == 1).all(axis=1)
    is_left &= (all_bits(spins.n) == excluded).sum(axis=1) % spins.n > 0
    assume(is_left.any())
    least = int(all_eighths(spins.finite)[is_left].min()) // 8

    def spoiled(numbers):
        numbers = numbers + rng.choice([0, 1e-6, 1e-2, 10]) * rng.normal(size=len(numbers))
        return np.where(rng.random(len(numbers)) < rng.choice([0, 0.2]), rng.choice(BROKEN, len(numbers)), numbers)

    for _ in range(6):
        diagonal = spoiled(relaxation.lagrangian.duals()) if rng.random() < 0.7 else None
        cuts = relaxation.cuts, spoiled(relaxation.multipliers), len(spins.hard)
        found = Multipliers(relaxation.unit, *cuts, diagonal, excluded, spoiled(np.zeros(1))[0])
        certificate = Certificate(spins.finite, found)
        assert certificate.bound(quadratic.floor) <= least and not certificate.proves(least + 1)


@pytest.mark.parametrize("weight", [8, 8 * 10**8, 8 * (10**15 + 7)])
def test_a_singular_certificate_proves_no_more_than_the_minimum(weight):
    n = 6
    form = Form(weight * (np.eye(n, dtype=np.int64) - 1), 0)
    least, diagonal = -weight * n * (n - 1) // 8, np.full(n, 1.0 - n)
    certificate = Certificate(form, Multipliers(weight, np.zeros((0, 5), np.int32), np.zeros(0), 0, diagonal))
    assert not certificate.proves(least + 1)
    assert least + least // 10**7 <= certificate.bound(2 * least) <= least


def test_a_negative_multiplier_of_an_inequality_is_ignored():
    form, triangle = Form(8 * (np.eye(3, dtype=np.int64) - 1), 0), np.array([[0, 2, 4, -1, -1]], np.int32)
    assert Certificate(form, Multipliers(8, triangle, -np.ones(1), 0, np.zeros(3))).bound(-99) <= -6
    assert Certificate(form, Multipliers(8, triangle, -np.ones(1), 1, np.zeros(3))).bound(-99) == 2


def test_an_exclusion_proves_the_second_best_energy_and_no_more():
    form, no_cuts = Form(8 * (np.eye(6, dtype=np.int64) - 1), 0), (np.zeros((0, 5), np.int32), np.zeros(0), 0)
    certificate = Certificate(form, Multipliers(8, *no_cuts, np.ones(6), np.ones(6, bool), 1))
    assert certificate.proves(-10) and not certificate.proves(-9)


def test_the_bits_that_fixed_point_drops_count_against_the_bound():
    sides, weight = np.arange(40) % 2, 2**50 - 8
    form = Form(weight * (sides[:, None] != sides), 0)
    found = Multipliers(2**50 - 2**20, np.zeros((0, 5), np.int32), np.zeros(0), 0, np.full(40, -20.0))
    least = -100 * weight
    assert least + least // 10**7 <= Certificate(form, found).bound(2 * least) <= least


@given(seeds)
def test_the_search_proves_the_optimum(seed):
    model = spin_glass(seed)
    progress, cost = searched(model, least := boolean_optimum(model))
    assert (progress.state, cost) == ("proved", least)


@FEWER
@given(seeds)
def test_the_search_is_right_without_local_search_and_with_a_broken_relaxation(seed):
    model, rng = spin_glass(seed, 7), np.random.default_rng(seed)
    merged = WarmStart.merged

    def broken(start, names):
        start = merged(start, names)
        start.vectors[0, 0] = rng.choice([math.nan, 0, 5])
        return start._replace(of_cuts=start.of_cuts * np.float32(rng.choice([-1, 1, 100, math.nan])))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(WarmStart, "merged", broken)
        patch.setattr(Visit, "_round", lambda *arguments: iter(()))
        patch.setattr(tuning, "MOST_SDP_ROUNDS", 2)
        progress, cost = searched(model, least := boolean_optimum(model), memory_limit=seed % 2 << 30)
    assert (progress.state, cost) == ("proved", least)


@given(seeds)
def test_a_relaxed_network_is_proved_or_given_up_with_a_valid_bound(seed):
    model = small_network(seed, exceptions=True)
    assume((quadratic := quadratic_of(model)) is not None and quadratic.n_bits)
    progress, cost = searched(model, least := optimum(model))
    assert cost == least if progress.state == "proved" else progress.bound < cost


@given(seeds)
def test_the_root_bound_is_valid(seed):
    model = small_network(seed, exceptions=seed % 2)
    assume(quadratic_of(model) is not None)
    bound, least = sdp_bound(model), optimum(model)
    assert least == math.inf if bound is None else bound <= least


def test_the_root_bound_closes_a_small_spin_glass():
    model = spin_glass(3, 14)
    assert sdp_bound(model) == boolean_optimum(model)


@pytest.mark.parametrize(("n", "size", "message"), [(9, 30, "Boolean variables, with few"), (3000, 2, "not 3000")])
def test_the_root_bound_says_where_it_does_not_apply(n, size, message):
    model = Model()
    for x in range(n):
        model.add_variable(f"x{x}", size)
    with pytest.raises(BergeError, match=message):
        sdp_bound(model)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_solve_starts_with_it_on_a_dense_frustrated_network(threads):
    model = spin_glass(2, 32, 2)
    model.add_variable("wide", 3)
    model.add(Table.dense([0, 32], [0, 1, 2, 2, 1, 0]))
    model.add(Table.sparse([1, 2, 3], [[0, 1, 0]], [FORBIDDEN], 0))
    least = solve(model, Options(threads=1, consistency="edgac")).cost
    assert "semidefinite" in assert_optimal(model, least, threads=threads).strategy
    assert solve(model, Options(top=least)).status == "infeasible"


def test_it_leads_only_on_well_connected_frustrated_networks_and_leaves_hard_pairs_alone():
    def structure(costs, band=40):
        model = Model()
        for x in range(40):
            model.add(Table.dense([model.add_variable(f"x{x}", 2)], [x % 3, x % 5]))
        for pair in itertools.combinations(range(40), 2):
            if pair[1] - pair[0] <= band:
                model.add(Table.dense(pair, costs))
        return quadratic_structure(model, SharedState(model, Options()))

    assert structure([1, 0, 0, 1]).head_start > 0
    assert structure([0, 1, 1, 0]).head_start == 0
    assert structure([1, 0, 0, 1], band=4).head_start == 0
    assert structure([0, 0, 0, FORBIDDEN]) is None
