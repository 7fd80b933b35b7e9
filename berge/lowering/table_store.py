"""The tables of a network that is being lowered, kept in flat arrays so that they are quick to finish and to free."""

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from berge.lowering.terms import Array
from berge.lowering.work import WorkCounter
from berge.model import Table
from berge.model.tables import TableBlock, offsets


class TableStore:
    """Makes the block that `TableBlock.of` would, a little at a time."""

    def __init__(self, work: WorkCounter) -> None:
        self.work = work
        self._arities, self._scopes, self._body = array("q"), array("i"), array("i")
        self._names: list[str] = []
        self._bodies: list[Table] = []  # the first table with each body
        self._numbers: dict[tuple[int, int, int], int] = {}

    def add(self, table: Table, name: Any, scope: Sequence[int] | None = None) -> None:
        """Add a table, or its body on another scope. A name may be of a subclass, which Cython's `str` refuses."""
        scope = table.scope if scope is None else scope
        number = self._numbers.setdefault((id(table.costs), id(table.tuples), table.default), len(self._bodies))
        if number == len(self._bodies):
            self._bodies.append(table)
        self._arities.append(len(scope))
        self._scopes.extend(scope)
        self._body.append(number)
        self._names.append(name)

    def stop_sharing(self) -> None:
        """Later tables share no body with those so far."""
        self._numbers.clear()

    def degrees(self, n_variables: int) -> Array:
        """For each variable, how many tables join it to another."""
        arities = np.array(self._arities, np.int64)
        return np.bincount(np.array(self._scopes, np.int32)[np.repeat(arities > 1, arities)], minlength=n_variables)

    def block(self) -> TableBlock:
        each, no_rows = self.work.each, np.zeros(0, np.int32)
        cost_start, costs = self._joined([body.costs for body in each(self._bodies)], np.int64)
        rows = [no_rows if body.tuples is None else body.tuples.ravel() for body in each(self._bodies)]
        tuple_start, tuples = self._joined(rows, np.int32)
        return TableBlock(
            scope_start=offsets(self._arities),
            scopes=np.array(self._scopes, np.int32),
            body=np.array(self._body, np.int32),
            cost_start=cost_start,
            costs=costs,
            sparse=np.fromiter((body.tuples is not None for body in each(self._bodies)), np.uint8),
            default=np.fromiter((body.default for body in each(self._bodies)), np.int64),
            tuple_start=tuple_start,
            tuples=tuples,
            names=self._names if any(self._names) else None,
        )

    def _joined(self, arrays: Sequence[Array], dtype: type) -> tuple[Array, Array]:
        """Where each array starts in their concatenation, and that concatenation."""
        starts = offsets(np.fromiter(map(len, self.work.each(arrays)), np.int64))
        if starts[len(arrays)] + len(arrays) <= self.work.BLOCK:
            return starts, np.concatenate([np.zeros(0, dtype), *arrays], dtype=dtype)
        joined: Array = np.empty(starts[len(arrays)], dtype)
        for start, part in zip(starts.tolist(), self.work.each(arrays)):
            place = joined[start : start + len(part)]
            for block in self.work.blocks(len(part)):
                place[block] = part[block]
        return starts, joined
