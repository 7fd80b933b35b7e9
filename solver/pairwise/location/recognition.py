"""Finds, for each value of each variable, the one Boolean variable on which its cost depends.

A variable with two values is a site, and any other is a client. A sparse table costs only its listed rows.
"""

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.berge.solver.pairwise.table_arrays import TableArrays

from berge.model.tables import offsets
from berge.polling import poll

FORBIDDEN = cython.declare(i64, 1 << 62)
LARGEST_SUM = cython.declare(i64, 1 << 60)


class Dependencies(TableArrays):
    def find(self) -> bool:
        """False if a table joins two clients, a value depends on two sites, or a sum of costs is too large."""
        self.fits = self._scopes_fit()
        if not self.fits:
            return False
        self.arena, self.starts, self.site_tables = Arena(), offsets(self.sizes), []
        self.value_costs = np.zeros((self.starts[len(self.sizes)], 2), np.int64)
        self.value_sites = np.full(len(self.value_costs), -1, np.int32)
        self.start = cython.cast(i64_p, data(self.starts))
        self.cost_of = cython.cast(i64_p, data(self.value_costs))
        self.site_of = cython.cast(i32_p, data(self.value_sites))
        self.scratch = self.arena.costs(2 * int(self.sizes.max(initial=0)))
        for table in range(self.n_tables):
            scope: i32_p = self.scopes + self.scope_start[table]
            arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
            if arity == 0 or (arity > 1 and self.size[scope[0]] == self.size[scope[1]]):
                self.site_tables.append(table)
            else:
                self._add_table(table)
            if not self.fits:
                return False
            if table & 4095 == 4095:
                poll()
        return True

    def _scopes_fit(self) -> cython.bint:
        for table in range(self.n_tables):
            n_clients: i64 = 0
            for k in range(self.scope_start[table], self.scope_start[table + 1]):
                n_clients += self.size[self.scopes[k]] != 2
            if n_clients > (self.scope_start[table + 1] - self.scope_start[table] <= 2):
                return False
        return True

    def _add_table(self, table: i64) -> cython.void:
        """A unary table, or one on a site and a client. Value v, with the site at y, is at `step * v + jump * y`."""
        scope: i32_p = self.scopes + self.scope_start[table]
        arity: i64 = self.scope_start[table + 1] - self.scope_start[table]
        place: i64 = arity == 2 and self.size[scope[0]] == 2
        site: i32 = scope[1 - place] if arity == 2 else -1
        size: i64 = self.size[scope[place]]
        first: i64 = self.start[scope[place]]
        step: i64 = 1 if place else arity
        jump: i64 = size if place else arity - 1
        body: i32 = self.body[table]
        costs: i64_p = self.costs + self.cost_start[body]
        if not self.sparse[body]:
            for v in range(size):
                if costs[step * v] or costs[step * v + jump]:
                    self._add_value(first + v, site, costs[step * v], costs[step * v + jump])
            return
        rows: i32_p = self.tuples + self.tuple_start[body]
        n_rows: i64 = self.cost_start[body + 1] - self.cost_start[body]
        default: i64 = self.defaults[body]
        scratch: i64_p = self.scratch
        for k in range(arity * size if default else 0):
            scratch[k] = default
        for k in range(n_rows):
            scratch[step * rows[arity * k + place] + jump * rows[arity * k + arity - 1 - place]] = costs[k]
        for k in range(size if default else n_rows):
            v = k if default else rows[arity * k + place]
            self._add_value(first + v, site, scratch[step * v], scratch[step * v + jump])
            scratch[step * v] = scratch[step * v + jump] = 0

    def _add_value(self, value: i64, site: i32, closed: i64, opened: i64) -> cython.void:
        if closed != opened:
            self.fits = self.fits and (self.site_of[value] < 0 or self.site_of[value] == site)
            self.site_of[value] = site
        self.cost_of[2 * value] = self._sum(self.cost_of[2 * value], closed)
        self.cost_of[2 * value + 1] = self._sum(self.cost_of[2 * value + 1], opened)

    def _sum(self, total: i64, cost: i64) -> i64:
        if total >= FORBIDDEN or cost >= FORBIDDEN:
            return FORBIDDEN
        if not -LARGEST_SUM < total + cost < LARGEST_SUM:
            self.fits = False
            return 0
        return total + cost
