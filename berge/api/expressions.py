"""The expressions that users build. They name their variables, so they belong to no network."""

from numbers import Integral
from typing import Any, NoReturn, TypeAlias, Union

import numpy as np

from berge.api import checks
from berge.errors import ModelError
from berge.model import Value, Variable

Operand: TypeAlias = Union[str, int, Variable, "Expression"]  # an integer is a constant, never a place

# The least and the greatest number of operands; None is any number.
_ARITIES: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(["neg", "abs", "not"], (1, 1)),
    **dict.fromkeys(["sub", "div", "mod", "pow", "lt", "le", "ge", "gt", "imp"], (2, 2)),
    **dict.fromkeys(["add", "mul", "and", "or", "xor"], (0, None)),
    **dict.fromkeys(["min", "max", "eq", "ne", "in"], (1, None)),
    "if": (3, 3),
}
# Operators that `Expression.of` does not offer.
ITSELF, TAKES, FLOOR_DIV, FLOOR_MOD = "itself", "takes", "//", "%"


class Expression:
    """An integer that depends on variables. A condition is 1 where it holds and 0 elsewhere.

    `Expression(name)` is a variable, and `Expression(name, value)` the condition that it takes a value. Python's
    arithmetic and comparisons combine expressions, names and integers; `&`, `|`, `^` and `~` combine conditions.
    """

    __slots__ = ("_args", "_op", "_size")
    __array_ufunc__ = None  # a NumPy integer on the left leaves the operator to this class
    __hash__ = None  # type: ignore[assignment]

    _op: str
    _args: tuple[Any, ...]
    _size: int  # the number of its parts, where a shared part counts each time

    def __init__(self, operand: Operand, value: Value | None = None) -> None:
        inner = _checked(operand)
        if value is None:
            self._op, self._args, self._size = ITSELF, (inner,), _size_of(inner)
        elif isinstance(inner, str):
            self._op, self._args, self._size = TAKES, (inner, checks.symbol("a value", value)), 1
        else:
            raise ModelError(f"only a variable can take a value, not {checks.shown(operand)}")

    @staticmethod
    def of(operator: str, *operands: Operand) -> "Expression":
        """An operator by its name in XCSP3, such as `min`, `if` or `in`. Here `div` and `mod` round towards zero."""
        least, most = _ARITIES[checks.choice("the operator", operator, _ARITIES)]
        if len(operands) < least or (most is not None and len(operands) > most):
            wanted = f"{'at least ' * (most is None)}{least} operand{'s' * (least > 1)}"
            raise ModelError(f"{operator} takes {wanted}, not {len(operands)}")
        return _applied(operator, *operands)

    def __repr__(self) -> str:
        return f"<berge.Expression {_text(self, 3)}>"

    def __bool__(self) -> NoReturn:
        raise ModelError(
            "an expression has no truth value: use &, | and ~ for and, or and not, with brackets around each "
            "comparison, and Expression.of for min, max and in"
        )

    def __add__(self, other: Operand) -> "Expression":
        return _applied("add", self, other)

    def __radd__(self, other: Operand) -> "Expression":
        return _applied("add", other, self)

    def __sub__(self, other: Operand) -> "Expression":
        return _applied("add", self, _applied("neg", other))  # so that a long chain is one sum

    def __rsub__(self, other: Operand) -> "Expression":
        return _applied("add", other, -self)

    def __mul__(self, other: Operand) -> "Expression":
        return _applied("mul", self, other)

    def __rmul__(self, other: Operand) -> "Expression":
        return _applied("mul", other, self)

    def __floordiv__(self, other: Operand) -> "Expression":
        return _applied(FLOOR_DIV, self, other)

    def __rfloordiv__(self, other: Operand) -> "Expression":
        return _applied(FLOOR_DIV, other, self)

    def __mod__(self, other: Operand) -> "Expression":
        return _applied(FLOOR_MOD, self, other)

    def __rmod__(self, other: Operand) -> "Expression":
        return _applied(FLOOR_MOD, other, self)

    def __pow__(self, other: Operand) -> "Expression":
        return _applied("pow", self, other)

    def __rpow__(self, other: Operand) -> "Expression":
        return _applied("pow", other, self)

    def __neg__(self) -> "Expression":
        return _applied("neg", self)

    def __abs__(self) -> "Expression":
        return _applied("abs", self)

    def __eq__(self, other: Operand) -> "Expression":  # type: ignore[override]
        return _applied("eq", self, other)

    def __ne__(self, other: Operand) -> "Expression":  # type: ignore[override]
        return _applied("ne", self, other)

    def __lt__(self, other: Operand) -> "Expression":
        return _applied("lt", self, other)

    def __le__(self, other: Operand) -> "Expression":
        return _applied("le", self, other)

    def __gt__(self, other: Operand) -> "Expression":
        return _applied("gt", self, other)

    def __ge__(self, other: Operand) -> "Expression":
        return _applied("ge", self, other)

    def __and__(self, other: Operand) -> "Expression":
        return _applied("and", self, other)

    def __or__(self, other: Operand) -> "Expression":
        return _applied("or", self, other)

    def __xor__(self, other: Operand) -> "Expression":
        return _applied("xor", self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Expression":
        return _applied("not", self)


def _applied(op: str, *operands: object) -> Expression:
    made = Expression.__new__(Expression)
    made._op, made._args = op, tuple(map(_checked, operands))
    made._size = 1 + sum(map(_size_of, made._args))
    return made


def _checked(operand: object) -> "str | int | Expression":
    if isinstance(operand, Expression):
        return operand._args[0] if operand._op == ITSELF else operand
    if isinstance(operand, str):
        return operand
    if isinstance(operand, int | np.bool_ | Integral):
        return int(operand)
    if isinstance(operand, Variable):
        return operand.name
    raise ModelError(f"an operand must be an integer, a variable or an expression, not {checks.shown(operand)}")


def _size_of(operand: object) -> int:
    return operand._size if isinstance(operand, Expression) else 1


def _text(operand: object, levels: int) -> str:
    """The first levels, and the first operands of each."""
    if not isinstance(operand, Expression):
        return str(operand)
    if operand._op == ITSELF:
        return _text(operand._args[0], levels)
    shown = [_text(arg, levels - 1) for arg in operand._args[: 6 * bool(levels)]]
    return f"{operand._op}({', '.join(shown + ['...'] * (len(shown) < len(operand._args)))})"
