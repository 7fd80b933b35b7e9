"""A model's costs times a fraction. What was forbidden stays so."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from berge.constraints import Objective
from berge.errors import ModelError
from berge.functions import Function
from berge.functions.hardening import hardened_at_top, only_penalty, with_weight
from berge.lowering import lowered
from berge.model import FORBIDDEN, Model, Table
from berge.model.costs import small, stored
from berge.model.expressions import call
from berge.model.tables import Int64s

_MOST_TUPLES = 100_000  # of a soft global that becomes a table to take a negative weight


def weighted(model: Model, factor: Fraction, rounded: bool) -> Model:
    """A model without a top, in which a cost that alone reached the top is forbidden."""
    if model.top is not None:
        model = hardened_at_top(model)
        model.top = None
    if factor == 1:
        return model
    if factor < 0 and model.n_auxiliary:
        raise ModelError("a decomposition cannot take a weight that reverses its sense")
    model = lowered(model, keep=lambda constraint: _is_scalable(constraint, factor))
    if stubborn := [function for function in model.functions if not _is_scalable(function, factor)]:
        if factor < 0:
            raise ModelError(f"{stubborn[0].describe()} is too large to take a weight that reverses its sense")
        from berge.decomposition import decompose

        model = decompose(model, lambda function: not _is_scalable(function, factor)).model
    listed, scaled = model.emptied(), model.emptied()
    listed.add(model.tables)
    for function in model.functions:
        if _is_hard(function):
            scaled.add(function)
        elif isinstance(function, Objective):
            times = int(factor) * function.sign
            scaled.add(replace(function, items=tuple(call("mul", times, item) for item in function.items), sign=1))
        elif factor >= 0 and (penalty := only_penalty(function)):
            scaled.add(with_weight(function, _times(penalty.weight, factor, rounded)))
        else:
            priced = map(function.cost, itertools.product(*map(range, function.sizes)))
            listed.add(Table.dense(function.scope, [stored(cost) for cost in priced], function.name))
    block = listed.tables
    costs, default = (_all_times(array, factor, rounded) for array in (block.costs, block.default))
    scaled.add(replace(block, costs=costs, default=default))
    scaled.require_range()
    return scaled


def _is_hard(function: Function) -> bool:
    return function.extent() == (0, 0)


def _is_scalable(function: Function, factor: Fraction) -> bool:
    """Whether the function needs neither lowering nor a decomposition."""
    if _is_hard(function):
        return True
    if isinstance(function, Objective):
        return function.aggregate in ("sum", "expression") and factor.denominator == 1
    if function.whole:
        return False
    return only_penalty(function) is not None if factor >= 0 else math.prod(function.sizes) <= _MOST_TUPLES


def _times(cost: int, factor: Fraction, rounded: bool) -> int:
    product = cost * factor
    if product.denominator > 1 and not rounded:
        raise ModelError("a cost times the weight has too many decimals; raise the precision, or pass rounded=True")
    return small(round(product))


def _all_times(costs: Int64s, factor: Fraction, rounded: bool) -> Int64s:
    finite = np.where(costs < FORBIDDEN, costs, 0)
    if factor.denominator == 1:
        small(int(np.abs(finite).max(initial=1)) * factor.numerator)
        products = finite * factor.numerator
    else:
        distinct, where = np.unique(finite, return_inverse=True)
        products = np.array([_times(cost, factor, rounded) for cost in distinct.tolist()], np.int64)[where]
    return np.where(costs < FORBIDDEN, products, FORBIDDEN)
