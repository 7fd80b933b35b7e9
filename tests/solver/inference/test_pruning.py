import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table
from berge.solver.inference.pruning import pruned
from support import examples, seeds
from support.factor_networks import HUGE, brute_sum, clause, factors_of, random_factors, solutions


@examples(200)
@given(seeds)
def test_pruning_keeps_the_costs_and_the_marginals(seed):
    factors = random_factors(seed, 400)
    smaller = pruned(factors)
    assert sorted(solutions(smaller.factors).values()) == sorted(solutions(factors).values())
    expected = brute_sum(factors)
    if expected.count:
        assert smaller.marginals(brute_sum(smaller.factors).marginals) == pytest.approx(expected.marginals)


@examples(200)
@given(seeds)
def test_what_is_left_is_arc_consistent_and_depends_on_its_scope(seed):
    sizes, tables, _ = pruned(random_factors(seed)).factors
    assert (sizes > 1).all()
    for table in tables:
        array = table.to_array(sizes[list(table.scope)])
        assert array.any()
        for axis in range(array.ndim):
            slices = np.moveaxis(array, axis, 0).reshape(array.shape[axis], -1)
            assert (slices < FORBIDDEN).any(axis=1).all()
            assert (slices != slices[0]).any()


@pytest.mark.parametrize("sizes, tables", [([2, 2], [clause([1]), clause([-1, 2]), clause([-2])]), ([2, 0], [])])
def test_a_wipe_out_leaves_one_forbidden_constant(sizes, tables):
    left = pruned(factors_of(sizes, tables)).factors
    assert len(left.sizes) == 0
    assert [(table.scope, table.costs.tolist()) for table in left.tables] == [((), [FORBIDDEN])]


@pytest.mark.parametrize("sign", [1, -1])
def test_constants_may_total_more_than_62_bits(sign):
    tables = [Table.dense([0], [sign * (HUGE - k)] * 2) for k in range(5)]
    assert set(solutions(pruned(factors_of([2], tables)).factors).values()) == {sign * (5 * HUGE - 10)}


def test_a_long_chain_of_implications_fixes_a_wide_clause():
    n = 3000
    tables = [clause([-x, x + 1]) for x in range(n - 1, 0, -1)] + [clause([1]), clause(range(-n - 1, 0))]
    smaller = pruned(factors_of([2] * (n + 1), tables))
    assert smaller.marginals(np.zeros(0)).tolist() == [0, 1] * n + [1, 0]


def test_equal_bodies_are_stored_once():
    tables = [Table.dense([x, x + 1], [0, 1, 2, 0]) for x in range(50)]
    assert pruned(factors_of([2] * 51, tables)).factors.tables.costs.tolist() == [0, 1, 2, 0]


def gate(output, inputs):
    """The clauses of a conjunction of literals."""
    return [clause([output, *(-x for x in inputs)]), *(clause([-output, x]) for x in inputs)]


@examples(150)
@given(seeds)
def test_dropping_definitions_keeps_the_costs(seed):
    rng, factors = random.Random(seed), random_factors(seed, 30)
    sizes, tables = factors.sizes.tolist(), list(factors.tables)
    for _ in range(3):  # a function of others, which may be partial, ambiguous or costly
        scope = [*rng.sample(range(len(sizes)), min(len(sizes), 2)), len(sizes)]
        sizes.append(rng.choice([2, 3]))
        costs = np.full((math.prod(sizes[x] for x in scope[:-1]), sizes[-1]), FORBIDDEN)
        for row in costs:
            row[rng.randrange(len(row))] = 0
        costs.flat[rng.randrange(costs.size)] = rng.choice([0, 1, FORBIDDEN, FORBIDDEN])
        tables.append(Table.dense(scope, costs))
    factors = factors_of(sizes, tables)
    assert sorted(solutions(pruned(factors, marginals=False).factors).values()) == sorted(solutions(factors).values())


def test_only_the_gates_that_a_constraint_reads_are_left():
    tables = [*gate(4, [1, -2]), *gate(5, [4, 3]), *gate(6, [-5, 1, 2]), *gate(7, [6, 4]), clause([4, 3])]
    left = pruned(factors_of([2] * 7, tables), marginals=False).factors
    assert (len(left.sizes), len(left.tables), brute_sum(left).count) == (4, 4, 5)
