"""From a network of tables to its program and its cut graph.

A table on two Booleans that forbids nothing has one column, which says that they differ. Any other has a column for
each allowed tuple, and rows that tie these to the columns of the values. Costs are doubled, so that they stay whole.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i32_view, i64, i64_p, i64_view, u8_view
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.divisors import gcd
from cython.cimports.berge.solver.native.memory import data, filled, push
from cython.cimports.berge.solver.relax.cycles.cut_graph import CutGraph
from cython.cimports.berge.solver.relax.cycles.program import Program

from berge.polling import poll
from berge.solver import tuning

FORBIDDEN = cython.declare(i64, 1 << 62)
MOST_PROJECTIONS = cython.declare(i64, tuning.MOST_PROJECTIONS)


@cython.final
@cython.cclass
class _Loader:
    arena: Arena
    program: Program
    graph: CutGraph
    sizes: i32_p
    first: i32_p  # column of each variable
    flips: i64_p  # by column of a value, what it costs to set it alone
    unit: i64  # divides the costs of tuples, and twice those of the pairs' columns
    constant: i64
    # The table in hand.
    scope: i32_p
    arity: i64
    size: i64
    costs: i64_p  # above its least
    columns: i32_p  # of its tuples; -1 for a forbidden one

    def __init__(self, sizes: Any, entries: Any) -> None:
        self.arena, self.graph = Arena(), CutGraph(sizes, int(entries.sum()))
        self.program, self.sizes, self.first = self.graph.program, self.graph.sizes, self.graph.first_column
        self.flips = self.arena.costs(self.graph.n_values)
        self.costs, self.columns = self.arena.costs(entries.max(initial=0)), self.arena.ints(entries.max(initial=0))
        for x in range(self.graph.n_variables):
            if self.sizes[x] != 2:
                for v in range(self.sizes[x]):
                    self.push_value(x, v, False)
                self.program.add_row(1, True)

    @cython.cfunc
    def push_value(self, x: i32, v: i32, negated: cython.bint) -> cython.int:
        literal: i32 = self.graph.literal(x, v)
        self.graph.vertices[literal // 2 + 1].is_tied = True
        push(cython.address(self.program.literals), literal ^ negated)

    @cython.cfunc
    @cython.exceptval(check=False)
    def charge(self, column: i32, cost: i64) -> cython.void:
        self.program.cost[column] += cost
        self.flips[column] += cost

    @cython.cfunc
    def add_unary(self) -> cython.int:
        x: i32 = self.scope[0]
        for v in range(self.size):
            if self.costs[v] >= FORBIDDEN:
                self.push_value(x, v, True)
                self.program.add_row(1, False)
            elif self.size != 2:
                self.charge(self.first[x] + v, 2 * self.costs[v])
            else:
                self.charge(self.first[x], 2 * self.costs[v] * (2 * v - 1))
                self.constant += self.costs[v] * (1 - v)

    @cython.cfunc
    def add_boolean_pair(self) -> cython.int:
        a, b, c, d = self.costs[0], self.costs[1], self.costs[2], self.costs[3]
        one, other = self.first[self.scope[0]], self.first[self.scope[1]]
        self.constant += a
        self.charge(one, c + d - a - b)
        self.charge(other, b + d - a - c)
        if cost := b + c - a - d:
            self.flips[one] += cost
            self.flips[other] += cost
            self.unit = gcd(self.unit, cost)
            push(cython.address(self.graph.terms), self.program.add_column(cost))
            self.graph.add_edge(one + 1, other + 1)

    @cython.cfunc
    def add_tuples(self) -> cython.int:
        for t in range(self.size):
            self.columns[t] = -1
            if self.costs[t] < FORBIDDEN:
                self.columns[t] = self.program.add_column(2 * self.costs[t])
                self.unit = gcd(self.unit, self.costs[t])
        stride: i64 = self.size
        n_values: i64 = 0
        for p in range(self.arity):
            size: i32 = self.sizes[self.scope[p]]
            stride //= size
            n_values += 1 if size == 2 else size
            for v in range(size):
                for k in range(self.size // size):
                    column: i32 = self.columns[(k // stride * size + v) * stride + k % stride]
                    if column >= 0:
                        push(cython.address(self.program.literals), 2 * column)
                self.push_value(self.scope[p], v, True)
                self.program.add_row(1, True)
        if n_values * n_values // 4 * self.size <= MOST_PROJECTIONS:
            for p in range(self.arity):
                for q in range(p):
                    self.project(q, p)

    @cython.cfunc
    def project(self, p: i64, q: i64) -> cython.int:
        """Add an edge for each pair of values of two places of the scope."""
        x, y = self.scope[p], self.scope[q]
        x_stride: i64 = 1
        y_stride: i64 = 1
        for k in range(self.arity):
            x_stride *= self.sizes[self.scope[k]] if k > p else 1
            y_stride *= self.sizes[self.scope[k]] if k > q else 1
        x_low: i64 = self.sizes[x] == 2
        y_low: i64 = self.sizes[y] == 2
        for v in range(x_low, self.sizes[x]):
            for w in range(y_low, self.sizes[y]):
                for t in range(self.size):
                    differ = (t // x_stride % self.sizes[x] == v) != (t // y_stride % self.sizes[y] == w)
                    if differ and self.columns[t] >= 0:
                        push(cython.address(self.graph.terms), self.columns[t])
                self.graph.add_edge(self.first[x] + v - x_low + 1, self.first[y] + w - y_low + 1)

    @cython.cfunc
    def add_table(self) -> cython.int:
        costs: i64_p = self.costs
        if self.arity == 0:
            if costs[0] >= FORBIDDEN:
                self.program.add_row(1, False)
            self.constant += costs[0] % FORBIDDEN
        elif self.arity == 1:
            self.add_unary()
        elif self.arity == self.sizes[self.scope[0]] == self.sizes[self.scope[1]] == 2 and (
            max(costs[0], costs[1], costs[2], costs[3]) < FORBIDDEN
        ):
            self.add_boolean_pair()
        else:
            self.add_tuples()

    @cython.cfunc
    def add_tables(self, block: Any, entries: i64_view, least: i64_view) -> cython.int:
        scope_start: i64_view = block.scope_start
        bodies: i32_view = block.body
        cost_start: i64_view = block.cost_start
        costs: i64_view = block.costs
        sparse: u8_view = block.sparse
        default: i64_view = block.default
        tuple_start: i64_view = block.tuple_start
        tuples: i32_view = block.tuples
        scopes = cython.cast(i32_p, data(block.scopes))
        for table in range(bodies.shape[0]):
            if table % 512 == 511:
                poll()
            body: i32 = bodies[table]
            self.scope, self.arity = scopes + scope_start[table], scope_start[table + 1] - scope_start[table]
            self.size = entries[table]
            for t in range(self.size if sparse[body] else 0):
                self.costs[t] = _above(default[body], least[table])
            for row in range(cost_start[body + 1] - cost_start[body]):
                t = 0 if sparse[body] else row
                for p in range(self.arity if sparse[body] else 0):
                    t = t * self.sizes[self.scope[p]] + tuples[tuple_start[body] + row * self.arity + p]
                self.costs[t] = _above(costs[cost_start[body] + row], least[table])
            self.add_table()

    @cython.cfunc
    def add_root_edges(self) -> cython.int:
        """A value that neither has a cost nor is in a row needs none: cycles through it would add nothing."""
        for column in range(self.graph.n_values):
            if self.program.cost[column] or self.graph.vertices[column + 1].is_tied:
                push(cython.address(self.graph.terms), column)
                self.graph.add_edge(0, column + 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _above(cost: i64, least: i64) -> i64:
    return FORBIDDEN if cost >= FORBIDDEN else cost - least


def load(block: Any, sizes: Any, entries: Any, least: Any, tied: Any) -> tuple[Any, int, int]:
    """The graph, a constant and a unit. A solution costs its tables' `least`, the constant, and half of its columns.

    That half is a multiple of the unit. `entries` are the tables' numbers of tuples. The `tied` variables are read
    from outside. No domain is empty.
    """
    loader: _Loader = _Loader(sizes, entries)
    loader.add_tables(block, entries, least)
    for x in tied:
        loader.graph.vertices[loader.graph.literal(x, 0) // 2 + 1].is_tied = True
    loader.add_root_edges()
    loader.graph.finish()
    flips = filled(np.empty(loader.graph.n_values, np.int64), loader.flips)
    return loader.graph, loader.constant, math.gcd(loader.unit, int(np.gcd.reduce(flips)) // 2) or 1
