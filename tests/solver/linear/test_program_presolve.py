"""Each step of an integer program's presolve against brute force, and what it is meant to find."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from berge.polling import Halted, polled
from berge.solver import tuning
from berge.solver.linear.presolve import presolved, schedule
from berge.solver.linear.program import NO_BOUND
from support import seeds
from support.program_methods import flipped, rows_of
from support.programs import KINDS, all_solutions, optimum, plain, program_of, random_program

STEPS = list(dict.fromkeys([*schedule.ROUND, *schedule.LAST_STEPS]))


def with_related_columns(rng):
    """Copies, multiples and near copies of columns, slacks, and copies of rows."""
    program = random_program(rng, rng.randint(2, 6), integers=False)
    cost, rows = program.cost.tolist(), rows_of(program)
    source = rng.randrange(len(cost))
    for _ in range(rng.randint(1, 5)):
        factor, exact = rng.choice([1, 2, 2]), rng.random() < 0.75
        for terms, _, _ in rows:
            terms[len(cost)] = factor * terms.get(source, 0) * (exact or rng.random() < 0.7)
        cost.append(factor * cost[source] + (rng.random() < 0.2))
        source = len(cost) - 1 if rng.random() < 0.8 else rng.randrange(len(cost))
    for terms, low, high in rng.sample(rows, min(2, len(rows))):
        side = rng.choice([side for side in (low, high) if abs(side) < NO_BOUND])
        rows.append(({j: -2 * weight for j, weight in terms.items()}, -2 * side - rng.randint(0, 3), None))
    return flipped(rng, cost, rows)


def with_conflicts(rng):
    """Many pairs in conflict, under a few clauses and knapsacks."""
    n = rng.randint(4, 11)
    rows = [({a: 1, b: 1}, None, 1) for a, b in itertools.combinations(range(n), 2) if rng.random() < 0.35]
    rows += [(dict.fromkeys(rng.sample(range(n), 3), 1), 1, rng.choice([1, None])) for _ in range(rng.randint(0, 2))]
    for _ in range(rng.randint(0, 3)):
        switch, *others = rng.sample(range(n), rng.randint(3, n))
        terms = {j: rng.randint(1, 6) for j in others}
        rows.append(({**terms, switch: -rng.choice([sum(terms.values()), 4])}, None, rng.choice([0, 0, 5])))
    return flipped(rng, [rng.randint(-9, 2) for _ in range(n)], rows)


def enlarged(rng, program):
    """A program on Booleans with its costs and inequalities scaled to just below 2^62, and some noise."""

    def scaled(terms, low, high):
        factor = (NO_BOUND - 1) // (sum(map(abs, terms.values())) + len(terms) + 1)
        noise = rng.choice([0, factor // 4]) * (low != high)
        sides = [None if abs(side * factor) >= NO_BOUND else side * factor for side in (low, high)]
        return {j: weight * factor + rng.randint(0, noise) for j, weight in terms.items()}, *sides

    cost = scaled(dict(enumerate(program.cost.tolist())), 0, rng.randint(0, 1))[0]
    return program_of(list(cost.values()), [scaled(*row) for row in rows_of(program)])


def with_chained_integers(rng):
    """Equations on two integers each, and a row on all."""
    n = rng.randint(2, 5)
    point = [rng.randint(-3, 3) for _ in range(n)]
    lower, upper = [x - rng.randint(0, 3) for x in point], [x + rng.randint(0, 3) for x in point]
    rows = [{j: rng.choice([-2, -1, 1, 1, 3]) for j in rng.sample(range(n), 2)} for _ in range(rng.randint(1, n))]
    rows.append({j: rng.randint(-4, 4) for j in range(n)})
    sums = [sum(weight * point[j] for j, weight in terms.items()) for terms in rows]
    rows = [(terms, at if rng.random() < 0.7 else None, at) for terms, at in zip(rows, sums)]
    return program_of([rng.randint(-3, 3) for _ in range(n)], rows, lower, upper)


def any_program(rng):
    kind = rng.randrange(7)
    if kind < 2:
        program = [with_related_columns, with_conflicts][kind](rng)
        return enlarged(rng, program) if rng.random() < 0.3 else program
    if kind == 4:
        return with_chained_integers(rng)
    if kind == 2:
        return random_program(rng, rng.randint(5, 10), rng.randint(8, 25), kinds=["clause"], integers=False)
    program = random_program(rng, kinds=rng.sample(KINDS, rng.randint(1, 4)), huge=kind == 3)
    return replace(program, offset=rng.randint(-9, 9), scale=rng.randint(1, 3))


def assert_equivalent(program, steps=None):
    formulation, _ = presolved(plain(program), steps)
    small = formulation.program
    assert optimum(small) == optimum(program)
    assert small.weights.all() and all(len(row[0]) == n for row, n in zip(rows_of(small), np.diff(small.row_start)))
    reach = np.maximum(1, np.maximum(-small.lower, small.upper)).tolist()
    for terms in [dict(enumerate(small.cost.tolist())), *(row[0] for row in rows_of(small))]:
        assert sum(abs(weight) * reach[j] for j, weight in terms.items()) < NO_BOUND
    solutions = all_solutions(small)
    for x in solutions[:: 1 + len(solutions) // 12]:
        lifted = np.array(formulation.lift(x), np.int64)
        assert program.is_feasible(lifted)
        assert program.cost_of(int(program.cost @ lifted)) == formulation.incumbent(x).cost
        assert formulation.carry(dict(enumerate(lifted.tolist()))) == dict(enumerate(x.tolist()))
    return small


@given(seeds)
def test_the_optimum_stays_and_every_solution_lifts(seed):
    rng = random.Random(seed)
    for _ in range(6):
        assert_equivalent(any_program(rng))


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.__name__)
@given(seeds)
def test_each_step_alone_and_before_others(step, seed):
    rng = random.Random(seed)
    program = any_program(rng)
    assert_equivalent(program, [step])
    assert_equivalent(program, [step, *rng.sample(STEPS, 3)])


@given(seeds)
def test_the_budget_may_end_anywhere(seed):
    rng = random.Random(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "PROGRAM_PRESOLVE_SPARE_ENTRIES", 0)
        for work in 0, 10, 25, 60, 150:
            patch.setattr(tuning, "PROGRAM_PRESOLVE_WORK", work)
            assert_equivalent(any_program(rng))


def test_pairwise_pigeonholes_become_one_row_for_each_hole():
    pigeons, holes = range(9), range(8)
    rows = [({8 * p + h: 1 for h in holes}, 1, None) for p in pigeons]
    rows += [({8 * p + h: 1, 8 * q + h: 1}, None, 1) for h in holes for p, q in itertools.combinations(pigeons, 2)]
    small = presolved(plain(flipped(random.Random(0), [0] * 72, rows)))[0].program
    assert sorted(np.diff(small.row_start)) == [8] * 9 + [9] * 8


def conflicts_of(program):
    """The pairs of columns that share a row."""
    return {pair for terms, _, _ in rows_of(program) for pair in itertools.combinations(sorted(terms), 2)}


@pytest.mark.parametrize("density", [0.1, 0.5, 0.9])
def test_cliques_keep_the_conflicts_of_a_large_graph(density):
    rng = random.Random(0)
    rows = [({a: 1, b: 1}, None, 1) for a, b in itertools.combinations(range(150), 2) if rng.random() < density]
    program = flipped(rng, [-1] * 150, [*rows, (dict.fromkeys(range(70), 1), None, 1)])
    small = presolved(plain(program), [schedule.merge_cliques])[0].program
    assert conflicts_of(small) == conflicts_of(program)
    assert small.n_rows < 0.7 * program.n_rows


def test_a_switch_on_a_sum_is_split_and_joins_the_cliques():
    rows = [({0: 2, 1: 3, 2: 4, 3: 5, 4: -99}, None, 0), ({0: 1, 1: 1}, None, 1), ({2: 1, 3: 1}, None, 1)]
    small = assert_equivalent(program_of([-3, -4, -5, -6, 8], rows), [schedule.disaggregate, schedule.merge_cliques])
    assert sorted(sorted(terms.items()) for terms, _, _ in rows_of(small)) == [
        [(0, 1), (1, 1), (4, -1)],
        [(2, 1), (3, 1), (4, -1)],
    ]


def test_binary_digits_become_an_integer_and_two_inequalities_an_equation():
    terms = {0: 1, 1: 2, 2: 4, 3: 8, 4: 7, 5: 11, 6: 5}
    program = flipped(random.Random(1), [3, 6, 12, 24, 1, 2, 4], [(terms, 20, None), (terms, None, 20)])
    small = assert_equivalent(program, [schedule.merge_parallel_rows, schedule.merge_binary_digits])
    assert sorted(small.upper) == [1, 1, 1, 15]
    assert small.row_low.tolist() == small.row_high.tolist()


def test_a_free_value_leaves_an_at_most_one():
    rows = [({0: 1, 1: 1, 2: 1}, 1, 1), ({3: 1, 4: 1, 5: 1}, 1, 1), ({0: 1, 3: 1}, None, 1), ({1: 1, 4: 1}, None, 1)]
    small = assert_equivalent(program_of([0, 1, 5, 2, 0, 7], rows), [schedule.remove_slacks])
    assert small.cost.tolist() == [-5, -4, -5, -7]
    assert (small.row_low == -NO_BOUND).all()


def test_the_cheapest_of_equal_columns_stays():
    rows = [(dict.fromkeys(columns, 1), 1, 1) for columns in ([0, 1, 2, 3], [0, 1, 2, 4], [3, 4, 5])]
    small = assert_equivalent(program_of([5, 3, 4, 1, 1, 1], rows), [schedule.fix_duplicate_columns])
    assert small.cost.tolist() == [3, 1, 1, 1]


def test_probing_finds_a_failed_literal():
    rows = [({0: 1, 1: -1}, None, 0), ({0: 1, 2: -1}, None, 0), ({1: 1, 2: 1, 3: 1}, None, 1)]
    assert assert_equivalent(program_of([-9, -1, -2, -3], rows), [schedule.probe]).n_columns == 3


def test_an_infeasible_program_is_one_violated_empty_row():
    small = presolved(plain(program_of([1, 1], [({0: 2, 1: 4}, 3, 3)])))[0].program
    assert (small.n_columns, small.n_rows, len(all_solutions(small))) == (0, 1, 0)


def test_bounds_that_creep_end_with_the_budget_and_hear_a_stop():
    rows = [({0: 1, 1: -1, 2: 1}, None, -1), ({1: 1, 0: -1, 3: 1}, None, -1)]
    formulation = plain(program_of([1, 1, -1, -1], rows, upper=[10**15, 10**15, 1, 1]))
    assert presolved(formulation)[1] < 2 * tuning.PROGRAM_PRESOLVE_WORK * tuning.PROGRAM_PRESOLVE_SPARE_ENTRIES
    with pytest.MonkeyPatch.context() as patch, polled(lambda: True), pytest.raises(Halted):
        patch.setattr(tuning, "PROGRAM_PRESOLVE_WORK", 10**12)
        presolved(formulation)


def test_a_program_too_wide_to_shift_stays_as_it_is():
    formulation = plain(program_of([1], [({0: NO_BOUND - 1}, 0, None)], lower=[-1]))
    assert presolved(formulation)[0] is formulation
