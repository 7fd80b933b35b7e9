"""A network as a quadratic assignment problem, with as many variables as symbols."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.berge.solver.pairwise.permutation.recognition import Pairs

from berge.functions import AllDifferent
from berge.model import Model
from berge.model.tables import exact_sum
from berge.polling import poll

FORBIDDEN = cython.declare(i64, 1 << 62)
ROOM = 1 << 59  # for the ceiling times the number of cells


def find_assignment(model: Model, most_symbols: int) -> "Assignment | None":
    """None if the network is of another kind, needs more symbols, or has costs that are too large."""
    sizes, tables = model.sizes(), model.tables
    hard = all(isinstance(function, AllDifferent) and function.penalty.hard for function in model.functions)
    if not hard or tables.arities.max(initial=0) > 2 or max(len(sizes), sizes.max(initial=1)) > most_symbols:
        return None
    least, greatest = tables.extents()
    for table in np.flatnonzero(tables.arities == 0).tolist():  # a sparse constant's default need not be its cost
        least[table] = greatest[table] = tables[table].to_array(()).item()
    floor = exact_sum(least)
    ceiling = exact_sum(greatest) - floor + 1
    ceiling = 0 if FORBIDDEN in least else max(0, ceiling if model.top is None else min(ceiling, model.top - floor))
    if ceiling >= ROOM:
        return None
    pairs: Pairs = Pairs(tables, sizes)
    pairs.mark_conflicts(least, ceiling)
    for function in model.functions:
        _mark_repeats(pairs, function)
    symbols = pairs.symbols(most_symbols)
    if symbols is None or ceiling * max(len(sizes), int(symbols.max(initial=0)) + 1) ** 2 >= ROOM:
        return None
    return Assignment(pairs, symbols, least, floor, ceiling)


def _mark_repeats(pairs: Any, function: Any) -> None:
    for symbol, holding in function.holders().items():
        poll()
        if symbol not in function.excepted:
            variables = np.array([function.scope[p] for p, values in holding.items() for _ in values])
            values = pairs.starts[variables] + [value for values in holding.values() for value in values]
            pairs.conflicts[np.ix_(values, values)] |= variables[:, None] != variables


class Assignment:
    def __init__(self, pairs: Pairs, symbols: Any, least: Any, floor: int, ceiling: i64) -> None:
        self.arena, self.floor, self.ceiling, self.step = Arena(), floor, ceiling, 0
        self.n_variables = pairs.n_variables
        self.size = max(pairs.n_variables, symbols.max(initial=0) + 1)
        self.n_cells = self.size * self.size
        variables = np.repeat(np.arange(self.n_variables), pairs.sizes)
        cells = np.where(symbols < 0, -1, variables * self.size + symbols).astype(np.int32)
        values = np.full(self.n_cells + 1, -1, np.int32)  # the last is for the values without a cell
        values[cells] = np.arange(len(cells)) - pairs.starts[variables]
        self.value, self.unary = self.arena.copy_ints(values), self.arena.costs(self.n_cells)
        self.binary = self.arena.costs(self.n_cells * self.n_cells)
        for cell in range(self.n_variables * self.size):
            self.unary[cell] = ceiling if self.value[cell] < 0 else 0
        cell_of: i32_p = cython.cast(i32_p, data(cells))
        lows: i64_p = cython.cast(i64_p, data(least))
        for table in range(pairs.n_tables):
            self._add_table(pairs, table, lows[table], cell_of)
            if table & 63 == 63:
                poll()
        self._forbid_conflicts(pairs, cell_of)
        self.step = max(self.step, 1)

    def _forbid_conflicts(self, pairs: Pairs, cell: i32_p) -> cython.void:
        """Give the ceiling to the conflicts that no symbol stands for, since a global may have stated them."""
        for one in range(pairs.n_values):
            for other in range(pairs.n_values if cell[one] >= 0 else 0):
                both: cython.bint = pairs.conflict[one * pairs.n_values + other] and cell[other] >= 0
                if both and (cell[one] - cell[other]) % self.size:
                    self.binary[cell[one] * self.n_cells + cell[other]] = self.ceiling

    def _add_table(self, pairs: Pairs, table: i64, least: i64, cell: i32_p) -> cython.void:
        scope: i32_p = pairs.scopes + pairs.scope_start[table]
        arity: i64 = pairs.scope_start[table + 1] - pairs.scope_start[table]
        costs: i64_p = pairs.dense(table)
        if arity == 0:
            return
        width: i64 = pairs.size[scope[1]] if arity == 2 else 1
        for a in range(pairs.size[scope[0]]):
            one: i64 = cell[pairs.start[scope[0]] + a]
            if one >= 0 and arity == 1:
                self.unary[one] = self._sum(self.unary[one], costs[a], least)
            for b in range(width if one >= 0 and arity == 2 else 0):
                other: i64 = cell[pairs.start[scope[1]] + b]
                if other >= 0 and other - one != (scope[1] - scope[0]) * self.size:
                    total: i64 = self._sum(self.binary[one * self.n_cells + other], costs[a * width + b], least)
                    self.binary[one * self.n_cells + other] = self.binary[other * self.n_cells + one] = total

    def _sum(self, total: i64, cost: i64, least: i64) -> i64:
        """It also keeps `step` a divisor of the costs."""
        if cost >= FORBIDDEN or cost - least >= self.ceiling - total:
            return self.ceiling
        rest: i64 = cost - least
        if rest & (self.step - 1) or self.step & (self.step - 1):  # most steps are powers of 2, and need no division
            while rest:
                self.step, rest = rest, self.step % rest
        return total + cost - least

    def total(self, symbols: i32_p) -> i64:
        """The cost of a different symbol for each variable of the network."""
        total: i64 = 0
        for i in range(self.n_variables):
            cell: i64 = i * self.size + symbols[i]
            total += self.unary[cell]
            for j in range(i):
                total += self.binary[cell * self.n_cells + j * self.size + symbols[j]]
        return total

    def indices(self, symbols: Any) -> list[int]:
        return [self.value[i * self.size + cython.cast(i32, symbols[i])] for i in range(self.n_variables)]
