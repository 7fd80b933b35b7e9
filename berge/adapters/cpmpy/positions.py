"""The globals in which values are positions in a list: element, circuit and inverse."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from berge import Expression
from berge.adapters.cpmpy.variables import Operand

if TYPE_CHECKING:
    from berge.adapters.cpmpy.translator import Translator

of = Expression.of


def element(translator: Translator, expr: Any, result: Operand | None = None) -> Operand:
    """The item of a list, or of an array with any number of axes. It is `result`, or else a variable of its own."""
    array, *indices = expr.args
    shape = getattr(array, "shape", (len(array),))
    return _item_at(translator, translator.operands(array), shape, translator.operands(indices), result)


def circuit(translator: Translator, expr: Any) -> None:
    successors = translator.operands(expr.args)
    if any(high < 0 or low >= len(successors) for low, high in map(translator.bounds, successors)):
        translator.network.add_constraint(0)
    else:  # as expressions, since a variable may come twice
        translator.network.add_circuit(map(Expression, successors))


def is_circuit(translator: Translator, expr: Any) -> Operand:
    """The walk from node 0 is first back there after a step for each node."""
    successors = translator.operands(expr.args)
    walk = successors[:1]
    while len(walk) < len(successors):
        walk.append(_item_at(translator, successors, (len(successors),), walk[-1:]))
    return of("and", of("ne", *successors), *(of("ne", node, 0) for node in walk[:-1]), of("eq", walk[-1], 0))


def inverse(translator: Translator, expr: Any) -> None:
    if len(expr.args[0]):
        translator.network.add_inverse(*map(translator.operands, expr.args))


def is_inverse(translator: Translator, expr: Any) -> Operand:
    first, second = map(translator.operands, expr.args)
    return of("and", *(of("eq", _item_at(translator, second, (len(second),), [j]), i) for i, j in enumerate(first)))


def _item_at(
    translator: Translator,
    items: list[Operand],
    shape: tuple[int, ...],
    indices: list[Operand],
    result: Operand | None = None,
) -> Operand:
    *leading, column = [_position(translator, index, length) for index, length in zip(indices, shape)]

    def define() -> Operand:
        variable = _one_of(translator, items) if result is None else result
        if leading:  # the axes before the last are the rows of a matrix
            row = of("add", *(of("mul", math.prod(shape[k + 1 : -1]), index) for k, index in enumerate(leading)))
            rows = [items[first : first + shape[-1]] for first in range(0, len(items), shape[-1])]
            translator.network.add_element(rows, (row if leading[1:] else leading[0], column), variable)
        else:
            translator.network.add_element(items, column, variable)
        return variable

    return translator.result(shape, [*items, *indices], define) if result is None else define()


def _position(translator: Translator, index: Operand, length: int) -> Operand:
    """It equals the index wherever that is within the list."""
    low, high = translator.bounds(index)
    if low >= 0 and high < length:
        return index
    if translator.guard(of("ge", index, 0) & of("lt", index, length)) and low < length and high >= 0:
        return index
    return of("min", of("max", index, 0), length - 1)


def _one_of(translator: Translator, items: list[Operand]) -> Operand:
    if len(numbers := [item for item in items if isinstance(item, int)]) == len(items):
        return translator.auxiliary_among(numbers)
    lows, highs = zip(*map(translator.bounds, items))
    return translator.auxiliary(min(lows), max(highs))
