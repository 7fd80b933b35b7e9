"""Functions that charge for the gap between a sum and its target."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from berge.functions.base import Function
from berge.functions.penalty import Penalty, Target
from berge.model.costs import Cost
from berge.unfolding.layered import Layered, labelled


@dataclass(frozen=True)
class Sum(Function):
    """Each variable adds a term that depends on its value. The automaton's state is the sum so far."""

    target: Target = field(kw_only=True)
    penalty: Penalty = field(kw_only=True)

    @abstractmethod
    def terms(self) -> Sequence[Sequence[int]]:
        """For each variable, the term of each value."""

    def extent(self) -> tuple[int, int]:
        if self.penalty.hard:
            return 0, 0
        terms = self.terms()
        return 0, self.penalty.ceiling(self.target.widest_gap(sum(map(min, terms)), sum(map(max, terms))))

    def unfolding_size(self) -> int:
        choices = [set(row) for row in self.terms()]
        step = math.gcd(*(term - least for row in choices for least in [min(row)] for term in row)) or 1
        spreads = [(max(row) - min(row)) // step for row in choices]
        least, greatest = sum(map(min, choices)), sum(map(max, choices))
        low, high, _ = self.target
        # Only sums that can still end on either side of a bound need telling apart.
        undecided = math.inf
        if self.penalty.hard or self.penalty.shape == "step":
            reach = [min(bound - least, greatest - bound) for bound in (low, high) if bound is not None]
            undecided = sum(max(0, distance) // step + 2 for distance in reach) + 1
        size, combinations, spread = 0, 1, 0
        for row, row_spread in zip(choices, spreads):
            combinations = int(min(combinations, spread + 1, undecided)) * len(row)
            size += combinations
            spread += row_spread
        return size

    def unfold(self) -> Layered:
        labels, choices = zip(*map(labelled, self.terms()))
        least_rest = [*accumulate(map(min, reversed(choices)), initial=0)][::-1]
        most_rest = [*accumulate(map(max, reversed(choices)), initial=0)][::-1]
        low = -math.inf if self.target.low is None else self.target.low
        high = math.inf if self.target.high is None else self.target.high
        flat = self.penalty.hard or self.penalty.shape == "step" or self.target.negated
        inside, outside = self.penalty.charge(self.target.negated), self.penalty.charge(not self.target.negated)

        # A state is the sum so far, or a 1-tuple of the final cost once nothing can change it.
        def moves(layer: int, state: int | tuple[Cost]) -> Iterator[tuple[int, int | tuple[Cost], int]]:
            least, most = least_rest[layer + 1], most_rest[layer + 1]
            for label, term in enumerate(choices[layer]):
                if isinstance(state, tuple):
                    yield label, state, 0
                elif low <= state + term + least and state + term + most <= high:
                    yield label, (inside,), 0
                elif flat and (state + term + most < low or state + term + least > high):
                    yield label, (outside,), 0
                else:
                    yield label, state + term, 0

        def end(state: int | tuple[Cost]) -> Cost:
            return state[0] if isinstance(state, tuple) else self.penalty.charge(self.target.gap(state))

        start: int | tuple[Cost] = 0
        return Layered.explore(labels, start, moves, end)


@dataclass(frozen=True)
class Among(Sum):
    """The sum counts the variables that take a value in their own set."""

    sets: tuple[frozenset[int], ...]

    def cost(self, values: Sequence[int]) -> Cost:
        return self.penalty.charge(self.target.gap(sum(value in chosen for value, chosen in zip(values, self.sets))))

    def terms(self) -> list[tuple[int, ...]]:
        rows = {key: tuple(int(v in key[0]) for v in range(key[1])) for key in set(zip(self.sets, self.sizes))}
        return [rows[key] for key in zip(self.sets, self.sizes)]


@dataclass(frozen=True)
class Linear(Sum):
    """The sum of `weights[i][value of variable i]`. Rows are tuples or ranges of integers of any size and sign."""

    weights: tuple[Sequence[int], ...]

    def cost(self, values: Sequence[int]) -> Cost:
        return self.penalty.charge(self.target.gap(sum(row[value] for row, value in zip(self.weights, values))))

    def terms(self) -> Sequence[Sequence[int]]:
        return self.weights


@dataclass(frozen=True)
class Overlap(Function):
    """The sum counts the places where the two halves of the scope hold the same value, other than 0."""

    target: Target = field(kw_only=True)
    penalty: Penalty = field(kw_only=True)

    def cost(self, values: Sequence[int]) -> Cost:
        half = len(values) // 2
        return self.penalty.charge(self.target.gap(sum(a == b != 0 for a, b in zip(values[:half], values[half:]))))

    def extent(self) -> tuple[int, int]:
        return 0, self.penalty.ceiling(self.target.widest_gap(0, len(self.scope) // 2))

    def unfolding_size(self) -> int:
        return len(self.scope) ** 2 * max(self.sizes, default=1) ** 2

    def unfold(self) -> Layered:
        half = len(self.scope) // 2
        order = [position for place in range(half) for position in (place, half + place)]

        # A state is the count, and the first value of a pair that is half read.
        def moves(layer: int, state: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int], int]]:
            count, held = state
            for value in range(self.sizes[order[layer]]):
                yield value, (count + (value == held != 0), 0) if layer % 2 else (count, value), 0

        labels = [labelled(range(self.sizes[position]))[0] for position in order]
        return Layered.explore(labels, (0, 0), moves, lambda end: self.penalty.charge(self.target.gap(end[0])), order)
