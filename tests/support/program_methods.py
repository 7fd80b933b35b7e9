"""Disguises for an integer program, and a check of a method that solves one."""

import itertools
import math

from berge.solver.linear.program import NO_BOUND
from berge.solver.run.subsolver import Incumbent
from support.programs import program_of


def rows_of(program):
    spans = itertools.pairwise(program.row_start.tolist())
    terms = [dict(zip(program.columns[a:b].tolist(), program.weights[a:b].tolist())) for a, b in spans]
    return list(zip(terms, program.row_low.tolist(), program.row_high.tolist()))


def flipped(rng, cost, rows):
    """A program on Booleans, with its rows shuffled and some columns negated."""
    signs = [rng.choice([-1, 1]) for _ in cost]

    def row(terms, low, high):
        constant = sum(weight for j, weight in terms.items() if signs[j] < 0)
        sides = [None if side is None or abs(side) == NO_BOUND else side - constant for side in (low, high)]
        return {j: weight * signs[j] for j, weight in rng.sample(list(terms.items()), len(terms))}, *sides

    offset = sum(c for c, sign in zip(cost, signs) if sign < 0)
    shuffled = [row(*each) for each in rng.sample(rows, len(rows))]
    return program_of([c * sign for c, sign in zip(cost, signs)], shuffled, offset=offset)


def assert_solves(search, program, best_cost, rng):
    """In steps of any size, with valid bounds, and now and then told of a solution that another method has found."""
    best = None
    while True:
        if best_cost < math.inf and rng.random() < 0.15:
            cost = best_cost + rng.randint(0, 3)
            best = Incumbent(cost, ()) if best is None or cost < best.cost else best
        nodes = rng.choice([0, 1, 3, 10**9])
        progress = search.step(rng.choice([1, 100, 10**6]), nodes, best)
        assert progress.nodes <= nodes and progress.state != "gave_up"
        if (found := progress.solution) is not None:
            assert program.is_feasible(found.indices)
            assert best_cost <= found.cost == program.cost_of(int(program.cost @ found.indices))
            assert best is None or found.cost < best.cost
            best = found
        cost = math.inf if best is None else best.cost
        assert progress.bound <= best_cost or cost == best_cost
        if progress.state == "proved":
            assert cost == best_cost
            return
