"""A Berge-acyclic network of tables as one global function, with the DAG-filter of the paper's last theorem."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from berge.decomposition.chains import allowed_rows
from berge.functions import Function
from berge.model import FORBIDDEN, Cost, Model, Table
from berge.model.costs import evaluated, stored
from berge.unfolding import Circuit


@dataclass(frozen=True)
class Subnetwork(Function):
    """Inner variable i is the i-th of the scope; the cost is the minimum over the later ones.

    The inner model has tables alone and no top, and it is Berge-acyclic.
    """

    inner: Model

    def cost(self, values: Sequence[int]) -> Cost:
        return self._circuit.cost(values)

    def extent(self) -> tuple[int, int]:
        return self.inner.extent()

    def unfolding_size(self) -> int:
        return len(self._circuit.gates) + len(self._circuit.leaves)

    def unfold(self) -> Circuit:
        return self._circuit

    @cached_property
    def _circuit(self) -> Circuit:
        return _Tree(self.inner, len(self.scope)).circuit()


class _Best(NamedTuple):
    """The least cost of a subtree: `cost`, plus the value of a node if the subtree holds scope variables."""

    cost: Cost
    node: int | None = None


_NEVER = _Best(math.inf)


class _Tree:
    """Dynamic programming from the leaves up. Places follow a depth-first order, so every subtree covers a span."""

    def __init__(self, inner: Model, arity: int) -> None:
        self.inner, self.arity = inner, arity
        self.spans: list[tuple[int, int]] = []
        self.rows: list[dict[tuple[int, ...], int]] = []  # of each node: (label,) or (left, right), to a cost
        self.products: dict[tuple[int, int], int] = {}

    def circuit(self) -> Circuit:
        tables = list(self.inner.tables)
        visits, below, roots = self._walk(tables)
        order = [x for x in visits if x < self.arity]
        place = {x: k for k, x in enumerate(order)}
        best: dict[int, list[_Best]] = {}
        for x in reversed(visits):
            values = range(self.inner.variables[x].size)
            own = [_Best(0, self._node(place[x], place[x], {(v,): 0}) if x in place else None) for v in values]
            messages = [self._message(tables[t], x, best) for t in below[x]]
            best[x] = [reduce(self._both, parts) for parts in zip(own, *messages)]
        constants = [_Best(evaluated(table.to_array(()).item())) for table in tables if not table.scope]
        wholes = [self._least([[option] for option in best[x]]) for x in roots]
        return self._assembled(order, reduce(self._both, constants + wholes))

    def _walk(self, tables: list[Table]) -> tuple[list[int], dict[int, list[int]], list[int]]:
        """The variables in depth-first order, the tables under each, and the roots."""
        around = defaultdict(list)
        for t, table in enumerate(tables):
            for x in table.scope:
                around[x].append(t)
        below: dict[int, list[int]] = {}
        roots = []
        for root in range(len(self.inner.variables)):
            if root not in below:
                roots.append(root)
                stack = [(root, -1)]
                while stack:
                    x, above = stack.pop()
                    below[x] = [t for t in around[x] if t != above]
                    stack += [(y, t) for t in below[x] for y in tables[t].scope if y != x][::-1]
        return list(below), below, roots

    def _message(self, table: Table, x: int, best: dict[int, list[_Best]]) -> list[_Best]:
        """For each value of x, the least cost of the table and of everything under it."""
        rows, costs = allowed_rows(table, self.inner.sizes_of(table.scope))
        options: list[list[list[_Best]]] = [[] for _ in range(self.inner.variables[x].size)]
        for row, cost in zip(rows.tolist(), costs.tolist()):
            children = [best[y][value] for y, value in zip(table.scope, row) if y != x]
            options[row[table.scope.index(x)]].append([_Best(cost), *children])
        return [self._least(ways) for ways in options]

    def _least(self, options: list[list[_Best]]) -> _Best:
        """The minimum over options, each of which is a sum."""
        rows: dict[tuple[int, ...], Cost] = {}
        span = None
        for parts in options:
            cost = sum(part.cost for part in parts)
            if cost == math.inf:
                continue
            nodes = [part.node for part in parts if part.node is not None]
            span = (self.spans[nodes[0]][0], self.spans[nodes[-1]][1]) if nodes else None
            for key, extra in self._rows_of_sum(nodes).items():
                rows[key] = min(rows.get(key, math.inf), cost + extra)
        if not rows:
            return _NEVER
        least = min(rows.values())
        return _Best(least, span and self._node(*span, {key: stored(cost - least) for key, cost in rows.items()}))

    def _rows_of_sum(self, nodes: list[int]) -> dict[tuple[int, ...], int]:
        if len(nodes) > 1:
            return {(reduce(self._product, nodes[:-1]), nodes[-1]): 0}
        return self.rows[nodes[0]] if nodes else {(): 0}  # no gate has one child, so a lone node lends its rows

    def _both(self, left: _Best, right: _Best) -> _Best:
        if math.inf in (left.cost, right.cost):
            return _NEVER
        if left.node is None or right.node is None:
            return _Best(left.cost + right.cost, right.node if left.node is None else left.node)
        return _Best(left.cost + right.cost, self._product(left.node, right.node))

    def _product(self, left: int, right: int) -> int:
        if (left, right) not in self.products:
            self.products[left, right] = self._node(self.spans[left][0], self.spans[right][1], {(left, right): 0})
        return self.products[left, right]

    def _node(self, first: int, last: int, rows: dict[tuple[int, ...], int]) -> int:
        self.spans.append((first, last))
        self.rows.append({key: cost for key, cost in rows.items() if cost < FORBIDDEN})
        return len(self.spans) - 1

    def _assembled(self, order: list[int], whole: _Best) -> Circuit:
        """Keep the nodes that feed the root, and number them by width."""
        used = set() if whole.node is None else {whole.node}
        for node in reversed(range(len(self.spans))):
            if node in used:
                used.update(child for key in self.rows[node] if len(key) == 2 for child in key)
        kept = sorted(used, key=lambda node: (self.spans[node][1] - self.spans[node][0], node))
        number = {node: k for k, node in enumerate(kept)}
        rows = [(number[node], key, cost) for node in kept for key, cost in self.rows[node].items()]
        leaves = [(node, key[0], cost) for node, key, cost in rows if len(key) == 1]
        gates = [(node, number[key[0]], number[key[1]], cost) for node, key, cost in rows if len(key) == 2]
        return Circuit(
            tuple(order),
            [np.arange(size, dtype=np.int32) for size in self.inner.sizes_of(order)],
            np.array([self.spans[node] for node in kept], np.int64).reshape(-1, 2),
            np.array(leaves, np.int64).reshape(-1, 3),
            np.array(gates, np.int64).reshape(-1, 4),
            stored(whole.cost),
        )
