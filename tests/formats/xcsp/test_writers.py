import io
import math
import random
import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from berge import formats
from berge import functions as fn
from berge.decomposition import decompose
from berge.errors import FormatError
from berge.formats.xcsp import writer
from berge.formats.xcsp.declaring import Declarer
from berge.formats.xcsp.instantiation import read_instantiation
from berge.limits import Limits
from berge.lowering import lowered
from berge.model import FORBIDDEN, Model, Table, Units
from support import all_costs, examples, networks, optimum, seeds, tuples, xcsp
from support import xcsp_constraints as makers
from support.elimination import least_costs
from support.writing import parsed, restored, written

few = settings(max_examples=settings().max_examples // 5)
NAMES = ["a", "a b", "é", "<?x?>", '"&amp;', "x[0]", "x[1]", "x[2][0]", "x", "0", "\x00\n", "c0", "eq", "%0"]


def dressed(model, seed):
    """The model with awkward names, all kinds of values, and other units."""
    rng = random.Random(seed)
    for x, (variable, name) in enumerate(zip(model.variables, rng.sample(NAMES, len(model.variables)))):
        size = variable.size
        choices = [None, range(1, size + 1), tuple(rng.sample(range(-3, 4), size)), tuple(rng.sample(NAMES, size))]
        labels = choices[seed % 5] if seed % 5 < 4 else rng.choice(choices)
        model.variables[x] = variable._replace(name=name, labels=labels, interval=labels is None and rng.random() < 0.3)
    model.name, model.units = rng.choice(NAMES), Units(rng.choice([0, 2]), rng.random() < 0.5)
    return model


def lossless(model):
    stream = io.BytesIO()
    writer.write(model, stream, Limits())
    return xcsp.read(stream.getvalue().decode())


def described(model):
    variables = [(variable.name, list(variable.values), variable.interval) for variable in model.variables]
    return model.name, model.units, model.top, variables, model.n_hidden, model.n_auxiliary


@pytest.mark.parametrize("maker", networks.GLOBALS)
@few
@given(seed=seeds, unit=st.sampled_from([1, 10**15]))
def test_the_lossless_dialect_keeps_costs_names_and_globals(maker, seed, unit):
    model = dressed(networks.network(seed, [maker], unit, sizes=[2, 3, 1, 3][: 2 + seed % 3], n_globals=1), seed)
    (function,) = model.functions
    if not writer.declares(function, model):  # a class without an element, which unfolds to a circuit
        assert best_completions(parsed(written(model, ".xml")[0], ".xml"), model.n_declared) == all_costs(model)
        return
    back = lossless(model)
    assert described(back) == described(model)
    has_element = type(function) in (*Declarer.DECLARATIONS, fn.Nested)
    assert [each.kind for each in back.functions] == [function.kind if has_element else "Diagram"]
    assert all_costs(back) == all_costs(model)


@settings(max_examples=settings().max_examples // 2)
@given(seed=seeds, maker=st.sampled_from(makers.CONSTRAINTS))
def test_hidden_variables_stay_hidden(forms, seed, maker):
    case = xcsp.Case(seed)
    text, holds = maker(case)
    model = lowered(xcsp.read(xcsp.instance(case.variables, text)))
    back = lossless(model)
    assert described(back) == described(model)
    assert all_costs(back) == case.costs(holds)


def test_function_names_spellings_and_shared_bodies_are_kept():
    model = Model()
    costs = Table.dense([0, 1], [0, 1, 2, FORBIDDEN]).costs
    for x, name in enumerate(["f", "f", "<a b>"]):
        model.add_variable(["f", "y", "z"][x], 2)
        model.add(Table((x, (x + 1) % 3), costs, name=name))
    model.add(fn.AllDifferent((0, 1), (2, 2), penalty=fn.Penalty("linear", 2), name="y", spelling="<="))
    back = lossless(model)
    assert [table.name for table in back.tables] == ["f", "f", "<a b>"] and len(back.tables.default) == 1
    assert (back.functions, back.functions[0].name, back.functions[0].spelling) == (model.functions, "y", "<=")


def test_arrays_are_written_as_arrays(tmp_path):
    cells = '<array id="x" size="[3][2]"><domain for="x[0][]">1 5</domain><domain for="x[1][1]">2</domain></array>'
    model = xcsp.read(xcsp.instance(cells))
    notes = formats.write(model, tmp_path / "f.xml")
    assert '<array id="x" size="[3][2]">' in (tmp_path / "f.xml").read_text()
    assert len(notes) == 1 and "--to xcsp3-cop" in notes[0]


def test_a_sum_keeps_long_rows_and_huge_weights():
    model = Model()
    model.add_variable("x", 40)
    model.add_variable("y", 40)
    for unit in (1, 10**30):
        rows = (tuple(unit * (v * v % 17) for v in range(40)), range(5, 45))
        model.add(fn.Linear((0, 1), (40, 40), rows, target=fn.Target(9, None), penalty=fn.HARD))
    assert [[list(row) for row in f.weights] for f in lossless(model).functions] == [
        [list(row) for row in f.weights] for f in model.functions
    ]


def best_completions(model, n):
    """For each assignment of the first n variables, the least cost over the others."""
    costs = least_costs(decompose(model).model, n)
    return {values: math.inf if model.top is not None and cost >= model.top else cost for values, cost in costs.items()}


@pytest.mark.parametrize("maker", networks.GLOBALS)
@examples(5)
@given(seed=seeds)
def test_the_cop_dialect_keeps_each_cost_in_the_original_units(tmp_path, maker, seed):
    model = dressed(networks.network(seed, [maker], sizes=[2, 3, 2], n_globals=1, n_tables=2), seed)
    formats.write(model, tmp_path / "f.xml", "xcsp3-cop")
    back = formats.read(tmp_path / "f.xml")
    assert back.units == model.units and described(back)[3][:3] == described(model)[3]
    assert back.n_declared - back.n_auxiliary == 3
    assert best_completions(back, 3) == all_costs(model)


@pytest.mark.parametrize("costs", [[0, 3_000_000_000], [-3_000_000_000, 0], [3_000_000_000] * 2])
def test_the_cop_dialect_refuses_a_cost_past_32_bits(tmp_path, costs):
    model = Model()
    model.add(Table.dense([model.add_variable("x", 2)], costs))
    with pytest.raises(FormatError, match="3000000000 does not fit the 32-bit"):
        formats.write(model, tmp_path / "f.xml", "xcsp3-cop")
    assert not list(tmp_path.iterdir())


def test_a_large_cost_at_the_top_is_just_forbidden(tmp_path):
    model = Model(top=10**15)
    model.add(Table.dense([model.add_variable("x", 3)], [4, 10**15, 2]))
    formats.write(model, tmp_path / "f.xml", "xcsp3-cop")
    assert best_completions(formats.read(tmp_path / "f.xml"), 1) == {(0,): 4, (1,): math.inf, (2,): 2}


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("hard", [False, True])
def test_scheduling_functions_on_large_domains_are_expressions(tmp_path, maximize, hard):
    model = Model(units=Units(0, maximize))
    scope, sizes = (model.add_variable("x", 200), model.add_variable("y", 200)), (200, 200)
    model.add(fn.Disjunction(scope, sizes, 3, 5, FORBIDDEN if hard else 7))
    model.add(fn.Difference(scope, sizes, fn.Target(-4, 2), 4))
    formats.write(model, tmp_path / "f.xml", "xcsp3-cop")
    back = formats.read(tmp_path / "f.xml")
    assert (tmp_path / "f.xml").read_text().count("<intension>") == 2
    for x in range(41, 58, 2):
        added = tuples(back.sizes()[2 : back.n_declared].tolist())
        assert min(back.cost([x, 50, *values]) for values in added) == model.cost([x, 50])


@given(seed=seeds, chain=st.lists(st.sampled_from(["wcsp", "cfn", "xml"]), min_size=2, max_size=4))
def test_any_chain_of_conversions_keeps_every_cost_up_to_the_reported_units(tmp_path, seed, chain):
    model = dressed(networks.network(seed, sizes=[2, 3, 2], n_globals=1 + seed % 2, n_tables=2), seed)
    costs = all_costs(model)
    for suffix in chain:
        notes = formats.write(model, tmp_path / f"f.{suffix}")
        back = formats.read(tmp_path / f"f.{suffix}")
        found = best_completions(back, 3) if len(back.variables) > 3 else all_costs(back)
        assert {values: restored(back.units.outer(cost), notes) for values, cost in found.items()} == {
            values: model.units.outer(cost) for values, cost in costs.items()
        }
        model, costs = back, found


def test_other_solvers_stop_on_the_lossless_dialect(tmp_path, java):
    model = Model(top=5)  # nothing else in this file would stop them
    model.add(fn.AllDifferent((model.add_variable("x", 2), model.add_variable("y", 2)), (2, 2), penalty=fn.HARD))
    formats.write(model, tmp_path / "f.xml")
    for solver in ("ace", "choco"):
        said = java(solver, tmp_path / "f.xml")
        assert "weightedDialect" in said and not re.search(r"s (SAT|UNSAT|OPT)", said)


@pytest.mark.parametrize("solver", ["ace", "choco"])
def test_other_solvers_find_the_optimum_of_the_cop_dialect(tmp_path, java, solver):
    model = next(m for seed in range(99) if optimum(m := dressed(networks.network(seed, n_globals=3), seed)) < math.inf)
    model.variables[0] = model.variables[0]._replace(name="E")  # a keyword
    formats.write(model, tmp_path / "f.xml", "xcsp3-cop")
    said, back = java(solver, tmp_path / "f.xml"), formats.read(tmp_path / "f.xml")
    assert "s OPTIMUM FOUND" in said
    assert back.units.outer(back.cost(read_instantiation(said, back))) == Decimal(model.units.outer(optimum(model)))
