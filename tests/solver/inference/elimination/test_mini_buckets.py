import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.solver import tuning
from berge.solver.inference.elimination.mini_buckets import mini_buckets
from berge.solver.inference.interface import Request
from support import examples, seeds
from support.eliminating import array_sum, assert_bounds, on_edges, wide_factors
from support.factor_networks import brute_sum, clause, factors_of, random_factors


def from_the_smallest(factors, **request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "FIRST_MINI_BUCKET", 1)
        patch.setattr(tuning, "MINI_BUCKET_GROWTH", 2)
        patch.setattr(tuning, "ELIMINATION_STEP_WORK", 3000)
        return list(mini_buckets(factors, Request(**request)))


@examples(150)
@given(seeds, st.sampled_from([0, 300, 1 << 30, 1 << 30]))
def test_every_bound_holds(seed, memory):
    factors = random_factors(seed, 400)
    assert_bounds(from_the_smallest(factors, memory_limit=memory, seed=seed), brute_sum(factors).log_z)


@given(seeds)
def test_the_bounds_hold_and_meet_on_wide_networks(seed):
    factors = wide_factors(seed, 10_000)
    estimates, log_z = from_the_smallest(factors, seed=seed), array_sum(factors).log_z
    assert_bounds(estimates, log_z)
    assert [estimates[-1].lower, estimates[-1].upper] == pytest.approx([log_z, log_z], abs=1e-6)
    assert (estimates[-1].exact is not None) == (log_z == -math.inf)


def test_a_clique_too_wide_to_eliminate_gets_bounds_better_than_the_trivial_ones():
    n, scale = 100, 0.02
    factors = on_edges(n, list(itertools.combinations(range(n), 2)), [[0, 1], [1, 0]], scale)
    estimates = list(mini_buckets(factors, Request(memory_limit=1 << 20)))
    assert_bounds(estimates, math.log(sum(math.comb(n, k) * math.exp(-scale * k * (n - k)) for k in range(n + 1))))
    assert 0 < estimates[-1].lower < estimates[-1].upper < 0.9 * n * math.log(2)


def test_a_table_too_wide_to_store_is_relaxed():
    *_, last = mini_buckets(factors_of([2] * 100, [clause(range(-90, 0))]), Request())
    assert [last.lower, last.upper] == pytest.approx([10 * math.log(2), 100 * math.log(2)])
