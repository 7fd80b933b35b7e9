import itertools
import math
import random
from typing import get_args

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge import functions as fn
from berge.errors import LimitError
from berge.model import FORBIDDEN, Model, Table
from berge.solver.filters.counters import has_flow
from berge.solver.options import Approach, BoundConsistency, PairwiseBound
from berge.solver.queries.bounding import bound
from berge.solver.relax.osac import Relaxation
from support import optimum, seeds, tuples
from support.networks import COUNTING, GLOBALS, UNFOLDING, network

units = st.sampled_from([1, 1, 10**9, 10**15])

GENERAL = [name for name in get_args(BoundConsistency) if name not in get_args(PairwiseBound)]


def number(cost):
    return math.inf if cost is None else cost


def relaxed(model):
    return number(Relaxation(model).bound(np.zeros(0, bool)))


def of_sizes(sizes):
    model = Model()
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    return model


def plain_relaxation(model):
    """The linear program with a column for every allowed tuple of every function."""
    highs = highspy.Highs()
    highs.silent()
    sizes = model.sizes().tolist()
    weights = [[highs.addVariable() for _ in range(size)] for size in sizes]
    for row in weights:
        highs.addConstr(sum(row) == 1)
    functions = [(f.scope, f.cost) for f in model.functions]
    functions += [(t.scope, t.to_array(model.sizes_of(t.scope)).item) for t in model.tables]
    for scope, cost in functions:
        allowed = [values for values in tuples(model.sizes_of(scope)) if cost(values) < FORBIDDEN]
        if not allowed:
            return math.inf
        columns = {values: highs.addVariable(obj=cost(values)) for values in allowed}
        highs.addConstr(sum(columns.values()) == 1)
        for position, x in enumerate(scope):
            for value, weight in enumerate(weights[x]):
                highs.addConstr(sum(c for values, c in columns.items() if values[position] == value) - weight == 0)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return math.inf
    return math.ceil(highs.getObjectiveValue() - 1e-6)


@pytest.mark.parametrize("consistency", [name for name in GENERAL if name != "osac"])
@given(seed=seeds, unit=units, approach=st.sampled_from(get_args(Approach)))
def test_no_bound_passes_the_optimum(consistency, seed, unit, approach):
    model = network(seed, unit=unit)
    assert number(bound(model, consistency, approach)) <= optimum(model)


@given(seed=seeds, unit=units, approach=st.sampled_from(get_args(Approach)))
def test_osac_lies_between_vac_and_the_optimum(seed, unit, approach):
    model = network(seed, GLOBALS, unit)
    bounds = [number(bound(model, consistency, approach)) for consistency in ("vac", "osac")]
    assert bounds[0] <= bounds[1] <= optimum(model)
    assert relaxed(model) <= optimum(model)


@given(seed=seeds)
def test_unfoldings_are_as_tight_as_their_tables(seed):
    model = network(seed, UNFOLDING)
    model.top = None
    expected = plain_relaxation(model)
    assert relaxed(model) == expected or relaxed(model) == math.inf == optimum(model)
    assert expected < math.inf or relaxed(model) == math.inf


@given(seed=seeds, maker=st.sampled_from(COUNTING))
def test_the_relaxation_of_one_flow_based_global_is_exact(seed, maker):
    model = network(seed, [maker], n_globals=1, n_tables=0)
    if model.functions[0].parts() is not None and has_flow(model.functions[0]):
        assert relaxed(model) == optimum(model)


@given(seed=seeds, unit=st.sampled_from([10**9, 10**13, 10**16]))
def test_the_relaxation_of_a_tree_is_exact_beyond_the_precision_of_floats(seed, unit):
    rng, model = random.Random(seed), of_sizes([3] * 6)
    for x in range(1, 6):
        costs = [rng.randint(0, 3) * unit + rng.randint(0, 9) for _ in range(9)]
        model.add(Table.dense([rng.randrange(x), x], costs))
    assert relaxed(model) == optimum(model)


def test_osac_proves_what_propagation_cannot():
    """Four pigeons, and three holes that each take one at most."""
    model = of_sizes([3] * 4)
    for hole in range(3):
        sets = (frozenset([hole]),) * 4
        model.add(fn.Among((0, 1, 2, 3), (3,) * 4, sets, target=fn.Target(None, 1), penalty=fn.HARD))
    assert (bound(model, "vac"), bound(model, "osac")) == (0, None)


def test_osac_expands_no_global():
    n = 60
    model = of_sizes([2] * n)
    for x in range(n):
        model.add(Table.dense([x], [0, x + 1]))
    sets = (frozenset([1]),) * n
    model.add(fn.Among(tuple(range(n)), (2,) * n, sets, target=fn.Target(10, None), penalty=fn.HARD))
    assert relaxed(model) == 55


def test_a_program_too_large_is_refused():
    model = of_sizes([1000] * 3)
    model.add(Table.sparse([0, 1, 2], [(0, 0, 0)], [1], 0))
    with pytest.raises(LimitError, match="OSAC"):
        bound(model, "osac")


def test_networks_with_nothing_to_choose():
    for consistency, cost in itertools.product(GENERAL, [7, FORBIDDEN]):
        model = of_sizes([])
        model.add(Table.dense([], [cost]))
        assert bound(model, consistency) == (7 if cost == 7 else None)


@pytest.mark.parametrize("name", get_args(PairwiseBound))
def test_a_pairwise_bound_is_offered_by_name(name):
    rng, model = random.Random(1), Model()
    sizes = {"assignment": [4] * 4, "location": [2, 2, 3, 3]}.get(name, [2] * 4)
    for x, size in enumerate(sizes):
        model.add(Table.dense([model.add_variable(f"x{x}", size)], [rng.randint(1, 9) for _ in range(size)]))
    for x, y in itertools.product((0, 1), (2, 3)) if name == "location" else itertools.combinations(range(4), 2):
        costs = np.array([[rng.randrange(9) for _ in range(sizes[y])] for _ in range(sizes[x])])
        if name == "assignment":
            np.fill_diagonal(costs, FORBIDDEN)
        elif name == "location":  # each value depends on one site
            costs = (costs + 1) * (np.arange(3) % 2 == x)
        model.add(Table.dense([x, y], costs))
    assert bound(model, "nc") < bound(model, name) <= optimum(model)
