"""A network's costs in a form that can be multiplied by a weight, and limited by a constraint."""

from typing import TYPE_CHECKING, cast

import numpy as np

from berge.functions import Function
from berge.model import FORBIDDEN, Model, Table
from berge.model.expressions import Expr, call, total_of
from berge.polling import poll

if TYPE_CHECKING:
    from berge.constraints import Constraint


def with_plain_costs(model: Model) -> tuple[Model, Expr | None]:
    """The network with only tables and hard functions, and an expression for the costs that were left out.

    An expression needs no listed domain. It is kept only where the total stays a linear form.
    New variables follow the network's own, and a solution's cost is the least over them.
    """
    soft = [function for function in model.functions if _is_soft(function)]
    if not soft:
        return _with_relaxed_clauses(model), None
    least, greatest = model.tables.extents()
    stated = [_expression_of(function) for function in soft]
    if None not in stated and (model.tables.arities[least < greatest] <= 1).all():
        plain, expression = model.emptied(), total_of(each for each in stated if each is not None)
    else:
        from berge.decomposition import decompose

        plain, expression = model.emptied(), None
        plain.functions, plain.top = soft, None
        plain = decompose(plain, _is_soft, limits=model.origin.limits).model
    plain.add(model.tables)
    plain.functions += [function for function in model.functions if not _is_soft(function)]
    return plain, expression


def _with_relaxed_clauses(model: Model) -> Model:
    """If soft clauses are the only costs beyond unary ones, each becomes a hard clause with a new, costly literal."""
    tables = model.tables
    least, greatest = tables.extents()
    is_clause = (least < greatest) & (tables.arities > 1)
    relaxed = model.emptied()
    relaxed.functions = list(model.functions)
    relaxed.add(tables.subset(np.flatnonzero(~is_clause)))
    for t in np.flatnonzero(is_clause).tolist():
        poll()
        table = tables[t]
        row = _only_costly_tuple(table, model.sizes_of(table.scope), least[t])
        if row is None:
            return model
        violated = relaxed.add_variable(f"_v{t}", 2)
        relaxed.add(Table.sparse([*table.scope, violated], [[*row, 0]], [FORBIDDEN], 0))
        relaxed.add(Table.dense([violated], [least[t], greatest[t]]))
    return relaxed


def _only_costly_tuple(table: Table, sizes: tuple[int, ...], least: int) -> list[int] | None:
    costly = np.flatnonzero(table.costs > least)
    if len(costly) != 1 or (table.tuples is not None and table.default != least):
        return None
    return list(map(int, np.unravel_index(costly[0], sizes) if table.tuples is None else table.tuples[costly[0]]))


def _is_soft(function: Function) -> bool:
    return not cast("Constraint", function).hard if function.whole else function.extent() != (0, 0)


def _expression_of(function: Function) -> Expr | None:
    if not function.whole:
        return None
    from berge.constraints import Charge, Objective

    if isinstance(function, Charge):
        return call("mul", function.factor, function.expr)
    return function.expression() if isinstance(function, Objective) else None
