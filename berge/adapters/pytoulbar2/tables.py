"""Adding tables, in the forms that scripts give them."""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from berge.adapters.pytoulbar2.errors import Contradiction, UsageError
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.units import Units, table_units, to_units

_MOST_DENSE = 256  # tuples, up to which a table that lists only some of them is filled in


def add_constant(model: Model, cost: Any) -> None:
    units = to_units(cost, model.resolution)
    model.editable().add_table([], units)
    if units == math.inf:
        raise Contradiction("a constant cost forbids everything")


def add_dense(model: Model, scope: Iterable[Any], costs: Any) -> None:
    """The last variable runs fastest, through the holes of its domain too."""
    places = model.scope(scope)
    if not places and not isinstance(costs, Iterable):
        return add_constant(model, costs)
    flat = array("d", np.asarray(costs, np.float64).tobytes() if isinstance(costs, np.ndarray) else costs)
    sizes = tuple([len(model.variables[x].values) for x in places])
    if places and len(flat) == math.prod(sizes) and not (flat[0] == math.inf and min(flat) == math.inf):
        return model.tables().add(places, sizes, flat)
    if not flat or min(flat) != max(flat):  # toulbar2 takes equal costs for a constant, however many they are
        raise UsageError(f"expected {math.prod(sizes)} costs for domains of the sizes {sizes}, found {len(flat)}")
    return add_constant(model, flat[0])


def add_stack(model: Model, scopes: Any, costs: Any, is_shared: bool) -> None:
    """A row of variables for each table. `costs` is one table for all, or a table for each."""
    scopes, costs = np.asarray(scopes), np.asarray(costs)
    scopes = scopes[:, None] if scopes.ndim == 1 else scopes
    stack = costs[None] if is_shared else costs
    if scopes.ndim != 2 or stack.ndim != scopes.shape[1] + 1 or not (is_shared or len(stack) == len(scopes)):
        raise UsageError(f"costs of the shape {costs.shape} do not fit scopes of the shape {scopes.shape}")
    if len(scopes):
        units = table_units(stack.reshape(len(stack), -1), model.resolution)
        model.editable().add_tables(scopes, units.reshape(costs.shape))


def add_compact(model: Model, scope: Iterable[Any], default: Any, tuples: Any, costs: Sequence[Any]) -> None:
    """A tuple with a value outside its domain is skipped. Of a tuple that comes twice, the last cost counts."""
    if len(tuples) != len(costs):
        raise UsageError(f"expected a cost for each of the {len(tuples)} tuples, found {len(costs)}")
    places = model.scope(scope)
    listed = _known(model, places, zip(tuples, costs))
    sizes = [len(model.variables[x].values) for x in places]
    if math.prod(sizes) > _MOST_DENSE:
        rest, *units = table_units([[default, *listed.values()]], model.resolution).tolist()[0]
        return _add_sparse(model, places, dict(zip(listed, units)), rest)
    flat = [default] * math.prod(sizes)
    for indices, cost in listed.items():
        position = 0
        for size, index in zip(sizes, indices):
            position = position * size + index
        flat[position] = cost
    return add_dense(model, places, flat)


def add_listed_units(model: Model, places: list[int], default: Units, rows: Iterable[tuple[Any, Units]]) -> None:
    _add_sparse(model, places, _known(model, places, rows), default)


def _known(model: Model, places: list[int], rows: Iterable[tuple[Any, Any]]) -> dict[tuple[int, ...], Any]:
    """The costs by value indices."""
    variables = [model.variables[x] for x in places]
    found: list[dict[Any, int | None]] = [{} for _ in places]
    listed: dict[Any, Any] = {}
    for values, cost in rows:
        if len(values) != len(places):
            raise UsageError(f"expected a tuple of {len(places)} values, found {values!r}")
        for variable, indices, value in zip(variables, found, values):
            if value not in indices:
                indices[value] = index if (index := variable.index(value)) < len(variable.values) else None
        if None not in (key := tuple(map(dict.get, found, values))):
            listed[key] = cost
    return listed


def _add_sparse(model: Model, places: list[int], listed: dict[tuple[int, ...], Units], default: Units) -> None:
    domains = [model.variables[x].values for x in places]
    by_values = {tuple([values[k] for values, k in zip(domains, key)]): cost for key, cost in listed.items()}
    model.editable().add_table(places, by_values, default=default)
