"""The paper's W_Max and W_Min."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from berge.functions.base import Function
from berge.model.costs import FORBIDDEN, Cost, evaluated
from berge.unfolding.layered import ANY, Layered, labelled


@dataclass(frozen=True)
class Extremum(Function):
    """Chooses one of `costs[i][value of variable i]`, which are >= 0. An empty scope costs 0."""

    costs: tuple[tuple[int, ...], ...]

    def extent(self) -> tuple[int, int]:
        return 0, max((cost for row in self.costs for cost in row if cost < FORBIDDEN), default=0)


@dataclass(frozen=True)
class Maximum(Extremum):
    """The greatest cost. The automaton's state is the greatest so far."""

    def cost(self, values: Sequence[int]) -> Cost:
        return evaluated(max((row[value] for row, value in zip(self.costs, values)), default=0))

    def unfolding_size(self) -> int:
        return len({cost for row in self.costs for cost in row}) * sum(len(set(row)) for row in self.costs)

    def unfold(self) -> Layered:
        labels, choices = zip(*map(labelled, self.costs))

        def moves(layer: int, greatest: int) -> Iterator[tuple[int, int, int]]:
            return ((label, max(greatest, cost), 0) for label, cost in enumerate(choices[layer]))

        return Layered.explore(labels, max(map(min, choices)), moves, evaluated)


@dataclass(frozen=True)
class Minimum(Extremum):
    """The least cost. A path pays for one variable of its choice, and its state says whether it has."""

    def cost(self, values: Sequence[int]) -> Cost:
        return evaluated(min((row[value] for row, value in zip(self.costs, values)), default=0))

    def unfolding_size(self) -> int:
        return sum(self.sizes) + 2 * len(self.sizes)

    def unfold(self) -> Layered:
        labels, choices = zip(*map(labelled, self.costs))
        layers = [
            [(0, ANY, 0, 0), (1, ANY, 1, 0), *((0, label, 1, cost) for label, cost in enumerate(row))]
            for row in choices
        ]
        return Layered.build(labels, layers, ends=[FORBIDDEN, 0])
