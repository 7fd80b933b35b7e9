"""Finds the symbols of an all-different in the forbidden pairs of values.

A symbol is a set of values of different variables that exclude one another. Any partition of the values into such sets
is right; the fewer they are, the stronger the bound. A variable outside the all-different gets symbols of its own.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.berge.solver.pairwise.table_arrays import TableArrays

from berge.model.tables import offsets
from berge.polling import poll

FORBIDDEN = cython.declare(i64, 1 << 62)


class Pairs(TableArrays):
    """Takes tables of at most two variables."""

    def __init__(self, block: Any, sizes: Any) -> None:
        super().__init__(block, sizes)
        self.arena, self.starts = Arena(), offsets(sizes)
        self.n_variables, self.n_values = len(sizes), self.starts[len(sizes)]
        self.start = cython.cast(i64_p, data(self.starts))
        self.scratch = self.arena.costs(int(sizes.max(initial=1)) ** 2)
        self.conflicts = np.zeros((self.n_values, self.n_values), np.uint8)
        self.conflict = cython.cast(u8_p, data(self.conflicts))

    def dense(self, table: i64) -> i64_p:
        """All the costs of a table, until the next call."""
        body: i32 = self.body[table]
        costs: i64_p = self.costs + self.cost_start[body]
        if not self.sparse[body]:
            return costs
        scope: i32_p = self.scopes + self.scope_start[table]
        arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
        volume: i64 = 1
        for k in range(arity):
            volume *= self.size[scope[k]]
        for k in range(volume):
            self.scratch[k] = self.defaults[body]
        for row in range(self.cost_start[body + 1] - self.cost_start[body]):
            place: i64 = 0
            for k in range(arity):
                place = place * self.size[scope[k]] + self.tuples[self.tuple_start[body] + row * arity + k]
            self.scratch[place] = costs[row]
        return self.scratch

    def mark_conflicts(self, least: Any, ceiling: i64) -> None:
        """A cost is as good as forbidden if it is `ceiling` above the `least` of its table."""
        lows: i64_p = cython.cast(i64_p, data(least))
        for table in range(self.n_tables):
            scope: i32_p = self.scopes + self.scope_start[table]
            arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
            costs: i64_p = self.dense(table)
            high: i64 = min(FORBIDDEN, lows[table] + ceiling)
            width: i64 = self.size[scope[1]] if arity == 2 else 1
            for a in range(self.size[scope[0]] if arity else 0):
                for b in range(width):
                    if costs[a * width + b] >= high:
                        one: i64 = self.start[scope[0]] + a
                        other: i64 = self.start[scope[1]] + b if arity == 2 else one
                        self.conflict[one * self.n_values + other] = self.conflict[other * self.n_values + one] = True
            if table & 255 == 255:
                poll()

    def symbols(self, most: i32) -> Any:
        """By value its symbol, or -1 if no solution has it. None if there are more than `most` symbols."""
        found = np.full(self.n_values, -1, np.int32)
        symbol: i32_p = cython.cast(i32_p, data(found))
        candidates, degree = self.arena.ints(self.n_values), self.arena.ints(self.n_values)
        for value in range(self.n_values):
            self._rule_out_unsupported(value)
        count: i32 = 0
        for value in range(self.n_values):
            if symbol[value] < 0 and not self.conflict[value * (self.n_values + 1)]:
                if count == most:
                    return None
                poll()
                symbol[value] = count
                self._grow(candidates, self._neighbours(value, symbol, candidates), degree, symbol, count)
                count += 1
        return found

    def _rule_out_unsupported(self, value: i64) -> cython.void:
        """A value that conflicts with a whole domain would fit into any symbol, and mislead the search for them."""
        row: u8_p = self.conflict + value * self.n_values
        for x in range(self.n_variables):
            other: i64 = self.start[x]
            while other < self.start[x + 1] and (row[other] or self.conflict[other * (self.n_values + 1)]):
                other += 1
            row[value] |= other == self.start[x + 1]

    def _neighbours(self, value: i64, symbol: i32_p, found: i32_p) -> i64:
        """List the possible values without a symbol that conflict with this one."""
        count: i64 = 0
        for other in range(value + 1, self.n_values):
            if self.conflict[value * self.n_values + other] and symbol[other] < 0:
                found[count] = other
                count += not self.conflict[other * (self.n_values + 1)]
        return count

    def _grow(self, candidates: i32_p, count: i64, degree: i32_p, symbol: i32_p, number: i32) -> cython.void:
        """Make a clique greedily: first the candidates that conflict with the most others."""
        row: u8_p
        for k in range(count):
            row, degree[candidates[k]] = self.conflict + candidates[k] * self.n_values, 0
            for other in range(count):
                degree[candidates[k]] += row[candidates[other]]
        while count:
            chosen: i32 = candidates[0]
            for k in range(count):
                chosen = candidates[k] if degree[candidates[k]] > degree[chosen] else chosen
            symbol[chosen], row = number, self.conflict + chosen * self.n_values
            kept: i64 = 0
            for k in range(count):
                candidates[kept] = candidates[k]
                kept += row[candidates[k]]
            count = kept
