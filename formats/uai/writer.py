"""Writes a Markov network whose energy is the cost: full tables of exp(-cost), or for .LG of -cost."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import chain
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from berge.errors import LimitError
from berge.formats.losses import lost_bound_notes, lost_names_notes, plain_variable_notes
from berge.formats.uai.reader import PRECISION
from berge.functions import Function
from berge.limits import Limits
from berge.model import FORBIDDEN, Model
from berge.model.tables import Int64s

_LARGEST_ENERGY = 700  # exp() of more leaves the range of a double
_SHORT_DIGITS = 6
_CHUNK = 1 << 16


def declares(function: Function, model: Model) -> bool:
    return False


def write(model: Model, stream: BinaryIO, limits: Limits) -> list[str]:
    widest, precision = _widest(model), model.units.precision
    while widest > _LARGEST_ENERGY * 10**precision:
        precision += 1

    def entries(costs: Int64s) -> Iterable[str]:
        numbers = np.where(costs < FORBIDDEN, np.exp(-costs / 10.0**precision), 0)
        if precision >= PRECISION:
            numbers = _shortened(numbers, costs, precision)
        return map(_plain_decimal, numbers.tolist())

    notes = ["uai holds each cost as the floating-point number exp(-cost); .LG keeps the digits"]
    if precision > model.units.precision:
        scale = 10 ** (precision - model.units.precision)
        notes.append(f"costs are divided by {scale}, or their exponentials would not fit floating-point numbers")
    return notes + write_tables(model, stream, limits, precision, entries)


def _plain_decimal(number: float) -> str:
    """pgmpy reads no exponent."""
    text = repr(number)
    return format(Decimal(f"{number:.15g}"), "f") if "e" in text else text


def _shortened(numbers: NDArray[np.float64], costs: Int64s, precision: int) -> NDArray[np.float64]:
    """The numbers with few digits where that gives the same energy, which restores those of a UAI or BIF file."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_SHORT_DIGITS - 1 - np.floor(np.log10(numbers)))
        short = np.rint(numbers * scale) / scale
        return np.where(np.abs(np.log(short) * 10.0**precision + costs) < 0.499, short, numbers)


def write_tables(
    model: Model, stream: BinaryIO, limits: Limits, precision: int, entries: Callable[[Int64s], Iterable[str]]
) -> list[str]:
    """`entries` prints stored costs, which are energies with `precision` decimals."""
    block, sizes = model.tables, model.sizes().tolist()
    # pgmpy cannot read a table with one entry, so a constant is repeated for each value of some variable.
    host = next(((x,) for x in chain(block.scopes.tolist(), range(len(sizes))) if sizes[x] > 1), None)
    scopes = [table.scope if host is None or any(sizes[x] > 1 for x in table.scope) else host for table in block]
    total = sum(math.prod(sizes[x] for x in scope) for scope in scopes)
    if total > limits.table_entries:
        raise LimitError(f"uai holds only full tables, and these would pass {limits.table_entries:,} entries")
    lines = ["MARKOV", str(len(sizes)), " ".join(map(str, sizes)), str(len(scopes))]
    lines += [" ".join(map(str, (len(scope), *scope))) for scope in scopes]
    stream.write("\n".join(lines).encode() + b"\n")
    for table, scope, ceiling in zip(block, scopes, _ceilings(model)[block.body].tolist()):
        costs = table.to_array([sizes[x] for x in table.scope]).reshape(-1)
        if scope != table.scope:
            costs = np.repeat(costs, sizes[scope[0]])
        stream.write(f"\n{len(costs)}\n".encode())
        for first in range(0, len(costs), _CHUNK):
            chunk = costs[first : first + _CHUNK]
            stream.write(" ".join(entries(np.where(chunk > ceiling, FORBIDDEN, chunk))).encode() + b"\n")
    notes = []
    if model.units.maximize:
        notes.append("an energy is minimised, so it is the negated utility")
    if precision > PRECISION:
        notes.append(f"the energies have {precision} decimals, and are rounded to {PRECISION} when read")
    if _widest(model) * 10**PRECISION >= FORBIDDEN // 2 * 10**precision:
        notes.append(f"some energies are too large to be read back with {PRECISION} decimals")
    return notes + lost_bound_notes("uai", model) + plain_variable_notes(model) + lost_names_notes("uai", model, [])


def _widest(model: Model) -> int:
    """The size of the largest cost that will be written as a finite one."""
    block, ceilings = model.tables, _ceilings(model)
    listed = block.costs[block.costs <= np.repeat(ceilings, np.diff(block.cost_start))]
    defaults = block.default[(block.default <= ceilings) & (block.sparse != 0)]
    return max(int(np.abs(costs).max(initial=0)) for costs in (listed, defaults))


def _ceilings(model: Model) -> Int64s:
    """For each body, the greatest cost that the top leaves possible, whatever the other tables charge."""
    block = model.tables
    ceilings = np.full(len(block.default), FORBIDDEN - 1)
    if model.top is not None:
        least = block.extents()[0]
        room = min(max(model.top - 1 - sum(least.tolist()), -1), FORBIDDEN)
        if room < FORBIDDEN:
            ceilings[block.body] = np.minimum(least + room, FORBIDDEN - 1)
    return ceilings
