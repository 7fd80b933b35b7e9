"""Counts, partition functions and marginals of whole networks, by each way to them."""

import itertools
import math
import random
import threading
from contextlib import contextmanager, suppress
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from berge import formats
from berge import functions as fn
from berge.decomposition import decompose
from berge.errors import BergeError, LimitError, ModelError
from berge.lowering import lowered
from berge.model import FORBIDDEN, Model, Table, Units
from berge.solver import tuning
from berge.solver.inference.interface import Request
from berge.solver.options import Options
from berge.solver.queries import summing
from support import all_costs, seeds, tuples
from support.constraints import HARD, PRICED, whole_model
from support.networks import GLOBALS, network, regular
from support.summing import ONE_THREAD, assert_sums, solution_costs, weighed

fewer, half = (settings(max_examples=settings().max_examples // k) for k in (7, 2))


def nothing(*_):
    return iter(())


@contextmanager
def only(way, tabulated=0):
    """Tiny networks take the forms of large ones, and no other method can cover for this one."""
    others = {"tables": ["_Question._listing", "_Question._optimising"], "listing": ["sum_of_network"], "all": []}[way]
    patches = [mock.patch(f"{summing.__name__}.{name}", nothing) for name in others]
    patches += [] if way == "all" else [mock.patch.object(summing._Question, "_knapsack", nothing)]
    patches.append(mock.patch.object(tuning, "SUM_TABULATED_TUPLES", tabulated))
    try:
        for patch in patches:
            patch.start()
        yield
    finally:
        mock.patch.stopall()


def drawn_options(rng, model):
    finite = [cost for cost in all_costs(model).values() if cost < math.inf]
    top = rng.choice([*finite[:2], max(finite)]) + rng.randint(0, 1) if finite and rng.random() < 0.4 else None
    fixed = {x: rng.randrange(model.variables[x].size) for x in range(model.n_declared) if rng.random() < 0.08}
    return Options(top=top, fixed=fixed, threads=1, presolve=rng.random() < 0.8)


def check(rng, model, unit=1):
    model.units, options = Units(rng.choice([0, 0, 2]), rng.random() < 0.3), drawn_options(rng, model)
    assert_sums(model, solution_costs(model, options), options, unit * rng.choice([1, 1, 0.05, 30]))


def variables(sizes, top=None):
    model = Model(top=top)
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    return model


def on_all(model, kind, *arguments, **keywords):
    model.add(kind(tuple(range(len(model.variables))), tuple(model.sizes().tolist()), *arguments, **keywords))
    return model


def chain(n, costs, top=None):
    model = variables([math.isqrt(len(costs))] * n, top)
    for x in range(n - 1):
        model.add(Table.dense([x, x + 1], costs))
    return model


def dense_graph(n, seed=0):
    rng, model = random.Random(seed), variables([3] * n)
    for pair in itertools.combinations(range(n), 2):
        model.add(Table.dense(pair, [rng.randint(0, 2) for _ in range(9)]))
    return model


@pytest.mark.parametrize("maker", GLOBALS, ids=lambda maker: maker.__name__)
@fewer
@given(seed=seeds)
def test_every_global_has_exact_tables(maker, seed):
    rng = random.Random(seed)
    with only("tables"):
        check(rng, network(rng, [maker], n_globals=1, n_tables=rng.randint(0, 2)))


@pytest.mark.parametrize("way", ["tables", "listing", "all"])
@half
@given(seed=seeds, makers=st.sampled_from([[], GLOBALS]), unit=st.sampled_from([1, 1, 10**9]))
def test_the_sums_are_those_of_brute_force(way, seed, makers, unit):
    rng = random.Random(seed)
    # A running sum of large costs may have too many values.
    with only(way, rng.choice([0, 256])), suppress(*[LimitError] * (way == "tables" and unit > 1)):
        check(rng, network(rng, makers, unit), unit)


@pytest.mark.parametrize("way", ["tables", "listing"])
@half
@given(seed=seeds, makers=st.sampled_from([[], GLOBALS]))
def test_auxiliary_variables_are_minimised(way, seed, makers):
    rng = random.Random(seed)
    model = network(rng, makers, n_globals=1)
    model.n_auxiliary = rng.randint(1, len(model.variables))
    with only(way, rng.choice([0, 256])):
        check(rng, model)


@half
@given(seed=seeds)
def test_a_decomposed_network_has_the_same_sums(seed):
    rng = random.Random(seed)
    model = network(rng, n_globals=rng.randint(1, 2), n_tables=2)
    options = drawn_options(rng, model)
    with only("all"):
        assert_sums(decompose(model).model, solution_costs(model, options), options)


@fewer
@given(seed=seeds)
def test_the_chain_of_an_automaton_needs_no_listing(seed):
    model = network(seed, [regular], n_globals=2, n_tables=1)
    with only("tables"):
        assert_sums(decompose(model).model, solution_costs(model))


@fewer
@given(seed=seeds)
def test_whole_constraints_are_summed_over_their_declared_variables(forms, seed):
    with only("tables", 256):
        check(random.Random(seed), whole_model(seed, [*HARD, *PRICED]))


@pytest.mark.parametrize("format", ["xcsp3", "xcsp3-cop"])
@fewer
@given(seed=seeds, lower=st.booleans())
def test_variables_that_a_writer_adds_are_not_counted(tmp_path_factory, format, seed, lower):
    model, path = whole_model(seed, [*HARD, *PRICED], most=2), tmp_path_factory.getbasetemp() / "sums.xml"
    formats.write(lowered(model) if lower else model, path, format)
    assert_sums(formats.read(path), solution_costs(model))


def test_the_products_of_an_opb_file_are_not_counted(tmp_path):
    (path := tmp_path / "products.opb").write_text("min: 2 x1 x2 -1 x3;\n+1 x1 x2 x3 +2 ~x1 x4 +1 x2 >= 1;\n")
    model = formats.read(path)
    assert model.n_hidden
    with only("tables"):
        assert_sums(model, solution_costs(model))


@half
@given(seed=seeds, way=st.sampled_from(["tables", "listing", "all"]), memory=st.sampled_from([0, 4000, 2 << 30]))
def test_the_bounds_hold_after_every_step(seed, way, memory):
    rng = random.Random(seed)
    model, scale = network(rng), rng.choice([0.1, 1, 10])
    options = Options(**vars(drawn_options(rng, model)) | {"memory_limit": memory})
    log10_z = weighed(solution_costs(model, options), model.sizes(), scale)[0]
    log_z = -math.inf if log10_z is None else log10_z * math.log(10)
    steps = {"STEP": 1, "SUM_METHOD_SETUP": 0, "SUM_ENTRY_SETUP": 0, "SUM_BOUNDING_SHARE": 100}
    with only(way), mock.patch.multiple(tuning, **steps), suppress(LimitError):
        for estimate in summing._Question(model, options, Request(), scale, None)._steps():
            slack = 1e-9 if estimate.exact else 0
            assert estimate.lower - slack <= log_z <= estimate.upper + slack


def test_an_ambiguous_grammar_counts_each_word_once():
    any_split = ((0, 0, 0), (0, 1, 1)), ((0, 0, 0, 0),)
    model = on_all(variables([2] * 30), fn.Grammar, 1, 0, *any_split, FORBIDDEN)
    assert summing.count(model, ONE_THREAD) == 2**30
    assert summing.infer(model, ONE_THREAD).log10_z == pytest.approx(30 * math.log10(1 + 1 / math.e))


def test_balanced_brackets_are_counted_without_listing():
    rules = (0, 0, 0, 0), (0, 1, 2, 0), (0, 1, 3, 0), (3, 0, 2, 0)
    model = on_all(variables([2] * 40), fn.Grammar, 4, 0, ((1, 0, 0), (2, 1, 0)), rules, FORBIDDEN)
    assert summing.count(model, ONE_THREAD) == math.comb(40, 20) // 21


def test_an_automaton_that_guesses_counts_each_word_once():
    holds_a_one = 2, (0,), (1,), ((0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 1), (1, 1, 1))
    model = on_all(variables([2] * 90), fn.Regular, *holds_a_one, "var", FORBIDDEN)
    assert summing.count(model, ONE_THREAD) == summing.count(decompose(model).model, ONE_THREAD) == 2**90 - 1


@pytest.mark.parametrize("top", [5, 30])
def test_a_top_that_binds_gets_a_running_sum(top):
    model, changes = chain(60, [0, 1, 1, 0], top), [2 * math.comb(59, k) for k in range(top)]
    assert summing.count(model, ONE_THREAD) == sum(changes)
    z = sum(number * math.exp(-k / 10) for k, number in enumerate(changes))
    assert summing.infer(model, ONE_THREAD, temperature=10).log10_z == pytest.approx(math.log10(z), abs=1e-11)


def test_a_top_with_no_mass_above_it_needs_no_running_sum():
    rng, model = random.Random(0), variables([4] * 200)
    model.units = Units(6)
    for x in range(199):
        model.add(Table.dense([x, x + 1], [0, *(rng.randrange(9 * 10**6) for _ in range(15))]))
    capped = summing.infer(model, Options(threads=1, top=280 * 10**6))
    assert (capped.status, capped.log10_z) == ("exact", summing.infer(model, ONE_THREAD).log10_z)


def test_a_top_that_nothing_reaches_leaves_the_count_alone():
    rng, model = random.Random(0), variables([2] * 80)
    for x in range(80):
        cost = rng.randrange(10**6)
        model.add(Table.dense([x], [0, cost]))
        model.add(Table.dense([x], [cost, 0]))
    assert summing.count(model, Options(threads=1, top=model.cost([0] * 80) + 1)) == 2**80


def test_a_weight_at_the_top_makes_a_hard_constraint():
    model = chain(70, [100, 0, 0, 0, 100, 0, 0, 0, 100], top=100)
    model.add(fn.AllDifferent((0, 1, 2), (3, 3, 3), penalty=fn.Penalty("linear", 100)))
    assert summing.count(model, ONE_THREAD) == 6 * 2**67


def test_parts_that_need_different_methods_multiply():
    rng, model = random.Random(0), chain(120, [FORBIDDEN, 0, 0, 0])
    scope = tuple(model.add_variable(f"y{k}", 2) for k in range(24))
    weights = tuple((0, rng.randrange(10**12, 2 * 10**12)) for _ in scope)
    model.add(fn.Linear(scope, (2,) * 24, weights, target=fn.Target(None, 2 * 10**12), penalty=fn.HARD))
    alone = summing.count(chain(120, [FORBIDDEN, 0, 0, 0]), ONE_THREAD)
    with mock.patch.object(tuning, "SUM_MOST_FORM_ENTRIES", 0):
        assert summing.count(model, ONE_THREAD) == 25 * alone
        found = summing.infer(model, ONE_THREAD, marginals=True)
    assert found.marginals[120:] == [pytest.approx([24 / 25, 1 / 25])] * 24


def test_z_neither_overflows_nor_underflows():
    for cost in (10**15, -(10**15)):
        found = summing.infer(chain(50, [cost, cost + 1, cost + 1, cost]), ONE_THREAD, marginals=True)
        assert found.log10_z == pytest.approx(-49 * cost / math.log(10))
        assert found.marginals == [pytest.approx([0.5, 0.5])] * 50


def test_a_limit_leaves_bounds():
    model = dense_graph(40)
    unstarted = summing.infer(model, Options(threads=1, time_limit=0))
    assert (unstarted.status, unstarted.log10_z) == ("bounded", None) and unstarted.upper is not None
    found = summing.infer(model, ONE_THREAD, marginals=True, observer=lambda so_far: so_far.lower is not None)
    assert (found.status, found.marginals, found.interrupted) == ("bounded", None, False)
    assert found.lower < found.upper <= unstarted.upper


def test_a_stop_is_an_interruption():
    stop = threading.Event()
    found = summing.infer(dense_graph(40), Options(threads=1, stop=stop), observer=lambda _: stop.set())
    assert found.status == "bounded" and found.interrupted


def test_an_error_of_the_observer_is_raised():
    with pytest.raises(ZeroDivisionError):
        summing.infer(dense_graph(40), ONE_THREAD, observer=lambda _: 1 / 0)


@pytest.mark.parametrize("temperature", [0, -1, math.inf, math.nan, 1e-300])
def test_a_temperature_must_be_positive_and_finite(temperature):
    with pytest.raises(ModelError, match="temperature"):
        summing.infer(Model(), ONE_THREAD, temperature=temperature)


def test_a_network_that_no_method_takes_is_an_error():
    with only("listing"), pytest.raises(BergeError, match="64-bit"):
        summing.infer(chain(2, [0, 1, 2, 2**61]), ONE_THREAD)


def test_networks_without_functions():
    assert_sums(Model(), {(): 0})
    assert_sums(variables([2, 1, 3]), dict.fromkeys(tuples([2, 1, 3]), 0))
    assert_sums(variables([2], top=0), {})


def test_branch_and_bound_is_left_out_where_it_would_pass_the_memory_limit():
    model = network(random.Random(0))
    model.add(Table.dense((), [1]))
    question = summing._Question(model, Options(threads=1), Request(), 1.0, None)
    assert next(question._optimising(model), None) is not None
    with mock.patch.object(tuning, "SUM_ENGINE_TABLE_BYTES", question.task.request.memory_limit + 1):
        assert not list(question._optimising(model))
