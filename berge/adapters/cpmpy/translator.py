"""CPMpy's expressions as berge's.

CPMpy has relational semantics: a zero divisor or an index outside its list makes the nearest Boolean expression false,
where berge forbids the assignment. So a partial function becomes a total one and a guard, which says that it is
defined. Only where that Boolean expression must hold anyway is the function left partial.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import cpmpy
import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression as CpmpyExpression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from berge import Expression
from berge.adapters.cpmpy.functions import FUNCTIONS
from berge.adapters.cpmpy.variables import Operand, Variables

_DEEPEST = 30  # levels of an expression, past which a part gets a variable


class Term(NamedTuple):
    source: Any  # kept so that no other expression gets its identity
    operand: Operand
    guards: list[Expression]
    depth: int


@dataclass
class Context:
    """What has been met in the operands of one expression."""

    is_required: bool  # whether they must all be defined
    level: int = 0  # the number of contexts around it
    guards: list[Expression] = field(default_factory=list)
    depth: int = 0  # of its deepest operand


class Translator(Variables, ABC):
    def __init__(self) -> None:
        super().__init__()
        self._terms: dict[int, Term] = {}  # by the identity of CPMpy's expression
        self._results: dict[Hashable, tuple[Operand, list[Operand]]] = {}
        self._context = Context(True)

    @abstractmethod
    def require(self, constraints: Any) -> None:
        """Add constraints of CPMpy's, in lists of any depth."""

    def operand(self, expr: Any) -> Operand:
        if isinstance(expr, _NumVarImpl):
            return ~Expression(self.operand(expr._bv)) if isinstance(expr, NegBoolView) else self.declare(expr).operand
        if not isinstance(expr, CpmpyExpression):
            return integer(expr)
        term = self._terms.get(id(expr))
        if term is None:
            term = self._terms[id(expr)] = self._term(expr)
        for guard in term.guards:
            self.guard(guard)
        self._context.depth = max(self._context.depth, term.depth)
        return term.operand

    def operands(self, exprs: Iterable[Any]) -> list[Operand]:
        return list(map(self.operand, exprs.ravel().tolist() if isinstance(exprs, np.ndarray) else exprs))

    def integers(self, constants: Iterable[Any]) -> list[int]:
        return list(map(integer, constants))

    def guard(self, condition: Expression) -> bool:
        """The expression at hand is defined only where the condition holds. True if it now holds everywhere."""
        if self._context.is_required:
            self.network.add_constraint(condition)
        else:
            self._context.guards.append(condition)
        return self._context.is_required

    def result(self, name: Hashable, args: list[Operand], define: Callable[[], Operand]) -> Operand:
        """The variable that stands for a function, which is defined only once for the same arguments."""
        key = name, *[(id(arg),) if isinstance(arg, Expression) else arg for arg in args]
        if key not in self._results:
            self._results[key] = define(), args
        return self._results[key][0]

    def translated(self, expr: Any) -> Operand:
        """Without its guards, which are left to the context."""
        function = FUNCTIONS.get(expr.name)
        return self.decomposed(expr) if function is None else function(self, expr)

    def decomposed(self, expr: Any) -> Operand:
        if not hasattr(expr, "decompose"):
            raise NotSupportedError(f"berge does not support {expr} within an expression")
        value, definitions = self.on_total_arguments(expr).decompose()
        self.require(definitions)
        return Expression.of("and", *self.operands(flat(value))) if expr.is_bool() else self.operand(value)

    @contextmanager
    def context(self, is_required: bool) -> Iterator[Context]:
        outer, self._context = self._context, Context(is_required, self._context.level + 1)
        try:
            yield self._context
        finally:
            self._context = outer

    def _term(self, expr: Any) -> Term:
        if self._context.level == _DEEPEST:  # from the inside out, to stay within Python's stack
            with self.context(is_required=False):
                self.operands(_parts_of(expr)[:0:-1])
        with self.context(self._context.is_required and not expr.is_bool()) as context:
            operand, guards = self.translated(expr), context.guards
        if guards and expr.is_bool():
            operand, guards = Expression.of("and", *guards, operand), []
        if context.depth >= _DEEPEST:
            return Term(expr, self.named(operand), guards, 0)
        return Term(expr, operand, guards, context.depth + 1)

    def on_total_arguments(self, expr: Any) -> Any:
        """A decomposition's definitions hold everywhere, so they must not mention a partial function."""
        args = self._total(expr.args)
        if args is not expr.args:
            expr = copy.copy(expr)
            expr.update_args(args)
        return expr

    def _total(self, arg: Any) -> Any:
        """The argument itself, unless something in it needs a guard. That part is replaced by a variable."""
        if isinstance(arg, np.ndarray) and arg.dtype == object:
            listed = arg.tolist()
            return arg if (total := self._total(listed)) is listed else cpmpy.cpm_array(total)
        if isinstance(arg, list | tuple):
            items = [self._total(item) for item in arg]
            return arg if all(new is old for new, old in zip(items, arg)) else items
        if not isinstance(arg, CpmpyExpression) or isinstance(arg, _NumVarImpl) or arg.is_bool():
            return arg
        operand = self.operand(arg)
        if not self._terms[id(arg)].guards:
            return arg
        variable = cpmpy.intvar(*self.bounds(operand))
        self.network.add_constraint(Expression(self.operand(variable)) == operand)
        return variable


def _parts_of(expr: Any) -> list[Any]:
    """The expression and those within it, each before its own parts."""
    parts = [expr]
    for part in parts:  # the list grows as it is read
        parts += [arg for arg in flat(part.args) if isinstance(arg, CpmpyExpression) and arg.has_subexpr()]
    return parts


def flat(nested: Any) -> list[Any]:
    """The items of lists and arrays of any depth."""
    if isinstance(nested, np.ndarray):
        nested = nested.ravel().tolist()
    return [item for part in nested for item in flat(part)] if isinstance(nested, list | tuple) else [nested]


def integer(constant: Any) -> int:
    if isinstance(constant, int | np.integer | np.bool_):
        return int(constant)
    if isinstance(constant, float | np.floating) and float(constant).is_integer():
        return int(constant)
    raise NotSupportedError(f"berge takes only integers in constraints, not {constant!r}")
