"""Terms on pairs of bits for the few parts of a network that are neither Boolean nor pairwise.

A variable of d values has d - 1 bits, at most one of which is set; none is for value 0. A function of three variables
or more is a sum of conjunctions, each of which takes auxiliary bits. The terms never overstate a solution's cost, but
they may relax the network: a forbidden tuple only costs `penalty`, and a large function counts for its least cost.
"""

import itertools
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from berge.functions import Function
from berge.model import FORBIDDEN, Table
from berge.model.costs import Cost, evaluated
from berge.solver import tuning

Literal = tuple[int, int]  # a bit and its value
ALWAYS = -1, 0


class Reduction:
    """Term t has the bits `ends[t]`, where -1 is none, and the costs `costs[t]` at 00, 01, 10 and 11."""

    def __init__(self, sizes: Sequence[int], first_bits: Sequence[int], penalty: int) -> None:
        self.sizes, self.first_bits, self.penalty = sizes, first_bits, penalty
        self.n_bits, self.constant = first_bits[-1], 0
        self.ends: list[tuple[int, int]] = []
        self.costs: list[list[int]] = []
        self.largest = 0  # size of a finite cost
        for x in (x for x, size in enumerate(sizes) if size > 2):
            for one, other in itertools.combinations(self._bits(x), 2):
                self._term((one, 1), (other, 1), None)

    def _bits(self, x: int) -> range:
        return range(self.first_bits[x], self.first_bits[x + 1])

    def _term(self, one: Literal, other: Literal, cost: int | None) -> None:
        """Charge the conjunction of two literals, or with None forbid it. Only `other` may be ALWAYS."""
        if cost != 0:
            corners = (2 * one[1], 2 * one[1] + 1) if other == ALWAYS else (2 * one[1] + other[1],)
            self.ends.append((one[0], other[0]))
            self.costs.append([(FORBIDDEN if cost is None else cost) * (corner in corners) for corner in range(4)])
            self.largest = max(self.largest, abs(cost or 0))

    def add_table(self, table: Table) -> None:
        sizes = [self.sizes[x] for x in table.scope]
        if math.prod(sizes) <= tuning.MOST_REDUCED_TUPLES or len(sizes) <= 2:
            self._add_listed(table.scope, [evaluated(cost) for cost in table.to_array(sizes).ravel().tolist()])
        elif table.tuples is not None and len(table.costs) <= tuning.MOST_REDUCED_TUPLES:
            default, *costs = self._finite([evaluated(cost) for cost in (table.default, *table.costs.tolist())])
            self._add_exceptions(table.scope, table.tuples.tolist(), costs, default)
        else:
            self.constant += int(table.costs.min(initial=FORBIDDEN if table.tuples is None else table.default))

    def add_function(self, function: Function) -> None:
        if math.prod(function.sizes) <= tuning.MOST_REDUCED_TUPLES:
            self._add_listed(function.scope, [function.cost(row) for row in _tuples(function.sizes)])
        else:
            self.constant += function.extent()[0]

    def _finite(self, costs: list[Cost]) -> list[int]:
        forbidden = max((cost for cost in costs if cost < math.inf), default=0) + self.penalty
        return [int(min(cost, forbidden)) for cost in costs]

    def _add_listed(self, scope: Sequence[int], listed: list[Cost]) -> None:
        costs, scope = self._finite(listed), [x for x in scope if self.sizes[x] > 1]
        if len(scope) > 2:
            default = Counter(costs).most_common(1)[0][0]
            return self._add_exceptions(scope, _tuples([self.sizes[x] for x in scope]), costs, default)
        one, other = (*map(self._bits, scope), range(0), range(0))[:2]
        rows = np.array(costs, object).reshape(len(one) + 1, len(other) + 1).tolist()
        self.constant += rows[0][0]
        for bit, cost in zip(other, rows[0][1:]):
            self._term((bit, 1), ALWAYS, cost - rows[0][0])
        for bit, row in zip(one, rows[1:]):
            self._term((bit, 1), ALWAYS, row[0] - rows[0][0])
            for other_bit, cost, above in zip(other, row[1:], rows[0][1:]):
                self._term((bit, 1), (other_bit, 1), cost - row[0] - above + rows[0][0])

    def _add_exceptions(self, scope: Sequence[int], rows: Sequence[Sequence[int]], costs: list[int], base: int) -> None:
        self.constant += base
        for row, cost in zip(rows, costs):
            if cost != base:
                self._add_conjunction(
                    [literal for pair in zip(scope, row) for literal in self._holds(*pair)], cost - base
                )

    def _holds(self, x: int, value: int) -> list[Literal]:
        return [(self._bits(x)[value - 1], 1)] if value else [(bit, 0) for bit in self._bits(x)]

    def _add_conjunction(self, literals: list[Literal], cost: int) -> None:
        """A reward goes to a new bit that needs each literal. A charge is one on a pair, less rewards."""
        if not literals:
            self.constant += cost
        elif len(literals) <= 2:
            self._term(literals[0], (*literals, ALWAYS)[1], cost)
        elif cost < 0:
            self.n_bits += 1
            self._term((self.n_bits - 1, 1), ALWAYS, cost)
            for bit, value in literals:
                self._term((self.n_bits - 1, 1), (bit, 1 - value), None)
        else:
            self._term(literals[0], literals[1], cost)
            for k, (bit, value) in enumerate(literals[2:], 2):
                self._add_conjunction([*literals[:k], (bit, 1 - value)], -cost)


def _tuples(sizes: Sequence[int]) -> list[tuple[int, ...]]:
    return list(itertools.product(*map(range, sizes)))
