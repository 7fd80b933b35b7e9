"""Makes the root from the problem, and a child from the residual costs of its parent."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.pairwise.permutation.ascent import Ascent
from cython.cimports.berge.solver.pairwise.permutation.lanes import inherit
from cython.cimports.berge.solver.pairwise.permutation.node import DEAD_CELL, DEAD_PAIR, WIDEST_GAP, Node, Node_p
from cython.cimports.berge.solver.pairwise.permutation.problem import Assignment
from cython.cimports.libc.string import memset


class Nodes:
    def __init__(self, problem: Assignment) -> None:
        self.arena, self.p, self.ascent = Arena(), problem, Ascent(problem.size)
        self.by_size = cython.cast(Node_p, self.arena.take(cython.sizeof(Node) * (problem.size + 1)))
        self.sources, self.spare = self.arena.ints(2 * problem.n_cells), self.arena.ints(8 * problem.n_cells)
        for size in range(problem.size + 1):
            self._allocate(self.by_size + size, size)

    def _allocate(self, node: Node_p, size: i32) -> cython.int:
        arena = self.arena
        node.size, node.n_groups = size, (size + 7) >> 3
        n_cells: i64 = size * size
        n_duals: i64 = 8 * node.n_groups * n_cells
        node.variable, node.symbol = arena.ints(size), arena.ints(size)
        node.match, node.children, node.first = arena.ints(size), arena.ints(size), arena.ints(size + 1)
        node.unary, node.cell_bound = arena.costs(n_cells), arena.costs(n_cells)
        node.cells, node.symbols = arena.ints(n_cells), arena.ints(n_cells)
        start: i32_p = arena.ints((size + 4) * n_duals + 8)
        node.row = start + (-cython.cast(cython.Py_ssize_t, start) & 31) // 4  # no vector straddles two cache lines
        node.column, node.their_row = node.row + n_duals, node.row + 2 * n_duals
        node.their_column, node.binary = node.row + 3 * n_duals, node.row + 4 * n_duals
        return 0

    def working(self, cost: i64) -> i64:
        return cost >> self.right << self.left

    def exact(self, bound: i64) -> i64:
        """The least cost of a solution that costs at least `bound` working units."""
        cost: i64 = (max(bound, 0) + (1 << self.left) - 1) >> self.left << self.right
        return (cost + self.p.step - 1) // self.p.step * self.p.step

    def set_upper(self, upper: i64) -> cython.void:
        self.ascent.limit = self.working((upper - 1) // self.p.step * self.p.step) + 1 if upper else 0

    def make_root(self, upper: i64) -> cython.bint:
        """Choose the finest units in which `upper` fits. False if no solution costs less."""
        self.left = self.right = 0
        while self.working(upper) >= WIDEST_GAP:
            self.right += 1
        while 0 < self.working(upper) < WIDEST_GAP // 2:
            self.left += 1
        self.set_upper(upper)
        size: i64 = self.p.size
        node: Node_p = self.by_size + size
        node.floor = node.bound = 0
        for i in range(size):
            node.variable[i] = node.symbol[i] = i
            for a in range(size):
                cost: i64 = self.p.unary[size * i + a]
                node.unary[size * i + a] = self.working(cost) if cost < upper else DEAD_CELL
                costs: i64_p = self.p.binary + (size * i + a) * size * size
                out: i32_p = node.binary + 8 * size * size * (i * node.n_groups + (a >> 3)) + (a & 7)
                for cell in range(size * size):
                    out[8 * cell] = self.working(costs[cell]) if costs[cell] < upper else DEAD_PAIR
                for j in range(size):
                    out[8 * (size * j + a)] = DEAD_PAIR
        self._clear_duals(node)
        self.ascent.work += size * size * size * size
        return self.ascent.assign(node)

    def make_child(self, node: Node_p, cell: i32) -> cython.bint:
        """The last variable and symbol take the places of the cell's. False if the child is of no interest."""
        size: i64 = node.size
        last: i32 = node.size - 1
        i: i32 = cell // node.size
        a: i32 = cell % node.size
        child: Node_p = node - 1
        child.floor, child.bound = node.floor + node.unary[cell], max(node.bound, node.cell_bound[cell])
        lane: i64 = 8 * size * size * (a >> 3) + (a & 7)
        binary, their_column = node.binary + 8 * size * size * node.n_groups * i + lane, node.their_column + lane
        start: i64 = 8 * size * (i * node.n_groups + (a >> 3)) + (a & 7)
        for new_j in range(last):
            j: i64 = last if new_j == i else new_j
            child.variable[new_j], child.symbol[new_j] = node.variable[j], node.symbol[last if new_j == a else new_j]
            for new_b in range(last):
                b: i64 = last if new_b == a else new_b
                other: i64 = size * j + b
                cost: i64 = node.unary[other]
                if cost < DEAD_CELL:
                    cost += binary[8 * other] - their_column[8 * other] - node.their_row[size * size * i + other]
                    cost -= node.row[start + 8 * j] + node.column[start + 8 * b]
                child.unary[last * new_j + new_b] = cost
        self.ascent.work += 3 * size * size
        if not self.ascent.assign(child):
            return False
        self._inherit_pairs(node, i, a)
        self._clear_duals(child)
        return True

    def _inherit_pairs(self, node: Node_p, variable: i32, symbol: i32) -> cython.void:
        child: Node_p = node - 1
        last: i32 = child.size
        count: i32 = child.first[last]
        for j in range(last):
            for k in range(child.first[j], child.first[j + 1]):
                self.sources[2 * k] = last if j == variable else j
                self.sources[2 * k + 1] = last if child.symbols[k] == symbol else child.symbols[k]
        gap: i32 = min(self.ascent.limit - child.floor, DEAD_PAIR)
        span: i64 = 8 * last * last
        for i in range(last):
            groups: i32_p = child.binary + span * child.n_groups * i
            out: i32_p = groups
            for number in range(node.n_groups):
                out = groups + span * number if number < child.n_groups else self.spare
                inherit(self.ascent.select(node, last if i == variable else i, number), child, self.sources, gap, out)
            lane: i32_p = groups + span * (symbol >> 3) + (symbol & 7)
            for k in range(count if symbol != last else 0):
                lane[8 * child.cells[k]] = out[8 * child.cells[k] + (last & 7)]
        self.ascent.work += last * count * (node.n_groups + 1)

    def _clear_duals(self, node: Node_p) -> cython.void:
        memset(node.row, 0, 4 * (node.binary - node.row))
