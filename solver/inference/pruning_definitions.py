"""Finds the variables whose tables leave them exactly one value, at no cost, whatever their neighbours' values.

Such a variable and its tables sum to 1. A gate of a circuit is one, once no gate that reads it is left.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, u8_p
from cython.cimports.berge.solver.inference.pruning_tables import Scanner
from cython.cimports.berge.solver.native.memory import data

from berge.model import costs as model_costs
from berge.model.tables import TableBlock
from berge.solver import tuning

FORBIDDEN = cython.declare(i64, model_costs.FORBIDDEN)
MOST_TABLES = cython.declare(i64, tuning.DEFINITION_TABLES)
MOST_WORK = cython.declare(cython.double, tuning.DEFINITION_WORK)


@cython.final
@cython.cclass
class Definitions(Scanner):
    sizes: i32_p
    degree: i32_p  # by variable: its tables that are left
    is_kept: u8_p  # by table
    values: i32_p  # by variable; -1 unless it is being tested, or a neighbour of that one
    own: i32_p  # the tables of the variable that is being tested
    neighbours: i32_p
    n_neighbours: i64

    def __init__(self, sizes: Any, tables: TableBlock) -> None:
        Scanner.__init__(self, len(sizes), tables)
        self.sizes, self.values = self.arena.copy_ints(sizes), self.arena.copy_ints(np.full(len(sizes), -1))
        self.degree = self.arena.copy_ints(np.bincount(tables.scopes, minlength=len(sizes)))
        self.own, self.neighbours = self.arena.ints(MOST_TABLES), self.arena.ints(len(sizes))

    def remove(self) -> tuple[Any, Any]:
        """Remove defined variables for as long as there are any. Returns which variables and which tables are left."""
        variables, tables = np.ones(self.n_variables, np.uint8), np.ones(self.n_tables, np.uint8)
        is_left, self.is_kept = cython.cast(u8_p, data(variables)), cython.cast(u8_p, data(tables))
        waiting, tested = self.arena.copy_ints(np.arange(self.n_variables)), self.arena.take(self.n_variables)
        count: i64 = self.n_variables
        while count:
            count -= 1
            x: i32 = waiting[count]
            tested[x] = True
            if not 0 < self.degree[x] <= MOST_TABLES or not self.is_defined(x):
                continue
            is_left[x] = False
            for k in range(self.degree[x]):
                self.is_kept[self.own[k]] = False
                for at in range(self.scope_start[self.own[k]], self.scope_start[self.own[k] + 1]):
                    self.degree[self.scopes[at]] -= 1
            for k in range(self.n_neighbours):
                if tested[self.neighbours[k]]:
                    tested[self.neighbours[k]], waiting[count] = False, self.neighbours[k]
                    count += 1
        return variables.view(np.bool_), tables.view(np.bool_)

    @cython.cfunc
    def is_defined(self, x: i32) -> cython.bint:
        self.values[x] = 0
        defined: cython.bint = self.list_neighbours(x)
        while defined:
            defined = self.has_one_value(x)
            if not self.next_tuple():
                break
        self.values[x] = -1
        for k in range(self.n_neighbours):
            self.values[self.neighbours[k]] = -1
        return defined

    @cython.cfunc
    def list_neighbours(self, x: i32) -> cython.bint:
        """Fill `own` and `neighbours`, at their first values. False if their tuples are too many to go through."""
        n_own: i64 = 0
        n_tuples: cython.double = self.sizes[x]
        look_up_work: i64 = 0
        self.n_neighbours = 0
        self.meter.spend(10 * (self.use_start[x + 1] - self.use_start[x]))
        for use in range(self.use_start[x], self.use_start[x + 1]):
            t: i32 = self.uses[use]
            if not self.is_kept[t]:
                continue
            self.own[n_own], b = t, self.body[t]
            n_own += 1
            look_up_work += (
                self.tuple_start[b + 1] - self.tuple_start[b] + self.scope_start[t + 1] - self.scope_start[t]
            )
            for at in range(self.scope_start[t], self.scope_start[t + 1]):
                y: i32 = self.scopes[at]
                if self.values[y] < 0:
                    self.values[y], self.neighbours[self.n_neighbours] = 0, y
                    self.n_neighbours += 1
                    n_tuples *= self.sizes[y]
                if n_tuples * look_up_work > MOST_WORK:
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_tuple(self) -> cython.bint:
        for k in range(self.n_neighbours):
            y: i32 = self.neighbours[k]
            self.values[y] = self.values[y] + 1 if self.values[y] + 1 < self.sizes[y] else 0
            if self.values[y]:
                return True
        return False

    @cython.cfunc
    def has_one_value(self, x: i32) -> cython.bint:
        """Under the neighbours' values, and at no cost."""
        n_allowed: i64 = 0
        self.meter.spend(8 * self.sizes[x] * cython.cast(i64, self.degree[x]))
        for value in range(self.sizes[x]):
            self.values[x] = value
            is_free: cython.bint = True
            for k in range(self.degree[x]):
                cost: i64 = self.cost(self.own[k])
                if cost >= FORBIDDEN:
                    break
                is_free &= cost == 0
            else:
                if not is_free:
                    return False
                n_allowed += 1
        return n_allowed == 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def cost(self, t: i32) -> i64:
        scope, arity = self.scopes + self.scope_start[t], self.scope_start[t + 1] - self.scope_start[t]
        b: i32 = self.body[t]
        if not self.sparse[b]:
            index: i64 = 0
            for axis in range(arity):
                index = index * self.sizes[scope[axis]] + self.values[scope[axis]]
            return self.costs[self.cost_start[b] + index]
        for row in range(self.cost_start[b + 1] - self.cost_start[b]):
            for axis in range(arity):
                if self.tuples[self.tuple_start[b] + row * arity + axis] != self.values[scope[axis]]:
                    break
            else:
                return self.costs[self.cost_start[b] + row]
        return self.default[b]
