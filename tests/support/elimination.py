"""An independent minimiser over auxiliary variables, where they are too many for brute force."""

import math

from berge.model import FORBIDDEN
from support import tuples


def least_costs(model, n):
    """For each assignment of the first n variables, the least total of the tables; the top is ignored."""
    sizes = model.sizes().tolist()
    relations = [_relation(table, model.sizes_of(table.scope)) for table in model.tables]
    # Dynamic programming over the tables in order, forgetting a new variable after its last table.
    last = {x: k for k, (scope, _) in enumerate(relations) for x in scope}
    held, partials = list(range(n)), dict.fromkeys(tuples(sizes[:n]), 0)
    for k, (scope, rows) in enumerate(relations):
        known = [p for p, x in enumerate(scope) if x in held]
        fresh = [p for p, x in enumerate(scope) if x not in held]
        matching = {}
        for row, cost in rows:
            matching.setdefault(tuple(row[p] for p in known), []).append((tuple(row[p] for p in fresh), cost))
        places = [held.index(scope[p]) for p in known]
        held += [scope[p] for p in fresh]
        kept = [p for p, x in enumerate(held) if x < n or last[x] > k]
        following = {}
        for values, total in partials.items():
            for more, cost in matching.get(tuple(values[p] for p in places), ()):
                key = tuple(map((values + more).__getitem__, kept))
                following[key] = min(following.get(key, math.inf), total + cost)
        held, partials = [held[p] for p in kept], following
    return {values: partials.get(values, math.inf) for values in tuples(sizes[:n])}


def _relation(table, sizes):
    if table.tuples is not None and table.default >= FORBIDDEN:
        rows = zip(map(tuple, table.tuples.tolist()), table.costs.tolist())
    else:
        rows = zip(tuples(sizes), table.to_array(sizes).ravel().tolist())
    return table.scope, [(row, cost) for row, cost in rows if cost < FORBIDDEN]
