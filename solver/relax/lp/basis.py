"""A linear program in floats whose variables all have two finite bounds, and a basis of it.

With such bounds every basis is dual feasible, once each other variable sits at the bound that its reduced cost asks
for. So bounds and rows may change at will between two solves, and the dual simplex needs no first phase.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.kernel.state import regrown
from cython.cimports.berge.solver.native.memory import f64, zeroed
from cython.cimports.berge.solver.relax.lp.basis import Variable, Variable_p
from cython.cimports.berge.solver.relax.lp.factor import Entry, Entry_p, Factor, Line_p, f64_p, push_entry
from cython.cimports.cpython.buffer import PyBUF_WRITE
from cython.cimports.cpython.memoryview import PyMemoryView_FromMemory
from cython.cimports.libc.math import fabs
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

WRONG_SIGN = cython.declare(f64, 1e-8)  # a reduced cost that is further on the wrong side moves its variable
_FIELDS = [
    *((name, "f8") for name in ("x", "reduced", "lower", "upper", "cost", "norm")),
    ("place", "i4"),
    ("way", "i4"),
]


class Basis:
    """Tolerances are absolute: the costs, and the entries of each row, should have a size of about 1."""

    if TYPE_CHECKING:
        basic: Any
        by_columns: Any
        by_rows: Any
        inverse_row: Any
        row_start: Any
        variables: Any
        has_values: bool
        n_rows: int
        row_room: int
        work: int

    def __init__(self, cost: Any, lower: Any, upper: Any) -> None:
        self.n_columns, self.factor = len(cost), Factor()
        self.column_start = cython.cast(i32_p, zeroed(4 * (len(cost) + 2)))
        self._reserve(16)
        self.row_start[0] = 0
        state = self.state()
        state[:] = 0
        state["cost"], state["lower"], state["upper"], state["place"] = cost, lower, upper, -1

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.variables)
        free(self.basic)
        free(self.row_start)
        free(self.column_start)
        free(self.by_rows.items)
        free(self.by_columns.items)
        free(self.inverse_row)

    def state(self) -> Any:
        """The variables as a record array on this object's memory; it is void once a row is added."""
        size: i64 = cython.cast(i64, self.n_columns + self.n_rows) * cython.sizeof(Variable)
        memory = PyMemoryView_FromMemory(cython.cast(cython.p_char, self.variables), size, PyBUF_WRITE)
        return np.frombuffer(memory, _FIELDS)

    def add_row(self, terms: Iterable[tuple[int, float]], low: f64, high: f64) -> None:
        """Of (column, value) terms."""
        for column, value in terms:
            push_entry(cython.address(self.by_rows), column, value)
        self.append_row(low, high)

    def set_bounds(self, column: i32, lower: f64, upper: f64) -> None:
        self.bound(column, lower, upper)

    def _reserve(self, n_rows: i32) -> cython.int:
        if n_rows > self.row_room:
            room: i64 = 2 * cython.cast(i64, n_rows)
            size: i64 = cython.sizeof(Variable)
            self.variables = cython.cast(Variable_p, regrown(self.variables, self.n_columns + room, size))
            self.basic = cython.cast(i32_p, regrown(self.basic, room, 4))
            self.row_start = cython.cast(i32_p, regrown(self.row_start, room + 1, 4))
            self.inverse_row = cython.cast(f64_p, regrown(self.inverse_row, 3 * room, 8))
            self.column, self.spare, self.row_room = self.inverse_row + room, self.inverse_row + 2 * room, room
        return 0

    def append_row(self, low: f64, high: f64) -> cython.int:
        """The entries that were pushed on `by_rows` since the last row. Its slack is basic."""
        self._reserve(self.n_rows + 1)
        slack = self.variables + self.n_columns + self.n_rows
        slack.x = slack.reduced = slack.cost = 0
        slack.lower, slack.upper, slack.norm, slack.place, slack.way = -high, -low, 1, self.n_rows, 0
        self.basic[self.n_rows] = self.n_columns + self.n_rows
        self.n_rows += 1
        self.row_start[self.n_rows] = self.by_rows.count
        self.has_columns = self.has_factor = False
        return 0

    def delete_rows(self, renumbered: i32_p) -> cython.int:
        """Those marked -1, whose slacks must be basic. The others get their new numbers in the array."""
        entries, slacks = cython.cast(Entry_p, self.by_rows.items), self.variables + self.n_columns
        kept: i32 = 0
        self.by_rows.count = 0
        for row in range(self.n_rows):
            if renumbered[row] >= 0:
                first, last = self.row_start[row], self.row_start[row + 1]
                self.row_start[kept] = self.by_rows.count
                for e in range(first, last):
                    entries[self.by_rows.count] = entries[e]
                    self.by_rows.count += 1
                slacks[kept] = slacks[row]
                renumbered[row] = kept
                kept += 1
        self.n_rows, self.row_start[kept] = kept, self.by_rows.count
        self.has_columns = self.has_factor = False
        self.work += self.by_rows.count
        return 0

    def bound(self, column: i32, lower: f64, upper: f64) -> cython.void:
        variable = self.variables + column
        if variable.lower != lower or variable.upper != upper:
            variable.lower, variable.upper = lower, upper
            self.has_values &= variable.place >= 0

    def forget(self) -> cython.void:
        """Go back to the basis of the slacks, after numerical trouble."""
        for j in range(self.n_columns + self.n_rows):
            variable = self.variables + j
            variable.x, variable.norm, variable.way = variable.lower, 1, 0
            variable.place = max(j - self.n_columns, -1)
        self.has_factor = False

    def refresh(self) -> cython.int:
        """Work out what is not up to date."""
        if not self.has_columns:
            self._transpose()
        if not self.has_factor:
            before: i64 = self.work + self.factor.work
            self._factorise()
            self._price()
            self._evaluate()
            self.factor_work, self.factor_entries = self.work + self.factor.work - before, self.factor.entries.count
        elif not self.has_values:
            self._evaluate()
        return 0

    def _transpose(self) -> cython.int:
        count, start = self.by_rows.count, self.column_start
        if count >= self.by_columns.room:
            self.by_columns.items = regrown(self.by_columns.items, self.by_rows.room + 1, cython.sizeof(Entry))
            self.by_columns.room = self.by_rows.room + 1
        source, target = cython.cast(Entry_p, self.by_rows.items), cython.cast(Entry_p, self.by_columns.items)
        memset(start, 0, 4 * (self.n_columns + 2))
        for e in range(count):
            start[source[e].index + 2] += 1
        for j in range(self.n_columns):
            start[j + 2] += start[j + 1]
        for row in range(self.n_rows):
            for e in range(self.row_start[row], self.row_start[row + 1]):
                entry = target + start[source[e].index + 1]
                entry.index, entry.value = row, source[e].value
                start[source[e].index + 1] += 1
        self.has_columns = True
        self.work += 2 * cython.cast(i64, count) + self.n_columns
        return 0

    def _factorise(self) -> cython.int:
        """A column that depends on the others gives way to a slack."""
        variables, entries = self.variables, cython.cast(Entry_p, self.by_columns.items)
        self.factor.begin(self.n_rows)
        for row in range(self.n_rows):
            self.basic[row] = self.n_columns + row
            if variables[self.n_columns + row].place >= 0:
                self.factor.add_unit(row)
        for j in range(self.n_columns):
            if variables[j].place >= 0:
                variables[j].place = self.factor.n_columns
                self.factor.add_column(entries + self.column_start[j], self.column_start[j + 1] - self.column_start[j])
        self.factor.eliminate()
        for j in range(self.n_columns + self.n_rows):
            if j < self.n_columns and variables[j].place >= 0:
                row = cython.cast(Line_p, self.factor.lines.items)[variables[j].place].pivot_row
                if row >= 0:
                    self.basic[row] = j
            variables[j].place = -1
        for row in range(self.n_rows):
            variables[self.basic[row]].place, variables[self.basic[row]].way = row, 0
        self.has_factor = True
        return 0

    def _price(self) -> cython.void:
        variables, duals, entries = self.variables, self.spare, cython.cast(Entry_p, self.by_rows.items)
        for place in range(self.n_rows):
            duals[place] = variables[self.basic[place]].cost
        self.factor.solve_transposed(duals)
        for j in range(self.n_columns):
            variables[j].reduced = variables[j].cost
        for row in range(self.n_rows):
            variables[self.n_columns + row].reduced = -duals[row]
            for e in range(self.row_start[row], self.row_start[row + 1] if duals[row] else 0):
                variables[entries[e].index].reduced -= duals[row] * entries[e].value
        for place in range(self.n_rows):
            variables[self.basic[place]].reduced = 0
        self.work += self.by_rows.count + 3 * (self.n_columns + self.n_rows)

    def _evaluate(self) -> cython.void:
        """Put the variables outside the basis at their bounds, and solve for the others."""
        values = self.spare
        objective: f64 = 0
        memset(values, 0, 8 * self.n_rows)
        for j in range(self.n_columns + self.n_rows):
            variable = self.variables + j
            if variable.place >= 0:
                continue
            if variable.lower == variable.upper:
                variable.way = 0
            elif fabs(variable.reduced) > WRONG_SIGN:
                variable.way = 1 if variable.reduced > 0 else -1
            elif not variable.way:
                variable.way = 1 if variable.x - variable.lower < variable.upper - variable.x else -1
            variable.x = variable.upper if variable.way < 0 else variable.lower
            if variable.x:
                objective += variable.cost * variable.x
                self.add_column_to(j, -variable.x, values)
        self.factor.solve(values)
        for place in range(self.n_rows):
            variable = self.variables + self.basic[place]
            variable.x = values[place]
            objective += variable.cost * variable.x
        self.objective, self.has_values = objective, True
        self.work += 2 * (self.n_columns + 2 * self.n_rows)

    def add_column_to(self, variable: i32, factor: f64, vector: f64_p) -> cython.void:
        if variable >= self.n_columns:
            vector[variable - self.n_columns] += factor
            return
        entries = cython.cast(Entry_p, self.by_columns.items)
        for e in range(self.column_start[variable], self.column_start[variable + 1]):
            vector[entries[e].index] += factor * entries[e].value
        self.work += 4 + self.column_start[variable + 1] - self.column_start[variable]

    def read_inverse_row(self, place: i32) -> cython.void:
        """Into `inverse_row`: the multipliers of the rows whose sum is this row of the tableau."""
        memset(self.inverse_row, 0, 8 * self.n_rows)
        self.inverse_row[place] = 1
        self.factor.solve_transposed(self.inverse_row)
