import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table
from berge.solver import tuning
from berge.solver.inference.components.search import sum_by_search
from berge.solver.inference.interface import Request
from support import examples, seeds
from support.factor_networks import HUGE, brute_sum, clause, factors_of, random_factors, random_table


def exact(factors, **request):
    *_, last = sum_by_search(factors, Request(**request))
    return last.exact


def assert_matches(factors, expected, request):
    """The sum is right, and so are the bounds after every move of the search."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "COMPONENT_STEP_WORK", 1)
        *steps, last = sum_by_search(factors, request)
    for step in [*steps, last]:
        assert step.lower <= expected.log_z <= step.upper
    assert not any(step.exact for step in steps)
    assert last.exact.log_z == pytest.approx(expected.log_z, rel=1e-12, abs=1e-9)
    assert last.lower == pytest.approx(last.upper, rel=1e-9, abs=1e-6)
    assert last.exact.count == (expected.count if request.count else None)
    if request.marginals and expected.count:
        assert last.exact.marginals == pytest.approx(expected.marginals, abs=1e-9)
    else:
        assert last.exact.marginals is None


def assert_all_requests_match(factors):
    for count in (False, True):
        factors = factors._replace(scale=0.0) if count else factors
        expected = brute_sum(factors)
        for marginals, memory_limit in [(False, 1 << 30), (True, 1 << 30), (True, 0), (True, 2000)]:
            assert_matches(factors, expected, Request(count, marginals, memory_limit))


@examples(120)
@given(seeds)
def test_sums_counts_marginals_and_bounds_match_brute_force(seed):
    assert_all_requests_match(random_factors(seed, 600))


@examples(12)
@given(seeds)
def test_tables_on_large_domains_match_brute_force(seed):
    rng = random.Random(seed)
    sizes = [rng.choice([33, 63, 64, 65, 70]), rng.choice([2, 3]), 2, rng.choice([2, 5])]
    scopes = [rng.sample(range(4), rng.randint(1, 3)) for _ in range(4)]
    tables = [random_table(rng, scope, sizes, [0, 0, 0, 2], rng.choice([0.02, 0.3, 0.7])) for scope in scopes]
    assert_all_requests_match(factors_of(sizes, tables, 0.5))


@examples(15)
@given(seeds)
def test_counts_of_formulas_hold_under_eviction(seed):
    rng, n = random.Random(seed), 18
    clauses = [[rng.choice([x, -x]) for x in rng.sample(range(1, n + 1), rng.randint(3, 5))] for _ in range(30)]
    words = np.arange(1 << n)
    models = np.ones(1 << n, bool)
    for literals in clauses:
        models &= words & sum(1 << abs(x) - 1 for x in literals) != sum(1 << -x - 1 for x in literals if x < 0)
    factors = factors_of([2] * n, [clause(literals) for literals in clauses])
    for memory_limit in (0, 50_000, 1 << 30):
        assert exact(factors, count=True, memory_limit=memory_limit).count == models.sum()


def test_huge_costs_that_differ_by_one_are_told_apart():
    """In an odd cycle, every solution pays for an edge."""
    edges = [Table.dense([x, (x + 1) % 3], [HUGE - 1, -HUGE, -HUGE, HUGE]) for x in range(3)]
    factors = factors_of([2] * 3, edges * 4, 0.25)
    assert_matches(factors, brute_sum(factors), Request(marginals=True))


@pytest.mark.parametrize("memory_limit", [150_000, 1 << 30])
def test_the_colourings_of_a_long_cycle_are_counted(memory_limit):
    n, different = 601, Table.dense([0, 1], np.eye(3, dtype=np.int64) * FORBIDDEN)
    factors = factors_of([3] * n, [Table((x, (x + 1) % n), different.costs) for x in range(n)])
    found = exact(factors, count=True, memory_limit=memory_limit)
    assert found.count == 2**n - 2
    assert found.log_z == pytest.approx(n * math.log(2))


def test_clauses_wider_than_a_word():
    n = 150
    found = exact(factors_of([2] * n, [clause(range(1, n + 1)), clause(range(-n, -69))]), count=True, marginals=True)
    assert found.count == 2**n - 1 - 2**69
    assert found.marginals == pytest.approx(0.5)


def test_an_automaton_with_many_states():
    """It adds up its letters, modulo 200."""
    n, modulus = 10, 200
    steps = [1 << k % 7 for k in range(n)]
    tables = [Table.sparse([n], [[0]], [0], FORBIDDEN), Table.sparse([2 * n], [[7]], [0], FORBIDDEN)]
    for k, step in enumerate(steps):
        rows = [(state, a, (state + a * step) % modulus) for state in range(modulus) for a in range(3)]
        tables.append(Table.sparse([n + k, k, n + k + 1], rows, [0] * len(rows), FORBIDDEN))
    words = np.array(list(itertools.product(range(3), repeat=n)))
    found = exact(factors_of([3] * n + [modulus] * (n + 1), tables), count=True)
    assert found.count == (words @ steps % modulus == 7).sum()


def test_an_empty_domain_has_no_solution():
    assert exact(factors_of([2, 0], []), count=True, marginals=True) == (-math.inf, 0, None)


def test_tables_beyond_the_memory_limit_are_declined():
    factors = factors_of([2] * 18, [Table.dense(range(18), np.arange(1 << 18))], 1.0)
    assert list(sum_by_search(factors, Request(memory_limit=1 << 20))) == []


def test_a_wide_clause_does_not_hide_a_chain():
    """Some bit is set, and no two in a row: a Fibonacci number, less one."""
    n, order = 90, random.Random(0).sample(range(1, 91), 90)
    tables = [clause(order), *(clause([-x, -y]) for x, y in itertools.pairwise(order))]
    steps = list(sum_by_search(factors_of([2] * n, tables), Request(count=True)))
    assert steps[-1].exact.count == 7540113804746346429 - 1
    assert sum(step.work for step in steps) < 10**7
