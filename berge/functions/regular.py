"""Functions defined by a finite automaton, which may be partial and non-deterministic. Symbols are value indices."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from berge.functions.base import Function
from berge.model.costs import FORBIDDEN, Cost, evaluated, stored
from berge.model.tables import Int32s
from berge.unfolding import ANY, Layered

Arc = tuple[int, int, int, int]  # source, symbol, target, stored cost


@dataclass(frozen=True)
class WeightedRegular(Function):
    """The cheapest start + transitions + end over the paths that spell the scope. Costs may be negative."""

    n_states: int
    starts: tuple[tuple[int, int], ...]  # (state, cost)
    ends: tuple[tuple[int, int], ...]
    transitions: tuple[Arc, ...]

    def cost(self, values: Sequence[int]) -> Cost:
        best = _cheapest((state, evaluated(cost)) for state, cost in self.starts)
        for value in values:
            best = _cheapest((r, best[q] + evaluated(c)) for q, v, r, c in self.transitions if v == value and q in best)
        return min((best[state] + evaluated(cost) for state, cost in self.ends if state in best), default=math.inf)

    def extent(self) -> tuple[int, int]:
        low = high = 0
        for rows, times in ((self.starts, 1), (self.ends, 1), (self.transitions, len(self.scope))):
            finite = [row[-1] for row in rows if row[-1] < FORBIDDEN]
            low, high = low + times * min([0, *finite]), high + times * max([0, *finite])
        return low, high

    def unfolding_size(self) -> int:
        return len(self.scope) * len(self.transitions)

    def unfold(self) -> Layered:
        return _unrolled(self.sizes, self.starts, self.ends, self.transitions)


@dataclass(frozen=True)
class Regular(Function):
    """`weight` times the distance to the nearest accepted word: Hamming (var) or Levenshtein (edit).

    That word may use symbols outside the domains. A FORBIDDEN weight makes it the hard constraint.
    """

    n_states: int
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    transitions: tuple[tuple[int, int, int], ...]  # source, symbol, target
    measure: Literal["var", "edit"]
    weight: int

    def cost(self, values: Sequence[int]) -> Cost:
        best = self._with_insertions(dict.fromkeys(self.starts, 0))
        for value in values:
            steps = [(r, best[q] + (v != value)) for q, v, r in self.transitions if q in best]
            deletions = [(q, distance + 1) for q, distance in best.items()] if self.measure == "edit" else []
            best = self._with_insertions(_cheapest(steps + deletions))
        return self._charge(min((best[state] for state in self.ends if state in best), default=math.inf))

    def _with_insertions(self, best: dict[int, Cost]) -> dict[int, Cost]:
        while self.measure == "edit":
            closed = _cheapest([*best.items(), *((r, best[q] + 1) for q, _, r in self.transitions if q in best)])
            if closed == best:
                break
            best = closed
        return best

    def _charge(self, distance: Cost) -> Cost:
        return distance if distance in (0, math.inf) else distance * evaluated(self.weight)

    def extent(self) -> tuple[int, int]:
        edits = len(self.scope) + (len(self.transitions) if self.measure == "edit" else 0)
        return 0, 0 if self.weight >= FORBIDDEN else self.weight * edits

    def unfolding_size(self) -> int:
        sources = len({q for q, _, _ in self.transitions}) + 1 if self.measure == "edit" else 1
        return 2 * len(self.scope) * (len(self.transitions) + 1) * sources

    def unfold(self) -> Layered:
        starts = [(state, 0) for state in self.starts]
        if self.measure == "var" or self.weight >= FORBIDDEN:
            arcs = [(q, v, r, 0) for q, v, r in self.transitions]
            arcs += [(q, ANY, r, self.weight) for q, _, r in self.transitions]
            return _unrolled(self.sizes, starts, [(state, 0) for state in self.ends], arcs)
        leaving = defaultdict(list)
        for q, v, r in self.transitions:
            leaving[q].append((v, r))
        arcs, ends, accepting = [], [], set(self.ends)
        # Reading a value is some insertions and then a match or a substitution, or else a deletion.
        for state in {*self.starts, *(r for _, _, r in self.transitions)}:
            arcs.append((state, ANY, state, self.weight))
            for q, inserted in _distances(state, leaving).items():
                matched, substituted = stored(inserted * self.weight), stored((inserted + 1) * self.weight)
                arcs += [arc for v, r in leaving[q] for arc in ((state, v, r, matched), (state, ANY, r, substituted))]
                if q in accepting:
                    ends.append((state, matched))
        return _unrolled(self.sizes, starts, ends, arcs)


def _cheapest(offers: Iterable[tuple[int, Cost]]) -> dict[int, Cost]:
    best: dict[int, Cost] = {}
    for state, cost in offers:
        best[state] = min(cost, best.get(state, math.inf))
    return best


def _distances(start: int, leaving: dict[int, list[tuple[int, int]]]) -> dict[int, int]:
    distances, queue = {start: 0}, deque([start])
    while queue:
        state = queue.popleft()
        for _, target in leaving[state]:
            if target not in distances:
                distances[target] = distances[state] + 1
                queue.append(target)
    return distances


def symbol_labels(sizes: Sequence[int], symbols: Iterable[int]) -> tuple[list[Int32s], dict[int, int]]:
    """A label for each symbol that is some variable's value, and one more for all other values."""
    widest = max(sizes)
    used = sorted({symbol for symbol in symbols if 0 <= symbol < widest})
    labels = np.full(widest, len(used), np.int32)
    labels[used] = np.arange(len(used))
    return [labels[:size] for size in sizes], {ANY: ANY} | {symbol: label for label, symbol in enumerate(used)}


def _unrolled(
    sizes: Sequence[int], starts: Sequence[tuple[int, int]], ends: Sequence[tuple[int, int]], arcs: Sequence[Arc]
) -> Layered:
    labels, label_of = symbol_labels(sizes, (arc[1] for arc in arcs))
    # Only the states in use get a number: a file may declare any number of them.
    number = {state: k for k, state in enumerate({q for arc in arcs for q in (arc[0], arc[2])})}
    layer = np.array([(number[q], label_of[v], number[r], c) for q, v, r, c in arcs if v in label_of], np.int64)
    first, last = ([stored(best.get(state, math.inf)) for state in number] for best in map(_cheapest, (starts, ends)))
    return Layered.build(labels, [layer] * len(sizes), first, last)
