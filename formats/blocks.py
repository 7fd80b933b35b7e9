"""Table blocks of the two shapes that the neighbouring formats have."""

import os
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from berge.formats.source import Source
from berge.model import Model, TableBlock, Units, Variable, assignments

_BATCH = 4096  # variables between two reports


def dense_block(scope_start: ArrayLike, scopes: ArrayLike, cost_start: ArrayLike, costs: ArrayLike) -> TableBlock:
    return _block(scope_start, scopes, cost_start, costs, False, np.zeros(np.size(scope_start), np.int64), [])


def one_row_block(scope_start: ArrayLike, scopes: ArrayLike, values: ArrayLike, costs: ArrayLike) -> TableBlock:
    """Each table charges for one tuple, which `values` holds as `scopes` holds its variables."""
    return _block(scope_start, scopes, np.arange(np.size(scope_start)), costs, True, scope_start, values)


def _block(
    scope_start: ArrayLike,
    scopes: ArrayLike,
    cost_start: ArrayLike,
    costs: ArrayLike,
    sparse: bool,
    tuple_start: ArrayLike,
    tuples: ArrayLike,
) -> TableBlock:
    count = np.size(scope_start) - 1
    return TableBlock(
        scope_start=np.ascontiguousarray(scope_start, np.int64),
        scopes=np.ascontiguousarray(scopes, np.int32),
        body=np.arange(count, dtype=np.int32),
        cost_start=np.ascontiguousarray(cost_start, np.int64),
        costs=np.ascontiguousarray(costs, np.int64),
        sparse=np.full(count, sparse, np.uint8),
        default=np.zeros(count, np.int64),
        tuple_start=np.ascontiguousarray(tuple_start, np.int64),
        tuples=np.ascontiguousarray(tuples, np.int32),
    )


def model_of(source: Source, variables: list[Variable], units: Units | None = None) -> Model:
    """A network without functions, named after its file."""
    model = Model("" if source.path.startswith("<") else os.path.basename(source.path).partition(".")[0], units)
    model.variables = variables
    return model


def booleans(count: int, labels: tuple[int, int] | None = None, source: Source | None = None) -> list[Variable]:
    """x1, x2...: these formats count from 1. `source` gets reports meanwhile."""
    variables: list[Variable] = []
    firsts = range(1, count + 1, _BATCH)
    for first in source.paced(firsts, 1) if source else firsts:
        variables += named_booleans(assignments.numbered("x", first, min(first + _BATCH, count + 1)), labels)
    return variables


def named_booleans(names: Iterable[str], labels: tuple[int, int] | None = None) -> list[Variable]:
    return assignments.booleans(Variable, names, labels)
