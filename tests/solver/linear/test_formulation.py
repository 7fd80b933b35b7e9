"""A network's program has its optimum, and is the same whatever the format."""

import math
import random

import numpy as np
import pytest
from hypothesis import given

import support
from berge import formats
from berge import functions as fn
from berge.model import FORBIDDEN, Model, Table
from berge.solver.linear.formulation import formulate, linear_share
from berge.solver.linear.program import NO_BOUND
from support import constraints as whole
from support import examples, networks, seeds, tuples
from support.texts import parsed


def completions(program, fixed, is_wanted=lambda objective: True):
    """Every feasible point with these columns fixed, by depth-first search with a test of each row's reach."""
    matrix = np.zeros((program.n_rows, program.n_columns), np.int64)
    matrix[program.entry_rows, program.columns] = program.weights
    lower, upper = program.lower.copy(), program.upper.copy()
    for column, value in fixed.items():
        lower[column], upper[column] = max(lower[column], value), min(upper[column], value)

    def search(lower, upper):
        ends = np.array([matrix * lower, matrix * upper])
        if (ends.max(axis=0).sum(axis=1) < program.row_low).any() or (
            ends.min(axis=0).sum(axis=1) > program.row_high
        ).any():
            return
        if not is_wanted(np.minimum(program.cost * lower, program.cost * upper).sum()):
            return
        if not len(free := np.flatnonzero(lower < upper)):
            yield lower
            return
        column = free[0]
        for value in range(lower[column], upper[column] + 1):
            low, high = lower.copy(), upper.copy()
            low[column] = high[column] = value
            yield from search(low, high)

    return search(lower, upper) if (lower <= upper).all() else iter(())


def assert_exact(model, formulation):
    """Each point lifts to a solution that costs no more, and the optimum is the network's."""
    program, best = formulation.program, math.inf
    assert (program.weights != 0).all() and (program.lower <= program.upper).all()
    assert len(set(zip(program.entry_rows.tolist(), program.columns.tolist()))) == len(program.columns)
    costs = {values: model.cost(values) for values in tuples(model.sizes().tolist())}
    for carried in {tuple(formulation.carry(dict(enumerate(values))).items()) for values in costs}:
        for point in completions(program, dict(carried)):
            found = formulation.incumbent(point)
            assert program.is_feasible(point)
            if program.top is None or found.cost < program.top:
                assert costs[tuple(found.values)] <= found.cost
                assert tuple(formulation.carry(dict(enumerate(found.values))).items()) == carried
                best = min(best, found.cost)
    assert best == min(costs.values())


def small_network(rng, unit):
    sizes = [rng.choice([1, 2, 2, 2, 3, 4]) for _ in range(rng.randint(2, 3))]
    makers = [networks.among, networks.linear, networks.knapsack]
    return networks.network(
        rng, makers, unit, sizes, rng.randint(0, 1), rng.randint(0, 2), max_arity=2 + (max(sizes) < 3)
    )


@given(seeds)
@examples(150)
def test_tables_and_sums(seed):
    rng = random.Random(seed)
    unit = rng.choice([1, 1, 1000, 2**58])
    formulation = formulate(model := small_network(rng, unit))
    assert formulation is not None or unit > 1000
    if formulation is not None and formulation.program.n_columns < 13:
        assert_exact(model, formulation)


@given(seeds)
@examples(30)
def test_tables_too_sparse_to_write_out(seed):
    rng = random.Random(seed)
    model = model_on([7, 7, 6], top=rng.choice([None, 5]))
    rows = rng.sample(list(tuples([7, 7, 6])), rng.randint(0, 3))
    model.add(Table.sparse([0, 1, 2], rows, [networks.cost(rng, 1, 0.2, -3) for _ in rows], networks.cost(rng, 1, 0.4)))
    if rng.random() < 0.3:
        model.add(Table.dense([0], [rng.randint(0, 5) for _ in range(7)]))
    formulation = formulate(model)
    assert support.optimum(model) == least_cost(formulation)


def least_cost(formulation):
    program, costs = formulation.program, [math.inf]
    for point in completions(program, {}, lambda objective: program.cost_of(int(objective)) < costs[-1]):
        costs.append(formulation.incumbent(point).cost)
    best = costs[-1]
    return best if program.top is None or best < program.top else math.inf


@given(seeds)
@examples(100)
def test_whole_constraints(seed):
    makers = [whole.intension, whole.clause, whole.extension, whole.linear_form, whole.count, whole.reified]
    model = whole.whole_model(seed, [*makers, whole.objective, whole.charge, whole.flat, whole.measured], 2, 3)
    formulation = formulate(model)
    if formulation is not None and formulation.program.n_columns < 12:
        assert_exact(model, formulation)


def model_on(sizes, *functions, top=None):
    model = Model(top=top)
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    for function in functions:
        model.add(function)
    return model


def rows_of(program):
    terms = list(zip(program.columns.tolist(), program.weights.tolist()))
    starts, sides = program.row_start.tolist(), zip(program.row_low.tolist(), program.row_high.tolist())
    return sorted((sorted(terms[a:b]), *side) for a, b, side in zip(starts, starts[1:], sides))


