"""Simpler networks with the same solutions. A top ties all the functions together, so it goes wherever it can."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from berge.model import FORBIDDEN, Model, Table
from berge.model.table_lookup import extents
from berge.polling import poll
from berge.solver.graph.scopes import renumbered_tables

if TYPE_CHECKING:
    from berge.functions import Function, Penalty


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
    """Forbid each cost that reaches the top on its own, when all other functions are at their least."""
    least, greatest = model.extent()
    if greatest < top:
        return without_top(model)
    tight, slack = model.emptied(), top - least
    if slack <= 0:
        tight.add(Table.dense((), [FORBIDDEN]))
        return without_top(tight)
    block, room = model.tables, min(slack, 2 * FORBIDDEN - 1)
    floors = extents(block, FORBIDDEN)[0]
    costs = np.where(block.costs - np.repeat(floors, np.diff(block.cost_start)) < room, block.costs, FORBIDDEN)
    default = np.where((block.default - floors < room) | (block.sparse == 0), block.default, FORBIDDEN)
    tight.add(replace(block, costs=costs, default=default))
    tight.functions = [_made_hard(function, slack) for function in model.functions]
    return without_top(tight) if tight.extent()[1] < top else tight


def _only_penalty(function: "Function") -> "Penalty | None":
    """That of a function which costs 0, or else the penalty's weight at least."""
    from berge.functions import Cardinality

    poll()
    has_weights = isinstance(function, Cardinality) and function.weights is not None
    return None if has_weights else getattr(function, "penalty", None)


def _made_hard(function: "Function", slack: int) -> "Function":
    penalty = _only_penalty(function)
    if penalty is None or not slack <= penalty.weight < FORBIDDEN:
        return function
    return replace(function, penalty=penalty._replace(weight=FORBIDDEN))  # type: ignore[call-arg]


def _may_forbid(function: "Function") -> bool:
    from berge.functions import Cardinality

    penalty = _only_penalty(function)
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
