"""The operators and globals that may be within an expression. CPMpy decomposes the others there.

Its decompositions of circuits, inverses, automata and optional tasks fail on some arguments, so those are here too.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from berge import Expression
from berge.adapters.cpmpy import listed, positions, scheduling
from berge.adapters.cpmpy.variables import Operand

if TYPE_CHECKING:
    from berge.adapters.cpmpy.translator import Translator

of = Expression.of

# CPMpy's name of each operator that berge has as it is.
_SAME = {
    **{"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"},
    **{"sum": "add", "-": "neg", "->": "imp"},
    **{name: name for name in ("sub", "mul", "abs", "min", "max", "and", "or", "xor", "not")},
}


def _same(translator: Translator, expr: Any) -> Operand:
    return of(_SAME[expr.name], *translator.operands(expr.args))


def _weighted_sum(translator: Translator, expr: Any) -> Operand:
    weights, items = map(translator.operands, expr.args)
    return of("add", *(of("mul", weight, item) for weight, item in zip(weights, items)))


def _division(translator: Translator, expr: Any) -> Operand:
    """The quotient or the remainder. Both CPMpy and berge round towards zero."""
    dividend, divisor = translator.operands(expr.args)
    low, high = translator.bounds(divisor)
    if low <= 0 <= high and not translator.guard(of("ne", divisor, 0)):
        divisor = of("max", divisor, 1) if low == 0 else of("add", divisor, of("eq", divisor, 0))
    return of(expr.name, dividend, divisor)


def _power(translator: Translator, expr: Any) -> Operand:
    return of("pow", *translator.operands(expr.args))


def _if_then_else(translator: Translator, expr: Any) -> Operand:
    condition, then, otherwise = translator.operands(expr.args)
    return of("imp", condition, then) & of("or", condition, otherwise)


def _all_different(translator: Translator, expr: Any) -> Operand:
    return of("ne", *translator.operands(expr.args)) if expr.args else 1


def _all_equal(translator: Translator, expr: Any) -> Operand:
    return of("eq", *translator.operands(expr.args)) if expr.args else 1


def _in_domain(translator: Translator, expr: Any) -> Operand:
    return of("in", translator.operand(expr.args[0]), *translator.operands(expr.args[1]))


def _count(translator: Translator, expr: Any) -> Operand:
    value = translator.operand(expr.args[1])
    return of("add", *(of("eq", item, value) for item in translator.operands(expr.args[0])))


def _among(translator: Translator, expr: Any) -> Operand:
    items, values = map(translator.operands, expr.args)
    return of("add", *(of("in", item, *values) for item in items))


def _n_values(translator: Translator, expr: Any) -> Operand:
    given, *others = expr.args if expr.name == "nvalue_except" else (expr.args,)
    items, excepted = translator.operands(given), translator.integers(others)

    def define() -> Operand:
        count = translator.auxiliary(0 if excepted else 1, len(items))
        translator.network.add_n_values(items, count, excepted=excepted)
        return count

    return translator.result((expr.name, *excepted), items, define) if items else 0


FUNCTIONS: dict[str, Callable[[Translator, Any], Operand]] = {
    **dict.fromkeys(_SAME, _same),
    "boolval": lambda _, expr: int(expr.args[0]),
    "wsum": _weighted_sum,
    "div": _division,
    "mod": _division,
    "pow": _power,
    "ite": _if_then_else,
    "alldifferent": _all_different,
    "allequal": _all_equal,
    "indomain": _in_domain,
    "count": _count,
    "among": _among,
    "element": positions.element,
    "nd_element": positions.element,
    "circuit": positions.is_circuit,
    "inverse": positions.is_inverse,
    "regular": listed.is_accepted,
    "mdd": listed.is_accepted,
    "no_overlap_optional": scheduling.are_apart,
    "nvalue": _n_values,
    "nvalue_except": _n_values,
}
