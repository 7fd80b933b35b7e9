"""Unary costs under counts go to branch and cut."""

import math
import random

from hypothesis import given

from berge import functions as fn
from berge.model import Table
from berge.solver.linear.formulation.counts import formulate_counts
from berge.solver.options import Options
from berge.solver.queries.solving import solve
from berge.solver.relax.lp.branch_and_cut import BranchAndCut
from support import assert_optimal, optimum, seeds
from support.networks import alldifferent, among, cardinality, network
from support.writing import model_with


@given(seeds)
def test_the_program_has_the_optimum_of_the_network(seed):
    model = network(seed, [among, among, cardinality, alldifferent], random.Random(seed).choice([1, 2**30]), n_tables=0)
    parts = [[f] if isinstance(f, fn.Among) else f.parts() for f in model.functions]
    if None in parts or not any(parts):
        return
    search, best = BranchAndCut(formulate_counts(model, [f for some in parts for f in some]), Options()), None
    while True:
        progress = search.step(10**7, 10**6, best)
        best = progress.solution or best
        if progress.state == "proved":
            break
    assert optimum(model) == (math.inf if best is None else best.cost)
    assert best is None or model.cost(best.values) == best.cost


@given(seeds)
def test_a_sequence_with_demands_and_windows(seed):
    rng, n, sizes = random.Random(seed), 9, (4,) * 9
    model = model_with(sizes, *(Table.dense([x], rng.sample(range(-3, 9), 4)) for x in range(n)))
    demands = [rng.randrange(4) for _ in range(n)]
    model.add(
        fn.Cardinality(tuple(range(n)), sizes, tuple((v, *[demands.count(v)] * 2) for v in range(4)), penalty=fn.HARD)
    )
    sets, penalty = (frozenset(rng.sample(range(4), rng.randint(1, 3))),) * 3, fn.Penalty("linear", 2)
    for x in range(n - 2):
        model.add(fn.Among((x, x + 1, x + 2), sizes[:3], sets, target=fn.Target(0, 1), penalty=penalty))
    expected = solve(model, Options(threads=1, consistency="edgac")).cost
    assert assert_optimal(model, expected, presolve=seed % 2).strategy == "branch and cut"
