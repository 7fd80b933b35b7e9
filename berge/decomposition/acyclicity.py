"""A hypergraph is Berge-acyclic when its incidence graph, of variables and functions, is a forest."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from berge.model import Model


def is_berge_acyclic(model: Model) -> bool:
    """Whether no two variables are joined by two different paths of functions, tables and globals alike."""
    tables = model.tables
    wide = np.flatnonzero(tables.arities > 1)
    if len(wide) >= max(1, len(model.variables)):  # more joins than a forest has
        return False
    scopes, starts = tables.scopes.tolist(), tables.scope_start.tolist()
    table_scopes = (scopes[starts[t] : starts[t + 1]] for t in wide.tolist())
    return is_forest(chain(table_scopes, (function.scope for function in model.functions)))


def is_forest(scopes: Iterable[Sequence[int]]) -> bool:
    parent: dict[int, int] = {}

    def root(x: int) -> int:
        while x in parent:
            parent[x] = parent.get(parent[x], parent[x])
            x = parent[x]
        return x

    for scope in scopes:
        roots = {root(x) for x in scope}
        if len(roots) < len(scope):
            return False
        parent.update(dict.fromkeys(roots, roots.pop()) if roots else {})
    return True