def outline(program):
    """What depends neither on the order of the columns, nor on whether an equation is one row or two."""
    sides = [(terms, sign, side) for terms, low, high in rows_of(program) for sign, side in ((1, low), (-1, -high))]
    rows = sorted((sorted(sign * w for _, w in terms), side) for terms, sign, side in sides if side > -NO_BOUND)
    return rows, sorted(zip(program.cost.tolist(), program.upper.tolist())), program.offset, program.scale


LONG_CLAUSE = " ".join(map(str, range(1, 16)))
TEXTS = {
    "wcnf": f"h 1 2 -3 0\nh -1 -2 0\n4 1 0\n6 -4 0\n2 3 4 0\n8 {LONG_CLAUSE} 0\nh -{LONG_CLAUSE} 0\n",
    "opb": "min: 3 x1 -2 x2 +5 ~x3;\n2 x1 +3 x2 +4 ~x3 >= 4;\n1 x1 +1 x2 +1 x4 = 1;\n-2 x1 -2 x4 >= -3;\n",
    "lp": "min\n 3 a - 2 b\nst\n 2 a + 3 b >= 7\n a - b + 5 c <= 9\n"
    "bounds\n -2 <= a <= 40\n b <= 30\n c <= 1\ngeneral\n a b c\nend\n",
}


@pytest.mark.parametrize("source", TEXTS)
@pytest.mark.parametrize("target", ["cfn", "xcsp3", "xcsp3-cop"])
def test_another_format_gives_the_same_program(source, target, tmp_path):
    model = parsed(TEXTS[source], source)
    formats.write(model, tmp_path / "copy", target)
    copy = formats.read(tmp_path / "copy", target.removesuffix("-cop"))
    assert outline(formulate(copy).program) == outline(formulate(model).program)
    assert linear_share(copy) == pytest.approx(linear_share(model), abs=0.2)


@given(seeds)
@examples(10)
def test_cost_variables_of_xcsp3_are_restored(tmp_path_factory, seed):
    rng, path = random.Random(seed), tmp_path_factory.getbasetemp() / "cop.xml"
    model = networks.network(rng, [], 1, [2, rng.randint(2, 3), 2], n_tables=2)
    formats.write(model, path, "xcsp3-cop")
    copy = formats.read(path)
    formulation = formulate(copy)
    assert least_cost(formulation) == support.optimum(model)
    for point in completions(formulation.program, {}):
        found = formulation.incumbent(point)
        assert copy.cost(found.values) <= found.cost or found.cost >= formulation.program.top


def test_soft_rows_of_wbo():
    model = parsed(
        "soft: 9;\n[2] 1 x1 +2 x2 >= 2;\n[3] 1 x1 +1 ~x3 = 1;\n[4] 1 x2 +1 x3 +1 x1 != 1;\n"
        "[9] 1 x1 x2 <= 0;\n[1] 1 x3 > 0;",
        "opb",
    )
    assert_exact(model, formulate(model))


def test_a_wide_domain_is_one_column_even_when_fixed():
    size = 10**9
    row = fn.Linear(
        (0, 1), (size, size), (range(0, 3 * size, 3), range(size)), target=fn.Target(8, None), penalty=fn.HARD
    )
    program = formulate(model_on([size, size], row, Table.sparse([1], [[5]], [0], FORBIDDEN))).program
    assert (program.lower.tolist(), program.upper.tolist()) == ([0, 5], [size - 1, 5])
    assert rows_of(program) == [([(0, 3), (1, 1)], 8, NO_BOUND)]


def test_cost_that_was_moved_into_a_hard_table_goes_back_to_the_columns():
    table = Table.sparse([0, 1], [[0, 0], [0, 2], [1, 1], [1, 3]], [FORBIDDEN, FORBIDDEN, 7, 7], 0)
    formulation = formulate(model := model_on([2, 4], table))
    assert (formulation.program.n_columns, formulation.program.n_rows) == (5, 2)
    assert_exact(model, formulation)


def test_an_equality_is_an_implication_for_each_value():
    program = formulate(model_on([9, 9], Table.dense([0, 1], FORBIDDEN * (1 - np.eye(9, dtype=np.int64))))).program
    assert sorted(np.diff(program.row_start).tolist()) == [2] * 9 + [9, 9]


def test_empty_and_refuted_networks():
    assert least_cost(formulate(model_on([], Table.dense([], [-4])))) == -4
    assert least_cost(formulate(model_on([2], Table.dense([], [FORBIDDEN])))) == math.inf


def test_what_is_declined_has_no_linear_share():
    rng = random.Random(1)
    dense = [Table.dense([x, x + 1], [rng.randrange(99) for _ in range(100)]) for x in range(99)]
    distinct = fn.AllDifferent((0, 1), (10, 10), penalty=fn.HARD)
    for model in (model_on([10] * 100, *dense), model_on([10, 10], distinct)):
        assert (formulate(model), linear_share(model)) == (None, 0)


def test_linear_share_tells_hard_rows_from_soft_clauses_and_tight_tables():
    rng = random.Random(1)
    tight = Table.dense([0, 1], [FORBIDDEN * (rng.random() < 0.4) for _ in range(100)])
    assert linear_share(model_on([10, 10], tight)) == linear_share(parsed("2 1 2 0\n3 -1 2 0\n", "wcnf")) == 0
    assert linear_share(parsed("h 1 2 0\n3 -1 2 0\n5 1 0\n", "wcnf")) == 0.5
    assert linear_share(parsed(TEXTS["opb"], "opb")) == 1
