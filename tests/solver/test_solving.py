import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.solver.options import Options
from berge.solver.solving import solve
from support import optimum, seeds
from support.networks import UNFOLDING, network


def assert_optimal(model, **options):
    outcome, best = solve(model, Options(threads=1, **options)), optimum(model)
    if best == math.inf:
        assert (outcome.status, outcome.cost, outcome.bound) == ("infeasible", None, None)
    else:
        assert (outcome.status, outcome.cost, outcome.bound) == ("optimal", best, best)
        assert model.cost(outcome.indices) == best


@pytest.mark.parametrize("consistency", ["nc", "gac", "fdgac", "edgac"])
@given(seed=seeds, search=st.sampled_from(["dfs", "hbfs"]), presolve=st.booleans(), unit=st.sampled_from([1, 10**9]))
def test_the_optimum_is_that_of_brute_force(consistency, seed, search, presolve, unit):
    assert_optimal(network(seed, UNFOLDING, unit), consistency=consistency, search=search, presolve=presolve)
