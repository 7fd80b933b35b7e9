"""Networks on which the solver once went wrong."""

import math
import random

import numpy as np
import pytest
from hypothesis import given

from berge import formats
from berge.functions import HARD, Disjunction, Grammar, Target
from berge.model import FORBIDDEN, Model, Table
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.filters.reachable import reachable_sums
from berge.solver.filters.terms import Terms
from berge.solver.native.arena import Arena
from support import assert_optimal, examples, seeds

STALE_SUPPORT = """problem 5 3 7 31
3 3 2 2 3
3 0 1 2 -1 wregular 9 1 0 0 1 8 0 20 0 0 1 0 0 1 2 0 0 2 3 0 1 0 4 3 1 1 4 0 1 2 4 1 2 0 4 1 2 1 5 0 2 2 6 0
3 0 4 0 3 1 7 0 3 2 5 0 4 0 8 0 4 1 8 3 5 0 8 0 5 1 8 1 6 0 8 0 6 1 8 2 7 0 8 0 7 1 8 0
3 2 3 4 -1 wregular 6 1 0 0 1 5 0 12 0 0 1 0 0 1 2 1 1 0 3 0 1 1 4 0 2 0 4 0 2 1 4 2
3 0 5 0 3 1 5 1 3 2 5 0 4 0 5 1 4 1 5 3 4 2 5 0
1 0 3 1  0 2
1 1 0 2  1 4  2 1
1 2 4 1  1 2
1 3 4 1  1 3
1 4 0 2  0 2  1 3
"""


def test_dominance_does_not_trust_a_support_from_before_a_backtrack(tmp_path):
    (path := tmp_path / "stale.wcsp").write_text(STALE_SUPPORT)
    assert_optimal(formats.read(path), 10, consistency="gac", globals="dag")


def sparse_network(sizes, rows, costs, default):
    model = Model()
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    model.add(Table.sparse(range(len(sizes)), rows, costs, default))
    return model


@pytest.mark.parametrize(("count", "cost"), [(100, FORBIDDEN), (20_000, 0)])
def test_a_sparse_table_on_wide_domains_takes_memory_in_proportion_to_its_rows(count, cost):
    model = sparse_network([100_000] * 2, [[v, v] for v in range(count)], [cost] * count, 7)
    assert CompiledModel(model).build().arena.size < 20 << 20


@pytest.mark.parametrize("consistency", ["gac", "edgac", "dual"])
@examples(20)
@given(seed=seeds)
def test_a_sparse_table_on_wide_domains_keeps_its_costs(consistency, seed):
    rng = random.Random(seed)
    sizes = rng.sample([3, 4, 30_000], 3) if rng.random() < 0.5 else [5000, 2, 5000]
    live = [rng.sample(range(size), min(size, 6)) for size in sizes]
    rows = sorted({tuple(rng.choice(values[:5]) for values in live) for _ in range(40)})
    costs = rng.choices(rng.choice([[0, 3, 6, 7], [2, 9, 20, FORBIDDEN]]), k=len(rows))
    model = sparse_network(sizes, rows, costs, 7)
    for x, values in enumerate(live):
        model.add(Table.sparse([x], values, [rng.randrange(12) for _ in values], FORBIDDEN))
    every = np.stack(np.meshgrid(*live), -1).reshape(-1, 3).tolist()
    assert_optimal(model, min(map(model.cost, every), default=math.inf), consistency=consistency, presolve=False)


@pytest.mark.parametrize("weight", [1, 2**61])
def test_a_long_word_is_costed_exactly_whatever_the_number_of_symbols(weight):
    n, last = 30, 10**9
    grammar = Grammar(tuple(range(n)), (2,) * n, last + 1, last, ((last, 0, 0),), ((last, last, last, weight),), 5)
    assert grammar.cost([0, 1] * (n // 2)) == (n - 1) * weight + 5 * (n // 2)


@pytest.mark.parametrize("consistency", ["fdgac", "edgac"])
def test_a_filter_that_cannot_take_a_whole_unary_cost_is_revised_again(consistency):
    model = Model()
    for x, costs in enumerate([[2**41 + 1, 0, 2**40], [2**59 - 1, 2**58 + 2**40, 0]]):
        model.add(Table.dense([model.add_variable(f"x{x}", 3)], costs))
    model.add(Disjunction((1, 0), (3, 3), 2, 1, FORBIDDEN, (2, 3), (2**60, 2**60)))
    assert_optimal(model, consistency=consistency, presolve=False)


def test_the_reachable_sums_of_uneven_weights_are_set_up():
    terms = Terms(((0, 3), (0, 5), (0, 7)), 0, 1, 15, Target(8, 8), HARD)
    assert reachable_sums(Arena(), terms, 10) is not None
