"""Random networks that are quadratic in bits, or nearly, and brute force on them."""

import itertools
import math
import random

import numpy as np

from berge.model import FORBIDDEN, Model, Table
from support import networks

UNITS = 1, 1, 6, 10**6, 10**12 + 1


def small_network(seed, exceptions=False):
    """Tables of all forms, repeated and in any order; with `exceptions`, also larger domains and wider functions."""
    rng = random.Random(seed)
    model, unit = Model(), rng.choice(UNITS[:4] if exceptions else UNITS)
    for x in range(rng.randint(0, 5 if exceptions else 7)):
        model.add_variable(f"x{x}", rng.choice([1, 2, 2, 2, 2, 2, 3 if exceptions else 2]))
    n = len(model.variables)
    arities = [rng.choice([0, 1, 2, 2, 2]) for _ in range(rng.randint(0, 12))] + [3] * (
        exceptions and rng.randint(0, 1)
    )
    for arity in arities:
        scope = tuple(rng.sample(range(n), min(n, arity)))
        maker = networks.among if len(scope) == 3 and rng.random() < 0.5 else _table
        model.add(maker(rng, scope, model.sizes_of(scope), unit))
    if rng.random() < 0.3:
        model.top = rng.randint(-10, 20) * unit
    return model


def _table(rng, scope, sizes, unit):
    tables = [networks.table(rng, scope, sizes, unit, low=-6) for _ in range(3)]
    return min(tables, key=lambda table: np.count_nonzero(table.to_array(sizes) >= FORBIDDEN))


def spin_glass(seed, n=None, n_hard=None):
    """Dense and frustrated, with few distinct costs so that there are ties; huge ones differ in their last digits."""
    rng = random.Random(seed)
    model, unit, n = Model(), rng.choice(UNITS), n or rng.randint(5, 12)
    most, noise = rng.choice([1, 1, 9]), rng.choice([0, 1])
    for x in range(n):
        model.add_variable(f"x{x}", 2)
    for x in range(n if rng.random() < 0.5 else 0):
        model.add(Table.dense([x], [0, rng.randint(-most, most) * unit]))
    for pair in itertools.combinations(range(n), 2):
        weight = rng.randint(-most, most) * unit + rng.randint(0, noise)
        model.add(Table.dense(rng.sample(pair, 2), [weight, 0, 0, weight]))
    for _ in range(rng.choice([0, 0, 3]) if n_hard is None else n_hard):
        model.add(Table.sparse(rng.sample(range(n), 2), [[rng.randrange(2), rng.randrange(2)]], [FORBIDDEN], 0))
    return model


def all_bits(n):
    return (np.arange(1 << n)[:, None] >> np.arange(n) & 1).astype(np.uint8)


def all_energies(quadratic):
    bits = all_bits(quadratic.n_bits).astype(np.int64)
    return bits @ quadratic.linear + (bits[:, quadratic.first] & bits[:, quadratic.second]) @ quadratic.weights


def boolean_optimum(model):
    """Brute force on the tables themselves, for Boolean variables alone."""
    bits = all_bits(len(model.variables))
    totals, allowed = np.zeros(len(bits), np.int64), np.ones(len(bits), bool)
    for table in model.tables:
        costs = table.to_array(model.sizes_of(table.scope))[tuple(bits[:, x] for x in table.scope)]
        allowed &= costs < FORBIDDEN
        totals += np.where(costs < FORBIDDEN, costs, 0)
    return int(totals[allowed].min()) if allowed.any() else math.inf
