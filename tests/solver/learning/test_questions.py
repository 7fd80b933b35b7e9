"""The questions other than `solve`, on whole models."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from berge.solver.options import Options
from berge.solver.queries import enumeration, summing
from berge.solver.queries.diversity import diverse
from berge.solver.queries.explain import explain
from support import all_costs, optimum, seeds
from support.constraints import HARD, PRICED, whole_model

searches = st.sampled_from(["auto", "learning"])
fewer = settings(max_examples=settings().max_examples // 2)


def drawn(seed):
    """A model, and the costs of its solutions."""
    model = whole_model(seed, [*HARD, *PRICED], most=4)
    return model, {values: cost for values, cost in all_costs(model).items() if cost < math.inf}


@fewer
@given(seed=seeds, search=searches)
def test_solutions_count_and_best(seed, search):
    (model, costs), options = drawn(seed), Options(search=search, threads=1)
    assert sorted(enumeration.solutions(model, options)) == sorted((cost, values) for values, cost in costs.items())
    assert summing.count(model, options) == len(costs)
    best = enumeration.best(model, 4, options)
    assert [cost for cost, _ in best] == [costs[values] for _, values in best] == sorted(costs.values())[:4]
    assert len(set(best)) == len(best)


@fewer
@given(seed=seeds, search=searches)
def test_each_diverse_solution_is_the_best_that_is_far_enough(seed, search):
    (model, costs), options = drawn(seed), Options(search=search, threads=1)
    found = list(diverse(model, 3, 2, options))
    for cost, values in found:
        assert cost == costs[values] == min(costs.values())
        costs = {other: c for other, c in costs.items() if sum(a != b for a, b in zip(values, other)) >= 2}
    assert len(found) == 3 or not costs


@fewer
@given(seed=seeds, search=searches)
def test_a_conflict_is_minimal(seed, search):
    model = whole_model(seed, most=8)
    conflict = explain(model, Options(search=search, threads=1))
    assert (conflict is None) == (optimum(model) < math.inf)
    members = [] if conflict is None else [model.functions[member.number] for member in conflict.functions]
    for skipped in range(-1, len(members)) if members else ():
        part = model.emptied()
        part.functions += [function for k, function in enumerate(members) if k != skipped]
        assert (optimum(part) == math.inf) == (skipped < 0)
