"""Functions of how often each symbol is taken: the paper's flow-based ones."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from berge.functions.base import Function
from berge.functions.penalty import Penalty, Target
from berge.functions.sums import Among, Linear
from berge.model.costs import Cost


@dataclass(frozen=True)
class Counting(Function):
    """Value v of variable i stands for `symbols[i][v]`, any integer; without `symbols`, for v itself."""

    penalty: Penalty = field(kw_only=True)
    symbols: tuple[Sequence[int], ...] | None = field(default=None, kw_only=True)

    def symbol_rows(self) -> Sequence[Sequence[int]]:
        return [range(size) for size in self.sizes] if self.symbols is None else self.symbols

    def taken(self, values: Sequence[int]) -> list[int]:
        return [row[value] for row, value in zip(self.symbol_rows(), values)]

    def holders(self) -> dict[int, dict[int, set[int]]]:
        """For each symbol, the scope positions that can take it, with the values that do."""
        holders: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        for position, row in enumerate(self.symbol_rows()):
            for value, symbol in enumerate(row):
                holders[symbol][position].add(value)
        return holders

    def _count(self, holding: dict[int, set[int]], target: Target, penalty: Penalty) -> Among:
        scope, sizes = tuple(self.scope[p] for p in holding), tuple(self.sizes[p] for p in holding)
        sets = tuple(map(frozenset, holding.values()))
        return Among(scope, sizes, sets, target=target, penalty=penalty, name=self.name)


@dataclass(frozen=True)
class AllDifferent(Counting):
    """Each symbol that is not `excepted` pays for its repeats. The var measure is the linear shape, dec is pairs."""

    excepted: frozenset[int] = frozenset()

    def cost(self, values: Sequence[int]) -> Cost:
        counts = Counter(self.taken(values))
        return sum(self.penalty.charge(count - 1) for symbol, count in counts.items() if symbol not in self.excepted)

    def extent(self) -> tuple[int, int]:
        n = len(self.scope)
        return 0, max(self.penalty.ceiling(n - 1), self.penalty.ceiling(1) * (n // 2))

    def parts(self) -> list[Among]:
        return [
            self._count(holding, Target(None, 1), self.penalty)
            for symbol, holding in self.holders().items()
            if symbol not in self.excepted and len(holding) > 1
        ]


@dataclass(frozen=True)
class Cardinality(Counting):
    """Bounds on the counts of distinct symbols; the others are free.

    val: each row pays for its shortage and for its excess, at `weights[row]` if given, else at the penalty's weight.
    var: the (linear) penalty on the greater of the total shortage and the total excess; everything is forbidden when no
    counts could meet the bounds.
    """

    bounds: tuple[tuple[int, int, int], ...]  # (symbol, low, high)
    measure: Literal["val", "var"] = "val"
    weights: tuple[tuple[int, int], ...] | None = None  # (shortage, excess)

    def row_penalties(self) -> list[tuple[Penalty, Penalty]]:
        """Each row's penalties for shortage and for excess."""
        weights = self.weights or [(self.penalty.weight, self.penalty.weight)] * len(self.bounds)
        return [(Penalty(self.penalty.shape, short), Penalty(self.penalty.shape, over)) for short, over in weights]

    def satisfiable(self) -> bool:
        """Whether n symbols could meet the bounds, were every symbol open to every variable."""
        listed = {symbol for symbol, _, _ in self.bounds}
        closed = all(listed.issuperset(row) for row in self.symbol_rows())
        least, most = sum(low for _, low, _ in self.bounds), sum(high for _, _, high in self.bounds)
        return least <= len(self.scope) and not (closed and most < len(self.scope))

    def cost(self, values: Sequence[int]) -> Cost:
        counts = Counter(self.taken(values))
        shortages = [max(0, low - counts[symbol]) for symbol, low, _ in self.bounds]
        excesses = [max(0, counts[symbol] - high) for symbol, _, high in self.bounds]
        if self.measure == "var":
            return self.penalty.charge(max(sum(shortages), sum(excesses))) if self.satisfiable() else math.inf
        rows = zip(self.row_penalties(), shortages, excesses)
        return sum(short.charge(shortage) + over.charge(excess) for (short, over), shortage, excess in rows)

    def extent(self) -> tuple[int, int]:
        rows = zip(self.row_penalties(), self.bounds)
        return 0, sum(
            short.ceiling(low) + over.ceiling(len(self.scope) - high) for (short, over), (_, low, high) in rows
        )

    def parts(self) -> list[Among] | None:
        if self.measure == "var" and not self.penalty.hard:
            return None  # a maximum of two totals is no sum over symbols
        holders, parts = self.holders(), []
        for (symbol, low, high), (short, over) in zip(self.bounds, self.row_penalties()):
            if short == over and low <= high:
                sides = [(Target(low, high), short)]
            else:
                sides = [(Target(low, None), short), (Target(None, high), over)]
            parts += [self._count(holders[symbol], target, penalty) for target, penalty in sides]
        return parts


@dataclass(frozen=True)
class Same(Counting):
    """Compares the counts of each symbol in the two equal halves of the scope.

    var: the (linear) penalty on the first half's items without a partner. val: each symbol pays for its difference.
    """

    measure: Literal["val", "var"] = "var"

    def cost(self, values: Sequence[int]) -> Cost:
        taken, half = self.taken(values), len(values) // 2
        surplus = Counter(taken[:half])
        surplus.subtract(taken[half:])
        return sum(self.penalty.charge(k if self.measure == "var" else abs(k)) for k in surplus.values())

    def extent(self) -> tuple[int, int]:
        half = len(self.scope) // 2
        return 0, 2 * max(self.penalty.ceiling(half), self.penalty.ceiling(1) * half)

    def parts(self) -> list[Linear]:
        half = len(self.scope) // 2
        return [
            Linear(
                tuple(self.scope[p] for p in holding),
                tuple(self.sizes[p] for p in holding),
                tuple(
                    tuple((v in values) * (1 if p < half else -1) for v in range(self.sizes[p]))
                    for p, values in holding.items()
                ),
                target=Target(None if self.measure == "var" else 0, 0),
                penalty=self.penalty,
                name=self.name,
            )
            for holding in self.holders().values()
        ]
