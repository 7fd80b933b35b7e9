"""What a network holds, in a few numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from berge.api.checks import Number
from berge.api.network import Network, model_of


@dataclass(frozen=True)
class Summary:
    n_functions: int  # tables, global functions and constraints
    largest_arity: int
    # Each function at its best, and at its worst finite cost. Every solution's total lies between the two.
    best: Number
    worst: Number
    # The places in `variables`, in the order in which toulbar2 numbers those of the file.
    toulbar2_order: Sequence[int]


def summary(network: Network) -> Summary:
    """The size of a network and the range of its totals, without propagation or search."""
    model = model_of(network)
    rows, functions = model.packed_functions()
    arities = [model.tables.arities.max(initial=0), *(len(function.scope) for function in functions)]
    if rows is not None:
        arities.append(np.diff(rows.start).max(initial=0))
    best, worst = map(model.units.outer, model.extent())
    as_read = model.origin.appearance_order or ()
    order = (*as_read, *range(len(as_read), model.n_declared))
    return Summary(len(model.tables) + model.n_functions, int(max(arities)), best, worst, order)
