"""Narrowed domains lose no solution, and are found before anything is expanded."""

import math

import pytest
from hypothesis import given, settings

from berge import constraints as whole
from berge import formats
from berge.errors import LimitError
from berge.lowering import lowered, narrowed, narrowing
from berge.model import FORBIDDEN, Table
from berge.model.domains import Ranges
from berge.model.expressions import call
from berge.model.fingerprint import fingerprint
from berge.solver.options import Options
from berge.solver.queries import enumeration, summing
from support import CORPUS, assert_optimal, needs_corpus, seeds
from support import constraints as makers
from support.constraints import Draw
from support.lowering import lowered_costs
from support.xcsp import instance, read, tag


def finite(costs):
    return {values: cost for values, cost in costs.items() if cost < math.inf}


def with_unary_constraints(seed):
    draw = Draw(seed, 3, [-3, -2, -1, 0, 1, 2, 3, 5] if seed % 2 else None)
    rng, model, leaves = draw.rng, draw.model, draw.leaves
    model.add(rng.choice([*makers.HARD, *makers.PRICED, *[makers.linear_form, makers.element] * 20])(draw))
    model.add(whole.Intension(call(rng.choice(["le", "ge", "lt", "eq"]), draw.item(), draw.item())))
    for leaf in rng.sample(leaves, 2):
        draw.leaves, size = [leaf], len(leaf.numbers)
        costs = [rng.choice([0, 1, 2, FORBIDDEN]) for _ in range(size)]
        unary = [
            whole.Intension(draw.expression(2)),
            whole.Intension(draw.condition().on(call("sub", call("mul", rng.randint(-3, 3), leaf), 1))),
            makers.extension(draw),
            rng.choice(makers.HARD)(draw),
            Table.dense([leaf.x], costs),
            Table.sparse([leaf.x], [[size - 1]], costs[:1], rng.choice([1, FORBIDDEN])),
        ]
        model.add(rng.choice(unary))
    return model


@settings(max_examples=settings().max_examples * 4)
@given(seed=seeds)
def test_narrowing_keeps_every_solution_and_its_cost(seed):
    model = with_unary_constraints(seed)
    before = list(model.variables), fingerprint(model)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "_WIDE", 1 + seed % 3 // 2 * 255)
        network, kept = narrowed(model)
    found = finite(lowered_costs(network))
    original = {tuple(kept[x][v] if x in kept else v for x, v in enumerate(key)): found[key] for key in found}
    assert original == finite(lowered_costs(model))
    assert all(list(network.variables[x].values) == [model.variables[x].values[v] for v in kept[x]] for x in kept)
    assert (model.variables, fingerprint(model)) == before


@given(seed=seeds)
def test_the_questions_answer_in_the_declared_domains(seed):
    model = with_unary_constraints(seed)
    fixed = {0: model.variables[0].size - 1} if seed % 3 == 0 else {}
    costs = finite(lowered_costs(model))
    expected = sorted((cost, values) for values, cost in costs.items() if not fixed or values[0] == fixed[0])
    options = Options(fixed=fixed, hint={1: 0})
    assert sorted(enumeration.solutions(model, options)) == expected
    assert summing.count(model, options) == len(expected)
    assert [cost for cost, _ in enumeration.best(model, 3, options)] == [cost for cost, _ in expected[:3]]


@pytest.mark.parametrize(
    "unary",
    [
        tag("extension", list="%0", supports="40 80..82 700"),
        tag("intension", "in(%0,set(40,80,81,82,700))"),
        tag("intension", "and(ge(%0,40),or(eq(%0,40),eq(700,%0),and(lt(79,%0),le(mul(2,%0),165))))"),
    ],
)
@pytest.mark.parametrize("last", [800, 2 * 10**9])
def test_a_wide_domain_with_unary_constraints_lowers_as_the_narrow_one_does(unary, last):
    pair = tag("intension", "gt(dist(x[0],x[1]),30)")
    group = tag("group", unary + "<args>x[0]</args><args>x[1]</args>")
    wide = read(instance(f'<array id="x" size="[2]"> 0..{last} </array>', pair + group))
    narrow = read(instance('<array id="x" size="[2]"> 40 80..82 700 </array>', pair))
    network, kept = narrowed(wide)
    assert fingerprint(network) == fingerprint(lowered(narrow))
    assert list(kept[0]) == list(kept[1]) == [40, 80, 81, 82, 700] and wide.variables[0].size == last + 1


def test_precedences_narrow_a_long_horizon():
    steps = "".join(tag("intension", f"le(add(x[{k}],5),x[{k + 1}])") for k in range(20))
    model = read(
        instance('<array id="x" size="[21]"> 0..999999999 </array>', steps + tag("intension", "le(x[20],101)"))
    )
    assert narrowed(model)[1] == {k: range(5 * k, 5 * k + 2) for k in range(21)}
    with pytest.raises(LimitError, match=r"f\.xml:4: in <intension>: 1,000,000,000 values of x\[0\] is past the limit"):
        lowered(model)


def test_a_domain_with_holes_is_kept_as_ranges():
    model = read(instance('<var id="v"> -5..999999999 1500000000..1600000000 </var>', tag("intension", "ne(v,7)")))
    values = model.variables[0].values
    assert isinstance(values, Ranges) and len(values) == 1_100_000_006
    assert model.variables[0].index_of(1_500_000_001) == 1_000_000_006 and model.cost([12]) == math.inf


@needs_corpus
@pytest.mark.parametrize("form", ["extension", "intension"])
def test_public_files_with_wide_domains_need_no_hidden_variable(form):
    network, _ = narrowed(formats.read(CORPUS / "faults" / f"wide-domain-unary-{form}.xml"))
    narrow = lowered(formats.read(CORPUS / "faults" / "wide-domain-declared-narrow.xml"))
    assert [list(v.values) for v in network.variables] == [list(v.values) for v in narrow.variables]
    assert_optimal(network, 632)
