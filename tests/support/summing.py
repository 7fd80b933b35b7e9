"""Sums over the solutions of a network by brute force, and checks of the solver's against them."""

import math

import numpy as np
import pytest

from berge.solver.options import Options
from berge.solver.queries import summing
from support import all_costs

ONE_THREAD = Options(threads=1)


def solution_costs(model, options=ONE_THREAD):
    """The least cost of each assignment of the variables that tell solutions apart."""
    least, top = {}, math.inf if options.top is None else options.top
    for values, cost in all_costs(model).items():
        if cost < top and all(values[x] == value for x, value in options.fixed.items()):
            telling = values[: model.n_declared - model.n_auxiliary]
            least[telling] = min(cost, least.get(telling, cost))
    return least


def weighed(costs, sizes, scale):
    """log10 Z and the marginals; None and None without a solution."""
    if not costs:
        return None, None
    least, total, rows = min(costs.values()), 0.0, [np.zeros(size) for size in sizes]
    for values, cost in costs.items():
        total += (weight := math.exp((least - cost) * scale))
        for row, value in zip(rows, values):
            row[value] += weight
    return (math.log(total) - least * scale) / math.log(10), [(row / total).tolist() for row in rows]


def assert_sums(model, costs, options=ONE_THREAD, temperature=1):
    """The count, Z and the marginals are those of the solutions in `costs`."""
    sizes = model.sizes()[: model.n_declared - model.n_auxiliary].tolist()
    log10_z, marginals = weighed(costs, sizes, 10.0**-model.units.precision / temperature)
    assert summing.count(model, options) == len(costs)
    for wanted in (False, True):
        found = summing.infer(model, options, wanted, temperature)
        assert found.status == "exact" and found.lower == found.upper == found.log10_z
        assert found.log10_z == (None if log10_z is None else pytest.approx(log10_z, rel=1e-11, abs=1e-10))
        assert found.marginals == ([pytest.approx(row, abs=1e-9) for row in marginals] if wanted and costs else None)
