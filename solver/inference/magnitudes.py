"""Bounds that need no search, and arithmetic on logarithms that errs on the safe side."""

import math

import numpy as np

from berge.model import Model
from berge.solver.inference.interface import Factors

_ROUNDING = 2.0**-40  # relative error that is allowed for in a logarithm


def log_assignments(model: Model) -> float:
    return float(np.log(model.sizes()[: model.n_telling], dtype=np.float64).sum())


def plain_upper_bound(model: Model, scale: float) -> float:
    """On log Z: every assignment, at the least cost of each function."""
    return sum_above(log_assignments(model), -scale * model.extent()[0])


def plain_lower_bound(factors: Factors) -> float:
    """On log Z: the better of the assignments of all the first values and of all the last ones."""
    sizes, tables, scale = factors
    if not sizes.all():
        return -math.inf
    cost = min(tables.total(sizes, values) for values in (np.zeros_like(sizes), sizes - 1))
    return sum_below(-scale * cost) if cost < math.inf else -math.inf


def sum_above(*terms: float) -> float:
    """Their sum, plus a margin for rounding."""
    total = sum(terms)
    return total + _ROUNDING * (1 + sum(map(abs, terms))) if math.isfinite(total) else total


def sum_below(*terms: float) -> float:
    """Their sum, less a margin for rounding."""
    return -sum_above(*(-term for term in terms))


def log_difference(whole: float, part: float) -> float:
    """A lower bound on log(exp(whole) - exp(part)); -inf if that is not clearly positive."""
    if whole == -math.inf or (gap := sum_above(part, -whole)) >= 0:
        return -math.inf
    return sum_below(whole, math.log(-math.expm1(gap)))
