"""Deterministic automata for unfoldings, so that a word has one path and a sum meets it once.

A state is what is left of the function after a prefix, less its least cost. `Layered.build` then merges equal futures.
The result can be exponentially larger, so the work is done in steps, and within a limit.
"""

from collections import defaultdict
from collections.abc import Generator, Iterable
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from berge.errors import LimitError
from berge.model.costs import FORBIDDEN, Cost, stored
from berge.model.tables import Int64s
from berge.unfolding.circuit import Circuit
from berge.unfolding.layered import ANY, Layered

Result = TypeVar("Result")
Steps: TypeAlias = Generator[int, None, Result]  # yields the work of each step, in the solver's units

_BLOCK = 1 << 18  # array entries in one step
_CALL_WORK, _ENTRY_WORK, _ITEM_WORK = 40_000, 6, 200  # of a step's calls of NumPy; of an array's entry; of a dict's
_ENTRIES_AN_EDGE = 8  # residual costs that take the memory of one edge


def determinised(unfolding: Layered | Circuit, most_edges: int, ceiling: Cost = FORBIDDEN) -> Steps[Layered]:
    """The same function, except that a cost of `ceiling` or more may become any other such cost, or forbidden."""
    room = stored(ceiling - unfolding.offset)
    if unfolding.offset >= FORBIDDEN or room <= 0:
        layers: list[Int64s] = [np.zeros((0, 4), np.int64) for _ in unfolding.order]
    elif isinstance(unfolding, Layered):
        layers = yield from _subset_layers(unfolding, most_edges, room)
    else:
        layers = yield from _Residuals(unfolding, room).layers(most_edges)
    return Layered.build(unfolding.labels, layers, starts=[unfolding.offset], order=unfolding.order)


def without_costs(unfolding: Layered | Circuit) -> Layered | Circuit:
    """It allows the same tuples, for free."""
    if unfolding.offset >= FORBIDDEN:
        return unfolding
    if isinstance(unfolding, Circuit):
        return replace(unfolding, leaves=unfolding.leaves * [1, 1, 0], gates=unfolding.gates * [1, 1, 1, 0], offset=0)
    layers = [unfolding.layer(index) * [1, 1, 1, 0] for index in range(len(unfolding.order))]
    return Layered.build(unfolding.labels, layers, order=unfolding.order)


def _require(size: int, most_edges: int) -> None:
    if size > most_edges:
        raise LimitError(f"a deterministic automaton would have more than {most_edges:,} edges")


