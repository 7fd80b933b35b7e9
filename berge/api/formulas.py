"""Adding constraints and costs that are given as expressions."""

import math

from berge.api import checks
from berge.api.checks import Number
from berge.api.conditions import constraints_for
from berge.api.expressions import Operand
from berge.api.operands import Operands
from berge.constraints import Intension
from berge.errors import ModelError
from berge.model import FORBIDDEN
from berge.model.costs import small
from berge.model.expressions import Expr, addends, bounds, call, is_partial


class Formulas(Operands):
    def add_constraint(self, condition: Operand, *, weight: Number = math.inf, name: str = "") -> None:
        """The condition holds, which is to say that it is not 0; or else the weight is paid.

        A zero divisor anywhere in it forbids the assignment.
        """
        expr = self._term("the condition", condition)
        if (cost := checks.weight(self._model.units, weight)) < FORBIDDEN:
            self._post_multiple(cost, call("not", expr), name)
            return
        for constraint in constraints_for(expr):
            self._post(constraint, name)

    def add_cost(self, expression: Operand, coefficient: Number = 1, *, name: str = "") -> None:
        """Add the expression's value times the coefficient, a cost. A zero divisor in it forbids the assignment."""
        expr = self._term("the expression", expression)
        if (cost := checks.cost(self._model.units, coefficient)) == FORBIDDEN:
            raise ModelError("a coefficient must be finite")
        self._post_multiple(cost, expr, name)

    def bounds(self, expression: Operand) -> tuple[int, int]:
        """Two integers between which every value of the expression lies. Only the domains are looked at."""
        return bounds(self._term("the expression", expression))

    def _term(self, what: str, given: object) -> Expr:
        return self._operand(what, int(given) if isinstance(given, bool) else given)

    def _post_multiple(self, cost: int, expr: Expr, name: str) -> None:
        terms = [(small(factor), part) for factor, part in addends(expr, cost)]
        self._post_cost(terms, name)
        for factor, part in terms:
            if not factor and is_partial(part):  # it costs nothing, but must still be defined
                self._post(Intension(call("eq", part, part)), name)
