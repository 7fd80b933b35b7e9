"""Adding hard constraints. As in toulbar2, a value that is in no domain is simply never taken."""

import math
from collections.abc import Iterable, Sequence
from operator import index
from typing import Any

import berge
from berge.adapters.pytoulbar2.errors import UsageError
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.units import Units


def add_linear(model: Model, scope: Iterable[Any], coefficients: Sequence[Any], operand: str, right: Any) -> None:
    places = list(map(model.place, scope))
    if len(places) != len(coefficients):
        raise UsageError(f"expected a coefficient for each of the {len(places)} variables, found {len(coefficients)}")
    model.editable().add_linear(places, list(map(whole, coefficients)), *_range(operand, whole(right)))


def add_weighted_values(model: Model, triples: Iterable[Sequence[Any]], operand: str, right: Any) -> None:
    """The sum is of the weights of the (variable, value, weight) that hold."""
    terms: dict[int, dict[int, int]] = {}
    for variable, value, weight in triples:
        x = model.place(variable)
        values, row = model.variables[x].values, terms.setdefault(x, {})
        if (k := model.variables[x].index(value)) < len(values):
            row[values[k]] = row.get(values[k], 0) + whole(weight)
    model.editable().add_linear(list(terms), list(terms.values()), *_range(operand, whole(right)))


def add_all_different(model: Model, scope: Iterable[Any], excepted: Iterable[int]) -> None:
    places = model.scope(scope)
    if len(places) > 1:
        model.editable().add_all_different(places, excepted=[v for v in excepted if _is_held(model, places, v)])


def add_cardinality(model: Model, scope: Iterable[Any], bounds: Iterable[Sequence[Any]]) -> None:
    """`bounds` are (value, low, high). A variable that is twice in the scope counts twice."""
    places = list(map(model.place, scope))
    ranges: dict[int, tuple[int, int]] = {}
    for value, low, high in (map(whole, row) for row in bounds):
        least, most = ranges.get(value, (0, len(places)))
        ranges[value] = max(least, low), min(most, high)
    held = {value: pair for value, pair in ranges.items() if _is_held(model, places, value)}
    if any(low > (high if value in held else min(high, 0)) for value, (low, high) in ranges.items()):
        model.editable().add_table([], math.inf)
    elif len(set(places)) < len(places):
        for value, (low, high) in held.items():
            terms = [{value: 1} if value in model.variables[x].values else {} for x in places]
            model.editable().add_linear(places, terms, low, high)
    elif held:
        model.editable().add_cardinality(places, held)


def add_nested(model: Model, scope: Iterable[Any], inner: Model, low: Units, high: Units) -> None:
    """The inner model, whose variables stand for the scope, costs at least `low` and less than `high`."""
    places = model.scope(scope)
    network = berge.Network()
    for own, x in zip(inner.variables, places, strict=True):
        network.add_variable(own.name, model.variables[x].values)
    values = [model.variables[x].matching(own.words or own.values) for own, x in zip(inner.variables, places)]
    network.add_network(inner.narrowed().renamed(values=values))
    if low == math.inf:
        model.editable().add_table([], math.inf)
    else:
        model.editable().add_nested(places, network, low, min(high, inner.ub) - 1)


def whole(number: Any) -> int:
    """An integer, which a script may have computed as a float."""
    if isinstance(number, float) and number.is_integer():
        return int(number)
    try:
        return index(number)
    except TypeError:
        raise UsageError(f"expected an integer, found {number!r}") from None


def _is_held(model: Model, places: list[int], value: int) -> bool:
    return any(whole(value) in model.variables[x].values for x in places)


def _range(operand: str, right: int) -> tuple[int | None, int | None]:
    ranges = {"==": (right, right), "<=": (None, right), "<": (None, right - 1), ">=": (right, None), ">": (right + 1, None)}
    if operand not in ranges:
        raise UsageError(f"the operand must be one of {', '.join(ranges)}, not {operand!r}")
    return ranges[operand]
