"""What a network holds, in a few numbers."""

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from berge.decomposition import is_berge_acyclic
from berge.model.model import Model


class Facts(NamedTuple):
    """Numbers are in the file's units. The fields are the keys of `info --json`."""

    name: str
    sense: str
    precision: int
    must_beat: int | Decimal | float | None
    variables: int
    hidden_variables: int
    smallest_domain: int
    largest_domain: int
    tables: int
    tables_by_arity: dict[str, int]
    stored_costs: int
    globals: int
    globals_by_kind: dict[str, int]
    largest_arity: int
    berge_acyclic: bool


def facts(model: Model) -> Facts:
    sizes = model.sizes()[: model.n_declared].tolist()
    arities, counts = (column.tolist() for column in np.unique(model.tables.arities, return_counts=True))
    return Facts(
        name=model.name,
        sense="maximize" if model.units.maximize else "minimize",
        precision=model.units.precision,
        must_beat=None if model.top is None else model.units.outer(model.top),
        variables=model.n_declared,
        hidden_variables=model.n_hidden,
        smallest_domain=min(sizes, default=0),
        largest_domain=max(sizes, default=0),
        tables=len(model.tables),
        tables_by_arity=dict(zip(map(str, arities), counts)),
        stored_costs=len(model.tables.costs),
        globals=len(model.functions),
        globals_by_kind=dict(Counter(function.kind for function in model.functions).most_common()),
        largest_arity=max([0, *arities, *(len(function.scope) for function in model.functions)]),
        berge_acyclic=is_berge_acyclic(model),
    )
