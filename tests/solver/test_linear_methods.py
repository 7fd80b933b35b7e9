"""Whole solves of networks with linear structure: which method takes them, in any format, and with the right answer."""

import itertools
import math
import random
from unittest.mock import patch

import pytest
from hypothesis import given

from berge import formats
from berge.functions import HARD, Linear, Target
from berge.model import FORBIDDEN, Model, Table
from berge.solver import tuning
from berge.solver.linear.program import NO_BOUND
from berge.solver.options import Options
from berge.solver.queries.solving import solve
from support import ROOT, assert_optimal, examples, seeds
from support.programs import optimum, random_program
from support.searches import paced


def network_of(program):
    model = Model()
    domains = [range(low, high + 1) for low, high in zip(program.lower.tolist(), program.upper.tolist())]
    for j, (values, cost) in enumerate(zip(domains, program.cost.tolist())):
        model.add(Table.dense([model.add_variable(f"x{j}", len(values))], [cost * value for value in values]))
    for i, sides in enumerate(zip(program.row_low.tolist(), program.row_high.tolist())):
        span = slice(*program.row_start[i : i + 2])
        scope, weights = tuple(program.columns[span].tolist()), program.weights[span].tolist()
        terms = tuple(tuple(weight * value for value in domains[j]) for j, weight in zip(scope, weights))
        target = Target(*(side if abs(side) < NO_BOUND else None for side in sides))
        model.add(Linear(scope, model.sizes_of(scope), terms, target=target, penalty=HARD))
    return model


@examples(150)
@given(seeds)
def test_the_programs_methods_find_the_optimum_together(seed):
    rng = random.Random(seed)
    program = random_program(rng, rng.randint(8, 12))
    with paced(rng.choice([50, 5000])), patch.object(tuning, "SMALL_PROGRAM", 0):
        assert_optimal(network_of(program), optimum(program), presolve=rng.random() < 0.7, threads=rng.choice([1, 3]))


@given(seeds)
def test_a_hint_never_brings_a_solution_at_or_above_the_upper_bound(seed):
    rng = random.Random(seed)
    program = random_program(rng, rng.randint(8, 10))
    best = optimum(program)
    top = 0 if best == math.inf else best + rng.randrange(2)
    with patch.object(tuning, "SMALL_PROGRAM", 0):
        assert_optimal(network_of(program), best if best < top else math.inf, top=top, hint={0: 0}, presolve=False)


def test_sums_past_the_engines_bits_are_left_to_soft_consistency():
    model = Model()
    for j in range(6):
        model.add(Table.dense([model.add_variable(f"x{j}", 2)], [0, -j - 1]))
    for shift in range(2):
        terms = tuple((0, (1 << 59) + 7 ** (j + shift)) for j in range(6))
        model.add(Linear(tuple(range(6)), (2,) * 6, terms, target=Target(None, (3 << 59) + 3000), penalty=HARD))
    with patch.multiple(tuning, SMALL_PROGRAM=0, FEWEST_ASSIGNED=0):
        assert_optimal(model, presolve=False)


def pigeons(n_holes, rng):
    """As clauses on two literals and on all holes, in any order and with any value for true."""
    model, cells = Model(), list(itertools.product(range(n_holes + 1), range(n_holes)))
    rng.shuffle(cells)
    number = {cell: model.add_variable(f"x{k}", 2) for k, cell in enumerate(cells)}
    true = {cell: rng.randrange(2) for cell in cells}
    forbidden = [{(a, hole): 0 for hole in range(n_holes)} for a in range(n_holes + 1)]
    for hole in range(n_holes):
        forbidden += [{(a, hole): 1, (b, hole): 1} for a, b in itertools.combinations(range(n_holes + 1), 2)]
    for values in rng.sample(forbidden, len(forbidden)):
        row = [value ^ true[cell] for cell, value in values.items()]
        model.add(Table.sparse([number[cell] for cell in values], [row], [FORBIDDEN], 0))
    return model


@pytest.mark.parametrize("name", ["wcsp", "cfn", "wcnf", "lp", "xcsp3", "xcsp3-cop"])
def test_pigeons_are_refuted_by_counting_in_any_format(name, tmp_path):
    formats.write(pigeons(12, random.Random(name)), tmp_path / "pigeons", name)
    outcome = solve(formats.read(tmp_path / "pigeons", name), Options(threads=1, node_limit=50_000))
    assert outcome.status == "infeasible" and "branch and cut" in outcome.strategy


def test_pigeons_given_as_sums_are_refuted():
    outcome = solve(formats.read(ROOT / "instances" / "pigeons.opb"), Options(threads=1, node_limit=50_000))
    assert outcome.status == "infeasible"


def graph(n, density, rng):
    model = Model()
    for j in range(n):
        model.add(Table.dense([model.add_variable(f"x{j}", 2)], [rng.randint(1, 99), 0]))
    for pair in itertools.combinations(range(n), 2):
        if rng.random() < density:
            model.add(Table.dense(pair, [0, 0, 0, FORBIDDEN]))
    return model


def knapsack(n, rng):
    model, weights = Model(), [rng.randint(10, 999) for _ in range(n)]
    for j, weight in enumerate(weights):
        model.add(Table.dense([model.add_variable(f"x{j}", 2)], [0, -weight - rng.randint(0, 99)]))
    terms = tuple((0, weight) for weight in weights)
    model.add(Linear(tuple(range(n)), (2,) * n, terms, target=Target(None, sum(weights) // 3), penalty=HARD))
    return model


@pytest.mark.parametrize(
    ("model", "method"),
    [(graph(50, 0.3, random.Random(1)), "set packing"), (knapsack(600, random.Random(1)), "knapsack")],
)
def test_a_special_program_gets_its_own_method(model, method):
    outcome = solve(model, Options(threads=1))
    assert outcome.status == "optimal" and method in outcome.strategy
    with patch("berge.solver.portfolio.linear_methods._special", lambda *_: None):
        assert_optimal(model, outcome.cost)


def test_a_large_program_has_a_solution_before_it_is_presolved():
    model, presolves = graph(60, 0.2, random.Random(2)), []
    model.add(Table.sparse([0, 1, 2], [[0, 0, 0]], [FORBIDDEN], 0))
    with patch.object(tuning, "LARGE_PROGRAM", 0), patch("berge.solver.linear.presolve.presolved", presolves.append):
        outcome = solve(model, Options(threads=1, observer=lambda outcome: outcome.cost is not None))
    assert outcome.status == "feasible" and not presolves


@pytest.mark.parametrize("limit", [0, 1, 7])
def test_the_node_limit_holds(limit):
    outcome = solve(graph(90, 0.1, random.Random(3)), Options(threads=1, node_limit=limit))
    assert outcome.nodes <= limit and outcome.bound is not None
