"""Costs that reach a network's top on their own, made forbidden."""

from dataclasses import replace

import numpy as np

from berge.functions.base import Function
from berge.functions.counting import Cardinality
from berge.functions.penalty import Penalty
from berge.model import FORBIDDEN, Model, TableBlock
from berge.polling import poll


def hardened_at_top(model: Model) -> Model:
    """The same solutions and costs. Forbidden is each cost that reaches the top when all others are at their least."""
    if model.top is None:
        return model
    slack = max(0, model.top - model.extent()[0])
    if slack >= FORBIDDEN:
        return model.copy()
    hardened = model.emptied()
    hardened.add(_capped(model.tables, slack))
    rows, functions = model.packed_functions()
    if rows is not None:
        hardened.add(replace(rows, penalties=np.where(rows.penalties >= slack, FORBIDDEN, rows.penalties)))
    for function in functions:
        poll()
        penalty = only_penalty(function)
        hardened.add(with_weight(function, FORBIDDEN) if penalty and slack <= penalty.weight < FORBIDDEN else function)
    return hardened


def only_penalty(function: Function) -> Penalty | None:
    """The one penalty that all the costs of a global are multiples of."""
    if function.whole or (isinstance(function, Cardinality) and function.weights is not None):
        return None
    return getattr(function, "penalty", None)


def with_weight(function: Function, weight: int) -> Function:
    """For a function that has an `only_penalty`."""
    return replace(function, penalty=function.penalty._replace(weight=weight))  # type: ignore[call-arg, attr-defined]


def _capped(block: TableBlock, slack: int) -> TableBlock:
    limits = np.zeros(len(block.default), np.int64)
    limits[block.body] = block.extents()[0] + slack
    return replace(
        block,
        costs=np.where(block.costs >= np.repeat(limits, np.diff(block.cost_start)), FORBIDDEN, block.costs),
        default=np.where((block.default >= limits) & (block.sparse != 0), FORBIDDEN, block.default),
    )
