"""Small random networks for the methods of summing, and their sums by brute force."""

import math
import random

import numpy as np

from berge.model.costs import FORBIDDEN
from berge.model.tables import Table, TableBlock
from berge.solver.inference.interface import Factors, Sum
from support import tuples

HUGE = FORBIDDEN - 1
PALETTES = [[0], [0, 0, 1], [-3, 0, 1, 2, 7], [0, HUGE, -HUGE, HUGE - 1], [HUGE, HUGE - 1, HUGE - 2, 0]]


def factors_of(sizes, tables, scale=0.0):
    return Factors(np.array(sizes, np.int32), TableBlock.of(tables), scale)


def clause(literals):
    """Of signed variables that count from 1."""
    return Table.sparse([abs(x) - 1 for x in literals], [[int(x < 0) for x in literals]], [FORBIDDEN], 0)


def random_table(rng, scope, sizes, palette, tightness):
    """Dense or sparse, and often independent of some of its variables."""
    shape = [sizes[x] for x in scope]
    core = [size if rng.random() < 0.85 else 1 for size in shape]
    costs = [FORBIDDEN if rng.random() < tightness else rng.choice(palette) for _ in range(math.prod(core))]
    full = np.broadcast_to(np.array(costs).reshape(core), shape)
    if rng.random() < 0.5:
        return Table.dense(scope, full)
    default = rng.choice([FORBIDDEN, *palette[:2]])
    rows = [row for row in tuples(shape) if full[row] != default or rng.random() < 0.1]
    rng.shuffle(rows)
    return Table.sparse(scope, rows, [full[row] for row in rows], default)


def random_factors(seed, most_tuples=1500):
    rng = random.Random(seed)
    sizes = [rng.choice([1, 2, 2, 2, 2, 3, 3, 5]) for _ in range(rng.randint(0, 11))]
    while math.prod(sizes) > most_tuples:
        sizes.pop()
    palette, tightness = rng.choice(PALETTES), rng.choice([0, 0.1, 0.2, 0.4])
    tables = []
    for _ in range(rng.randint(0, len(sizes) + 3)):
        scope = rng.sample(range(len(sizes)), min(len(sizes), rng.choice([0, 1, 2, 2, 2, 2, 3, 3, 3, 4])))
        tables.append(random_table(rng, scope, sizes, palette, tightness if scope else tightness / 8))
        other = rng.sample(range(len(sizes)), len(scope))
        if [sizes[x] for x in other] == [sizes[x] for x in scope]:  # a shared body
            tables.append(Table(tuple(other), tables[-1].costs, tables[-1].tuples, tables[-1].default))
    return factors_of(sizes, tables, rng.choice([0, 1e-9, 0.3, 1, 1e3]))


def solutions(factors):
    """Each solution's exact cost."""
    sizes = factors.sizes.tolist()
    arrays = [(table.scope, table.to_array([sizes[x] for x in table.scope])) for table in factors.tables]
    found = {}
    for values in tuples(sizes):
        costs = [int(array[tuple(values[x] for x in scope)]) for scope, array in arrays]
        if FORBIDDEN not in costs:
            found[values] = sum(costs)
    return found


def brute_sum(factors):
    found = solutions(factors)
    if not found:
        return Sum(-math.inf, 0)
    least, first = min(found.values()), np.cumsum(factors.sizes) - factors.sizes
    masses, total = np.zeros(factors.sizes.sum()), 0.0
    for values, cost in found.items():
        weight = math.exp(-(cost - least) * factors.scale)
        masses[first + np.array(values, int)] += weight
        total += weight
    return Sum(math.log(total) - least * factors.scale, len(found), masses / total)
