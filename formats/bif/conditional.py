"""One variable's table while it is read: whole, or as rows and a default."""

import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from berge.formats.bif.probabilities import probabilities
from berge.formats.names import counted, examples
from berge.formats.source import Source, quoted


class Node(NamedTuple):
    name: bytes
    states: dict[bytes, int]  # in order, with their indices
    place: int


class Listed(NamedTuple):
    entries: "array[float]"
    place: int


class Conditional:
    """Rows are numbered with the last parent changing fastest."""

    def __init__(self, source: Source, child: Node, parents: Sequence[Node], place: int) -> None:
        self.source, self.child, self.parents, self.place = source, child, parents, place
        self.n_rows = math.prod(len(parent.states) for parent in parents)
        self.rows: dict[int, Listed] = {}
        self.whole: Listed | None = None
        self.default: Listed | None = None

    def add_whole(self, text: bytes, place: int) -> None:
        if self.whole or self.rows:
            raise self._listed_twice(place)
        self.whole = self._listed(text, place, self.n_rows)

    def add_default(self, text: bytes, place: int) -> None:
        if self.default:
            raise self.source.error(f"{quoted(self.child.name)} has a second default row", place)
        self.default = self._listed(text, place, 1)

    def add_row(self, states: Sequence[bytes], text: bytes, place: int) -> None:
        if len(states) != len(self.parents):
            wanted = f"{counted(len(self.parents), 'state')}, one for each parent of {quoted(self.child.name)}"
            raise self.source.error(f"expected {wanted}, found {len(states)}", place)
        row = 0
        for (name, indices, _), state in zip(self.parents, states):
            if state not in indices:
                choices = examples([known.decode() for known in list(indices)[:4]])
                raise self.source.unexpected(f"a state of {quoted(name)} ({choices})", state or b" ", place)
            row = row * len(indices) + indices[state]
        if self.whole:
            raise self._listed_twice(place)
        if row in self.rows:
            raise self.source.error(f"{row_name(self.child, self.parents, row)} is listed twice", place)
        self.rows[row] = self._listed(text, place, 1)

    def require_every_row(self) -> None:
        if not (self.whole or self.default) and len(self.rows) < self.n_rows:
            row = next(row for row in range(self.n_rows) if row not in self.rows)
            more = f", and so are {n_more:,} more" if (n_more := self.n_rows - len(self.rows) - 1) else ""
            raise self.source.error(f"{row_name(self.child, self.parents, row)} is missing{more}", self.place)

    def _listed(self, text: bytes, place: int, n_rows: int) -> Listed:
        entries, n_states = probabilities(self.source, text, place), len(self.child.states)
        if len(entries) != n_rows * n_states:
            rows = f", in each of {n_rows:,} rows" if n_rows > 1 else ""
            wanted = f"{counted(n_rows * n_states, 'number')}, one for each state of {quoted(self.child.name)}{rows}"
            raise self.source.error(f"expected {wanted}, found {len(entries)}", place)
        return Listed(entries, place)

    def _listed_twice(self, place: int) -> Exception:
        return self.source.error(f"{quoted(self.child.name)} has a whole table, and more rows besides", place)


def row_name(child: Node, parents: Sequence[Node], row: int) -> str:
    pairs = []
    for parent in reversed(parents):
        row, index = divmod(row, len(parent.states))
        pairs.append(f"{parent.name.decode()}={list(parent.states)[index].decode()}")
    return f"the row of {quoted(child.name)}" + (f" for {', '.join(reversed(pairs))}" if pairs else "")
