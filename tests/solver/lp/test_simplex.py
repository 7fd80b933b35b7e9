"""The dual simplex against HiGHS, through changes of bounds and new rows."""

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.solver.relax.lp.simplex import Simplex


def by_highs(cost, lower, upper, rows):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addCols(len(cost), cost, lower, upper, 0, [], [], [])
    for terms, low, high in rows:
        solver.addRow(low, high, len(terms), list(terms), list(terms.values()))
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value if solved else None


@given(st.randoms(use_true_random=True))
def test_each_warm_solve_has_the_optimum(rng):
    n = rng.choice([1, 5, 20, 60])
    cost, lower, upper = np.array([rng.randint(-5, 5) for _ in range(n)], float), np.zeros(n), np.full(n, 2.0)
    point, simplex, rows = [rng.choice([0, 0.5, 1, 2]) for _ in range(n)], Simplex(cost, lower, upper), []
    for _ in range(6):
        for _ in range(rng.randint(0, n // 3 + 1)):
            terms = {j: rng.choice([1, 1, -1, 0.5, -0.25]) for j in rng.sample(range(n), rng.randint(1, min(n, 8)))}
            total = sum(value * point[j] for j, value in terms.items())
            rows += [(terms, total - rng.choice([0, 0.5, 20]), total + rng.choice([0, 1, 20]))] * rng.randint(1, 2)
            for row in rows[simplex.n_rows :]:
                simplex.add_row(row[0].items(), *row[1:])
        j = rng.randrange(n)
        lower[j], upper[j] = rng.choice([(0, 2), (0, 0), (1, 1), (1, 2), (0, 1)])
        simplex.set_bounds(j, lower[j], upper[j])
        while (outcome := simplex.solve(pivots=3)) == "unfinished":
            pass
        expected = by_highs(cost, lower, upper, rows)
        assert outcome == ("infeasible" if expected is None else "optimal")
        if expected is not None:
            assert simplex.objective == pytest.approx(expected, abs=1e-6)
            assert cost @ simplex.state()["x"][:n] == pytest.approx(expected, abs=1e-6)


def test_a_solve_ends_at_its_cutoff():
    simplex = Simplex(np.ones(6), np.zeros(6), np.ones(6))
    for j in range(0, 6, 2):
        simplex.add_row([(j, 1), (j + 1, 1)], 1, 2)
    assert (simplex.solve(cutoff=1.5), simplex.objective) == ("cut off", 2)
    assert (simplex.solve(), simplex.objective) == ("optimal", 3)
