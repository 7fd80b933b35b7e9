"""Adding hard constraints. As in toulbar2, a value that is in no domain is simply never taken."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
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


def add_all_different(model: Model, scope: Iterable[Any], excepted: Iterable[int], by_name: bool) -> None:
    compared = _Compared(model, model.scope(scope), by_name)
    free = [symbol for symbol in map(compared.symbol, excepted) if symbol is not None]
    with compared.network() as network:
        network.add_all_different(compared.names, excepted=free)


def add_cardinality(model: Model, scope: Iterable[Any], bounds: Iterable[Sequence[Any]], by_name: bool) -> None:
    """`bounds` are (value, low, high). A variable that is twice in the scope counts twice."""
    compared = _Compared(model, list(map(model.place, scope)), by_name)
    names = compared.names
    ranges: dict[Any, tuple[int, int]] = {}
    for value, low, high in (map(whole, row) for row in bounds):
        symbol = compared.symbol(value)
        least, most = ranges.get(symbol, (0, 0 if symbol is None else len(names)))
        ranges[symbol] = max(least, low), min(most, high)
    is_possible = all(low <= high for low, high in ranges.values())
    ranges.pop(None, None)
    with compared.network() as network:
        if not is_possible:
            network.add_table([], math.inf)
        elif len(compared.domains) < len(names):
            for symbol, (low, high) in ranges.items():
                terms = [{symbol: 1} if symbol in compared.domains[name] else {} for name in names]
                network.add_linear(names, terms, low, high)
        elif ranges:
            network.add_cardinality(names, ranges)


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


class _Compared:
    """Variables whose values are compared as integers, or by their names."""

    def __init__(self, model: Model, places: list[int], by_name: bool) -> None:
        self.model, self.names = model, [model.variables[x].name for x in places]
        self.variables = [model.variables[x] for x in dict.fromkeys(places)]
        self.by_name = by_name and any(each.words for each in self.variables)
        self.domains = {each.name: each.all_words() if self.by_name else each.values for each in self.variables}

    def symbol(self, value: int) -> int | str | None:
        """What a value of the parameters is in the first variable that has it."""
        holders = (each for each in self.variables if whole(value) in each.allowed)
        return next((self.domains[each.name][each.index(value)] for each in holders), None)

    @contextmanager
    def network(self) -> Iterator[berge.Network]:
        """Where to add a function on `domains`."""
        if not self.by_name:
            yield self.model.editable()
            return
        named = berge.Network()
        for name, words in self.domains.items():
            named.add_variable(name, words)
        yield named
        self.model.editable().add_network(named.renamed(values=[each.values for each in self.variables]))


def _range(operand: str, right: int) -> tuple[int | None, int | None]:
    ranges = {
        "==": (right, right),
        "<=": (None, right),
        "<": (None, right - 1),
        ">=": (right, None),
        ">": (right + 1, None),
    }
    if operand not in ranges:
        raise UsageError(f"the operand must be one of {', '.join(ranges)}, not {operand!r}")
    return ranges[operand]
