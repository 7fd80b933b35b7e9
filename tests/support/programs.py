"""Small random integer programs, and brute force on them."""

import itertools
import math

import numpy as np

from berge.model.tables import offsets
from berge.solver.linear.program import NO_BOUND, Formulation, IntegerProgram

KINDS = ("clause", "at_most_one", "cardinality", "knapsack", "equation", "range")


def program_of(cost, rows, lower=None, upper=None, **more):
    """Each row is `({column: weight}, low, high)`, where None is no bound. Columns are Boolean by default."""
    terms = [{column: weight for column, weight in row[0].items() if weight} for row in rows]
    return IntegerProgram(
        np.array(cost, np.int64),
        np.array([0] * len(cost) if lower is None else lower, np.int64),
        np.array([1] * len(cost) if upper is None else upper, np.int64),
        offsets([len(row) for row in terms]),
        np.array([column for row in terms for column in row], np.int32),
        np.array([weight for row in terms for weight in row.values()], np.int64),
        np.array([-NO_BOUND if low is None else low for _, low, _ in rows], np.int64),
        np.array([NO_BOUND if high is None else high for _, _, high in rows], np.int64),
        **more,
    )


def random_program(rng, n_columns=None, n_rows=None, kinds=KINDS, integers=True, huge=False):
    """Most have a solution, since most rows are made to hold at one point.

    With `integers`, up to three columns have other bounds than 0 and 1. With `huge`, sums come near 2^62.
    """
    n_columns = rng.randint(1, 9) if n_columns is None else n_columns
    lower, upper = [0] * n_columns, [1] * n_columns
    for column in rng.sample(range(n_columns), min(n_columns, rng.choice([0, 0, 1, 2, 3]) if integers else 0)):
        lower[column] = rng.randint(-3, 2)
        upper[column] = lower[column] + rng.randint(0, 4)
    point = [rng.randint(low, high) for low, high in zip(lower, upper)]

    def weights(columns):
        reach = sum(max(1, -lower[column], upper[column]) for column in columns)
        most = (NO_BOUND - 1) // max(reach, 1) if huge and rng.random() < 0.7 else rng.choice([3, 9, 50])
        return {column: rng.choice([-1, 1]) * rng.randint(rng.choice([1, most // 2]), most) for column in columns}

    def row(kind):
        booleans = [column for column in range(n_columns) if (lower[column], upper[column]) == (0, 1)]
        if kind in KINDS[:3] and booleans:
            chosen = rng.sample(booleans, min(len(booleans), rng.choice([2, 2, 3, 3, 4, 6])))
            signs = {column: 1 if rng.random() < 0.7 else -1 for column in chosen}
            negated = sum(sign < 0 for sign in signs.values())
            if kind == "at_most_one":
                return signs, 1 - negated if rng.random() < 0.3 else None, 1 - negated
            return signs, (1 if kind == "clause" else rng.randint(1, len(chosen))) - negated, None
        terms = weights(rng.sample(range(n_columns), rng.randint(1, min(n_columns, 7))))
        at = sum(weight * point[column] for column, weight in terms.items())
        low, high = (at + sign * rng.randint(0, max(map(abs, terms.values()))) for sign in (-1, 1))
        low, high = max(low, 1 - NO_BOUND), min(high, NO_BOUND - 1)
        return terms, *{"equation": (at, at), "range": (low, high)}.get(kind, rng.choice([(low, None), (None, high)]))

    def holds(terms, low, high):
        at = sum(weight * point[column] for column, weight in terms.items())
        return (low is None or low <= at) and (high is None or at <= high)

    rows, n_rows = [], rng.randint(0, n_columns + 3) if n_rows is None else n_rows
    while len(rows) < n_rows:
        if holds(*(candidate := row(rng.choice(kinds)))) or rng.random() < 0.15:
            rows.append(candidate)
    cost = [weight if rng.random() < 0.85 else 0 for weight in weights(range(n_columns)).values()]
    return program_of(cost, rows, lower, upper)


def all_solutions(program):
    """The feasible points, whatever the top, as the rows of an array."""
    ranges = [range(low, high + 1) for low, high in zip(program.lower.tolist(), program.upper.tolist())]
    points = np.array(list(itertools.product(*ranges)), np.int64).reshape(math.prod(map(len, ranges)), len(ranges))
    matrix = np.zeros((program.n_columns, program.n_rows), np.int64)
    matrix[program.columns, program.entry_rows] = program.weights
    sums = points @ matrix
    return points[((program.row_low <= sums) & (sums <= program.row_high)).all(axis=1)]


def optimum(program):
    """In the network's costs; math.inf if no solution is below the top."""
    objectives = all_solutions(program) @ program.cost
    best = program.cost_of(int(objectives.min())) if len(objectives) else math.inf
    return best if program.top is None or best < program.top else math.inf


def plain(program):
    """A formulation whose network is the program itself."""
    return Formulation(program, lambda x: [int(value) for value in x], dict)
