import itertools
import math
import random
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.decomposition import decompose
from berge.errors import CostOverflowError, LimitError
from berge.model import FORBIDDEN, Model, Table
from berge.solver.options import Options
from berge.solver.queries.enumeration import best, solutions
from berge.solver.queries.summing import count
from support import all_costs, seeds, tuples
from support.networks import GLOBALS, network

settings = st.fixed_dictionaries(
    {"consistency": st.sampled_from(["auto", "nc", "gac", "fdgac", "edgac", "vac", "dual"]), "presolve": st.booleans()}
)


def brute_force(model, options):
    """The least cost of each assignment of the variables that tell solutions apart."""
    least = {}
    for values, cost in all_costs(model).items():
        if cost < (math.inf if options.top is None else options.top) and options.fixed.items() <= set(
            enumerate(values)
        ):
            telling = values[: model.n_declared - model.n_auxiliary]
            least[telling] = min(cost, least.get(telling, cost))
    return least


def assert_answers(model, wanted, options, k):
    n = model.n_declared - model.n_auxiliary
    listed = list(solutions(model, options))
    assert sorted((indices[:n], cost) for cost, indices in listed) == sorted(wanted.items())
    assert count(model, options) == len(wanted)
    chosen = best(model, k, options)
    assert [cost for cost, _ in chosen] == sorted(wanted.values())[:k]
    assert len({indices[:n] for _, indices in chosen}) == len(chosen)
    assert all(model.cost(indices) == cost == wanted[indices[:n]] for cost, indices in chosen + listed[:20])


def drawn_options(rng, model, **more):
    finite = [cost for cost in all_costs(model).values() if cost < math.inf]
    top = rng.choice(finite) + rng.randint(0, 1) if finite and rng.random() < 0.5 else None
    fixed = {x: rng.randrange(variable.size) for x, variable in enumerate(model.variables) if rng.random() < 0.08}
    return Options(top=top, fixed=fixed, threads=1, **more)


def free_variables(sizes):
    model = Model()
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    return model


def permutations(n):
    model = free_variables([n] * n)
    for pair in itertools.combinations(range(n), 2):
        model.add(Table.sparse(pair, [[v, v] for v in range(n)], [FORBIDDEN] * n, 0))
    return model


@pytest.mark.parametrize("makers", [[], GLOBALS], ids=["tables", "globals"])
@pytest.mark.parametrize("auxiliary", [False, True])
@given(seed=seeds, settings=settings, unit=st.sampled_from([1, 10**9]))
def test_the_answers_are_those_of_brute_force(makers, auxiliary, seed, settings, unit):
    rng = random.Random(seed)
    model = network(rng, makers, unit)
    model.n_auxiliary = rng.randint(1, len(model.variables)) if auxiliary else 0
    options = drawn_options(rng, model, **settings)
    assert_answers(model, brute_force(model, options), options, rng.choice([1, 2, 5, 1000]))


@given(seed=seeds, settings=settings, beforehand=st.booleans())
def test_added_variables_make_no_solution_count_twice(seed, settings, beforehand):
    rng = random.Random(seed)
    model = network(rng, n_globals=rng.randint(1, 2), n_tables=2)
    options = drawn_options(rng, model, globals="network", **settings)
    assert_answers(decompose(model).model if beforehand else model, brute_force(model, options), options, 4)


@given(seed=seeds, settings=settings, auxiliary=st.integers(0, 1))
def test_hidden_variables_are_not_shown(seed, settings, auxiliary):
    rng = random.Random(seed)
    model = network(rng, [])
    model.n_auxiliary = auxiliary
    hidden = model.add_hidden(3)
    rows = [(*row, rng.randrange(3)) for row in tuples(model.sizes_of([0, 1]))]
    model.add(Table.sparse([0, 1, hidden], rows, [0] * len(rows), FORBIDDEN))
    model.add(Table.dense([hidden], [2, 0, FORBIDDEN]))
    options = Options(threads=1, **settings)
    assert_answers(model, brute_force(model, options), options, 3)


@given(seed=seeds, settings=settings)
def test_wide_domains_are_halved_without_loss(seed, settings):
    rng = random.Random(seed)
    model = network(rng, [], sizes=[13, 2, 11], max_arity=2)
    options = drawn_options(rng, model, **settings)
    assert_answers(model, brute_force(model, options), options, 7)


def test_vast_numbers_of_solutions_are_counted():
    model = free_variables([3] * 400)
    for x in range(0, 300, 2):
        model.add(Table.dense([x, x + 1], [FORBIDDEN, 1, 2, 3, 4, 5, 6, 7, 8]))
        model.add(Table.dense([x + 1, x + 2], range(9)))
    assert count(model, Options()) == 8**150 * 3**100
    model = free_variables([3] * 100)
    model.add(Table.dense([0, 1], range(9)))
    assert count(model, Options(top=5)) == 5 * 3**98
    assert count(permutations(8), Options()) == math.factorial(8)


def test_solutions_are_streamed():
    first = list(itertools.islice(solutions(permutations(30), Options()), 5))
    assert len({indices for _, indices in first}) == 5
    assert all(sorted(indices) == list(range(30)) for _, indices in first)


@pytest.mark.parametrize("question", [lambda *given: list(solutions(*given)), count, lambda m, o: best(m, 10**9, o)])
def test_an_answer_that_is_cut_short_is_an_error(question):
    model = permutations(40)
    with pytest.raises(LimitError, match="node limit"):
        question(model, Options(node_limit=500))
    with pytest.raises(LimitError, match="time limit"):
        question(model, Options(time_limit=0.05))
    stop = threading.Event()
    threading.Timer(0.05, stop.set).start()
    with pytest.raises(KeyboardInterrupt):
        question(model, Options(stop=stop))


@pytest.mark.parametrize("presolve", [False, True])
def test_costs_past_the_range_are_an_error_only_where_they_matter(presolve):
    model, options = free_variables([2, 2]), Options(presolve=presolve)
    model.add(Table.dense([0, 1], [0, 1, 2, 2**61]))
    assert count(model, options) == 4
    assert [cost for cost, _ in best(model, 3, options)] == [0, 1, 2]
    assert len(list(solutions(model, Options(presolve=presolve, top=2**50)))) == 3
    with pytest.raises(CostOverflowError):
        list(solutions(model, options))
    with pytest.raises(CostOverflowError):
        best(model, 4, options)


def test_a_network_without_variables_has_one_solution():
    assert list(solutions(Model(), Options())) == best(Model(), 2, Options()) == [(0, ())]
    assert count(Model(), Options()) == 1
