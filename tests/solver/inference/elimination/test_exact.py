import itertools
import math
import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table
from berge.solver import tuning
from berge.solver.inference.elimination.exact import eliminate
from berge.solver.inference.interface import Request, Sum
from support import examples, seeds
from support.eliminating import array_sum, assert_sum, grid_edges, on_edges, wide_factors
from support.factor_networks import HUGE, brute_sum, clause, factors_of, random_factors

INDEPENDENT = [[0, 0], [0, FORBIDDEN]]
DIFFERENT = np.eye(3, dtype=np.int64) * FORBIDDEN


def exact(factors, **request):
    *_, last = eliminate(factors, Request(**request))
    return last.exact


def check(factors, expected, **request):
    request = Request(count=factors.scale == 0, **request)
    assert_sum(eliminate(factors, request), request, expected)


@examples(200)
@given(seeds, st.booleans(), st.sampled_from([0, 600, 2000, 1 << 30, 1 << 30]))
def test_sums_match_brute_force_in_any_memory(seed, marginals, memory):
    factors = random_factors(seed, 60 if memory == 0 else 400)
    check(factors, brute_sum(factors), marginals=marginals, memory_limit=memory, seed=seed)


@given(seeds, st.sampled_from([1, 1, 3]), st.sampled_from([3000, 1 << 30]), st.sampled_from([40_000, 1 << 30]))
def test_wide_sums_match_brute_force_in_parts_and_on_threads(seed, threads, step, memory):
    factors = wide_factors(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "ELIMINATION_STEP_WORK", step)
        patch.setattr(tuning, "STORED_MESSAGES", seed % 2 << 25)
        patch.setattr(tuning, "TREE_SEARCH_SHARE", 5)
        check(factors, array_sum(factors), marginals=True, threads=threads, memory_limit=memory, seed=seed)


@examples(30)
@given(seeds, st.sampled_from([1, 2]), st.sampled_from([20_000, 1 << 30]))
def test_counts_of_several_words_match_brute_force(seed, threads, memory):
    """Each variable gets some leaves of its own, which multiply the count by a large number for each value."""
    core, rng = wide_factors(seed, 3000), random.Random(seed)
    sizes, tables, weights = core.sizes.tolist(), list(core.tables), np.ones(core.sizes, object)
    for table in tables:
        allowed = table.to_array(core.sizes[list(table.scope)]) < FORBIDDEN
        weights *= allowed[tuple(np.indices(core.sizes)[x] for x in table.scope)].astype(object)
    for x in [*range(len(sizes))] * 6:
        choices = np.array([rng.randint(1, 9) for _ in range(sizes[x])])
        tables.append(Table.dense((x, len(sizes)), (np.arange(9) >= choices[:, None]) * FORBIDDEN))
        weights *= choices.astype(object)[np.indices(core.sizes, sparse=True)[x]]
        sizes.append(9)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "ELIMINATION_STEP_WORK", 5000)
        assert exact(factors_of(sizes, tables), count=True, threads=threads, memory_limit=memory).count == weights.sum()


@pytest.mark.parametrize("scale", [1e-320, 1e-9, 1, 1e3, 1e12, 1e280])
def test_the_entries_that_survive_may_be_the_smallest(scale):
    tables = [
        Table.dense((0,), [-HUGE, HUGE, HUGE - 1]),
        Table.dense((0, 1), [[FORBIDDEN] * 2, [-HUGE] * 2, [-HUGE] * 2]),
    ]
    factors = factors_of([3, 2], tables, scale)
    check(factors, brute_sum(factors), marginals=True)


def test_a_loss_that_builds_up_along_a_chain_is_noticed():
    n, equal = 2000, np.array([0, FORBIDDEN, FORBIDDEN, 0])
    tables = [Table((x, x + 1), equal) for x in range(n - 1)]
    tables += [Table.dense((x,), [0, 5] if x < n // 2 else [5, 0]) for x in range(n)]
    check(factors_of([2] * n, tables, 1.0), Sum(math.log(2) - 5 * n / 2, 2, np.full(2 * n, 0.5)), marginals=True)


@pytest.mark.parametrize("n", [52, 53, 54, 63, 64, 65, 128])
def test_counts_at_the_edge_of_a_double_or_a_word(n):
    """The solutions are all assignments but one: variable n + x says that one of the first x + 1 is true."""
    either = np.array([[[0, FORBIDDEN], [FORBIDDEN, 0]], [[FORBIDDEN, 0], [FORBIDDEN, 0]]])
    tables = [Table.dense((n + x - 1, x, n + x), either) for x in range(1, n)]
    tables += [clause([1, -n - 1]), clause([-1, n + 1]), clause([2 * n])]
    assert exact(factors_of([2] * 2 * n, tables), count=True).count == 2**n - 1


def test_the_colourings_of_a_long_path_and_of_a_large_star():
    n = 5000
    for edges in [(x, x + 1) for x in range(n - 1)], [(0, x) for x in range(1, n)]:
        expected = Sum(math.log(3) + (n - 1) * math.log(2), 3 << n - 1, np.full(3 * n, 1 / 3))
        check(on_edges(n, edges, DIFFERENT), expected, marginals=True)


def test_the_independent_sets_of_a_grid():
    rows = [row for row in range(1 << 11) if not row & row << 1]
    counts = dict.fromkeys(rows, 1)
    for _ in range(10):
        counts = {row: sum(count for above, count in counts.items() if not row & above) for row in rows}
    assert exact(on_edges(121, grid_edges(11, 11), INDEPENDENT), count=True).count == sum(counts.values())


def test_work_grows_in_line_with_the_length_of_a_grid():
    def work(length):
        factors = on_edges(4 * length, grid_edges(length, 4), [[0, 1], [2, 0]], 1.0)
        return sum(estimate.work for estimate in eliminate(factors, Request(marginals=True)))

    assert work(2000) < 12 * work(200)


def test_finished_cases_give_a_rising_lower_bound():
    factors = on_edges(12, list(itertools.combinations(range(12), 2)), [[0, 1], [1, 0]], 0.1)
    assert len({estimate.lower for estimate in eliminate(factors, Request(memory_limit=2000))}) > 8


def test_the_tables_stay_within_the_memory_limit():
    n, scale = 21, 0.1
    factors = on_edges(n, list(itertools.combinations(range(n), 2)), [[0, 1], [1, 0]], scale)
    z = sum(math.comb(n, k) * math.exp(-scale * k * (n - k)) for k in range(n + 1))
    tracemalloc.start()
    try:
        check(factors, Sum(math.log(z), 1, np.full(2 * n, 0.5)), marginals=True, memory_limit=1 << 20, threads=2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 << 20  # with the threads' blocks; the product of all tables has 16 MB


def test_a_large_domain():
    costs = np.random.default_rng(0).integers(0, 9, (2, 5000, 3))
    factors = factors_of([5000, 3, 3], [Table.dense((0, 1), costs[0]), Table.dense((0, 2), costs[1])], 1.0)
    check(factors, array_sum(factors), marginals=True)


def test_an_empty_domain_leaves_no_solution():
    assert exact(factors_of([2, 0], []), count=True) == Sum(-math.inf, 0)


def test_what_is_too_wide_is_declined():
    assert not list(eliminate(factors_of([2] * 90, [clause(range(1, 91))]), Request()))
    assert exact(on_edges(80, list(itertools.combinations(range(80), 2)), INDEPENDENT)) is None
