import math

import pytest
from hypothesis import given, settings

import berge
from support import all_costs, networks, seeds


@pytest.mark.parametrize("decomposed", [False, True])
@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds)
def test_each_solution_is_the_best_far_from_the_earlier_ones(decomposed, seed):
    model, distance = networks.network(seed, sizes=[2, 3, 2, 3], n_globals=1, n_tables=2), seed % 5 + 1
    left = {values: cost for values, cost in all_costs(model).items() if cost < math.inf}
    network = berge.Network._of(model)
    found = list(berge.diverse(berge.decompose(network) if decomposed else network, 4, distance))
    for solution in found:
        assert solution.cost == left[solution.indices[:4]] == min(left.values())
        left = {v: cost for v, cost in left.items() if sum(a != b for a, b in zip(v, solution.indices)) >= distance}
    assert len(found) == 4 or not left
    assert len(model.functions) == 1


@pytest.mark.parametrize(("k", "distance"), [(-1, 1), (2, 0), (1.5, 1)])
def test_bad_arguments_are_refused_before_the_first_solution_is_asked_for(k, distance):
    with pytest.raises(berge.ModelError):
        berge.diverse(berge.Network(), k, distance)
