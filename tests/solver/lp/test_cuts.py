"""Cuts, bounds and fixings against brute force, from the simplex's own numbers and from any others."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.solver.learning.encoding.forms import Unsupported
from berge.solver.linear.program import NO_BOUND
from berge.solver.relax.lp.certificate import Certificate
from berge.solver.relax.lp.cuts.separation import Separator
from berge.solver.relax.lp.cuts.sums import separate_rows, separate_tableau
from berge.solver.relax.lp.cuts.zero_half import separate_zero_half
from berge.solver.relax.lp.pool import RowPool
from berge.solver.relax.lp.relaxation import Relaxation
from support import examples
from support.programs import all_solutions, program_of, random_program
from support.relaxations import scaled_down

WORK = 1 << 40
SEPARATORS = {
    "cliques": lambda separator: separator.cliques.separate(WORK),
    "rows": lambda separator: separate_rows(separator.base, WORK),
    "zero-half": lambda separator: separate_zero_half(separator.base, WORK),
    "tableau": lambda separator: separate_tableau(separator.base, WORK),
}


def any_program(rng):
    """With small weights, with weights at the 62-bit limit, or anywhere between."""
    huge = rng.random() < 0.4
    program = random_program(rng, rng.randint(3, 10), huge=huge)
    return scaled_down(program, rng.choice([0, 3, 4, 5, 6, 8, 20, 40])) if huge else program


def solved(pool):
    while (outcome := pool.simplex.solve(pivots=1000)) == "optimal":
        pool.set_point(pool.simplex.state()["x"][: pool.simplex.n_columns])
        if not pool.activate_violated(100):
            break
    return outcome == "optimal"


def cuts_checked(rng):
    """How many each separator found, in a few rounds on one program."""
    program, counts = any_program(rng), Counter()
    pool, solutions = RowPool(program), all_solutions(program)
    separator = Separator(pool)
    separator.base.restrict(program.lower, program.upper)
    for _ in range(4):
        if not solved(pool):
            break
        if rng.random() < 0.2:
            pool.set_point([rng.uniform(low, high) for low, high in zip(program.lower, program.upper)])
        for name, separate in SEPARATORS.items():
            before = pool.with_cuts(program).n_rows
            separate(separator)
            counts[name] += pool.with_cuts(program).n_rows - before
    assert np.array_equal(all_solutions(pool.with_cuts(program)), solutions)
    return counts


@examples(300)
@given(st.randoms(use_true_random=True))
def test_no_cut_removes_a_solution(rng):
    cuts_checked(rng)


def test_each_separator_is_exercised():
    counts = sum((cuts_checked(random.Random(seed)) for seed in range(400)), Counter())
    assert counts.keys() == SEPARATORS.keys()


def edges(pairs):
    return [({a: 1, b: 1}, None, 1) for a, b in pairs]


@pytest.mark.parametrize(
    ("name", "cost", "rows", "optimum"),
    [
        ("cliques", [-1] * 5, edges((a, b) for a in range(5) for b in range(a)), -1),
        ("zero-half", [-1] * 7, edges((a, (a + 1) % 7) for a in range(7)), -3),
        ("tableau", [-1] * 5, edges((a, (a + 1) % 5) for a in range(5)), -2),
        ("rows", [-1] * 4, [({0: 5, 1: 6, 2: 7, 3: 9}, None, 17)], -2),
    ],
)
def test_a_separator_closes_the_gap_of_its_own_kind(name, cost, rows, optimum):
    program = program_of(cost, rows)
    pool = RowPool(program)
    separator = Separator(pool)
    separator.base.restrict(program.lower, program.upper)
    assert solved(pool) and Certificate(pool).bound(False) <= optimum and pool.solution() @ cost < optimum - 0.3
    SEPARATORS[name](separator)
    assert solved(pool) and pool.solution() @ cost == pytest.approx(optimum)


@examples(300)
@given(st.randoms(use_true_random=True))
def test_any_duals_give_a_valid_bound(rng):
    program = any_program(rng)
    pool, objectives = RowPool(program), all_solutions(program) @ program.cost
    solved(pool)
    for _ in range(3):
        assert not len(objectives) or Certificate(pool).bound(False) <= objectives.min()
        assert not len(objectives) or Certificate(pool).bound(True) <= 0
        duals = pool.simplex.state()["reduced"]
        duals += [rng.choice([0, 1e-9, -1, 1e12, -1e29, math.inf, math.nan]) for _ in duals]


@examples(300)
@given(st.randoms(use_true_random=True))
def test_the_root_keeps_every_solution_within_the_cutoff(rng):
    program = any_program(rng)
    solutions = all_solutions(program)
    objectives = solutions @ program.cost
    try:
        relaxation = Relaxation(program)
    except Unsupported:
        assert max(np.abs(program.weights)) > 1 << 50
        return
    for cutoff in [NO_BOUND, *sorted(rng.choices(objectives.tolist() or [0], k=2), reverse=True)]:
        relaxation.allow(WORK, cutoff)
        outcome, (lower, upper) = relaxation.solve_root(), relaxation.root_bounds()
        wanted = solutions[objectives <= relaxation.cutoff]
        assert (lower <= wanted).all() and (wanted <= upper).all()
        assert not len(wanted) or (outcome == "open" and relaxation.root_bound <= objectives.min())
        found = relaxation.take_solution()
        assert found is None or (program.is_feasible(found) and found @ program.cost == relaxation.cutoff + 1)
