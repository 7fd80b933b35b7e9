"""One variable's table while it is read: whole, or as rows and a default."""

import math
from array import array
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from berge.formats.bif.probabilities import from_words, probabilities
from berge.formats.names import counted, examples
from berge.formats.source import Source, quoted


class Node(NamedTuple):
    name: bytes
    states: dict[bytes, int]  # in order, with their indices
    place: int


class Conditional:
    """Rows are numbered with the last parent changing fastest."""

    def __init__(self, source: Source, child: Node, parents: Sequence[Node], place: int) -> None:
        self.source, self.child, self.parents, self.place = source, child, parents, place
        self.n_rows = math.prod(len(parent.states) for parent in parents)
        self.whole: tuple[array[float], int] | None = None  # the entries, and their place
        # The rows as the file lists them. A slot is a position in that list.
        self._entries, self._places = array("d"), array("q")
        self._slots: dict[int, int] = {}  # by row
        self._default_slot: int | None = None

    def add_whole(self, text: bytes, place: int) -> None:
        if self.whole or self._slots:
            raise self._listed_twice(place)
        self.whole = self._numbers(text, place, self.n_rows), place

    def add_default(self, text: bytes, place: int) -> None:
        if self._default_slot is not None:
            raise self.source.error(f"{quoted(self.child.name)} has a second default row", place)
        self._default_slot = self._new_slot(text, place)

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
        if row in self._slots:
            raise self.source.error(f"{row_name(self.child, self.parents, row)} is listed twice", place)
        self._slots[row] = self._new_slot(text, place)

    def add_rows(self, columns: Sequence[list[bytes]], numbers: list[bytes], places: list[int]) -> bool:
        """Many rows, with a column of states for each parent. False if `add_row` should say what is wrong with one."""
        rows = [0] * len(places)
        try:
            for (_, indices, _), column in zip(self.parents, columns):
                size = len(indices)
                rows = [row * size + indices[state] for row, state in zip(rows, column)]
        except KeyError:
            return False
        slots = dict(zip(rows, count(len(self._places))))
        if self.whole or len(slots) < len(rows) or not slots.keys().isdisjoint(self._slots.keys()):
            return False
        self._entries += from_words(self.source, numbers, places[0])
        self._places.fromlist(places)
        self._slots |= slots
        return True

    @property
    def n_unlisted(self) -> int:
        return 0 if self.whole else self.n_rows - len(self._slots)

    def require_every_row(self) -> None:
        if self.n_unlisted and self._default_slot is None:
            row = next(row for row in count() if row not in self._slots)
            more = f", and so are {self.n_unlisted - 1:,} more" if self.n_unlisted > 1 else ""
            raise self.source.error(f"{row_name(self.child, self.parents, row)} is missing{more}", self.place)

    def append_to(self, entries: "array[float]", places: "array[int]") -> None:
        """All the entries, and the place of each row. Those of a whole table stay in the file's order."""
        if self.whole:
            entries += self.whole[0]
            places += array("q", [self.whole[1]]) * self.n_rows
            return
        slots = np.full(self.n_rows, self._default_slot or 0)
        slots[list(self._slots)] = list(self._slots.values())
        entries.frombytes(np.frombuffer(self._entries).reshape(len(self._places), -1)[slots].tobytes())
        places.frombytes(np.frombuffer(self._places, np.int64)[slots].tobytes())

    def _new_slot(self, text: bytes, place: int) -> int:
        self._entries += self._numbers(text, place, 1)
        self._places.append(place)
        return len(self._places) - 1

    def _numbers(self, text: bytes, place: int, n_rows: int) -> "array[float]":
        entries, n_states = probabilities(self.source, text, place), len(self.child.states)
        if len(entries) != n_rows * n_states:
            rows = f", in each of {n_rows:,} rows" if n_rows > 1 else ""
            wanted = f"{counted(n_rows * n_states, 'number')}, one for each state of {quoted(self.child.name)}{rows}"
            raise self.source.error(f"expected {wanted}, found {len(entries)}", place)
        return entries

    def _listed_twice(self, place: int) -> Exception:
        return self.source.error(f"{quoted(self.child.name)} has a whole table, and more rows besides", place)


def row_name(child: Node, parents: Sequence[Node], row: int) -> str:
    pairs = []
    for parent in reversed(parents):
        row, index = divmod(row, len(parent.states))
        pairs.append(f"{parent.name.decode()}={list(parent.states)[index].decode()}")
    return f"the row of {quoted(child.name)}" + (f" for {', '.join(reversed(pairs))}" if pairs else "")
