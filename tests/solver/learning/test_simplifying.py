"""Choices, subsumption and elimination; and what the search for cores gets without a conflict."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given

from berge.polling import Halted, polled
from berge.solver.learning.cores import Cores
from berge.solver.learning.elimination import Elimination
from berge.solver.learning.encoding.program import load_program
from berge.solver.learning.kernel.engine import Engine
from berge.solver.options import Options
from support import seeds
from support.formulas import formula
from support.programs import all_solutions, plain, program_of
from support.sketches import AMPLE, listed


def simplified(program, work=AMPLE, halted=False):
    """An engine, and the elimination of its columns without a cost; None for that if the root is refuted."""
    engine = Engine()
    load_program(engine, program)
    if not engine.settle(AMPLE):
        return engine, None
    elimination = Elimination(engine, 2 * np.flatnonzero(program.cost == 0) + 2)
    if halted:
        with polled(lambda: True), pytest.raises(Halted):
            elimination.run(work)
    else:
        elimination.run(work)
    return engine, elimination


@given(seed=seeds)
def test_elimination_keeps_the_values_of_the_other_columns(seed):
    rng = random.Random(seed)
    program = formula(rng, rng.randint(5, 11))
    engine, elimination = simplified(program, rng.choice([0, 300, 3000, AMPLE]), halted=seed % 5 == 0)
    found = [elimination.mended(point)[2::2] for point in listed(engine)]
    assert all(map(program.is_feasible, found))
    kept = program.cost != 0
    assert {tuple(x[kept]) for x in found} == {tuple(x[kept]) for x in all_solutions(program)}


def test_a_sequential_encoding_of_a_choice_is_eliminated():
    n = 12
    rows = [(dict.fromkeys(range(n), 1), 1, None)]
    for k in range(n - 1):
        rows += [({k: 1, n + k: -1}, None, 0), ({k + 1: 1, n + k: 1}, None, 1), ({n + k: 1, n + k + 1: -1}, None, 0)]
    engine, _ = simplified(program_of([1] * n + [0] * n, rows))
    assert [engine.bounds(2 * column + 2) for column in range(2 * n)] == [(0, 1)] * n + [(0, 0)] * n
    assert len(list(listed(engine))) == n


@given(seed=seeds)
def test_a_clause_is_a_choice_only_if_every_pair_is_excluded(seed):
    """By a binary clause, by a chain of them, by a longer clause that propagates, or not at all."""
    rng, n, rows = random.Random(seed), 3, [({0: 1, 1: 1, 2: 1}, 1, None)]
    for a, b in itertools.combinations(range(3), 2):
        chain = [({a: 1, n: -1}, None, 0), ({n: 1, n + 1: -1}, None, 0)]
        ends = [({n + 1: 1, b: 1}, None, 1), ({n: 1, n + 1: 1, b: 1}, None, 2), ({n + 1: 1, b: -1}, None, 0)]
        rows += rng.choice([[({a: 1, b: 1}, None, 1)], *([*chain, end] for end in ends)])
        n += 2
    program = program_of([1] * 3 + [0] * (n - 3), rows)
    engine, elimination = simplified(program)
    found = [elimination.mended(point)[2::2] for point in listed(engine)]
    assert all(map(program.is_feasible, found))
    assert {tuple(x[:3]) for x in found} == {tuple(x[:3]) for x in all_solutions(program)}


def proof(program):
    """The optimum, and the conflicts that it took."""
    cores = Cores(plain(program), Options())
    progress = cores.step(AMPLE, AMPLE, None)
    assert progress.state == "proved"
    return progress.solution.cost, progress.backtracks


def test_terms_that_exclude_each_other_need_no_conflict():
    weights = [random.Random(k).randint(1, 99) for k in range(40)]
    rows = [({i: 1, j: 1}, 1, None) for i, j in itertools.combinations(range(40), 2)]
    cost, conflicts = proof(program_of(weights, rows))
    assert cost == sum(weights) - max(weights) and conflicts <= 1


def test_disjoint_cores_take_work_in_line_with_their_number():
    def work(n):
        rows = [({3 * k: 1, 3 * k + 1: 1, 3 * k + 2: 1}, 1, None) for k in range(n)]
        progress = Cores(plain(program_of([1] * 3 * n, rows)), Options()).step(AMPLE, AMPLE, None)
        assert progress.state == "proved" and progress.solution.cost == n
        return progress.work

    assert work(2000) < 15 * work(200)
