"""Adding a global function by its keyword, with the parameters that it has in a wcsp file.

berge's own reader gives the keywords their meaning. There a value is an index, so each variable is declared with all
the values from 0 up. Costs among the parameters are in units of the resolution.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import berge
from berge.adapters.pytoulbar2.constraints import add_all_different, add_cardinality, add_weighted_values
from berge.adapters.pytoulbar2.errors import InternalError, UnsupportedError
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.units import MAX_COST

# Where the parameters name variables, by their indices in the whole model.
_VARIABLES = {"ssame": slice(3, None), "max": slice(2, None, 3), "smaxdp": slice(2, None, 3)}
# These only compare the values with each other, so all may be shifted alike.
_SHIFTABLE = (
    *("salldiff", "salldiffdp", "salldiffkp", "walldiff", "walldifferent", "ssame", "wsame"),
    *(">=", ">", "<=", "<", "=", "disj"),
)
# These take any integers and values outside the domains, and the first two compare values by name.
_DIRECT = ("alldiff", "gcc", "clique", "knapsack", "knapsackp", "knapsackv", "knapsackc")
_ALWAYS_HARD = ("salldiffkp", "sgcckp")


def tokens(parameters: Any) -> list[str]:
    """The words of text, of a number, or of lists of these to any depth."""
    if isinstance(parameters, str):
        return parameters.replace(",", " ").split()
    if isinstance(parameters, Iterable):
        return [token for part in parameters for token in tokens(part)]
    number = min(parameters, MAX_COST)
    return [str(int(number) if math.isfinite(number) and number == int(number) else number)]


def add_keyword(model: Model, scope: Iterable[Any], keyword: str, *parameters: Any, has_groups: bool = False) -> None:
    words = tokens(parameters)
    if keyword in _DIRECT:
        return _add_directly(model, list(map(model.place, scope)), keyword, words, has_groups or keyword == "knapsackc")
    places = model.scope(scope)
    if keyword in _VARIABLES:
        positions = {str(x): str(position) for position, x in enumerate(places)}
        if strangers := [word for word in words[_VARIABLES[keyword]] if word not in positions]:
            raise InternalError(f"{keyword}: expected a variable of the scope, found {strangers[0]}")
        words[_VARIABLES[keyword]] = [positions[word] for word in words[_VARIABLES[keyword]]]
    if keyword in _ALWAYS_HARD:
        words[1:2] = [str(MAX_COST)]
    domains = _declared(keyword, [model.variables[x].values for x in places])
    sizes = list(map(len, domains))
    header = ["script", len(sizes), max(sizes, default=0), 1, MAX_COST]
    lines = header, sizes, [len(sizes), *range(len(sizes)), -1, keyword, *words]
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    try:
        function = berge.parse(text.encode(), "wcsp", name=keyword)
    except berge.FormatError as error:
        raise InternalError(f"{keyword}: {error.cause}") from None
    return model.editable().add_network(function.renamed([model.variables[x].name for x in places], domains))


def _declared(keyword: str, domains: list[Sequence[int]]) -> list[Sequence[int]]:
    """For each variable, the values that the indices 0, 1... stand for."""
    if keyword == "wregular":  # alone among the keywords, toulbar2 reads its symbols as indices
        return domains
    least = min((values[0] for values in domains), default=0)
    if least < 0 and keyword not in _SHIFTABLE:
        raise UnsupportedError(f"berge does not support {keyword} on negative values")
    return [range(least if keyword in _SHIFTABLE else 0, values[-1] + 1) for values in domains]


def _add_directly(model: Model, places: list[int], keyword: str, words: list[str], has_groups: bool) -> None:
    if strangers := [word for word in words if not word.removeprefix("-").isdecimal()]:
        raise InternalError(f"{keyword}: expected an integer, found {strangers[0]!r}")
    try:
        if keyword in ("alldiff", "gcc"):
            _add_counts(model, places, keyword, map(int, words))
        else:
            _add_knapsack(model, places, keyword, map(int, words), has_groups)
    except StopIteration:
        raise InternalError(f"{keyword}: the parameters end early") from None


def _add_counts(model: Model, places: list[int], keyword: str, numbers: Iterator[int]) -> None:
    rows = _rows(numbers, 1 if keyword == "alldiff" else 3)
    if next(numbers, 0):
        raise UnsupportedError(f"berge does not support the delta costs of {keyword}")
    if keyword == "alldiff":
        add_all_different(model, places, [value for (value,) in rows], by_name=True)
    else:
        add_cardinality(model, places, rows, by_name=True)


def _add_knapsack(model: Model, places: list[int], keyword: str, numbers: Iterator[int], has_groups: bool) -> None:
    capacity = next(numbers)
    triples: Sequence[Sequence[int]]
    if keyword == "knapsack":
        triples = [(x, 1, next(numbers)) for x in places]
    elif keyword == "knapsackv":
        triples = _rows(numbers, 3)
    elif keyword == "clique":
        capacity, triples = -1, [(x, value, -1) for x in places for (value,) in set(_rows(numbers, 1))]
    else:
        triples = [(x, value, weight) for x in places for value, weight in _rows(numbers, 2)]
    groups = [set(_rows(numbers, 2)) for _ in range(next(numbers) if has_groups else 0)]
    add_weighted_values(model, triples, ">=", capacity)
    for group in groups:
        add_weighted_values(model, [(x, value, 1) for x, value in group], "<=", 1)


def _rows(numbers: Iterator[int], width: int) -> list[tuple[int, ...]]:
    """A count, and so many rows."""
    return [tuple([next(numbers) for _ in range(width)]) for _ in range(next(numbers))]
