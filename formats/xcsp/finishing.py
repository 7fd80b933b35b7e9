"""Decides whether a file of weighted constraints is read as tables and globals, or stays whole."""

from collections.abc import Callable
from typing import cast

from berge import constraints
from berge.constraints import Constraint
from berge.constraints.scopes import has_simple_operands
from berge.formats.xcsp.context import Context
from berge.lowering import is_whole
from berge.model import Model
from berge.model.expressions import Expr, OperatorCall, addends, leaves_in

# Each of these is a table or a global, if no item joins two variables.
_DIRECT = {
    constraints.Extension,
    constraints.CostTable,
    constraints.LinearForm,
    constraints.Count,
    constraints.Distinct,
    constraints.Occurrences,
    constraints.Permutation,
    constraints.Automaton,
    constraints.Mdd,
    constraints.Word,
}


def finished(context: Context, weighted: bool) -> Model:
    """The model, lowered if it has no whole constraint, or is `weighted` and has only direct ones on small domains."""
    model, limits = context.model, context.work.limits
    whole = cast(list[Constraint], [function for function in model.functions if function.whole])
    sizes = [variable.size for variable in model.variables]
    listable = max(sizes, default=0) <= limits.domain_size and sum(sizes) <= limits.values
    if not is_whole(model) or (weighted and listable and all(map(_is_direct, context.work.each(whole, 3)))):
        return _lowered(context)
    if any(type(constraint) is constraints.CostTable for constraint in whole):
        # Only their lowering shows a tuple with two costs or with none.
        _lowered(context, lambda constraint: not isinstance(constraint, constraints.CostTable))
    return model


def _lowered(context: Context, keep: Callable[[Constraint], bool] | None = None) -> Model:
    from berge.lowering.driver import lower

    return lower(context.model, context.work, keep)


def _is_direct(constraint: Constraint) -> bool:
    if type(constraint) is constraints.Extension and constraint.items == constraint.leaves:
        return True
    inner = constraint.constraint if type(constraint) is constraints.Soft else constraint
    if type(inner) not in _DIRECT:
        return not inner.scope
    if has_simple_operands(inner):
        return True
    calls: list[Expr] = [operand for operand in inner.operands() if isinstance(operand, OperatorCall)]
    if isinstance(inner, constraints.LinearForm):
        calls = [part for operand in calls for _, part in addends(operand)]
    return all(len(leaves_in([part])) <= 1 for part in calls if isinstance(part, OperatorCall))
