"""What presolve achieves, and how it stops."""

import itertools
import math
import random

import numpy as np
import pytest

from berge import formats
from berge.errors import ModelError
from berge.model import FORBIDDEN, Model, Table
from berge.solver.presolve import presolve
from support import CORPUS, needs_corpus, optimum


def network(sizes, scopes, seed=0, top=None):
    rng, model = np.random.default_rng(seed), Model(top=top)
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    for scope in scopes:
        model.add(Table.dense(scope, rng.integers(-5, 10, model.sizes_of(scope))))
    return model


def grid(width, length, size):
    n = width * length
    scopes = [(x, x + 1) for x in range(n) if (x + 1) % width] + [(x, x + width) for x in range(n - width)]
    return network([size] * n, scopes)


def grid_optimum(model, width, size):
    """Dynamic programming over the last `width` variables."""
    costs = {table.scope: table.costs.reshape(size, size) for table in model.tables}
    nothing, best = np.zeros((size, size), int), np.zeros([size] * width, int)
    for x in range(len(model.variables)):
        above = costs.get((x - width, x), nothing).reshape(size, *[1] * (width - 1), size)
        best = (best[..., None] + above + (costs.get((x - 1, x), nothing) if width > 1 else 0)).min(axis=0)
    return best.min()


@pytest.mark.parametrize(("width", "length", "size"), [(1, 5000, 4), (1, 6, 300), (3, 50, 6), (6, 1000, 3)])
def test_a_network_of_low_width_is_solved_outright(width, length, size):
    model = grid(width, length, size)
    result = presolve(model)
    assert not result.model.variables
    assert result.model.cost([]) == model.cost(result.lift([])) == grid_optimum(model, width, size)


@pytest.mark.parametrize("polls", [0, 1, 2, 4])
def test_stopping_leaves_a_valid_model(polls):
    model, asked = grid(6, 400, 4), itertools.count()
    result = presolve(model, should_stop=lambda: next(asked) >= polls)
    assert next(asked) == polls + 1 and result.model.variables
    rest = presolve(result.model)
    assert model.cost(result.lift(rest.lift([]))) == rest.model.cost([]) == grid_optimum(model, 6, 4)


def test_an_interrupt_passes_through():
    def interrupt():
        if next(asked) == 2:
            raise KeyboardInterrupt

    asked = itertools.count()
    with pytest.raises(KeyboardInterrupt):
        presolve(grid(6, 400, 4), should_stop=interrupt)


def test_a_dense_network_is_left_with_its_own_tables():
    model = network([5] * 14, itertools.combinations(range(14), 2))
    result = presolve(model)
    assert not result.counts and result.model.variables == model.variables
    assert result.model.tables.costs.tolist() == model.tables.costs.tolist()


def test_a_vast_sparse_table_stays_sparse():
    model = network([10] * 31, [(0, 30)])
    model.add(Table.sparse(range(30), [[1] * 30, [2] * 30], [-100, 3], FORBIDDEN))
    result = presolve(model)
    assert len(result.model.variables) == 30 and len(result.model.tables.costs) < 20
    best = min(model.cost([1] * 30 + [v]) for v in range(10))
    assert result.model.cost([1] * 30) == model.cost(result.lift([1] * 30)) == best


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("spread", [5, FORBIDDEN - 10])
def test_totals_past_64_bits_stay_exact(sign, spread):
    model = network([2] * 6, [])
    for x in range(5):
        model.add(Table.dense([x, x + 1], [sign * (FORBIDDEN - 1 - k) for k in (0, spread, 3, 1)]))
    result = presolve(model)
    assert optimum(result.model) == optimum(model)
    assert bool(result.model.variables) == (spread > 5)


@pytest.mark.parametrize("keep_solutions", [False, True])
@pytest.mark.parametrize("scopes", [[], [(0, 1)]])
def test_hidden_variables_are_declared_and_lifted(keep_solutions, scopes):
    model = network([3, 3], scopes)
    hidden = model.add_hidden(3)
    model.add(Table.sparse([hidden], [[2]], [0], FORBIDDEN))
    result = presolve(model, keep_solutions=keep_solutions)
    assert result.model.n_hidden == result.model.n_auxiliary == 0
    assert len(result.lift([0] * len(result.model.variables))) == 3


def test_infeasibility_is_a_forbidden_constant():
    small = presolve(network([2, 2], [(0, 1)], top=-6)).model
    assert not small.variables and small.cost([]) == math.inf and small.tables.costs.tolist() == [FORBIDDEN]


def test_values_keep_their_names_and_hints_follow_them():
    model = network([1, 3, 3], [(1, 2)])
    model.variables[1] = model.variables[1]._replace(labels=("a", "b", "c"))
    model.add(Table.dense([1], [FORBIDDEN, 0, 0]))
    result = presolve(model, keep_solutions=True)
    assert result.model.variables[0].values == ("b", "c")
    assert result.carry({0: 0, 1: 2, 2: 1}) == {0: 1, 1: 1} and result.carry({1: 0}) == {}
    with pytest.raises(ModelError):
        result.lift([0])
    with pytest.raises(ModelError):
        result.lift([2, 0])


def test_one_hot_booleans_become_one_variable():
    model = network([2] * 7, [(x, 6) for x in range(6)])
    for x, y in itertools.combinations(range(6), 2):
        model.add(Table.sparse([x, y], [[1, 1]], [FORBIDDEN], 0))
    result = presolve(model, steps=["cliques"])
    assert result.model.sizes().tolist() == [2, 7]
    assert optimum(result.model) == optimum(model)


def test_cliques_cover_the_conflicts_largest_first():
    groups, model = [range(6), range(4, 9), range(8, 11)], network([3] * 11, [])
    for x, y in random.Random(0).sample(sorted({p for g in groups for p in itertools.combinations(g, 2)}), 27):
        model.add(Table.sparse([x, y], [[2, 2]], [FORBIDDEN], 0))
    cliques = presolve(model, keep_solutions=True).cliques
    assert [clique.scope for clique in cliques] == [tuple(group) for group in groups]
    assert {values for clique in cliques for values in clique.sets} == {frozenset([2])}


@needs_corpus
@pytest.mark.parametrize(("name", "best"), [("pedigree1", 76911689), ("spot5-503-vac", 11113)])
def test_real_networks_of_low_width(name, best):
    model = formats.read(CORPUS / "tables" / f"{name}.wcsp.xz")
    result = presolve(model)
    assert result.model.cost([]) == model.cost(result.lift([])) == best
