"""A network as a quadratic polynomial of bits, in flat arrays of exact integers."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from berge.model import FORBIDDEN, Model
from berge.model.tables import Int32s, Int64s, exact_sum, offsets
from berge.solver.pairwise.corners import corners
from berge.solver.run.subsolver import Incumbent, Space

ROOM = 1 << 58  # the sizes of all coefficients add up to less


class Neighbours(NamedTuple):
    """The edges of bit i are the entries `start[i]:start[i + 1]`, by ascending other end."""

    start: Int64s
    bits: Int32s
    weights: Int64s


class Quadratic:
    """The energy of bits x is `linear @ x + weights @ (x[first] * x[second])`, and costs `offset + scale * energy`.

    Edges are distinct and sorted, with `first < second` and no weight of 0. Bits that cost less than `top` lift to a
    solution of the network that costs no more, and each solution's cost is that of some bits. So the least cost is the
    network's optimum if it is below `top`, and otherwise the network has no solution. It is a `Space`.

    Each row (i, a, j, b) of `hard` forbids x[i] = a with x[j] = b, where i may be j. The energy includes `penalty` for
    each row that holds, which takes the cost to `top` or more. The arrays are contiguous, and never changed.
    """

    def __init__(self, linear: Int64s, first: Int32s, second: Int32s, weights: Int64s) -> None:
        self.linear, self.first, self.second, self.weights = linear, first, second, weights
        self.offset, self.scale = 0, 1
        self.top = int(np.abs(linear).sum() + np.abs(weights).sum()) + 1
        self.hard: Int32s = np.zeros((0, 4), np.int32)
        self.penalty = 0
        self.sizes: Int32s = np.full(len(linear), 2, np.int32)  # of the network's variables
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
        """The least energy that beats neither `top` nor the best solution; within ±ROOM."""
        cost = self.top if best is None else min(self.top, best.cost)
        return max(-ROOM, min(ROOM, -((self.offset - cost) // self.scale)))

    def solution(self, bits: ArrayLike) -> Incumbent | None:
        """None if the bits cost `top` or more."""
        cost = self.cost(self.energy(bits))
        return Incumbent(cost, np.asarray(bits).tolist(), self) if cost < self.top else None

    def lift(self, indices: Sequence[int]) -> Sequence[int]:
        values = np.zeros(len(self.sizes), np.int32)
        values[self.sizes == 2] = indices
        return values.tolist() if self.space is None else self.space.lift(values.tolist())

    def carry(self, values: Mapping[int, int]) -> dict[int, int]:
        values = values if self.space is None else self.space.carry(values)
        return {bit: values[x] for bit, x in enumerate(np.flatnonzero(self.sizes == 2).tolist()) if x in values}


def quadratic_of(model: Model, space: Space | None = None) -> Quadratic | None:
    """None if the network does not fit, or its costs are too large. For a presolved network, give its `Prepared`."""
    if model.functions or any(not 1 <= variable.size <= 2 for variable in model.variables):
        return None
    sizes = model.sizes()
    ends, costs = corners(model.tables, sizes)
    if ends.min(initial=0) < -1:
        return None
    n_bits = int(np.count_nonzero(sizes == 2))
    ends = np.append(np.cumsum(sizes == 2, dtype=np.int32) - 1, np.int32(n_bits))[ends]  # a missing end is n_bits
    least, forbidden = costs.min(axis=0), costs >= FORBIDDEN
    costs = np.where(forbidden, 0, costs - least)
    if least.max(initial=0) >= FORBIDDEN:  # a table allows nothing
        quadratic = _merged(n_bits, ends[:, :0], costs[:, :0])
        quadratic.top, quadratic.sizes, quadratic.space = 0, sizes, space
        return quadratic
    hard = _hard_rows(n_bits, ends, forbidden)
    spread = exact_sum(costs.max(axis=0))
    if 4 * (spread + 1) * (1 + len(hard)) >= ROOM:
        return None
    if len(hard):
        costs += forbidden * (spread + 1)
    quadratic = _merged(n_bits, ends, costs)
    floor = exact_sum(least)
    quadratic.offset = floor + int(costs[0].sum())
    quadratic.top = floor + spread + 1 if model.top is None else min(model.top, floor + spread + 1)
    quadratic.sizes, quadratic.space = sizes, space
    if len(hard):
        quadratic.hard, quadratic.penalty = hard, spread + 1
    elif (scale := int(np.gcd.reduce(np.concatenate([quadratic.linear, quadratic.weights])))) > 1:
        quadratic.scale = scale
        quadratic.linear //= scale
        quadratic.weights //= scale
    return quadratic


def _hard_rows(n_bits: int, ends: Int32s, forbidden: np.ndarray) -> Int32s:
    if not forbidden.any():
        return np.zeros((0, 4), np.int32)
    corner, table = np.nonzero(forbidden)
    rows = np.stack([ends[0, table], corner >> 1, ends[1, table], corner & 1], axis=1).astype(np.int32)
    rows = rows[(rows[:, 2] < n_bits) | (rows[:, 3] == 0)]
    unary = rows[:, 2] == n_bits
    rows[unary, 2:] = rows[unary, :2]
    return rows


def _merged(n_bits: int, ends: Int32s, costs: Int64s) -> Quadratic:
    """The sum of the tables, less their costs at 00."""
    linear = np.zeros(n_bits + 1, np.int64)
    np.add.at(linear, ends[0], costs[2] - costs[0])
    np.add.at(linear, ends[1], costs[1] - costs[0])
    weights = costs[0] - costs[1] - costs[2] + costs[3]
    keys = (np.minimum(*ends).astype(np.int64) << 32 | np.maximum(*ends))[weights != 0]
    order = np.argsort(keys, kind="stable")
    keys, weights = keys[order], weights[weights != 0][order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    weights = np.add.reduceat(weights, starts)
    keys = keys[starts][weights != 0]
    return Quadratic(linear[:-1], (keys >> 32).astype(np.int32), keys.astype(np.int32), weights[weights != 0])
