"""A user's expression as one of the model, on the variables of one network."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from berge.api.expressions import FLOOR_DIV, FLOOR_MOD, ITSELF, TAKES, Expression
from berge.errors import LimitError
from berge.limits import DEFAULT_LIMITS
from berge.model import Value
from berge.model.costs import small
from berge.model.domains import ends_of
from berge.model.expressions import LOGICAL, Expr, Leaf, OperatorCall, operate, operator_bounds

_MOST_PARTS = 10_000_000  # lowering walks a shared part each time it is used
_CHAINED = frozenset({"add", "and", "or", "xor", "min", "max"})  # within itself, such an operator is no deeper


class Bounded(NamedTuple):
    expr: Expr
    low: int
    high: int
    depth: int = 0


class Resolver:
    """`number` gives a variable of integers, and `takes` the condition that any variable has a value."""

    def __init__(self, number: Callable[[str], Leaf], takes: Callable[[str, Value], Expr]) -> None:
        self._number, self._takes = number, takes
        self._known: dict[str | int, Bounded] = {}  # by name, or by the identity of an expression

    def resolve(self, expression: Expression) -> Bounded:
        if expression._size > _MOST_PARTS:
            raise LimitError(f"an expression has over {_MOST_PARTS:,} parts; give a variable to those that it repeats")
        return self._operand(expression, 0)

    def _operand(self, operand: str | int | Expression, depth: int) -> Bounded:
        if isinstance(operand, int):
            return _constant(operand)
        key = operand if isinstance(operand, str) else id(operand)
        if key not in self._known:
            if isinstance(operand, str):
                leaf = self._number(operand)
                self._known[key] = Bounded(leaf, *ends_of(leaf.numbers))
            else:
                self._known[key] = self._expression(operand, _shallow(depth))
        return self._known[key]

    def _expression(self, expression: Expression, depth: int) -> Bounded:
        op = expression._op
        if op == TAKES:
            return Bounded(self._takes(*expression._args), 0, 1, 1)
        args = [self._operand(arg, depth + 1) for arg in _chained(expression)]
        if op == ITSELF:
            return args[0]
        if op in (FLOOR_DIV, FLOOR_MOD):
            return _floored(op, *args)
        if op == "pow" and args[1].expr == 2:
            return _call("sqr", args[0])
        if op in ("eq", "ne") and len(args) == 1:  # true wherever the operand is defined
            return _call("eq", args[0], args[0])
        return _call(op, *args)


def _chained(expression: Expression) -> Sequence[str | int | Expression]:
    """The operands, with those of the same operator in their place: Python builds a sum one term at a time."""
    if expression._op not in _CHAINED:
        return expression._args
    found, pending = [], list(expression._args[::-1])
    while pending:
        arg = pending.pop()
        if isinstance(arg, Expression) and arg._op == expression._op:
            pending += arg._args[::-1]
        else:
            found.append(arg)
    return found


def _constant(number: int) -> Bounded:
    return Bounded(small(number), number, number)


def _call(op: str, *args: Bounded) -> Bounded:
    exprs, lows, highs, depths = zip(*args) if args else ((), (), (), ())
    if exprs == lows and op not in ("div", "mod", "pow"):  # all are constants, and the result is defined
        return _constant(operate(op, lows))
    low, high = (0, 1) if op in LOGICAL else map(small, operator_bounds(op, list(zip(lows, highs))))
    return Bounded(OperatorCall(op, exprs), low, high, _shallow(1 + max(depths)))


def _floored(op: str, a: Bounded, b: Bounded) -> Bounded:
    """Python's quotient or remainder, from those that round towards zero."""
    rest = _call("mod", a, b)
    plain = rest if op == FLOOR_MOD else _call("div", a, b)
    if min(a.low, b.low) >= 0 or max(a.high, b.high) <= 0:
        return plain
    zero = _constant(0)
    rounded_up = _call("and", _call("ne", rest, zero), _call("xor", _call("lt", rest, zero), _call("lt", b, zero)))
    if op == FLOOR_DIV:
        return _call("sub", plain, rounded_up)
    return _call("add", rest, _call("if", rounded_up, b, zero))


def _shallow(depth: int) -> int:
    if depth > DEFAULT_LIMITS.nesting:
        raise LimitError(f"an expression is nested over {DEFAULT_LIMITS.nesting} deep; give a variable to a part of it")
    return depth
