"""The independent parts of a network."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model import Model
from berge.model.tables import Int32s, offsets
from berge.solver.graph.forests import component_labels
from berge.solver.graph.scopes import all_scopes, renumbered_functions, renumbered_tables


class Component(NamedTuple):
    model: Model
    variables: Int32s  # increasing: variable i of the component is `variables[i]` of the whole


def components(model: Model, min_size: int = 1) -> list[Component]:
    """Sub-models that share no variable and whose costs add up to the model's; a connected model is its own.

    Those of fewer than `min_size` variables are pooled into one. Constants go to the first. The parts have no top.
    """
    n = len(model.variables)
    scope_start, scopes = all_scopes(model.tables, [function.scope for function in model.functions])
    labels, count = component_labels(n, scope_start, scopes)
    if count > 1 and min_size > 1:
        small = np.bincount(labels) < min_size
        pooled, labels = np.unique(np.where(small[labels], small.argmax(), labels), return_inverse=True)
        count = len(pooled)
    if count <= 1:
        return [Component(model, np.arange(n, dtype=np.int32))]

    homes = np.zeros(len(scope_start) - 1, np.int32)
    scoped = np.diff(scope_start) > 0
    homes[scoped] = labels[scopes[scope_start[:-1][scoped]]]
    block = model.tables
    members = _groups(labels, count)
    numbers = np.empty(n, np.int32)
    for variables in members:
        numbers[variables] = np.arange(len(variables))
    functions = renumbered_functions(model.functions, numbers.tolist())
    parts = []
    for variables, tables, chosen in zip(
        members, _groups(homes[: len(block)], count), _groups(homes[len(block) :], count)
    ):
        part = Model(model.name, model.units)
        indices = variables.tolist()
        part.variables = [model.variables[x] for x in indices]
        part.n_hidden = sum(x >= model.n_declared for x in indices) if model.n_hidden else 0
        if model.n_auxiliary:
            part.n_auxiliary = sum(x >= model.n_telling for x in indices) - part.n_hidden
        part.add(renumbered_tables(block, tables, numbers))
        part.functions = [functions[k] for k in chosen.tolist()]
        parts.append(Component(part, variables))
    return parts


def _groups(labels: NDArray, count: int) -> list[Int32s]:
    """The indices that bear each label."""
    ranked = np.argsort(labels, kind="stable").astype(np.int32)
    start = offsets(np.bincount(labels, minlength=count)).tolist()
    return [ranked[start[k] : start[k + 1]] for k in range(count)]
