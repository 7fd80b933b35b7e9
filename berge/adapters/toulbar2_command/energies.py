"""A UAI network with the very integer costs that toulbar2 gives it, since -ub and its output are in those.

A network that berge reads has its energies rounded already, so the entries are taken from the text once more.
"""

import math
import re
from collections import defaultdict
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

import berge
from berge.adapters.toulbar2_command.flags import UsageError
from berge.adapters.toulbar2_command.scales import EnergyScale

_LOG_OF_NOTHING = -1e30  # in LG, as berge reads it
_LARGEST_COST = 2.0**62


def in_integer_costs(
    network: berge.Network, text: bytes, path: str, has_logarithms: bool, precision: int
) -> tuple[berge.Network, EnergyScale]:
    """`network` is what berge has read from `text`, which is therefore sound."""
    places = {variable.name: x for x, variable in enumerate(network.variables)}
    sizes = [variable.size for variable in network.variables]
    scopes = [[places[name] for name in scope] for scope in network.scopes()]
    shapes = [tuple(sizes[x] for x in scope) for scope in scopes]
    lengths = np.array([math.prod(shape) for shape in shapes], np.int64)
    starts = np.cumsum(lengths) - lengths
    is_markov, entries = _entries(text, path, 2 + len(sizes) + sum(1 + len(scope) for scope in scopes), lengths)
    with np.errstate(divide="ignore"):
        logarithms = np.where(entries > _LOG_OF_NOTHING, entries, -np.inf) if has_logarithms else np.log(entries)

    # A MARKOV table is divided by its largest entry; in LG, only if that is above 1.
    peaks = np.maximum.reduceat(logarithms, starts) if is_markov and scopes else np.zeros(len(scopes))
    peaks = np.where(peaks > (0 if has_logarithms else -np.inf), peaks, 0)
    factor = -1 / np.log1p(-(np.longdouble(10) ** -precision)) if precision else np.longdouble(1)
    costs = np.floor((np.repeat(peaks, lengths) - logarithms) * factor + 0.5)
    if (np.abs(costs[np.isfinite(costs)]) >= _LARGEST_COST).any():
        raise UsageError(f"{path}: the costs do not fit in 62 bits at -precision={precision}; lower it")

    result = berge.Network(network.name)
    for size, run in groupby(network.variables, lambda variable: variable.size):
        result.add_variables([variable.name for variable in run], size)
    by_shape = defaultdict(list)
    for table, shape in enumerate(shapes):
        by_shape[shape].append(table)
    for shape, tables in by_shape.items():
        stack = costs[starts[tables, None] + np.arange(math.prod(shape))].reshape(len(tables), *shape)
        result.add_tables(np.array([scopes[table] for table in tables], np.int64), _exact(stack))
    return result, EnergyScale(0, False, float(factor), float(peaks.sum()))


def _entries(text: bytes, path: str, n_header: int, lengths: NDArray[np.int64]) -> tuple[bool, NDArray[np.longdouble]]:
    """Whether the file is MARKOV, and the entries of all its tables. toulbar2 computes in long doubles too."""
    plain = re.sub(rb"#[^\r\n]*", b"", text.removeprefix(b"\xef\xbb\xbf"))
    if not plain.isascii() or b"\0" in plain:
        raise UsageError(f"{path}: expected plain ASCII text; `berge convert` writes it")
    kind, rest = plain.split(None, 1)
    numbers = np.fromstring(rest, np.longdouble, n_header + len(lengths) + int(lengths.sum()), sep=" ")[n_header:]
    return kind.upper() == b"MARKOV", np.delete(numbers, np.cumsum(lengths + 1) - lengths - 1)


def _exact(costs: NDArray[np.longdouble]) -> NDArray:
    """As floats while those hold every digit, and else as Python's numbers."""
    is_finite = np.isfinite(costs)
    if np.abs(costs[is_finite]).max(initial=0) < 1e15:
        return costs.astype(np.float64)
    exact = np.where(is_finite, costs, 0).astype(np.int64).astype(object)
    exact[~is_finite] = math.inf
    return exact
