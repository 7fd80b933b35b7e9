"""Random sparse networks for roof duality and cycles, with a brute force that reaches a million assignments."""

import itertools
import math

import numpy as np

from berge.model import FORBIDDEN, Model, Table
from support import networks


def with_variables(sizes):
    model = Model("sparse")
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    return model


def torus_edges(shape):
    numbers = np.arange(math.prod(shape)).reshape(shape)
    return [
        (int(x), int(y)) for axis in range(len(shape)) for x, y in zip(numbers.flat, np.roll(numbers, 1, axis).flat)
    ]


def glass(rng, shape, n_values=2, field=0, largest=1000):
    """A Potts spin glass on a torus, with its variables shuffled."""
    n = math.prod(shape)
    model, order = with_variables([n_values] * n), rng.sample(range(n), n)
    for x, y in torus_edges(shape):
        coupling = rng.choice([-1, 1]) * rng.randint(1, largest)
        model.add(Table.dense([order[x], order[y]], coupling * np.eye(n_values, dtype=np.int64)))
    for x in range(n if field else 0):
        model.add(Table.dense([x], [rng.randint(0, field) for _ in range(n_values)]))
    return model


def frustrated(rng, unit):
    """Mostly Boolean pairs, with ties, and at times some larger domains, wider tables and forbidden tuples."""
    sizes = [2] * rng.randint(3, 11) + rng.choices([1, 3, 3, 4], k=rng.choice([0, 0, 1, 3]))
    rng.shuffle(sizes)
    model, density, is_cut = with_variables(sizes), rng.choice([0.3, 0.6, 1]), rng.random() < 0.6
    for scope in itertools.combinations(range(len(sizes)), 2):
        shape, largest = model.sizes_of(scope), rng.choice([1, 1, 6])
        if rng.random() < density:
            potts = np.eye(*shape, dtype=np.int64) * rng.choice([-1, 1]) * rng.randint(1, largest) * unit
            noise = np.array([rng.randint(0, 1) * (not is_cut) for _ in range(potts.size)]).reshape(shape)
            model.add(Table.dense(scope, potts + noise))
    for _ in range(rng.choice([0, 0, 2, 6])):
        scope = rng.sample(range(len(sizes)), rng.choice([0, 1, 1, 1, 2, 2, 3]))
        model.add(networks.table(rng, scope, model.sizes_of(scope), unit, -2))
    if rng.random() < 0.3 and (best := least_cost(model)) < math.inf:
        model.top = best + rng.choice([0, 1, 1, 2 * unit])
    return model


def least_cost(model):
    """Of a network without globals, whose totals fit 63 bits."""
    sizes = model.sizes().tolist()
    totals, allowed = np.zeros(sizes, np.int64), np.ones(sizes, bool)
    for table in model.tables:
        costs = table.to_array(model.sizes_of(table.scope)).transpose(np.argsort(table.scope))
        costs = costs.reshape([size if x in table.scope else 1 for x, size in enumerate(sizes)])
        allowed &= costs < FORBIDDEN
        totals += np.where(costs < FORBIDDEN, costs, 0)
    best = int(totals[allowed].min()) if allowed.any() else math.inf
    return best if model.top is None or best < model.top else math.inf
