"""The local search reports only solutions, each better than the last, and finds the optimum of a small program."""

import math
import random
from dataclasses import replace

import numpy as np
from hypothesis import given

from berge.solver.linear.weighting import WeightingSearch, subsolver
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent
from support import examples, seeds
from support.programs import all_solutions, optimum, plain, program_of, random_program


def improvements(program, steps, best=None, target=-math.inf, work=20_000, **options):
    search, costs = WeightingSearch(plain(program), Options(**options)), []
    search._patience = 2 * work + 50 * len(program.columns)
    for _ in range(steps):
        progress = search.step(work, 1, best)
        if found := progress.solution:
            assert program.is_feasible(found.indices)
            assert found.cost == program.cost_of(sum(map(math.prod, zip(program.cost.tolist(), found.values))))
            assert found.cost < min(best.cost if best else math.inf, math.inf if program.top is None else program.top)
            best = found
            costs.append(found.cost)
        if progress.state == "proved" and program.n_columns < 12:
            assert (best.cost if best else math.inf) == optimum(program)
        if progress.state == "proved" or (best and best.cost <= target):
            break
    return costs


@given(seeds)
@examples(150)
def test_every_report_is_a_better_solution(seed):
    rng = random.Random(seed)
    program = replace(random_program(rng, huge=rng.random() < 0.4), offset=rng.randint(-9, 9), scale=rng.randint(1, 3))
    points, best = all_solutions(program), None
    if len(points) and rng.random() < 0.5:
        best = Incumbent(plain(program).incumbent(point := rng.choice(points)).cost, point.tolist())
    elif rng.random() < 0.3:
        program = replace(program, top=rng.randint(-20, 20))
    assert all(cost >= optimum(program) for cost in improvements(program, 15, best, seed=seed))


def test_nearly_all_small_programs_reach_their_optimum():
    programs = [random_program(random.Random(seed), huge=seed % 3 == 0) for seed in range(150)]
    solvable = [(program, best) for program in programs if (best := optimum(program)) < math.inf]
    reached = sum(improvements(program, 30, target=best)[-1:] == [best] for program, best in solvable)
    assert reached >= 0.97 * len(solvable)


def test_wide_integers_jump():
    rows = [({0: 3, 1: 2}, 7 * 10**11, None), ({0: 1, 1: -1}, None, 5), ({1: 1, 2: -1}, 0, 0)]
    program = program_of([1, 1, 0], rows, [0, 0, 0], [10**12] * 3)
    assert improvements(program, 20)[-1] <= 35 * 10**10


def vertex_cover(n):
    rng = random.Random(n)
    return program_of(
        [rng.randint(1, 99) for _ in range(n)],
        [(dict.fromkeys(rng.sample(range(n), 2), 1), 1, None) for _ in range(9 * n)],
    )


def test_a_seed_repeats_and_another_differs():
    runs = [improvements(vertex_cover(300), 30, seed=seed) for seed in (1, 1, -2)]
    assert runs[0] == runs[1] != runs[2]


def test_each_style_improves_on_a_poor_solution(monkeypatch):
    program = vertex_cover(100)
    everything = Incumbent(int(program.cost.sum()), np.ones(100, np.int64))
    for style in subsolver._STYLES:
        monkeypatch.setattr(subsolver, "_STYLES", (style,))
        assert improvements(program, 10, everything)[-1] < 0.8 * everything.cost


def test_a_hint_is_the_start():
    program = program_of([0] * 30, [({k: 3**k for k in range(30)}, 3**29 + 3**7 + 1, 3**29 + 3**7 + 1)])
    assert improvements(program, 1, work=1, hint={29: 1, 7: 1, 0: 1}) == [0]
