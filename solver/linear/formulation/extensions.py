"""Whole tables of numbers, with stars, as tables of value indices.

A weighted network is written in XCSP3 with a cost variable at the end of each table. Such a variable is taken out.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from berge.constraints import STAR, Extension
from berge.model import FORBIDDEN, Table
from berge.model.expressions import Leaf
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.statement import Statement

_ANY = -1
_Rows = list[tuple[int, ...]]


def has_plain_items(extension: Extension) -> bool:
    """Whether the items are distinct variables, with their own numbers."""
    items = extension.items
    return 0 < len(items) == len(extension.scope) and all(isinstance(item, Leaf) and item.own for item in items)


class _Pattern(NamedTuple):
    """Tables whose scopes are places in a constraint's list."""

    tables: list[Table]
    last: Table | None = None  # the last variable's value, if it is taken out


class Extensions:
    """Constraints with the same rows on the same domains are worked out once."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self._patterns: dict[object, _Pattern] = {}

    def add(self, extension: Extension, last_costs: Sequence[int] | None) -> bool:
        """`last_costs` are those of the last variable's values, if nothing else uses it. True if it was taken out."""
        leaves: Sequence[Leaf] = extension.items  # type: ignore[assignment]
        statement, scope, domains = self.statement, [leaf.x for leaf in leaves], [leaf.numbers for leaf in leaves]
        key = id(extension.rows), extension.supports, last_costs and tuple(last_costs), *map(id, domains)
        if key not in self._patterns:
            self._patterns[key] = _pattern(extension, domains, last_costs)
        tables, last = self._patterns[key]
        statement.tables += [_placed(table, scope) for table in tables]
        if last is not None:
            statement.defines[scope[-1]], statement.sizes[scope[-1]] = _placed(last, scope), 1
        return last is not None


def _placed(table: Table, scope: Sequence[int]) -> Table:
    return Table(tuple([scope[place] for place in table.scope]), table.costs, table.tuples, table.default)


def _pattern(extension: Extension, domains: Sequence[Sequence[int]], last_costs: Sequence[int] | None) -> _Pattern:
    places, sizes = range(len(domains)), [len(domain) for domain in domains]
    rows = _indexed(extension.rows.tolist(), domains)
    if not extension.supports:
        by_stars: dict[tuple[int, ...], _Rows] = defaultdict(list)
        for row in rows:
            by_stars[tuple(k for k in places if row[k] != _ANY)].append(tuple(v for v in row if v != _ANY))
        return _Pattern([Table.sparse(part, some, [FORBIDDEN] * len(some), 0) for part, some in by_stars.items()])
    if last_costs is not None and (found := _last_values(rows, sizes[:-1])):
        listed, default = found
        costs = [last_costs[value] for value in listed.values()]
        otherwise = FORBIDDEN if default is None else last_costs[default]
        last = Table.sparse(places[:-1], list(listed), list(listed.values()), default or 0)
        return _Pattern([Table.sparse(places[:-1], list(listed), costs, otherwise)], last)
    allowed = list(dict.fromkeys(each for row in rows for each in _tuples(row, sizes)))
    return _Pattern([Table.sparse(places, allowed, [0] * len(allowed), FORBIDDEN)])


def _indexed(rows: list[list[int]], domains: Sequence[Sequence[int]]) -> _Rows:
    """Without repeats, and without rows that hold a number outside its domain."""
    found = {}
    for row in rows:
        if all(number == STAR or number in domain for number, domain in zip(row, domains)):
            found[tuple([_ANY if number == STAR else domain.index(number) for number, domain in zip(row, domains)])] = 0
    return list(found)


def _tuples(row: Sequence[int], sizes: Sequence[int]) -> _Rows:
    choices = [range(size) if value == _ANY else (value,) for value, size in zip(row, sizes)]
    if math.prod(map(len, choices)) > tuning.FILLED_TUPLES_A_ROW * tuning.FEW_TUPLES:
        raise Declined
    return list(product(*choices))


def _last_values(rows: _Rows, sizes: Sequence[int]) -> tuple[dict[tuple[int, ...], int], int | None] | None:
    """The last value as a function of the others: for some tuples, and for all the rest. None if it is no function."""
    if any(row[-1] == _ANY for row in rows):
        return None
    starred = {row[-1] for row in rows if _ANY in row}
    if len(starred) == 1 and _is_partition(rows, sizes):
        return {row[:-1]: row[-1] for row in rows if row[-1] not in starred}, starred.pop()
    listed: dict[tuple[int, ...], int] = {}
    for row in rows:
        if any(listed.setdefault(each, row[-1]) != row[-1] for each in _tuples(row, sizes)):
            return None
    return listed, None


def _is_partition(rows: _Rows, sizes: Sequence[int]) -> bool:
    """Whether every tuple of these sizes matches the start of exactly one row."""
    counts = (math.prod(size for value, size in zip(row, sizes) if value == _ANY) for row in rows)
    if sum(counts) != math.prod(sizes):
        return False
    meeting = [(1 << len(rows)) - 1] * len(rows)  # for each row, a bit for each row that it may overlap
    for k in range(len(sizes)):
        holding: dict[int, int] = defaultdict(int)
        for place, row in enumerate(rows):
            holding[row[k]] |= 1 << place
        meeting = [
            bits if row[k] == _ANY else bits & (holding[row[k]] | holding[_ANY]) for bits, row in zip(meeting, rows)
        ]
    return all(bits == 1 << place for place, bits in enumerate(meeting))
