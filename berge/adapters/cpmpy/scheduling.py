"""CPMpy's constraints on tasks. A task that is absent has a height of 0, and any start, length and end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from berge import Expression
from berge.adapters.cpmpy.variables import Operand

if TYPE_CHECKING:
    from berge.adapters.cpmpy.translator import Translator

of = Expression.of


def cumulative(translator: Translator, expr: Any) -> None:
    (*times, demands, capacity), present = _presence(translator, expr)
    starts, lengths = _tasks(translator, times, present)
    heights = [
        _if_present(_not_negative(translator, demand, flag), flag)
        for demand, flag in zip(translator.operands(demands), present)
    ]
    limit = _not_negative(translator, translator.operand(capacity), 1)
    translator.network.add_cumulative(starts, lengths, heights, limit)


def no_overlap(translator: Translator, expr: Any) -> None:
    times, present = _presence(translator, expr)
    starts, lengths = _tasks(translator, times, present)
    if all(map(_is_sure, present)):
        translator.network.add_no_overlap(starts, lengths)
    else:
        translator.network.add_cumulative(starts, lengths, present, 1)


def are_apart(translator: Translator, expr: Any) -> Operand:
    """Of optional tasks. CPMpy's decomposition leaves out that a task that is present has no negative length."""
    times, present = _presence(translator, expr)
    rules = [of("imp", flag, of("ge", length, 0)) for flag, length in zip(present, translator.operands(times[1]))]
    return of("and", translator.decomposed(expr), *rules)


def _presence(translator: Translator, expr: Any) -> tuple[Sequence[Any], list[Operand]]:
    """The other arguments, and whether each task is present."""
    if expr.name.endswith("_optional"):
        return expr.args[:-1], translator.operands(expr.args[-1])
    return expr.args, [1] * len(expr.args[0])


def _tasks(translator: Translator, times: Sequence[Any], present: list[Operand]) -> tuple[list[Operand], list[Operand]]:
    """The starts and the lengths. The ends, if there are any, are tied to them."""
    starts, lengths, *ends = map(translator.operands, times)
    for start, length, end, flag in zip(starts, lengths, ends[0] if ends else (), present):
        _require_if(translator, flag, of("add", start, length) == end)
    return starts, [_not_negative(translator, length, flag) for length, flag in zip(lengths, present)]


def _not_negative(translator: Translator, operand: Operand, flag: Operand) -> Operand:
    """It equals the operand where the flag is 1."""
    if translator.bounds(operand)[0] >= 0:
        return operand
    _require_if(translator, flag, of("ge", operand, 0))
    return of("max", operand, 0)


def _require_if(translator: Translator, flag: Operand, condition: Expression) -> None:
    translator.network.add_constraint(condition if _is_sure(flag) else of("imp", flag, condition))


def _if_present(height: Operand, flag: Operand) -> Operand:
    return height if _is_sure(flag) else of("mul", height, flag)


def _is_sure(flag: Operand) -> bool:
    return isinstance(flag, int) and flag == 1
