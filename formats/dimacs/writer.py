"""Writes wcnf in the direct encoding: a clause for each tuple that costs something."""

from collections.abc import Iterator
from itertools import combinations
from typing import BinaryIO

import numpy as np

from berge.formats.losses import (
    lost_bound_notes,
    lost_names_notes,
    plain_variable_notes,
    table_shifts,
    units_notes,
)
from berge.functions import Function
from berge.limits import Limits, within
from berge.model import FORBIDDEN, Model, Table
from berge.model.tables import Int32s, Int64s, offsets

_MOST_PAIRWISE = 8  # larger domains get a sequential counter
_CHUNK = 1 << 14  # clauses that are printed at once


def declares(function: Function, model: Model) -> bool:
    return False


def write(model: Model, stream: BinaryIO, limits: Limits) -> list[str]:
    block, sizes = model.tables, model.sizes().tolist()
    shifts, offset = table_shifts(block)
    _require_room(model, shifts[block.body].tolist(), limits)
    first = (offsets([1 if size == 2 else size for size in sizes]) + 1).tolist()
    # For each variable, the literals that say "not this value".
    denials = [np.array([k, -k]) if size == 2 else -np.arange(k, k + size) for k, size in zip(first, sizes)]
    n_variables, clauses = max(1, first[-1] - 1), _Clauses()
    for size, start in zip(sizes, first):
        if size != 2:
            domain_clauses, n_variables = _exactly_one(range(start, start + size), n_variables)
            clauses.hard.append("".join(map(_text, domain_clauses)).encode())
            clauses.count += len(domain_clauses)
    ceiling = FORBIDDEN if model.top is None else model.top - offset
    for table, shift in zip(block, shifts[block.body].tolist()):
        least_hard = min(max(ceiling, 1), FORBIDDEN - shift)
        for rows, costs in _regions(table, model.sizes_of(table.scope), shift):
            if rows.shape[1]:
                literals = np.column_stack([denials[x][column] for x, column in zip(table.scope, rows.T)])
            else:  # not every solver takes an empty clause
                literals, costs = np.tile([[1], [-1]], (len(costs), 1)), np.repeat(costs, 2)
            clauses.add(literals, costs - shift, least_hard)
    weight = clauses.weight
    stream.write(f"p wcnf {n_variables} {clauses.count} {weight + 1}\n".encode())
    stream.writelines(text.replace(b"h", b"%d" % (weight + 1)) for text in clauses.hard)
    stream.writelines(clauses.soft)

    notes = units_notes("wcnf", model.units, offset) + lost_bound_notes("wcnf", model) + plain_variable_notes(model)
    if any(size != 2 for size in sizes):
        notes.append("in order, a variable with two values became one Boolean, and any other a Boolean for each value")
    if weight >= 2**63 - 1:
        notes.append("the weights add up to more than the 63 bits that MaxSAT solvers hold")
    return notes + lost_names_notes("wcnf", model, [], first_number=1)


class _Clauses:
    """Their text, in pieces. Until the top is known, `h` stands for it."""

    def __init__(self) -> None:
        self.hard: list[bytes] = []
        self.soft: list[bytes] = []
        self.count = self.weight = 0

    def add(self, literals: Int64s, weights: Int64s, least_hard: int) -> None:
        """A clause for each row of literals whose weight is not 0."""
        is_hard = weights >= least_hard
        is_soft = ~is_hard & (weights != 0)
        if is_hard.any():
            self.hard += self._texts(b"h ", literals[is_hard])
        if is_soft.any():
            self.soft += self._texts(b"", np.column_stack([weights, literals])[is_soft])
            self.weight += sum(weights[is_soft].tolist())

    def _texts(self, start: bytes, rows: Int64s) -> list[bytes]:
        self.count += len(rows)
        line = start + b"%d " * rows.shape[1] + b"0\n"
        chunks = (rows[k : k + _CHUNK] for k in range(0, len(rows), _CHUNK))
        return [line * len(chunk) % tuple(chunk.ravel().tolist()) for chunk in chunks]


def _require_room(model: Model, shifts: list[int], limits: Limits) -> None:
    """Count literals before making any. Those for domains and for unlisted tuples can far outnumber stored costs."""
    n_listed, n_implied = 0, sum(10 * size for size in model.sizes().tolist() if size > _MOST_PAIRWISE)
    within(limits, "decomposition_entries", n_implied, "literals for the domains in wcnf")
    for table, shift in zip(model.tables, shifts):
        n_listed += int(np.count_nonzero(table.costs != shift)) * len(table.scope)
        if table.tuples is not None and table.default != shift:
            n_implied += _unlisted_literals(table.tuples, model.sizes_of(table.scope))
            within(limits, "decomposition_entries", n_implied, "or more literals for unlisted tuples in wcnf")
        within(limits, "table_entries", n_listed + n_implied, "or more literals in wcnf")


def _unlisted_literals(rows: Int32s, sizes: tuple[int, ...]) -> int:
    """The total length of the prefixes that `_regions` gives for the tuples that are not among the rows."""
    if not rows.size:
        return 0
    ordered = rows[np.lexsort(rows.T[::-1])]
    first_differences = (ordered[1:] != ordered[:-1]).argmax(axis=1)
    n_prefixes = [1, *(1 + np.bincount(first_differences, minlength=len(sizes)).cumsum()).tolist()]  # by length
    return sum((n_prefixes[k] * size - n_prefixes[k + 1]) * (k + 1) for k, size in enumerate(sizes))


def _text(clause: list[int]) -> str:
    return f"h {' '.join(map(str, clause))} 0\n"


def _exactly_one(literals: range, n_variables: int) -> tuple[list[list[int]], int]:
    """The clauses, and the number of variables with those that they add."""
    clauses = [list(literals)]
    if len(literals) <= _MOST_PAIRWISE:
        return clauses + [[-a, -b] for a, b in combinations(literals, 2)], n_variables
    # `seen` is true exactly when one of the literals so far is, so each solution stays one solution.
    seen = literals[0]
    for literal in literals[1:-1]:
        n_variables += 1
        clauses += [[-seen, -literal], [-seen, n_variables], [-literal, n_variables], [seen, literal, -n_variables]]
        seen = n_variables
    return [*clauses, [-seen, -literals[-1]]], n_variables


def _regions(table: Table, sizes: tuple[int, ...], shift: int) -> Iterator[tuple[Int64s, Int64s]]:
    """Disjoint prefixes of tuples, in groups of one length, with their costs. Other tuples cost `shift`."""
    if table.tuples is None:
        listed = np.flatnonzero(table.costs != shift)
        yield np.argwhere(table.to_array(sizes) != shift), table.costs[listed]
        return
    rows = table.tuples.astype(np.int64)
    yield rows, table.costs
    if table.default == shift:
        return
    if not len(rows):
        yield np.zeros((1, 0), np.int64), np.array([table.default])
        return
    # A tuple that is not listed leaves the listed prefixes at exactly one place.
    for length, size in enumerate(sizes):
        prefixes, number = np.unique(np.pad(rows[:, :length], ((0, 0), (1, 0))), axis=0, return_inverse=True)
        missing = np.ones((len(prefixes), size), bool)
        missing[number.reshape(-1), rows[:, length]] = False
        prefix, value = np.nonzero(missing)
        yield np.column_stack([prefixes[prefix, 1:], value]), np.full(len(value), table.default)
