"""Integer programs in the learning engine."""

import itertools
import math
import random
from contextlib import contextmanager, suppress
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given

from berge.solver import tuning
from berge.solver.learning.cores import Cores
from berge.solver.learning.descent import Descent
from berge.solver.learning.encoding.forms import Unsupported
from berge.solver.learning.encoding.program import load_program
from berge.solver.learning.kernel.engine import Engine
from berge.solver.learning.neighbourhoods import Neighbourhoods
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent, better
from support import seeds
from support.formulas import formula
from support.programs import all_solutions, optimum, plain, program_of, random_program
from support.sketches import listed


@given(seed=seeds)
def test_a_loaded_program_has_the_solutions_of_brute_force(seed):
    program, engine = random_program(random.Random(seed), huge=seed % 4 == 0), Engine()
    try:
        load_program(engine, program)
    except Unsupported:
        assert seed % 4 == 0
    else:
        assert sorted(point[2::2] for point in listed(engine)) == all_solutions(program).tolist()


@pytest.mark.parametrize(
    "program",
    [
        program_of([0], [], [0], [1 << 60]),
        program_of([0] * 3, [({0: 1 << 59, 1: (1 << 59) + 1, 2: 5}, None, (1 << 59) + 5)]),
    ],
)
def test_numbers_past_60_bits_are_declined(program):
    with pytest.raises(Unsupported):
        load_program(Engine(), program)


@contextmanager
def eager(rng):
    """Small programs too see elimination, descent between cores, and every limit."""
    changes = {"ELIMINATION_CONFLICTS": 0, "ELIMINATION_START": rng.choice([0, 50, 10**9]), "PYTHON_WORK": 1}
    changes |= {"DESCENT_TURN": rng.choice([100, 2000, 10**9]), "PROGRAM_CORE_CONFLICTS": rng.choice([1, 1000])}
    changes |= {"FEW_TERMS": rng.choice([0, 16]), "SMALLEST_FAVOURED_GROUP": rng.choice([2, 4])}
    changes |= {"WIDEST_TREE_TERM": rng.choice([0, 64]), "EXCLUSION_WORK": rng.choice([0, 500, 10**9])}
    changes |= {"PROGRAM_SHRINKING_WORK": rng.choice([0, 5000]), "PROBE_WORK": rng.choice([0, 10**5])}
    with patch.multiple(tuning, **changes):
        yield


def solved(methods, program, least, rng, offers=()):
    """The cost that is proved, in steps of any length. `offers` are solutions from outside, the best last."""
    formulation, best, offers = plain(program), None, list(offers)
    running = [method(formulation, Options(seed=rng.randrange(99))) for method in methods]
    for _ in range(50_000):
        if offers and rng.random() < 0.2:
            found = formulation.incumbent(offers.pop(0))
            best = better(best, found if rng.random() < 0.5 else Incumbent(found.cost, found.values))
        progress = rng.choice(running).step(rng.choice([0, 300, 3000, 100_000]), rng.choice([1, 10, 1 << 40]), best)
        if (found := progress.solution) is not None:
            x = np.array(found.values)
            assert program.is_feasible(x) and found.cost == program.cost_of(int(program.cost @ x))
        best = better(best, found)
        cost = math.inf if best is None else best.cost
        assert progress.bound is None or min(progress.bound, cost) <= least
        if progress.state == "proved" or (progress.bound is not None and progress.bound >= cost):
            return cost
    raise AssertionError("the search does not end")


@pytest.mark.parametrize("methods", [[Cores], [Descent], [Neighbourhoods], [Cores, Descent, Neighbourhoods]])
@given(seed=seeds)
def test_the_methods_find_the_optimum_of_brute_force(methods, seed):
    rng = random.Random(seed)
    program = formula(rng, rng.randint(5, 13)) if seed % 2 else random_program(rng, huge=seed % 8 == 0)
    program = replace(program, offset=rng.randint(-9, 9), scale=rng.randint(1, 3), top=rng.choice([None, None, 9]))
    points = [x for x in all_solutions(program) if program.cost @ x <= program.cutoff(None)]
    offers = sorted(rng.sample(points, min(len(points), seed % 3)), key=lambda x: -int(program.cost @ x))
    least = optimum(program)
    with eager(rng), suppress(*[Unsupported] * (seed % 8 == 0)):
        assert solved(methods, program, least, rng, offers) == least


@given(seed=seeds)
def test_cores_agree_with_plain_descent_on_larger_formulas(seed):
    rng = random.Random(seed)
    program = formula(rng, rng.randint(20, 50))
    with patch.object(tuning, "ELIMINATION_CONFLICTS", math.inf):
        least = solved([Descent], program, math.inf, rng)
    with eager(rng):
        assert solved([Cores], program, least, rng) == least


@given(seed=seeds)
def test_cores_pack_items_into_bins_as_brute_force_does(seed):
    """A bin pays once for each colour in it. The counting takes enough conflicts for restarts."""
    rng, n_items, n_bins, n_colours, room = random.Random(seed), 7, 4, 3, 2
    colours = [rng.sample(range(n_colours), rng.randint(1, 2)) for _ in range(n_items)]
    prices = [rng.randint(1, 3) for _ in range(n_colours)]
    placed = np.arange(n_items * n_bins).reshape(n_items, n_bins)
    rows = [(dict.fromkeys(item, 1), 1, 1) for item in placed.tolist()]
    for b, items in enumerate(placed.T.tolist()):
        rows.append((dict.fromkeys(items, 1), None, room))
        rows += [({x: 1, placed.size + b * n_colours + c: -1}, None, 0) for x, own in zip(items, colours) for c in own]
    least = min(
        sum(prices[c] for b in range(n_bins) for c in {c for own in order[room * b : room * (b + 1)] for c in own})
        for order in set(itertools.permutations(map(tuple, colours)))
    )
    with eager(rng):
        assert solved([Cores], program_of([0] * placed.size + prices * n_bins, rows), least, rng) == least
