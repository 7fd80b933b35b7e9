"""Dual ascent on the relaxation of Adams and Johnson, by the cost moves of Hahn and Grant.

Each cell has the assignment problem of the other variables. It takes the costs of the cell's pairs, and adds its value
to the cell's unary cost. Part of that goes back to the pairs, for other cells to take, and an assignment problem on the
unary costs raises the floor. With plain minima this stalls early, so most sweeps take soft minima in floats. Those only
choose dual values: a sweep with plain minima follows, and leaves every residual cost at 0 or more.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.pairwise.lanewise import f32
from cython.cimports.berge.solver.pairwise.permutation import lanes
from cython.cimports.berge.solver.pairwise.permutation.lanes import OCTAVE, Group_p, cost_of, weight
from cython.cimports.berge.solver.pairwise.permutation.linear import LinearAssignment
from cython.cimports.berge.solver.pairwise.permutation.node import DEAD_CELL, GREATEST_DUAL, WIDEST_GAP, Node_p
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

RETURNED = cython.declare(cython.double, tuning.RETURNED_EXCESS)


class Ascent:
    if TYPE_CHECKING:
        group: Any
        limit: int

    def __init__(self, size: i32) -> None:
        self.arena, self.linear, self.work = Arena(), LinearAssignment(size), 0
        self.group.costs, self.group.scratch = self.arena.ints(8 * size * size), self.arena.ints(16 * size)
        self.totals, self.amounts = self.arena.costs(size + 8), self.arena.ints(size + 8)
        self.duals, self.charges = self.arena.ints(16 * size), self.arena.ints(size * size)

    def select(self, node: Node_p, variable: i32, number: i32) -> Group_p:
        group: Group_p = cython.address(self.group)
        start: i64 = 8 * node.size * (variable * node.n_groups + number)
        group.node, group.variable, group.number = node, variable, number
        group.row, group.column = node.row + start, node.column + start
        return group

    def assign(self, node: Node_p) -> cython.bint:
        """Move the best assignment of the unary costs to the floor, and list the cells that stay below the limit."""
        size: i32 = node.size
        node.floor += self.linear.solve(node.unary, size, node.match)
        node.bound = max(node.bound, min(node.floor, self.limit))
        self.work += self.linear.work + 3 * size * size
        self.linear.work = 0
        if node.bound >= self.limit:
            return False
        count: i32 = 0
        for i in range(size):
            for a in range(size):
                if node.floor + node.unary[size * i + a] >= self.limit:
                    node.unary[size * i + a] = DEAD_CELL
                else:
                    node.cells[count], node.symbols[count] = size * i + a, a
                    count += 1
            node.first[i + 1] = count
        return True

    def smooth(self, node: Node_p, temperature: i32) -> cython.void:
        """A sweep with soft minima. A variable gives back so much that the weights of its cells add up to 1."""
        rate: i32 = OCTAVE // temperature
        for i in range(node.size):
            least: i64 = self._collect(node, i, temperature)
            total: f32 = 0
            for k in range(node.first[i], node.first[i + 1]):
                excess: i32 = min(node.unary[node.cells[k]] - least, GREATEST_DUAL)
                self.amounts[node.symbols[k]] = excess // (node.size - 1)
                total += weight(self.amounts[node.symbols[k]], temperature, rate)
            shift: i32 = max(0, -cost_of(total, 1.0 / rate))
            for k in range(node.first[i], node.first[i + 1]):
                self.amounts[node.symbols[k]] = min(self.amounts[node.symbols[k]] + shift, GREATEST_DUAL)
            self._give_back(node, i, 0, node.size)

    def reduce(self, node: Node_p, forward: cython.bint) -> cython.bint:
        """A sweep with plain minima, in which costs go on to the variables still to come. Then as `assign`."""
        for done in range(node.size):
            i: i32 = done if forward else node.size - 1 - done
            least: i64 = self._collect(node, i, 0)
            part: cython.double = RETURNED / max(1, node.size - 1 - done)
            for k in range(node.first[i], node.first[i + 1]):
                excess: i32 = min(node.unary[node.cells[k]] - least, GREATEST_DUAL)
                self.amounts[node.symbols[k]] = cython.cast(i32, excess * part)
            self._give_back(node, i, i + 1 if forward else 0, node.size if forward else i)
        return self.assign(node)

    def probe(self, node: Node_p) -> cython.void:
        """Bound each cell: its assignment problem gets the other cells' unary costs too. No cost is moved."""
        size: i32 = node.size
        for cell in range(size * size):
            node.cell_bound[cell] = node.floor + node.unary[cell]
        for i in range(size):
            for k in range(node.first[size]):
                unary: i32 = min(node.unary[node.cells[k]], WIDEST_GAP)
                self.charges[node.cells[k]] = node.their_row[size * size * i + node.cells[k]] - unary
            for number in range(node.n_groups):
                if self._has_live_cell(node, i, number):
                    group: Group_p = self.select(node, i, number)
                    memcpy(self.duals, group.row, 32 * size)
                    memcpy(self.duals + 8 * size, group.column, 32 * size)
                    group.row, group.column = self.duals, self.duals + 8 * size
                    self._solve(group, self.charges, 0, self.totals + 8 * number)
            for k in range(node.first[i], node.first[i + 1]):
                node.cell_bound[node.cells[k]] += max(0, self.totals[node.symbols[k]])

    def _collect(self, node: Node_p, variable: i32, temperature: i32) -> i64:
        """Solve the problems of a variable's cells again, and return the least of their new unary costs."""
        their_row: i32_p = node.their_row + node.size * node.size * variable
        for number in range(node.n_groups):
            if self._has_live_cell(node, variable, number):
                self._solve(self.select(node, variable, number), their_row, temperature, self.totals + 8 * number)
        least: i64 = DEAD_CELL
        for k in range(node.first[variable], node.first[variable + 1]):
            node.unary[node.cells[k]] += self.totals[node.symbols[k]]
            least = min(least, node.unary[node.cells[k]])
        for a in range(8 * node.n_groups):
            self.amounts[a] = 0
        return least

    def _solve(self, group: Group_p, their_row: i32_p, temperature: i32, totals: i64_p) -> cython.void:
        """Improve a group's dual solutions, and tell what each gains. Without a temperature they end up feasible."""
        for lane in range(8):
            totals[lane] = 0
        lanes.add_duals(group, -1, totals)
        lanes.gather(group, their_row)
        if temperature:
            lanes.balance(group, temperature)
        else:
            lanes.reduce_rows(group, WIDEST_GAP)
            lanes.reduce_columns(group, WIDEST_GAP)
        for a in range(8 * group.number, min(8 * group.number + 8, group.node.size)):
            group.column[8 * a + (a & 7)] = 0  # the cell has taken that symbol
        if not temperature:
            lanes.reduce_rows(group, 0)
        lanes.add_duals(group, 1, totals)
        self.work += 2 * group.node.first[group.node.size] + 8 * group.node.size

    def _give_back(self, node: Node_p, variable: i32, first: i32, last: i32) -> cython.void:
        """Move `amounts` from each cell to its pairs with some variables, and copy the new dual values for those."""
        size: i64 = node.size
        count: i64 = last - first - (first <= variable < last)
        for number in range(node.n_groups):
            lanes.lower_rows(self.select(node, variable, number), self.amounts + 8 * number, first, last)
        for k in range(node.first[variable], node.first[variable + 1]):
            a: i64 = node.symbols[k]
            node.unary[node.cells[k]] -= count * self.amounts[a]
            start: i64 = 8 * size * (variable * node.n_groups + (a >> 3)) + (a & 7)
            row, their_row = node.row + start, node.their_row + node.cells[k]
            column, their_column = node.column + start, node.their_column + 8 * node.cells[k]
            for j in range(size):
                their_row[size * size * j] = row[8 * j]
                their_column[size * size * (j & ~7) + (j & 7)] = column[8 * j]
            self.work += size

    def _has_live_cell(self, node: Node_p, variable: i32, number: i32) -> cython.bint:
        for a in range(8 * number, min(8 * number + 8, node.size)):
            if node.unary[node.size * variable + a] < DEAD_CELL:
                return True
        return False
