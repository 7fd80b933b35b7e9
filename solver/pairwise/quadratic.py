"""A network as a quadratic polynomial of bits, in flat arrays of exact integers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from berge.model import Model
from berge.model.tables import Int32s, Int64s, offsets
from berge.solver.run.subsolver import Incumbent, Space

ROOM = 1 << 58  # the sizes of all coefficients add up to less


class Neighbours(NamedTuple):
    """The edges of bit i are the entries `start[i]:start[i + 1]`, by ascending other end."""

    start: Int64s
    bits: Int32s
    weights: Int64s


class Quadratic:
    """The energy of bits x is `linear @ x + weights @ (x[first] * x[second])`, and costs `offset + scale * energy`.

    Edges are distinct and sorted, with `first < second` and no weight of 0. Each solution of the network has bits that
    cost no more than it does, and less than `top`. Unless it is `reduced`, the costs below `top` are the network's own.

    Each row (i, a, j, b) of `hard` forbids x[i] = a with x[j] = b, where i may be j. The energy includes `penalty` for
    each row that holds, which takes the cost to `top` or more. The arrays are contiguous, and never changed.

    It is a `Space`. Value v > 0 of variable x is the bit `first_bits[x] + v - 1`, and any later bits are auxiliary.
    """

    def __init__(self, linear: Int64s, first: Int32s, second: Int32s, weights: Int64s) -> None:
        self.linear, self.first, self.second, self.weights = linear, first, second, weights
        self.offset, self.scale = 0, 1
        self.top = int(np.abs(linear).sum() + np.abs(weights).sum()) + 1
        self.hard: Int32s = np.zeros((0, 4), np.int32)
        self.penalty = 0
        self.first_bits: Int64s = np.arange(len(linear) + 1)
        self.reduced: Model | None = None  # the network, if parts of it went through `reduction.py`
        self.space: Space | None = None  # that the network belongs to

    @property
    def n_bits(self) -> int:
        return len(self.linear)

    @property
    def floor(self) -> int:
        """No energy is less."""
        return int(np.minimum(self.linear, 0).sum() + np.minimum(self.weights, 0).sum())

    @cached_property
    def neighbours(self) -> Neighbours:
        ends, others = np.concatenate([self.second, self.first]), np.concatenate([self.first, self.second])
        order = np.argsort(ends.astype(np.uint16) if self.n_bits < 1 << 16 else ends, kind="stable")  # a radix sort
        start = offsets(np.bincount(ends, minlength=self.n_bits))
        return Neighbours(start, others[order], np.concatenate([self.weights, self.weights])[order])

    def energy(self, bits: ArrayLike) -> int:
        x = np.asarray(bits, np.int64)
        return int(self.linear @ x + self.weights @ (x[self.first] & x[self.second]))

    def cost(self, energy: int) -> int:
        return self.offset + self.scale * energy

    def cutoff(self, best: Incumbent | None) -> int:
        """The least energy that beats neither `top` nor the best solution; within ROOM of 0."""
        cost = self.top if best is None else min(self.top, best.cost)
        return max(-ROOM, min(ROOM, -((self.offset - cost) // self.scale)))

    def solution(self, bits: ArrayLike) -> Incumbent | None:
        """None if the bits are no solution of the network."""
        indices, cost = np.asarray(bits).tolist(), self.cost(self.energy(bits))
        if cost >= self.top:
            return None
        true_cost = cost if self.reduced is None else self.reduced.cost(self._values(indices))
        return None if isinstance(true_cost, float) else Incumbent(true_cost, indices, self)

    def _values(self, bits: Sequence[int]) -> list[int]:
        values = np.zeros(len(self.first_bits) - 1, np.int64)
        chosen = np.flatnonzero(bits[: self.first_bits[-1]])
        variables = np.searchsorted(self.first_bits, chosen, side="right") - 1
        values[variables] = chosen - self.first_bits[variables] + 1
        return values.tolist()

    def lift(self, indices: Sequence[int]) -> Sequence[int]:
        return self._values(indices) if self.space is None else self.space.lift(self._values(indices))

    def carry(self, values: Mapping[int, int]) -> dict[int, int]:
        values, first = values if self.space is None else self.space.carry(values), self.first_bits.tolist()
        known = ((first[x], first[x + 1], value) for x, value in values.items() if x + 1 < len(first))
        return {bit: int(bit == start + value - 1) for start, end, value in known for bit in range(start, end)}
