import math

import pytest
from hypothesis import given

from support import networks, seeds, tuples


@pytest.mark.parametrize("maker", networks.UNFOLDING)
@given(seed=seeds)
def test_an_unfolding_costs_what_the_definition_does(maker, seed):
    function = networks.function(seed, maker)
    unfolding = function.unfold()
    for values in tuples(function.sizes):
        assert unfolding.cost(values) == function.cost(values)
    size = len(unfolding.edges) if hasattr(unfolding, "edges") else len(unfolding.gates) + len(unfolding.leaves)
    assert size <= function.unfolding_size()


@pytest.mark.parametrize("maker", networks.COUNTING)
@given(seed=seeds)
def test_parts_add_up(maker, seed):
    function = networks.function(seed, maker)
    parts = function.parts()
    if parts is None:
        assert function.measure == "var"
        return
    for values in tuples(function.sizes):
        assert sum(part.cost([values[x] for x in part.scope]) for part in parts) == function.cost(values)


@pytest.mark.parametrize("maker", networks.GLOBALS)
@given(seed=seeds)
def test_the_extent_holds_every_finite_cost(maker, seed):
    function = networks.function(seed, maker)
    low, high = function.extent()
    assert all(low <= cost <= high for cost in map(function.cost, tuples(function.sizes)) if cost < math.inf)
