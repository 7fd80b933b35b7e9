"""Simpler networks with the same solutions. A top ties all the functions together, so it goes wherever it can."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from berge.model import FORBIDDEN, Model, Table
from berge.polling import poll
from berge.solver.graph.scopes import renumbered_tables

if TYPE_CHECKING:
    from berge.functions import Function


def simplified(model: Model, counting: bool) -> Model:
    """With the same costs or, when `counting`, any. There is a top only if the greatest costs add up to it."""
    if model.top is not None:
        model = _tightened(model, model.top)
    return _hardened(model) if counting and model.top is None else model


def without_top(model: Model) -> Model:
    free = model.copy()
    free.top = None
    return free


def _tightened(model: Model, top: int) -> Model:
    least, greatest = model.extent()
    if greatest < top:
        return without_top(model)
    if top <= least:
        empty = without_top(model.emptied())
        empty.add(Table.dense((), [FORBIDDEN]))
        return empty
    from berge.functions.hardening import hardened_at_top

    tight = hardened_at_top(model)
    return without_top(tight) if tight.extent()[1] < top else tight


def _may_forbid(function: "Function") -> bool:
    from berge.functions import Cardinality
    from berge.functions.hardening import only_penalty

    poll()
    penalty = only_penalty(function)
    return penalty is None or penalty.hard or (isinstance(function, Cardinality) and not function.satisfiable())


def _hardened(model: Model) -> Model:
    """Of the tables, only what they forbid is left."""
    block = model.tables
    forbidden, by_default = block.costs >= FORBIDDEN, (block.default >= FORBIDDEN) & (block.sparse != 0)
    n_forbidden = np.diff(np.concatenate([[0], np.cumsum(forbidden)])[block.cost_start])
    block = replace(block, costs=forbidden * np.int64(FORBIDDEN), default=by_default * np.int64(FORBIDDEN))
    hard = model.emptied()
    hard.functions = list(filter(_may_forbid, model.functions))
    chosen = np.flatnonzero(((n_forbidden > 0) | by_default)[block.body])
    hard.add(renumbered_tables(block, chosen, np.arange(len(model.variables), dtype=np.int32)))
    return hard
