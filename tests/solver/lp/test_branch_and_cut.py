"""Whole searches against brute force and HiGHS, also with a simplex that cannot be believed."""

import math
import random

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.relax.lp.branch_and_cut import BranchAndCut
from berge.solver.run.subsolver import better
from support import examples
from support.programs import optimum, plain, program_of, random_program
from support.relaxations import scaled_down


def proved(program, expected, work=1 << 20, between=lambda search: None, **options):
    """The search, once each of its steps has been checked."""
    search, best = BranchAndCut(plain(program), Options(**options)), None
    while True:
        progress = search.step(work, 5, best)
        if progress.solution is not None:
            x = np.array(progress.solution.values, np.int64)
            assert program.is_feasible(x) and program.cost_of(int(program.cost @ x)) <= progress.solution.cost
        best = better(best, progress.solution)
        assert progress.nodes <= 5
        if progress.state == "proved":
            assert (math.inf if best is None else best.cost) == expected
            return search
        assert progress.bound <= expected
        between(search)


@examples(200)
@given(st.randoms(use_true_random=True))
def test_the_optimum_is_that_of_brute_force(rng):
    huge = rng.random() < 0.3
    program = random_program(rng, rng.randint(1, 12), huge=huge)
    program = scaled_down(program, 3) if huge else program
    proved(program, optimum(program), rng.choice([1, 1 << 20]), presolve=rng.random() < 0.5)


def knapsacks(rng, n, m):
    """Hard enough for a tree."""
    rows = [{j: rng.randint(20, 90) for j in rng.sample(range(n), n * 2 // 3)} for _ in range(m)]
    cost = [-sum(row.get(j, 0) for row in rows) // m - rng.randint(1, 20) for j in range(n)]
    upper = [rng.choice([1, 1, 1, 3]) for _ in range(n)]
    limited = [(row, (limit := sum(row.values()) // 2) - rng.choice([15, 900]), limit) for row in rows]
    return program_of(cost, limited, upper=upper)


def by_highs(program):
    solver, n = highspy.Highs(), program.n_columns
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.addCols(n, program.cost, program.lower, program.upper, 0, [], [], [])
    solver.changeColsIntegrality(n, range(n), [1] * n)
    entries = len(program.columns), program.row_start[:-1], program.columns, program.weights
    solver.addRows(program.n_rows, program.row_low, program.row_high, *entries)
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(solver.getInfo().objective_function_value) if solved else math.inf


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_larger_search_agrees_with_a_mip_solver(seed):
    program = knapsacks(random.Random(seed), 22, 3)
    expected = by_highs(program)
    for memory_limit in 0, 1 << 30:
        assert proved(program, expected, 20_000, memory_limit=memory_limit).search.nodes


def wrong_duals(rng, state, n_columns):
    state["reduced"] += [rng.choice([0, 0.1, -3, 1e9]) for _ in state]
    state["cost"][:n_columns] = [rng.uniform(-9, 9) for _ in range(n_columns)]


def false_infeasibility(rng, state, n_columns):
    state["lower"][n_columns:] = state["upper"][n_columns:] = rng.choice([1e6, -1e6])


def nans(rng, state, n_columns):
    for _ in range(3 if len(state) else 0):
        field = rng.choice(["x", "reduced", "lower", "upper", "cost", "norm"])
        state[field][rng.randrange(len(state))] = rng.choice([math.nan, math.nan, math.inf, -math.inf])


@pytest.mark.parametrize("spoil", [wrong_duals, false_infeasibility, nans])
@given(st.randoms(use_true_random=True))
def test_the_optimum_is_right_whatever_the_simplex_says(spoil, rng):
    def between(search):
        simplex = search.relaxation.pool.simplex
        spoil(rng, simplex.state(), simplex.n_columns)

    program = knapsacks(rng, 9, 2) if rng.random() < 0.7 else random_program(rng, 10)
    proved(program, optimum(program), 1, between)


def test_spoiling_makes_the_simplex_call_a_feasible_program_infeasible():
    program = knapsacks(random.Random(1), 22, 3)
    search = BranchAndCut(plain(program), Options())
    search.step(tuning.STEP, 0, None)
    simplex = search.relaxation.pool.simplex
    false_infeasibility(random.Random(0), simplex.state(), simplex.n_columns)
    simplex.add_row([], 0, 0)
    assert by_highs(program) < math.inf and simplex.solve() == "infeasible"
