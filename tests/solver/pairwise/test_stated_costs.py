"""Costs on pairs that are stated as an expression get the methods that their tables would."""

import itertools
import random

import pytest

import berge


def twins(seed, n, size, term, all_different):
    """The same network with an expression, and with tables."""
    rng, stated, listed = random.Random(seed), berge.Network(), berge.Network()
    for network in (stated, listed):
        names = network.add_variables([f"x{k}" for k in range(n)], size)
    pairs = [(a, b, rng.randint(1, 9)) for a, b in itertools.combinations(names, 2) if rng.random() < 0.7]
    stated.add_cost(sum(weight * term(berge.Expression(a), berge.Expression(b)) for a, b, weight in pairs))
    for a, b, weight in pairs:
        listed.add_table([a, b], [[weight * int(term(u, v)) for v in range(size)] for u in range(size)])
    if all_different:
        stated.add_constraint(berge.Expression.of("ne", *names))
        listed.add_all_different(names)
    return stated, listed


@pytest.mark.parametrize("fixed", [{}, {"x3": 1}])
@pytest.mark.parametrize(
    ("shape", "method"),
    [((32, 2, lambda a, b: a == b, False), "semidefinite"), ((9, 9, lambda a, b: abs(a - b), True), "permutation")],
)
def test_the_optimum_and_the_method_are_those_of_the_tables(shape, method, fixed):
    stated, listed = (berge.solve(network, threads=1, fixed=fixed) for network in twins(1, *shape))
    assert (stated.status, stated.cost) == ("optimal", listed.cost)
    assert method in stated.strategy and method in listed.strategy
