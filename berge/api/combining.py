"""Networks made of other networks: sums, parts and copies under other names."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from berge.api.base import with_room
from berge.constraints import Constraint
from berge.errors import ModelError
from berge.functions import Function
from berge.limits import DEFAULT_LIMITS, within
from berge.model import FORBIDDEN, Model, Table, Units, Variable
from berge.model.expressions import Leaf
from berge.model.variables import same_values


def scopes_of(model: Model) -> list[Sequence[int]]:
    """Those of the tables, and then of the other functions."""
    members = model.tables.scopes.tolist()
    tables = [members[start:stop] for start, stop in pairwise(model.tables.scope_start.tolist())]
    return [*tables, *(function.scope for function in model.functions)]


def own_scopes(model: Model) -> list[tuple[str, ...]]:
    """`scopes_of`, by name. Functions that share variables of berge's making count as one, on all their others."""
    first, scopes = model.n_telling, scopes_of(model)
    names = [variable.name for variable in model.variables]
    groups = {x: [x] for x in range(first, len(names))}
    if not groups:
        return [tuple([names[x] for x in scope]) for scope in scopes]
    for scope in scopes:
        for a, b in pairwise([x for x in scope if x >= first]):
            if groups[a] is not groups[b]:
                small, large = sorted((groups[a], groups[b]), key=len)
                large += small
                groups.update(dict.fromkeys(small, large))
    keys = [groups[max(scope)][0] if max(scope, default=-1) >= first else ~k for k, scope in enumerate(scopes)]
    members: dict[int, dict[str, None]] = {}
    for key, scope in zip(keys, scopes):
        members.setdefault(key, {}).update((names[x], None) for x in scope if x < first)
    listed = {key: tuple(found) for key, found in members.items()}
    return [listed[key] for key in keys]


def part_of(model: Model, keep: Callable[[tuple[str, ...]], bool]) -> tuple[Model, list[int]]:
    """The functions whose scopes pass the test, and the variables that they hold."""
    kept = np.array([bool(keep(scope)) for scope in own_scopes(model)], bool)
    part, n_tables = model.emptied(), len(model.tables)
    part.add(model.tables.subset(np.flatnonzero(kept[:n_tables])))
    part.functions = [function for function, wanted in zip(model.functions, kept[n_tables:]) if wanted]
    return part, sorted({x for scope in scopes_of(part) for x in scope})


def joined(model: Model, places: dict[str, int], other: Model, used: Sequence[int], n_named: int) -> Model:
    """Add the `used` variables and all the functions of `other`, which has the model's inner costs and no top.

    The first `n_named` are looked up in `places`, which are the model's. The result may be the model itself.
    """
    first, other_first = model.n_telling, other.n_telling
    found = {x: places[name] for x in used if x < n_named and (name := other.variables[x].name) in places}
    shared = {x: y for x, y in found.items() if y < first}
    if clashes := [other.variables[x].name for x in found if x < other_first and x not in shared]:
        raise ModelError(f"{clashes[0]!r} is the name of a variable that a decomposition added")
    # A variable whose values differ keeps them in a hidden twin, which a table ties to the model's variable.
    links = {x: _common(model.variables[y], other.variables[x]) for x, y in shared.items()}
    twins = {x: rows for x, rows in links.items() if rows is not None}
    new = [x for x in used if x < other_first and x not in shared]
    auxiliary = [x for x in used if other_first <= x < other.n_declared and x not in shared]
    hidden = [*twins, *(x for x in used if x >= other.n_declared)]

    numbers = np.zeros(len(other.variables), np.int32)
    numbers[list(shared)] = list(shared.values())
    if (new or auxiliary) and first < len(model.variables):
        model = with_room(model, first, len(new) + len(auxiliary))
    names = {other.variables[x].name for x in new}
    unused = (name for k in count(first) if (name := f"_q{k}") not in places and name not in names)
    added = [*(other.variables[x] for x in new), *(other.variables[x]._replace(name=next(unused)) for x in auxiliary)]
    model.variables[first:first] = added
    model.n_auxiliary += len(auxiliary)
    numbers[new + auxiliary] = range(first, first + len(added))
    for x in hidden:
        numbers[x] = model.add_hidden(other.variables[x].size, other.variables[x].labels)
    for x, rows in twins.items():
        model.add(Table.sparse([shared[x], int(numbers[x])], rows, [0] * len(rows), FORBIDDEN))
    _add_functions(model, other, numbers)
    return model


def relabelled(model: Model, variables: Sequence[Variable]) -> Model:
    """The same costs by value index, with these as the first variables."""
    twin = model.copy()
    twin.variables[: len(variables)] = variables
    changed = {x for x, (old, new) in enumerate(zip(model.variables, variables)) if not same_values(old, new)}
    if changed and any(function.whole for function in model.packed_functions()[1]):
        twin.functions = [_with_foreign_numbers(function, changed) for function in model.functions]
    return twin


def _common(own: Variable, other: Variable) -> list[tuple[int, int]] | None:
    """The indices in each of the values that both have; None if the domains are the same."""
    if same_values(own, other):
        return None
    within(DEFAULT_LIMITS, "domain_size", max(own.size, other.size), f"values of {own.name!r}")
    indices = {value: index for index, value in enumerate(other.values)}
    if rows := [(index, indices[value]) for index, value in enumerate(own.values) if value in indices]:
        return rows
    raise ModelError(f"the two networks have no value of {own.name!r} in common")


def _add_functions(model: Model, other: Model, numbers: np.ndarray) -> None:
    if len(other.tables):
        model.add(replace(other.tables, scopes=numbers[other.tables.scopes]))
    rows, functions = other.packed_functions()
    if rows is not None:
        model.add(replace(rows, variables=numbers[rows.variables]))
    listed = numbers.tolist()
    for function in functions:
        is_moved = any(listed[x] != x for x in function.scope)
        model.add(_in_units(function.renumbered(listed) if is_moved else function, model.units))


def _in_units(function: Function, units: Units) -> Function:
    """Formats give an inner network no units of its own."""
    inner = getattr(function, "inner", None)
    if not isinstance(inner, Model) or inner.units == units:
        return function
    inner = inner.copy()
    inner.units, inner.functions = units, [_in_units(each, units) for each in inner.functions]
    return replace(function, inner=inner)  # type: ignore[call-arg]


def _with_foreign_numbers(function: Function, changed: set[int]) -> Function:
    """A whole constraint goes on computing with the old values."""
    if not isinstance(function, Constraint) or changed.isdisjoint(function.scope):
        return function
    return function.substituted(
        {leaf: Leaf(leaf.x, leaf.numbers, False) for leaf in function.leaves if leaf.x in changed}
    )
