"""Decomposition and relaxation, in users' names and units."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from berge import decomposition
from berge.api import checks
from berge.api.checks import Number
from berge.api.network import Network, model_of
from berge.decomposition import Report
from berge.decomposition.driver import Relaxation
from berge.errors import LimitError, ModelError
from berge.functions import Function
from berge.limits import DEFAULT_LIMITS, Limits
from berge.model import FORBIDDEN, Model, Table, Variable
from berge.model.costs import evaluated

Relaxer: TypeAlias = Callable[[Sequence[Variable], NDArray[np.object_]], ArrayLike]


class Decomposition(Network):
    """A network that `decompose` made, with a report on each function that it replaced."""

    reports: Sequence[Report] = ()


def decompose(
    network: Network,
    only: Collection[str] | None = None,
    *,
    split_tables: bool = False,
    relax: Number | Relaxer | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Decomposition:
    """Rewrite global functions as tables of arity at most 3, whose minimum over the new variables is the same cost.

    `only` lists the names or the kinds of the functions to rewrite. `split_tables` also rewrites wider tables.
    `relax` softens the tables that global functions become. A cost replaces "forbidden" in each. A function gets each
    table's variables and costs, and returns costs that are nowhere worse.
    """
    model = model_of(network)
    checks.instance("limits", limits, Limits)
    done = decomposition.decompose(
        model,
        None if only is None else _chooser(model, checks.items("only", only)),
        split_tables=checks.instance("split_tables", split_tables, bool),
        relax=None if relax is None else _relaxation(model, relax, limits),
        limits=limits,
    )
    result = Decomposition._of(done.model)
    result.reports = done.reports
    return result


def _chooser(model: Model, wanted: list[str]) -> Callable[[Function], bool]:
    present = {key for function in model.functions for key in (function.name, function.kind)}
    for key in wanted:
        if not (isinstance(key, str) and key in present):
            raise ModelError(f"no global function has the name or the kind {key!r}")
    keys = set(wanted)
    return lambda function: function.name in keys or function.kind in keys


def _relaxation(model: Model, relax: Number | Relaxer, limits: Limits) -> Relaxation:
    units = model.units
    if not callable(relax):
        price = checks.weight(units, relax, "relax")
        return lambda table, _: replace(
            table,
            costs=np.where(table.costs < FORBIDDEN, table.costs, price),
            default=table.default if table.default < FORBIDDEN else price,
        )
    outer = np.frompyfunc(lambda cost: units.outer(evaluated(cost)), 1, 1)

    def relaxed(table: Table, grown: Model) -> Table:
        sizes = grown.sizes_of(table.scope)
        if math.prod(sizes) > limits.decomposition_entries:
            raise LimitError(f"a table to relax has {math.prod(sizes):,} entries, past the limit on decompositions")
        old = table.to_array(sizes)
        shown = outer(old.ravel()).reshape(sizes)
        new = checks.costs(units, relax([grown.variables[x] for x in table.scope], shown))
        if new.shape != sizes:
            raise ModelError(f"relax must return costs of shape {sizes}, not {new.shape}")
        if (new > old).any() or (new < np.minimum(old, 0)).any():
            raise ModelError("relax must return costs that are no worse than those it was given, and no better than 0")
        return Table.dense(table.scope, new, table.name)

    return relaxed
