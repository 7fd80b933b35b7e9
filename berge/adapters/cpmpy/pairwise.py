"""A model whose objective is a sum over pairs of small variables, as tables of costs.

berge lowers such a sum by itself only beside a few constraints, and not where it looks costs up in an array, as a
quadratic assignment does. As tables, all of these get its methods for pairwise networks.
"""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from cpmpy.expressions.core import Comparison
from cpmpy.expressions.core import Expression as CpmpyExpression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from numpy.typing import NDArray

import berge
from berge.adapters.cpmpy.objective import terms_of
from berge.adapters.cpmpy.variables import Declared

_MOST_VALUES = 128  # of one variable
_MOST_ENTRIES = 5_000_000  # of all the tables
_LARGEST = 2**52  # number in a table

_COMPARISONS = {"==": np.equal, "!=": np.not_equal, "<": np.less, "<=": np.less_equal}
_COMPARISONS |= {">": np.greater, ">=": np.greater_equal}
_UNARY: dict[str, Callable[[Any], Any]] = {"-": operator.neg, "abs": abs, "not": np.logical_not}
# Those of more than two arguments apply from the left. A condition is 0 or 1.
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    **_COMPARISONS,
    **{"sum": operator.add, "sub": operator.sub, "mul": operator.mul, "pow": operator.pow},
    **{"min": np.minimum, "max": np.maximum, "and": np.minimum, "or": np.maximum},
    **{"xor": np.not_equal, "->": np.less_equal},
}


class _Declined(Exception):
    pass


def pairwise_network(
    variables: dict[str, Declared], constraints: Sequence[Any], terms: Sequence[tuple[int, Any]]
) -> berge.Network | None:
    """On the user's variables, by CPMpy's names. None if the model is of another kind."""
    if all(isinstance(part, int | _NumVarImpl) for _, part in terms):
        return None
    if not all(0 <= x.high - x.low < _MOST_VALUES and len(x.digits) == 1 for x in variables.values()):
        return None
    tables = _Tables(variables)
    try:
        if max([tables.add_cost(weight, part) for weight, part in terms]) < 2:
            return None
        for constraint in constraints:
            tables.require(constraint)
    except (_Declined, berge.CostOverflowError, RecursionError):
        return None
    return tables.network


class _Tables:
    def __init__(self, variables: dict[str, Declared]) -> None:
        self.network, self._variables, self._entries = berge.Network(), variables, 0
        for x in variables.values():
            self.network.add_variable(x.digits[0], range(x.low, x.high + 1))

    def add_cost(self, weight: int, part: Any) -> int:
        """Returns the number of its variables."""
        scope, values = self._tabulated(part, weight)
        self.network.add_table([x.digits[0] for x in scope], values)
        return len(scope)

    def require(self, expr: Any) -> None:
        if not isinstance(expr, _NumVarImpl) and expr.name == "alldifferent":
            if not all(isinstance(x, _NumVarImpl) and not isinstance(x, NegBoolView) for x in expr.args):
                raise _Declined
            if len(set(names := [self._variables[x.name].digits[0] for x in expr.args])) < len(names):
                raise _Declined
            self.network.add_all_different(names)
            return
        try:
            scope, values = self._tabulated(expr)
        except _Declined:
            self._add_row(expr)
        else:
            self.network.add_table([x.digits[0] for x in scope], np.where(values, 0, math.inf))

    def _add_row(self, expr: Any) -> None:
        """A comparison of sums whose terms each have one variable at most."""
        if not isinstance(expr, Comparison):
            raise _Declined
        names, rows, bound = [], [], 0
        for weight, part in terms_of(expr.args[0]) + terms_of(expr.args[1], -1):
            scope, values = self._tabulated(part, int(weight))
            if len(scope) > 1:
                raise _Declined
            if scope:
                names.append(scope[0].digits[0])
                rows.append(dict(enumerate(values.tolist(), scope[0].low)))
            else:
                bound -= int(values)
        low = None if "<" in expr.name else bound + (expr.name == ">")
        high = None if ">" in expr.name else bound - (expr.name == "<")
        self.network.add_linear(names, rows, low, high, outside=expr.name == "!=")

    def _tabulated(self, expr: Any, factor: int = 1) -> tuple[list[Declared], NDArray[np.int64]]:
        """The variables of an expression, and a multiple of its values, with an axis for each."""
        axes: list[str] = []
        values = factor * self._values(expr, axes)
        scope = [self._variables[name] for name in axes]
        self._entries += values.size
        if self._entries > _MOST_ENTRIES or max(map(abs, values.flat)) > _LARGEST:
            raise _Declined
        return scope, values.astype(np.int64).reshape([x.high - x.low + 1 for x in scope])

    def _values(self, expr: Any, axes: list[str]) -> Any:
        """An array of Python's integers, which never overflow. A variable that is new gets the next of two axes."""
        if isinstance(expr, NegBoolView):
            return 1 - self._values(expr._bv, axes)
        if isinstance(expr, _NumVarImpl):
            axes += [] if expr.name in axes else [expr.name]
            if len(axes) > 2:
                raise _Declined
            x = self._variables[expr.name]
            return np.array(range(x.low, x.high + 1), object).reshape((-1, 1) if expr.name == axes[0] else (1, -1))
        if not isinstance(expr, CpmpyExpression) or expr.name == "boolval":
            return np.array([[int(expr)]], object)
        return np.atleast_2d(self._applied(expr.name, expr.args, axes)).astype(object)

    def _applied(self, name: str, args: Sequence[Any], axes: list[str]) -> Any:
        if name == "wsum":
            return sum(int(weight) * self._values(item, axes) for weight, item in zip(*args))
        if name in ("element", "nd_element"):
            array, indices = np.asarray(args[0]), [self._values(index, axes) for index in args[1:]]
            if array.dtype.kind != "i" or not all(0 <= k.min() <= k.max() < n for k, n in zip(indices, array.shape)):
                raise _Declined
            return array[tuple(index.astype(np.int64) for index in indices)]
        if name in _UNARY:
            return _UNARY[name](self._values(args[0], axes))
        if name not in _BINARY:
            raise _Declined
        return functools.reduce(_BINARY[name], [self._values(arg, axes) for arg in args])
