"""Variables, constants and expressions as the operands of whole constraints, which list no domain."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral

from berge.api import checks
from berge.api.base import Variables
from berge.api.expressions import Expression
from berge.api.resolving import Resolver
from berge.constraints import Intension, LinearForm, Objective
from berge.errors import CostOverflowError, ModelError
from berge.functions import Penalty, Target
from berge.model import FORBIDDEN, Variable
from berge.model.costs import small
from berge.model.domains import Ranges, ends_of
from berge.model.expressions import Condition, Expr, Leaf, bounds, call, total_of


class Operands(Variables):
    @cached_property
    def _leaves(self) -> dict[tuple[int, str], Leaf]:
        """By place and name, since a new variable may move others."""
        return {}

    def _leaf(self, x: int) -> Leaf:
        """A variable of integers. Constraints share it, so that the solver looks into it once."""
        if (key := (x, self._model.variables[x].name)) not in self._leaves:
            numbers = self._integers(x)
            for end in ends_of(numbers):
                small(end)
            self._leaves[key] = Leaf(x, numbers)
        return self._leaves[key]

    def _operand(self, what: str, given: object, least: int | None = None) -> Expr:
        """A constant, a variable or an expression, never below `least`."""
        if isinstance(given, Expression):
            return self._resolved(what, given, least)
        if isinstance(given, Integral):
            return small(checks.integer(what, given, least))
        if not isinstance(given, str | Variable):
            raise ModelError(f"{what} must be an integer, a variable or an expression, not {checks.shown(given)}")
        leaf = self._leaf(x := self._place(given))
        if least is not None and (low := bounds(leaf)[0]) < least:
            raise ModelError(f"{what} must be at least {least}, but {self._model.variables[x].name!r} may be {low}")
        return leaf

    def _resolved(self, what: str, given: Expression, least: int | None) -> Expr:
        compared: dict[int, Leaf] = {}
        expr, low, _, _ = Resolver(
            lambda name: self._leaf(self._place(name)),
            lambda name, value: self._has_value(self._place(name), value, compared),
        ).resolve(given)
        if least is not None and low < least:
            raise ModelError(f"{what} must be at least {least}, but {given!r} may be {low}")
        return expr

    def _has_value(self, x: int, value: object, leaves: dict[int, Leaf]) -> Expr:
        """1 where a variable, of integers or not, takes one of its values."""
        variable = self._model.variables[x]
        index = variable.index_of(checks.symbol("a value", value))
        if x not in leaves:
            numeric = all(isinstance(each, int) and abs(each) < FORBIDDEN for each in _telling(variable))
            leaves[x] = self._leaf(x) if numeric else Leaf(x, range(variable.size), own=False)
        return call("eq", leaves[x], leaves[x].numbers[index])

    def _by_value(self, scope: Sequence[int], values: Iterable[object]) -> tuple[tuple[Leaf, ...], tuple[int, ...]]:
        """The variables, and some of their values, with one number for each value. Strings follow the integers."""
        variables = [self._model.variables[x] for x in scope]
        seen = dict.fromkeys(value for variable in variables for value in _telling(variable))
        first = 1 + max((small(value) for value in seen if isinstance(value, int)), default=0)
        codes = {word: code for code, word in enumerate((word for word in seen if isinstance(word, str)), first)}
        leaves = tuple(
            Leaf(x, tuple(codes[v] if isinstance(v, str) else v for v in variable.values), own=False)
            if any(value in codes for value in _telling(variable))
            else self._leaf(x)
            for x, variable in zip(scope, variables)
        )
        numbers = []
        for value in (checks.symbol("a value", value) for value in values):
            if not (value in codes if isinstance(value, str) else any(value in each.values for each in variables)):
                raise ModelError(f"{value!r} is not a value of any variable in the scope")
            numbers.append(codes[value] if isinstance(value, str) else value)
        return leaves, tuple(numbers)

    def _post_cost(self, terms: Iterable[tuple[int, Expr]], name: str) -> None:
        """Add expressions times stored costs. They are kept in the network's own sense, as its objective."""
        sign = -1 if self._model.units.maximize else 1
        items = tuple(expr if cost == sign else call("mul", sign * cost, expr) for cost, expr in terms if cost)
        objective = Objective("sum", items, sign)
        if max(map(abs, objective.extent())) >= FORBIDDEN:
            raise CostOverflowError("the costs of this function do not fit in 62 bits")
        self._post(objective, name)

    def _post_cases(self, cases: Sequence[tuple[int, Expr]], name: str) -> None:
        """Add a stored cost, which may forbid, wherever its expression is 1."""
        if finite := [case for case in cases if 0 < case[0] < FORBIDDEN]:
            self._post_cost(finite, name)
        for cost, expr in cases:
            if cost >= FORBIDDEN:
                self._post(Intension(call("not", expr)), name)

    def _post_sum(self, terms: Sequence[Expr], goal: Target, penalty: Penalty, name: str) -> None:
        """Charge for the gap between a sum and its target."""
        total, (low, high, negated) = total_of(terms), goal
        for number in (*bounds(total), low or 0, high or 0):
            small(number)
        if penalty.hard:
            self._post(LinearForm(tuple(terms), Condition(goal)), name)
        elif negated or penalty.shape == "step":
            self._post_cost([(penalty.weight, Condition(Target(low, high, not negated)).on(total))], name)
        else:
            sides = [call("sub", a, b) for a, b in ((low, total), (total, high)) if a is not None and b is not None]
            gap = call("max", 0, *sides)
            self._post_cost([(penalty.weight, call("sqr", gap) if penalty.shape == "square" else gap)], name)


def _telling(variable: Variable) -> Sequence[str | int]:
    """Enough of the values to tell their types and their bounds."""
    values = variable.values
    return ends_of(values) if isinstance(values, range | Ranges) else values
