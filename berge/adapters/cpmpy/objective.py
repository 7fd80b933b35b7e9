"""An objective as an expression of integers, to be minimised."""

import math
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

from cpmpy.expressions.core import Operator
from cpmpy.expressions.globalfunctions import Multiplication

from berge import Expression
from berge.adapters.cpmpy.translator import Translator

_MOST_SCALED = 2**50  # the size of an objective with floats, once it is scaled; a float has 53 bits


class Cost(NamedTuple):
    """The objective times `scale`, which is negative to maximise."""

    expression: Expression
    scale: Fraction
    terms: list[tuple[int, Any]]  # as CPMpy has them, with scaled weights

    def objective_value(self, cost: Any) -> int | float:
        value = int(cost) / self.scale
        return int(value) if value.denominator == 1 else float(value)


def terms_of(objective: Any, weight: Any = 1) -> list[tuple[Any, Any]]:
    """The objective as a sum of (weight, expression or 1). Only the weights may be floats."""
    if isinstance(objective, Operator) and objective.name in ("sum", "wsum", "-"):
        name, args = objective.name, objective.args
        pairs = zip(*args) if name == "wsum" else ((1 if name == "sum" else -1, arg) for arg in args)
        return [term for factor, part in pairs for term in terms_of(part, weight * _exact(factor))]
    if isinstance(objective, Multiplication) and isinstance(objective.args[0], int):
        return terms_of(objective.args[1], weight * objective.args[0])
    if hasattr(objective, "coeffs"):  # a FloatSum, which is no expression
        pairs = zip([*objective.coeffs, objective.const], [*objective.vars, 1])
        return [(weight * _exact(factor), part) for factor, part in pairs]
    return [(weight, objective)] if hasattr(objective, "is_bool") else [(weight * _exact(objective), 1)]


def cost_of(translator: Translator, terms: list[tuple[Any, Any]], minimize: bool) -> Cost:
    """The scale makes the weights whole. Where the cost would get too large for that, they are rounded."""
    operands = translator.operands(part for _, part in terms)
    weights = [weight for weight, _ in terms]
    scale = Fraction(math.lcm(*(weight.denominator for weight in weights)))
    if any(weight and isinstance(weight, Fraction) for weight in weights):
        size = sum(abs(w) * max(1, *map(abs, translator.bounds(operand))) for w, operand in zip(weights, operands))
        scale = min(scale, _MOST_SCALED / Fraction(size))
    scale = scale if minimize else -scale
    scaled = [(round(weight * scale), part) for weight, part in terms]
    products = (Expression.of("mul", weight, x) for (weight, _), x in zip(scaled, operands))
    return Cost(Expression.of("add", *products), scale, scaled)


def _exact(number: Any) -> int | Fraction:
    """A float counts as the decimal that it prints as."""
    if isinstance(number, Integral) or not hasattr(number, "is_integer"):
        return int(number)
    if not math.isfinite(number):
        raise ValueError(f"a coefficient of the objective must be finite, not {number}")
    return Fraction(str(number))
