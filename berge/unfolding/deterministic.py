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
_CALL_WORK, _ENTRY_WORK, _ITEM_WORK = 40_000, 6, 300  # of a step's calls of NumPy; of an array's entry; of a dict's
_ENTRIES_AN_EDGE = 8  # residual costs that take the memory of one edge


def determinised(unfolding: Layered | Circuit, most_edges: int, ceiling: Cost = FORBIDDEN) -> Steps[Layered]:
    """The same function, except that a cost of `ceiling` or more may become any other such cost, or forbidden."""
    room = stored(ceiling - unfolding.offset)
    if unfolding.offset >= FORBIDDEN or room <= 0:
        layers: list[Int64s] = [np.zeros((0, 4), np.int64) for _ in unfolding.order]
    elif isinstance(unfolding, Layered):
        layers = yield from _subset_layers(unfolding, most_edges, room)
    else:
        layers = yield from _Diagrams(unfolding, most_edges, room).layers()
    return Layered.build(unfolding.labels, layers, starts=[unfolding.offset], order=unfolding.order)


def without_costs(unfolding: Layered | Circuit) -> Layered | Circuit:
    """It allows the same tuples, for free."""
    if unfolding.offset >= FORBIDDEN:
        return unfolding
    if isinstance(unfolding, Circuit):
        return replace(unfolding, leaves=_for_free(unfolding.leaves), gates=_for_free(unfolding.gates), offset=0)
    layers = [_for_free(unfolding.layer(index)) for index in range(len(unfolding.order))]
    return Layered.build(unfolding.labels, layers, order=unfolding.order)


def _for_free(rows: Int64s) -> Int64s:
    """The cost is the last column."""
    free = rows.copy()
    free[:, -1] = 0
    return free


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


_Move: TypeAlias = tuple[int, int] | None  # a state and a cost; None is forbidden
_Item: TypeAlias = tuple[int, int]  # a state, and the one that takes over at its end
_Subset: TypeAlias = frozenset[tuple[_Item, int]]  # items with their residual costs
_Step: TypeAlias = tuple[_Subset, int] | None  # a subset, and the cost that was taken out of it
_END = 0  # the state without moves


class _Diagrams:
    """A reduced, deterministic diagram for each node of a circuit, from the leaves up. Equal states are one.

    A node is the least, over its gates, of one diagram followed by another: a subset construction on such pairs.
    """

    def __init__(self, circuit: Circuit, most_edges: int, room: int) -> None:
        self.circuit, self.most_edges, self.room = circuit, most_edges, room
        self.moves: list[tuple[_Move, ...]] = [()]  # of each state, by label; the least cost is 0
        self.states: dict[tuple[_Move, ...], int] = {}
        self.known: dict[_Subset, _Move] = {}
        self.n_stored = 0

    def layers(self) -> Steps[list[Int64s]]:
        circuit, rows = self.circuit, defaultdict(list)
        for node, *row in (*circuit.leaves.tolist(), *circuit.gates.tolist()):
            rows[node].append(row)
        roots: list[_Move] = []
        for node, (first, last) in enumerate(circuit.spans.tolist()):
            yield _ITEM_WORK * (len(rows[node]) + 10)
            if first == last:
                roots.append(self._leaf(rows[node], int(circuit.labels[first].max()) + 1))
                continue
            gates = ((roots[left], roots[right], cost) for left, right, cost in rows[node])
            start = self._subset(((a[0], b[0]), a[1] + b[1] + cost) for a, b, cost in gates if a and b)
            if start is not None:
                yield from self._resolve(start[0])
            roots.append(self._move(start))
        return (yield from self._unrolled(roots[-1]))

    def _leaf(self, rows: list[list[int]], n_labels: int) -> _Move:
        costs: dict[int, int] = defaultdict(lambda: FORBIDDEN)
        for label, cost in rows:
            costs[label] = min(costs[label], cost)
        return self._state([(_END, min(costs[label], costs[ANY])) for label in range(n_labels)])

    def _state(self, moves: list[_Move]) -> _Move:
        """The state with these moves, and the cost that was taken out of them."""
        least = min([move[1] for move in moves if move], default=self.room)
        if least >= self.room:
            return None
        key = tuple([(move[0], move[1] - least) if move and move[1] < self.room else None for move in moves])
        if self.states.setdefault(key, len(self.moves)) == len(self.moves):
            self.moves.append(key)
            self.n_stored += len(key)
        return self.states[key], least

    def _subset(self, offers: Iterable[tuple[_Item, int]]) -> _Step:
        items: dict[_Item, int] = {}
        for item, cost in offers:
            if cost < items.get(item, self.room):
                items[item] = cost
        if not items:
            return None
        least = min(items.values())
        subset = frozenset([(item, cost - least) for item, cost in items.items()])
        if len(items) == 1 and (item := next(iter(items)))[1] == _END:
            self.known[subset] = item[0], 0
        return subset, least

    def _move(self, step: _Step) -> _Move:
        found = step and self.known[step[0]]
        return (found[0], found[1] + step[1]) if step and found else None

    def _resolve(self, start: _Subset) -> Steps[None]:
        """Find a subset's state, depth first: it is known once those of all its successors are."""
        stack = [start]
        steps: dict[_Subset, list[_Step]] = {}
        while stack:
            subset = stack[-1]
            if subset in self.known:
                stack.pop()
            elif subset in steps:
                self.known[subset] = self._state([self._move(step) for step in steps.pop(subset)])
                self.n_stored += len(subset) + 2
            else:
                steps[subset] = following = self._steps(subset)
                stack += [step[0] for step in following if step]
                _require(self.n_stored, self.most_edges)
                yield _ITEM_WORK * len(following) * (len(subset) + 6)

    def _steps(self, subset: _Subset) -> list[_Step]:
        """Where each label leads."""
        rows = [
            [move and ((move[0], then) if move[0] else (then, _END), cost + move[1]) for move in self.moves[state]]
            for (state, then), cost in subset
        ]
        return [self._subset(filter(None, offers)) for offers in zip(*rows)]

    def _unrolled(self, root: _Move) -> Steps[list[Int64s]]:
        states, extra = ({}, 0) if root is None else ({root[0]: 0}, root[1])
        layers = []
        for _ in self.circuit.order:
            following: dict[int, int] = {}
            edges = [
                (source, label, following.setdefault(move[0], len(following)), stored(move[1] + extra))
                for state, source in states.items()
                for label, move in enumerate(self.moves[state])
                if move
            ]
            layers.append(np.array(edges, np.int64).reshape(-1, 4))
            states, extra = following, 0
            yield _ITEM_WORK * len(edges)
        return layers
