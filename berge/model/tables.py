"""Cost tables: one at a time (`Table`), or all of a network's in a few flat arrays (`TableBlock`)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from berge.model import table_lookup
from berge.model.costs import FORBIDDEN, Cost
from berge.polling import poll

Int32s: TypeAlias = NDArray[np.int32]
Int64s: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Table:
    """A table on distinct variables; of arity 0, a constant.

    Dense (`tuples` is None): `costs` is flat, in lexicographic order with the last variable fastest.
    Sparse: `costs[i]` is the cost of the row `tuples[i]`, the rows are distinct, and other tuples cost `default`.
    Tables that hold the very same arrays and default share one body in a block.
    """

    scope: tuple[int, ...]
    costs: Int64s
    tuples: Int32s | None = None
    default: int = 0
    name: str = ""

    @classmethod
    def dense(cls, scope: Sequence[int], costs: ArrayLike, name: str = "") -> "Table":
        return cls(tuple(scope), np.ascontiguousarray(costs, np.int64).reshape(-1), name=name)

    @classmethod
    def sparse(cls, scope: Sequence[int], tuples: ArrayLike, costs: ArrayLike, default: int, name: str = "") -> "Table":
        flat = np.ascontiguousarray(costs, np.int64).reshape(-1)
        rows = np.ascontiguousarray(tuples, np.int32).reshape(len(flat), len(scope))
        return cls(tuple(scope), flat, rows, default, name)

    def to_array(self, sizes: Sequence[int]) -> Int64s:
        """Every tuple's stored cost, with one axis a variable. `sizes` are the scope's domain sizes."""
        if self.tuples is None:
            return self.costs.reshape(sizes)
        array = np.full(sizes, self.default, np.int64)
        if len(self.costs):
            array[tuple(self.tuples.T)] = self.costs if self.scope else self.costs[0]
        return array


def offsets(lengths: ArrayLike) -> Int64s:
    """Where each of some consecutive runs starts, and where the last one ends."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(lengths, dtype=np.int64)])


def exact_sum(costs: Int64s) -> int:
    """The sum of stored costs, which may itself pass 64 bits."""
    return (int((costs >> 32).sum()) << 32) + int((costs & 0xFFFFFFFF).sum())


def _runs(starts: Int64s, items: NDArray, chosen: NDArray) -> tuple[Int64s, NDArray]:
    """Some of the consecutive runs of `items`: their new starts, and their items."""
    lengths = np.diff(starts)[chosen]
    new_starts = offsets(lengths)
    return new_starts, items[np.arange(new_starts[-1]) + np.repeat(starts[chosen] - new_starts[:-1], lengths)]


