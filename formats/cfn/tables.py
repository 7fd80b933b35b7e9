"""The cfn tables that can be finished only after the last function: shared ones, and those on a repeated variable."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from berge.formats.cfn.scanner import CfnScanner
from berge.model import Model, Table, TableBlock


def finished_tables(scanner: CfnScanner) -> TableBlock:
    names = scanner.table_names()
    if scanner.references:
        _resolve_references(scanner, names or ())
    block = scanner.builder.block(names)
    if not scanner.diagonals:
        return block
    bodies: dict[int, Table] = {}  # views of one body must be the same objects to stay shared
    tables = [
        replace(bodies.setdefault(body, table), scope=table.scope, name=table.name)
        for body, table in zip(block.body.tolist(), block)
    ]
    for index in scanner.diagonals:
        tables[index] = _diagonal(tables[index], scanner.model)
    return TableBlock.of(tables)


def _resolve_references(scanner: CfnScanner, names: Sequence[str]) -> None:
    holders: dict[str, list[int]] = {name: [] for _, name, _ in scanner.references}
    for index, name in enumerate(names):
        if name in holders:
            holders[name].append(index)
    # Backwards, so that a table may name one that is itself shared.
    for table, name, place in reversed(scanner.references):
        candidates = holders[name]
        position = bisect_right(candidates, table)
        if position == len(candidates) and scanner.reordered:  # a JSON tool may have moved the functions too
            position -= 1
        if not 0 <= position < len(candidates):
            raise scanner.source.unexpected("the name of a table defined later", name.encode() or b'""', place)
        if not scanner.share(table, candidates[position]):
            raise scanner.source.error(f"expected {name!r} to list its costs on the domain sizes of this scope", place)


def _diagonal(table: Table, model: Model) -> Table:
    """The table on its distinct variables."""
    scope = list(dict.fromkeys(table.scope))
    if table.tuples is None:
        axes = [scope.index(x) for x in table.scope]
        costs = np.einsum(table.to_array(model.sizes_of(table.scope)), axes, list(range(len(scope))))
        return Table.dense(scope, costs, table.name)
    kept = (table.tuples == table.tuples[:, [table.scope.index(x) for x in table.scope]]).all(axis=1)
    rows = table.tuples[kept][:, [table.scope.index(x) for x in scope]]
    return Table.sparse(scope, rows, table.costs[kept], table.default, table.name)
