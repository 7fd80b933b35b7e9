"""Tables as rows and column costs. A tuple that costs more than the default is a clause, hard or soft."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8, u8_p
from cython.cimports.berge.solver.linear.formulation.builder import ProgramBuilder, added, multiplied
from cython.cimports.berge.solver.linear.formulation.dense_tables import DenseTable
from cython.cimports.berge.solver.native.memory import data

from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined

FORBIDDEN = cython.declare(i64, 1 << 62)
MOST_ARITY = cython.declare(i64, 64)  # of a table that is written out; the length of `values`
MOST_FILLED_TUPLES = cython.declare(i64, tuning.MOST_FILLED_TUPLES)
FILLED_TUPLES_A_ROW = cython.declare(i64, tuning.FILLED_TUPLES_A_ROW)


class TableEncoder:
    """A tuple that costs `room` more than the `least` of its table is as good as forbidden."""

    if TYPE_CHECKING:
        values: Any

    def __init__(self, block: Any, sizes: Any, least: Any, room: i64) -> None:
        self.kept, self.n_tables, self.room = (block, sizes, least), len(block), room
        self.sizes, self.least = cython.cast(i32_p, data(sizes)), cython.cast(i64_p, data(least))
        self.scope_start = cython.cast(i64_p, data(block.scope_start))
        self.scopes, self.bodies = cython.cast(i32_p, data(block.scopes)), cython.cast(i32_p, data(block.body))
        self.cost_start = cython.cast(i64_p, data(block.cost_start))
        self.all_costs, self.defaults = cython.cast(i64_p, data(block.costs)), cython.cast(i64_p, data(block.default))
        self.tuple_start = cython.cast(i64_p, data(block.tuple_start))
        self.all_tuples, self.sparse = cython.cast(i32_p, data(block.tuples)), cython.cast(u8_p, data(block.sparse))
        stored = len(block.scopes) + len(block.costs) + len(block.tuples)
        self.dense = DenseTable(tuning.FORMULATION_WORK + tuning.FORMULATION_WORK_AN_ENTRY * stored)

    def mark_listed(self, listed: u8[::1]) -> None:
        """Mark the variables of more than two values on which some table is not affine."""
        for table in range(self.n_tables):
            for k in range(self.scope_start[table], self.scope_start[table + 1]):
                x: i32 = self.scopes[k]
                if self.sizes[x] > 2 and not listed[x]:
                    self._select(table)
                    listed[x] = self.arity > 1 or not self._is_affine()

    def encode(self, builder: ProgramBuilder) -> None:
        self.builder = self.dense.builder = builder
        next_poll: i64 = self.dense.work_left - tuning.POLL_WORK
        for table in range(self.n_tables):
            self._select(table)
            self.dense.spend(8 * self.arity, 0)
            if self.dense.work_left < next_poll:
                next_poll = self.dense.work_left - tuning.POLL_WORK
                poll()
            if self.arity != 1:
                self._add_table()
            elif self.sizes[self.scope[0]] > 2 and not builder.listed[self.scope[0]]:
                self._add_affine()
            else:
                self._add_unary()

    def _select(self, table: i64) -> None:
        body: i32 = self.bodies[table]
        self.scope = self.scopes + self.scope_start[table]
        self.arity = self.scope_start[table + 1] - self.scope_start[table]
        self.costs = self.all_costs + self.cost_start[body]
        self.n_costs = self.cost_start[body + 1] - self.cost_start[body]
        self.tuples, self.is_sparse = self.all_tuples + self.tuple_start[body], self.sparse[body]
        self.cutoff = self.least[table] + min(self.room, FORBIDDEN - self.least[table])
        self.otherwise = self.defaults[body] if self.is_sparse and self.defaults[body] < self.cutoff else FORBIDDEN

    def _cost(self, row: i64) -> i64:
        return self.costs[row] if self.costs[row] < self.cutoff else FORBIDDEN

    def _is_affine(self) -> cython.bint:
        """Sets the line of a unary table. Only the span of its allowed values is written out."""
        low: i64 = 0
        high: i64 = self.sizes[self.scope[0]] - 1
        if self.is_sparse and self.otherwise == FORBIDDEN:
            low, high = high + 1, -1
            for row in range(self.n_costs):
                low, high = min(low, self.tuples[row]), max(high, self.tuples[row])
        if high - low > 2 * self.n_costs + MOST_FILLED_TUPLES:
            return False
        self.dense.reserve(high - low + 1)
        self.dense.spend(max(high - low, 0), 0)
        costs = self.dense.costs
        first: i64 = 0
        last: i64 = high - low
        for k in range(last + 1):
            costs[k] = self.otherwise
        for row in range(self.n_costs):
            costs[(self.tuples[row] if self.is_sparse else row) - low] = self._cost(row)
        while first <= last and costs[first] == FORBIDDEN:
            first += 1
        while first <= last and costs[last] == FORBIDDEN:
            last -= 1
        self.low, self.high, self.base = low + first, low + last, costs[first] if first <= last else 0
        self.slope = costs[first + 1] - costs[first] if first < last else 0
        for k in range(first, last):
            if costs[k + 1] == FORBIDDEN or costs[k + 1] - costs[k] != self.slope:
                return False
        return -FORBIDDEN < self.slope < FORBIDDEN

    def _add_affine(self) -> int:
        self._is_affine()
        self.builder.add_index(self.scope[0], 1)
        self.builder.require(self.low, self.high)
        self.builder.charge_sum(self.slope)
        self.builder.charge_constant(-multiplied(self.slope, self.low))
        return self.builder.charge_constant(self.base)

    def _add_unary(self) -> int:
        x: i32 = self.scope[0]
        self.dense.spend(self.sizes[x], 0)
        self.dense.reserve(self.sizes[x])
        costs = self.dense.costs
        for value in range(self.sizes[x]):
            costs[value] = self.otherwise
        for row in range(self.n_costs):
            costs[self.tuples[row] if self.is_sparse else row] = self._cost(row)
        for value in range(self.sizes[x]):
            if costs[value] == FORBIDDEN:
                self.builder.add_value(x, value, 1)
                self.builder.close(0, 0)
            elif costs[value]:
                self.builder.charge_value(x, value, costs[value])
        return 0

    def _add_table(self) -> int:
        if self.arity and self._add_if_clause():
            return 0
        n_tuples: i64 = 1 if self.arity <= MOST_ARITY else MOST_FILLED_TUPLES + 1
        for k in range(self.arity):
            n_tuples = min(n_tuples * self.sizes[self.scope[k]], MOST_FILLED_TUPLES + 1)
        if self.is_sparse and n_tuples > min(MOST_FILLED_TUPLES, FILLED_TUPLES_A_ROW * (self.n_costs + 1)):
            return self._add_exceptions()
        if n_tuples > MOST_FILLED_TUPLES:
            raise Declined
        dense = self.dense
        dense.shape(self.scope, self.arity, n_tuples)
        for row in range(n_tuples):
            dense.costs[row] = self.otherwise if self.is_sparse else self._cost(row)
        for row in range(self.n_costs if self.is_sparse else 0):
            index: i64 = 0
            for k in range(self.arity):
                index += self.tuples[row * self.arity + k] * dense.strides[k]
            dense.costs[index] = self._cost(row)
        return dense.encode()

    def _add_if_clause(self) -> cython.bint:
        """If the table charges for one tuple, and for no other."""
        found: i64 = -1
        for row in range(self.n_costs):
            if self._cost(row):
                if found >= 0 or self._cost(row) < 0:
                    return False
                found = row
        if found < 0 or (self.otherwise != 0 if self.is_sparse else self.arity > MOST_ARITY):
            return False
        self.dense.spend(self.n_costs, 0)
        cost: i64 = self._cost(found)
        if self.is_sparse:
            self._add_tuple(self.tuples + found * self.arity, cost)
            return True
        for k in range(self.arity - 1, -1, -1):
            self.values[k], found = found % self.sizes[self.scope[k]], found // self.sizes[self.scope[k]]
        self._add_tuple(self.values, cost)
        return True

    def _add_exceptions(self) -> int:
        """A sparse table, by its listed tuples alone."""
        n_cheaper: i64 = 0
        n_dearer: i64 = 0
        for row in range(self.n_costs):
            n_cheaper += self._cost(row) < self.otherwise
            n_dearer += self.otherwise < self._cost(row) < FORBIDDEN
        self.dense.spend(self.n_costs * self.arity, n_cheaper + n_dearer - 2)
        for row in range(self.n_costs):
            cost: i64 = self._cost(row)
            if cost > self.otherwise:
                self._add_tuple(
                    self.tuples + row * self.arity, added(cost, -self.otherwise) if cost < FORBIDDEN else cost
                )
        if self.otherwise != 0 and self.otherwise < FORBIDDEN:
            self.builder.charge_constant(self.otherwise)
        return self._add_choice() if n_cheaper or self.otherwise == FORBIDDEN else 0

    def _add_tuple(self, values: i32_p, extra: i64) -> int:
        is_plain: cython.bint = extra == FORBIDDEN and self.arity > 1
        for k in range(self.arity):
            is_plain &= self.sizes[self.scope[k]] > 1
        if is_plain:
            return self.builder.add_clause(self.scope, values, self.arity)
        for k in range(self.arity):
            self.builder.add_value(self.scope[k], values[k], -1)
        if extra < FORBIDDEN:
            self.builder.add_term(self.builder.add_column(1, extra), 1)
        return self.builder.close(1 - self.arity, FORBIDDEN)

    def _add_choice(self) -> int:
        """A column for each tuple that is cheaper than the default. Those with a value add up to no more than it."""
        builder = self.builder
        rows: i64[::1] = np.empty(self.n_costs, np.int64)
        count: i64 = 0
        first: i64 = builder.n_columns
        for row in range(self.n_costs):
            if self._cost(row) < self.otherwise:
                rows[count] = row
                count += 1
                builder.add_column(1, added(self._cost(row), -self.otherwise if self.otherwise < FORBIDDEN else 0))
        if self.otherwise == FORBIDDEN:
            for j in range(count):
                builder.add_term(first + j, 1)
            builder.close(1, 1)
        for k in range(self.arity):
            self.dense.spend(self.sizes[self.scope[k]] * (count + 1), 0)
            for value in range(self.sizes[self.scope[k]]):
                builder.add_value(self.scope[k], value, 1)
                for j in range(count):
                    if self.tuples[rows[j] * self.arity + k] == value:
                        builder.add_term(first + j, -1)
                builder.close(0, 0 if self.otherwise == FORBIDDEN else FORBIDDEN)
        return 0