def _subset_layers(layered: Layered, most_edges: int, room: int) -> Steps[list[Int64s]]:
    """The subset construction. A row of `subsets` has the residual cost of each of the old states."""
    subsets, layers, n_edges = np.zeros((1, 1), np.int64), [], 0
    for index, labels in enumerate(layered.labels):
        edges, width = layered.layer(index), int(layered.widths[index + 1])
        edges = edges[np.argsort(edges[:, 2], kind="stable")]
        numbers: dict[bytes, int] = {}
        made = [np.zeros((0, 4), np.int64)]
        for label in sorted(set(labels.tolist())):
            usable = edges[(edges[:, 1] == label) | (edges[:, 1] == ANY)]
            step = max(1, _BLOCK // (len(usable) + width))
            for first in range(0, len(subsets) if len(usable) else 0, step):
                block = subsets[first : first + step]
                sources, residuals, costs = _moved(block, usable, width, room)
                targets = [numbers.setdefault(row.tobytes(), len(numbers)) for row in residuals]
                made.append(np.array([first + sources, np.full(len(costs), label), targets, costs], np.int64).T)
                n_edges += len(costs)
                _require(n_edges + len(numbers) * width // _ENTRIES_AN_EDGE, most_edges)
                yield _CALL_WORK + len(block) * (_ITEM_WORK + _ENTRY_WORK * (len(usable) + width))
        layers.append(np.concatenate(made))
        subsets = np.frombuffer(b"".join(numbers), np.int64).reshape(-1, width)
    return layers


def _moved(subsets: Int64s, edges: Int64s, width: int, room: int) -> tuple[Int64s, Int64s, Int64s]:
    """The subsets that can follow some of the edges, which are sorted by target; where they get, and at what cost."""
    targets, firsts = np.unique(edges[:, 2], return_index=True)
    reached = np.full((len(subsets), width), FORBIDDEN, np.int64)
    reached[:, targets] = np.minimum.reduceat(subsets[:, edges[:, 0]] + edges[:, 3], firsts, axis=1)
    least = reached.min(axis=1)
    sources = np.flatnonzero(least < room)
    reached, least = reached[sources], least[sources]
    return sources, np.where(reached < room, reached - least[:, None], FORBIDDEN), least


_Item: TypeAlias = tuple[int, int]  # a node, and the residual that follows it
_Items: TypeAlias = dict[_Item, int]  # with their costs
_END = 0  # the residual of a whole word


class _Residuals:
    """What is left of a circuit after a prefix: the least, over some items, of a cost + a node + a later residual.

    Equal residuals get one number, so these are the stacks of a top-down parser, with their common tails shared.
    """

    def __init__(self, circuit: Circuit, room: int) -> None:
        self.circuit, self.room = circuit, room
        self.items: list[frozenset[tuple[_Item, int]]] = [frozenset({((-1, _END), 0)})]
        self.numbers = {self.items[_END]: _END}
        self.n_stored = self.n_offers = 0
        self.rows: dict[int, list[list[int]]] = defaultdict(list)
        for node, *row in (*circuit.leaves.tolist(), *circuit.gates.tolist()):
            self.rows[node].append(row)
        self.starting: dict[int, list[int]] = defaultdict(list)  # the nodes that begin at each place, widest first
        for node, first in reversed(list(enumerate(circuit.spans[:, 0].tolist()))):
            self.starting[first].append(node)
        self.is_leaf = (circuit.spans[:, 0] == circuit.spans[:, 1]).tolist()

    def layers(self, most_edges: int) -> Steps[list[Int64s]]:
        states = {self._numbered({(len(self.is_leaf) - 1, _END): 0})[0]: 0}
        layers, n_edges = [], 0
        for place, row in enumerate(self.circuit.labels):
            following: dict[int, int] = {}
            labels, edges = sorted(set(row.tolist())), []
            for residual, source in states.items():
                for label, items in self._read(place, residual, labels).items():
                    target, cost = self._numbered(items)
                    edges.append((source, label, following.setdefault(target, len(following)), cost))
                _require(n_edges + len(edges) + self.n_stored, most_edges)
                work, self.n_offers = _ITEM_WORK * (self.n_offers + len(self.starting[place])), 0
                yield work
            layers.append(np.array(edges, np.int64).reshape(-1, 4))
            states, n_edges = following, n_edges + len(edges)
        return layers

    def _read(self, place: int, residual: int, labels: list[int]) -> dict[int, _Items]:
        """What follows each label. Nodes are expanded through their left children, down to the leaves."""
        after: dict[int, _Items] = defaultdict(dict)  # what follows each node
        for (node, rest), cost in self.items[residual]:
            self._offer(after[node], self.items[rest], cost)
        read: dict[int, _Items] = {label: {} for label in labels}
        for node in self.starting[place]:
            if not after.get(node):
                continue
            if self.is_leaf[node]:
                for wanted, cost in self.rows[node]:
                    for label in labels if wanted == ANY else {wanted} & read.keys():
                        self._offer(read[label], after[node].items(), cost)
            else:
                rest, least = self._numbered(after[node])
                for left, right, cost in self.rows[node]:
                    self._offer(after[left], [((right, rest), cost)], least)
        return {label: items for label, items in read.items() if items}

    def _offer(self, items: _Items, offers: Iterable[tuple[_Item, int]], extra: int) -> None:
        for item, cost in offers:
            self.n_offers += 1
            if cost + extra < items.get(item, self.room):
                items[item] = cost + extra

    def _numbered(self, items: _Items) -> tuple[int, int]:
        """The residual with these items, and the cost that was taken out of them."""
        least = min(items.values())
        key = frozenset([(item, cost - least) for item, cost in items.items()])
        self.n_offers += len(key) + 4
        if key not in self.numbers:
            self.numbers[key] = len(self.items)
            self.items.append(key)
            self.n_stored += len(key) + 2
        return self.numbers[key], least
