"""The search for independent sets, against brute force and against a plain recursion on larger graphs."""

import itertools
import random
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given

from berge.solver import tuning
from berge.solver.linear.packing import packing_search
from berge.solver.linear.presolve import presolved
from berge.solver.linear.program import NO_BOUND
from berge.solver.options import Options
from support import examples, seeds
from support.program_methods import assert_solves, flipped
from support.programs import optimum, plain, program_of, random_program


def heaviest(weights, cliques):
    conflicts = [sum(1 << u for u in {v}.union(*(c for c in cliques if v in c))) for v in range(len(weights))]

    @cache
    def within(vertices):
        v = vertices.bit_length() - 1
        return max(within(vertices ^ 1 << v), weights[v] + within(vertices & ~conflicts[v])) if vertices else 0

    return within((1 << len(weights)) - 1)


def assert_packs(rng, n, density):
    most = rng.choice([1, 4, 200, (NO_BOUND - 1) // n])
    weights = [rng.randint(-most // 8, most) for _ in range(n)]
    cliques = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]
    cliques += [rng.sample(range(n), rng.randint(1, min(n, 6))) for _ in range(rng.randint(0, 3))]
    rows = [(dict.fromkeys(c, 1), None, 1) if rng.random() < 0.5 else (dict.fromkeys(c, -1), -1, None) for c in cliques]
    program = flipped(rng, [-weight for weight in weights], rows)
    with pytest.MonkeyPatch.context() as patch:  # mostly, the branching has to find the solutions itself
        if rng.random() < 0.7:
            patch.setattr(tuning, "PACKING_FIRST_TABU_WORK", 0)
            patch.setattr(tuning, "PACKING_TABU_SHARE", 0)
        formulation = presolved(plain(program))[0] if rng.random() < 0.3 else plain(program)  # it stays a packing
        search = packing_search(formulation, Options(seed=rng.randint(-5, 5)))
        assert_solves(search, formulation.program, -heaviest(weights, cliques), rng)


@given(seeds)
def test_small_graphs_of_any_density(seed):
    rng = random.Random(seed)
    for _ in range(3):
        assert_packs(rng, rng.randint(1, 30), rng.random() ** 2)


@examples(8)
@given(seeds)
def test_graphs_of_several_words(seed):
    rng = random.Random(seed)
    assert_packs(rng, rng.choice([63, 64, 65, 80, 128, 140]), rng.uniform(0.6, 0.8))


@given(seeds)
def test_any_program_is_declined_or_solved(seed):
    rng = random.Random(seed)
    for _ in range(10):
        kinds = rng.choice([["at_most_one"], ["clause", "at_most_one", "cardinality"]])
        program = random_program(rng, n_rows=rng.randint(0, 3), kinds=kinds, huge=rng.random() < 0.3)
        program = replace(program, offset=7, scale=rng.randint(1, 3), top=rng.choice([None, rng.randint(-30, 9)]))
        if (search := packing_search(plain(program), Options())) is not None:
            assert_solves(search, program, optimum(program), rng)


def test_a_graph_beyond_the_memory_limit_is_declined():
    path = plain(program_of([-1] * 500, [({j: 1, j + 1: 1}, None, 1) for j in range(499)]))
    assert packing_search(path, Options(memory_limit=10_000)) is None
    search = packing_search(path, Options())
    assert (search.n_vertices, search.density) == (500, 2 / 500)
