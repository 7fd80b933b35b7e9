"""A quadratic polynomial has the costs of its network, or relaxes them."""

import math

import pytest
from hypothesis import assume, given

import berge.formats
from berge.model import FORBIDDEN, Model, Table
from berge.solver.options import Options
from berge.solver.pairwise.extraction import quadratic_of
from berge.solver.presolve.preparation import prepare
from support import all_costs, optimum, seeds
from support.quadratics import all_bits, all_energies, boolean_optimum, small_network, spin_glass


@given(seeds)
def test_bits_cost_what_their_values_do(seed):
    model = small_network(seed)
    quadratic = quadratic_of(model)
    assert quadratic.reduced is None
    pairs = list(zip(quadratic.first.tolist(), quadratic.second.tolist()))
    assert pairs == sorted(set(pairs)) and all(i < j for i, j in pairs) and quadratic.weights.all()
    for bits in all_bits(quadratic.n_bits):
        values, found = quadratic.lift(bits.tolist()), quadratic.solution(bits)
        assert (math.inf if found is None else found.cost) == model.cost(values)
        assert quadratic.carry(dict(enumerate(values))) == dict(enumerate(bits))
        assert quadratic.floor <= quadratic.energy(bits)


@given(seeds)
def test_a_reduction_is_exact_on_solutions_and_offers_nothing_else(seed):
    model = small_network(seed, exceptions=True)
    quadratic = quadratic_of(model)
    assume(quadratic is not None and quadratic.n_bits <= 14)
    bits, energies = all_bits(quadratic.n_bits), all_energies(quadratic)
    for values, cost in all_costs(model).items():
        carried = quadratic.carry(dict(enumerate(values)))
        agrees = (bits[:, list(carried)] == list(carried.values())).all(axis=1)
        cheapest = bits[agrees][energies[agrees].argmin()]
        found = quadratic.solution(cheapest)
        if cost < math.inf:
            assert quadratic.cost(quadratic.energy(cheapest)) == found.cost == cost
            assert tuple(found.values) == values
        else:
            assert found is None


@given(seeds)
def test_solutions_lift_through_presolve(seed):
    model = small_network(seed)
    prepared = prepare(model, Options(), lambda: False, frozen=range(len(model.variables) // 2))
    quadratic = quadratic_of(prepared.model, prepared)
    assume(quadratic is not None and quadratic.reduced is None)
    found = quadratic.solution(all_bits(quadratic.n_bits)[all_energies(quadratic).argmin()])
    assert (math.inf if found is None else model.cost(found.values)) == optimum(model)


@pytest.mark.parametrize("suffix", ["wcsp", "cfn", "wcnf"])
def test_the_format_does_not_matter(suffix, tmp_path):
    model = spin_glass(1, 8, 0)
    berge.formats.write(model, tmp_path / f"glass.{suffix}")
    copy = berge.formats.read(tmp_path / f"glass.{suffix}")
    quadratic = quadratic_of(copy)
    assert quadratic.reduced is None and quadratic.weights.tolist() == quadratic_of(model).weights.tolist()
    assert quadratic.cost(int(all_energies(quadratic).min())) == boolean_optimum(copy)


def test_huge_constants_are_kept_and_huge_differences_declined():
    model, huge = Model(), FORBIDDEN - 9
    model.add_variable("x", 2)
    for _ in range(5):
        model.add(Table.dense([0], [huge + 1, huge]))
    assert quadratic_of(model).solution([1]).cost == 5 * huge
    model.add(Table.dense([0], [-huge, huge]))
    assert quadratic_of(model) is None
