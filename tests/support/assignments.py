"""Small random permutations and location problems, in disguise, and a check of each step of a search on them."""

import itertools
import math
import random

import numpy as np

from berge import functions as fn
from berge.model import FORBIDDEN, Model, Table
from support.networks import cost, table

UNITS = [1, 1, 6, 1000, 2**42]


def add_disguised(rng, model, scope, costs):
    """Add an array of costs, perhaps transposed, split in two, or sparse around any of its costs."""
    costs, order = np.asarray(costs, np.int64), rng.sample(range(len(scope)), len(scope))
    if rng.random() < 0.15:
        moved = np.array([rng.random() < 0.5 for _ in range(costs.size)]).reshape(costs.shape)
        add_disguised(rng, model, scope, costs * moved)
        costs = costs * ~moved
    scope, costs = [scope[k] for k in order], costs.transpose(order)
    default = rng.choice([None, 0, int(rng.choice(costs.ravel()))])
    if default is None:
        model.add(Table.dense(scope, costs))
    else:
        model.add(Table.sparse(scope, np.argwhere(costs != default)[::-1], costs[costs != default][::-1], default))


def permutation(seed, n=None):
    """A network, and its assignments without a repeated symbol. Flows and distances are often symmetric in some way."""
    rng = random.Random(seed)
    n, unit, low = n or rng.randint(1, 6), rng.choice(UNITS), rng.choice([0, 0, -3])
    m, hard, is_plain = n + rng.choice([0, 0, 0, 1, 2]) * (n < 6), rng.choice([0, 0, 0.05, 0.3]), rng.random() < 0.5
    symbols = [rng.sample(range(m), m if is_plain else rng.randint(max(1, m - 2), m)) for _ in range(n)]
    model = Model("permutation", top=rng.choice([None, None, 4 * n * n * unit, n * n * unit]))
    for x, row in enumerate(symbols):
        model.add_variable(f"x{x}", len(row))
        if not is_plain or rng.random() < 0.05:
            add_disguised(rng, model, [x], [cost(rng, unit, hard / 3, low) for _ in row])
    has_global, width, most = rng.random() < 0.3, rng.randint(1, 3), rng.choice([1, 1, 5])
    if has_global:
        model.add(fn.AllDifferent(tuple(range(n)), model.sizes_of(range(n)), penalty=fn.HARD, symbols=tuple(symbols)))

    def pair_cost(a, b, flow):
        if a == b and not has_global:
            return FORBIDDEN
        if is_plain:
            return flow * (abs(a // width - b // width) + abs(a % width - b % width))
        return cost(rng, unit, hard, low)

    for x, y in itertools.combinations(range(n), 2):
        flow = rng.randint(0, most) * unit
        add_disguised(rng, model, [x, y], [[pair_cost(a, b, flow) for b in symbols[y]] for a in symbols[x]])
    chosen = (taken for taken in itertools.permutations(range(m), n) if all(map(list.__contains__, symbols, taken)))
    candidates = [list(map(list.index, symbols, taken)) for taken in chosen]
    if n < 6 and rng.random() < 0.2:
        other = model.add_variable("other", 2)
        for scope in ([], [other], [other, 0], [n - 1, other]):
            model.add(table(rng, scope, model.sizes_of(scope), unit, low))
        candidates = [[*values, last] for values in candidates for last in range(2)]
    return model, candidates


def location(seed, n_sites=None, n_clients=None):
    """A network, and for each choice of the sites' values the assignment in which each client does its best."""
    rng = random.Random(seed)
    n_sites, n_clients = n_sites or rng.randint(0, 7), n_clients or rng.randint(1, 20)
    unit, low, hard = rng.choice(UNITS), rng.choice([0, 0, -3]), rng.choice([0, 0, 0.03])
    order = rng.sample(range(n_sites + n_clients), n_sites + n_clients)
    sites, clients, is_plain = order[:n_sites], order[n_sites:], rng.random() < 0.6
    model = Model("location", top=rng.choice([None, None, 100 * unit, 30 * unit]))
    for x in range(len(order)):
        model.add_variable(f"x{x}", 2 if x in sites else rng.choice([3, 3, 4, 8] + [1] * (not is_plain)))
    opened = {site: rng.randrange(2) for site in sites}
    for site in sites:
        price = rng.randint(2, 6) * unit if is_plain else cost(rng, unit, hard, low)
        add_disguised(rng, model, [site], [0, price][:: 1 if opened[site] else -1])
    values = {}
    for client in clients:
        size = model.variables[client].size
        base = [rng.randint(0, 2) * unit if is_plain else cost(rng, unit, hard, low) for _ in range(size)]
        add_disguised(rng, model, [client], base)
        values[client], penalties = [], {}
        for value in range(size):
            site = rng.choice(sites) if sites and (is_plain or rng.random() < 0.9) else None
            closed = rng.randrange(2) if site is None or not is_plain else 1 - opened[site]
            penalty = 0 if site is None else cost(rng, unit, 1 if is_plain else 0.6)
            values[client].append((base[value], site, closed, penalty))
            penalties.setdefault(site, np.zeros((2, size), np.int64))[closed, value] = penalty
        for site in sorted(penalties.keys() - {None}):
            add_disguised(rng, model, [site, client], penalties[site])
    for _ in range(rng.choice([0, 0, 1, 4])):
        scope = rng.sample(sites, min(n_sites, rng.choice([0, 2, 2, 3])))
        model.add(table(rng, scope, [2] * len(scope), unit, low))
    candidates = []
    for choice in itertools.product(range(2), repeat=n_sites):
        taken = dict(zip(sites, choice))
        for client, row in values.items():
            costs = [base + penalty * (taken.get(site) == closed) for base, site, closed, penalty in row]
            taken[client] = costs.index(min(costs))
        candidates.append([taken[x] for x in range(len(order))])
    return model, candidates


def least_cost(model, candidates):
    return min(map(model.cost, candidates), default=math.inf)


def assert_proves(search, model, optimum, best=None, meddle=lambda: None):
    """In the smallest steps: every solution has its stated cost, and no bound passes the optimum."""
    while True:
        progress = search.step(1, 1, best)
        assert progress.nodes <= 1
        if progress.solution is not None:
            assert model.cost(progress.solution.indices) == progress.solution.cost
            assert best is None or progress.solution.cost < best.cost
            best = progress.solution
        if progress.state == "proved":
            break
        assert progress.bound <= optimum
        meddle()
    assert (math.inf if best is None else best.cost) == optimum