@dataclass(frozen=True, eq=False)
class TableBlock:
    """Tables in bulk, never changed once made. All arrays are contiguous.

    Table t has the scope `scopes[scope_start[t]:scope_start[t+1]]` and the body `body[t]`, which tables on equal
    domain sizes may share. Body b has the costs `costs[cost_start[b]:cost_start[b+1]]`; if `sparse[b]`, their rows are
    `tuples[tuple_start[b]:tuple_start[b+1]]`, flattened, and the rest cost `default[b]`. See `Table`.
    """

    scope_start: Int64s
    scopes: Int32s
    body: Int32s
    cost_start: Int64s
    costs: Int64s
    sparse: NDArray[np.uint8]
    default: Int64s
    tuple_start: Int64s
    tuples: Int32s
    names: Sequence[str] | None = None  # may be lazy; None or "" for no name

    @classmethod
    def of(cls, tables: Sequence[Table]) -> "TableBlock":
        numbers: dict[tuple[int, int, int], int] = {}
        body = [numbers.setdefault((id(t.costs), id(t.tuples), t.default), len(numbers)) for t in tables]
        bodies = list(dict(zip(body, tables)).values())
        return cls(
            scope_start=offsets([len(t.scope) for t in tables]),
            scopes=np.array([x for t in tables for x in t.scope], np.int32),
            body=np.array(body, np.int32),
            cost_start=offsets([len(t.costs) for t in bodies]),
            costs=np.concatenate([np.zeros(0, np.int64), *(t.costs for t in bodies)]),
            sparse=np.array([t.tuples is not None for t in bodies], np.uint8),
            default=np.array([t.default for t in bodies], np.int64),
            tuple_start=offsets([0 if t.tuples is None else t.tuples.size for t in bodies]),
            tuples=np.concatenate([np.zeros(0, np.int32), *(t.tuples.ravel() for t in bodies if t.tuples is not None)]),
            names=[t.name for t in tables] if any(t.name for t in tables) else None,
        )

    @classmethod
    def joined(cls, blocks: Sequence["TableBlock"]) -> "TableBlock":
        blocks = [block for block in blocks if len(block)]
        if len(blocks) < 2:
            return blocks[0] if blocks else cls.of([])

        def chained(field: str) -> NDArray:
            poll()
            return np.concatenate([getattr(block, field) for block in blocks])

        def starts(field: str) -> Int64s:
            return offsets(np.concatenate([np.diff(getattr(block, field)) for block in blocks]))

        first_body = offsets([len(block.default) for block in blocks]).tolist()
        named = any(block.names is not None for block in blocks)
        return cls(
            scope_start=starts("scope_start"),
            scopes=chained("scopes"),
            body=np.concatenate([block.body + first for block, first in zip(blocks, first_body)]),
            cost_start=starts("cost_start"),
            costs=chained("costs"),
            sparse=chained("sparse"),
            default=chained("default"),
            tuple_start=starts("tuple_start"),
            tuples=chained("tuples"),
            names=[block.name(t) for block in blocks for t in range(len(block))] if named else None,
        )

    def subset(self, kept: NDArray) -> "TableBlock":
        """The tables with these indices, and only the bodies that they use."""
        bodies, body = np.unique(self.body[kept], return_inverse=True)
        return TableBlock(
            *_runs(self.scope_start, self.scopes, kept),
            body.astype(np.int32),
            *_runs(self.cost_start, self.costs, bodies),
            self.sparse[bodies],
            self.default[bodies],
            *_runs(self.tuple_start, self.tuples, bodies),
            None if self.names is None else [self.names[t] for t in kept.tolist()],
        )

    def __len__(self) -> int:
        return len(self.body)

    def __getitem__(self, index: int) -> Table:
        """One table, as views into the block."""
        scope = tuple(self.scopes[self.scope_start[index] : self.scope_start[index + 1]].tolist())
        body = self.body[index]
        costs = self.costs[self.cost_start[body] : self.cost_start[body + 1]]
        if not self.sparse[body]:
            return Table(scope, costs, name=self.name(index))
        rows = self.tuples[self.tuple_start[body] : self.tuple_start[body + 1]].reshape(len(costs), len(scope))
        return Table(scope, costs, rows, int(self.default[body]), self.name(index))

    def __iter__(self) -> Iterator[Table]:
        return (self[index] for index in range(len(self)))

    def name(self, index: int) -> str:
        return "" if self.names is None else self.names[index]

    @property
    def arities(self) -> Int64s:
        return np.diff(self.scope_start)

    def lookup(self, sizes: Int32s, indices: Int32s) -> Int64s:
        """Each table's stored cost under a complete assignment."""
        return table_lookup.lookup(self, sizes, indices)

    def total(self, sizes: Int32s, indices: Int32s) -> Cost:
        return table_lookup.total(self.lookup(sizes, indices), FORBIDDEN)

    def extents(self) -> tuple[Int64s, Int64s]:
        """Bounds on each table's finite costs, below and above; 0 and 0 for a table without any."""
        least, greatest = table_lookup.extents(self, FORBIDDEN)
        return least[self.body], greatest[self.body]
