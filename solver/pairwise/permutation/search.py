"""Depth-first branch and bound on a permutation. A node's children place one variable, or one symbol, in every way."""

from typing import TYPE_CHECKING

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.pairwise.kernel import Kernel
from cython.cimports.berge.solver.pairwise.permutation.node import DEAD_CELL, WIDEST_GAP, Node_p
from cython.cimports.berge.solver.pairwise.permutation.nodes import Nodes
from cython.cimports.berge.solver.pairwise.permutation.problem import Assignment
from cython.cimports.berge.solver.pairwise.permutation.symmetry import Symmetry
from cython.cimports.berge.solver.pairwise.permutation.tabu import SwapTabu

from berge.solver import tuning

TEMPERATURE = cython.declare(cython.double, tuning.ASSIGNMENT_TEMPERATURE)
COOLING = cython.declare(cython.double, tuning.ASSIGNMENT_COOLING)
SMOOTH_SWEEPS = cython.declare(i32, tuning.SMOOTH_SWEEPS)
ROOT_GAIN = cython.declare(cython.double, tuning.ASSIGNMENT_ROOT_GAIN)
NODE_GAIN = cython.declare(cython.double, tuning.ASSIGNMENT_NODE_GAIN)
FIRST_SWAPS = cython.declare(i64, tuning.FIRST_SWAPS)
POLISHING_SWAPS = cython.declare(i64, tuning.POLISHING_SWAPS)
LONGEST_POLISH = cython.declare(i64, tuning.LONGEST_POLISH)
RESCALING = cython.declare(i64, tuning.RESCALING_FALL)


class AssignmentSearch(Kernel):
    if TYPE_CHECKING:
        work: int
        bound: int
        finished: bool

    def __init__(self, problem: Assignment, seed: int = 0, symmetries: bool = True, guided: bool = True) -> None:
        super().__init__(problem, problem.size, seed)
        self.p, self.path, self.tabu, self.guided = problem, Nodes(problem), SwapTabu(problem, seed), guided
        self.of_variables, self.of_symbols = Symmetry(problem, False, symmetries), Symmetry(problem, True, symmetries)
        self.ascent, self.root = self.path.ascent, self.path.by_size + problem.size
        self.symbol, self.line = self.arena.ints(problem.size), self.arena.costs(problem.size)
        self.first_upper = -1

    def __str__(self) -> str:
        return f"permutation of {self.p.size} symbols, assignment bound"

    def smooth(self, temperature: i32) -> None:
        """One more sweep at a node that is still open to ascent. The answers hold whatever its floats choose."""
        if self.first_upper >= 0 and not self.settled:
            self.ascent.smooth(self.node, max(1, min(temperature, WIDEST_GAP // 4)))
            self.work, self.ascent.work = self.work + self.ascent.work, 0

    def advance(self, until: i64, node_limit: i64) -> cython.void:
        while not self.finished:
            if self.first_upper < 0 or (self.path.right and self.upper < self.first_upper // RESCALING):
                self._start()
            self.path.set_upper(self.upper)
            self.work += self.ascent.work + self.of_variables.work + self.of_symbols.work
            self.ascent.work = self.of_variables.work = self.of_symbols.work = 0
            if self.work >= until or (self.settled and self.node.n_children and self.nodes >= node_limit):
                break
            if not self.settled:
                self._tighten()
            elif self.node.n_children:
                self._next_child()
            elif self.node != self.root:
                self.node += 1
                self.backtracks += 1
            else:
                self.finished = True
        self.bound = max(self.bound, min(self.path.exact(self._open_bound()), self.upper))

    def _start(self) -> cython.void:
        """Also once the upper bound has fallen so far that the working units are too coarse."""
        if self.guided and self.first_upper < 0:
            self.tabu.shuffle()
            self._run_tabu(FIRST_SWAPS * self.p.size)
        self.first_upper = self.upper
        self.root.symmetric[0] = self.root.symmetric[1] = True
        self._open(self.root, self.path.make_root(self.upper))

    def _open(self, node: Node_p, alive: cython.bint) -> cython.void:
        self.node, self.rounds, self.temperature, node.n_children = node, 0, WIDEST_GAP, 0
        self.settled = not alive or self._is_leaf()
        if alive and self.settled:
            self._try_assignment()

    def _is_leaf(self) -> cython.bint:
        """Whether every way to place what is left gives the same solution of the network."""
        for i in range(self.node.size if self.node.size > 1 else 0):
            if self.node.variable[i] < self.p.n_variables:
                return False
        return True

    def _tighten(self) -> cython.void:
        """One round of ascent. Another follows, and is colder, if this one closed enough of the gap."""
        node: Node_p = self.node
        before: i64 = node.floor
        gap: cython.double = min(self.ascent.limit - before, WIDEST_GAP)
        self.temperature = min(COOLING * self.temperature, TEMPERATURE * gap / (node.size * node.size))
        for _ in range(SMOOTH_SWEEPS):
            self.ascent.smooth(node, cython.cast(i32, max(1, min(self.temperature, WIDEST_GAP // 4))))
        self.rounds += 1
        self.settled = not (self.ascent.reduce(node, True) and self.ascent.reduce(node, False))
        if self.settled:
            return
        self._try_assignment()
        gain: cython.double = ROOT_GAIN if node == self.root else NODE_GAIN
        if node.floor - before <= gain * (self.ascent.limit - node.floor) and (node != self.root or self.rounds > 2):
            self._branch()
            self.settled = True

    def _try_assignment(self) -> cython.void:
        node: Node_p = self.node
        for a in range(node.size):
            self.symbol[node.variable[node.match[a]]] = node.symbol[a]
        cost: i64 = self.p.total(self.symbol)
        self.work += self.p.n_cells
        if self.guided and (cost < self.upper or node.size + 1 >= self.p.size):
            self.tabu.start(self.symbol)
            self._run_tabu(POLISHING_SWAPS * self.p.size)
        self.offer(cost, self.symbol)
        self.path.set_upper(self.upper)

    def _run_tabu(self, patience: i64) -> cython.void:
        self.tabu.descend(patience, LONGEST_POLISH)
        self.offer(self.tabu.upper, self.tabu.best)
        self.work += self.tabu.work
        self.tabu.work = 0

    def _branch(self) -> cython.void:
        """List the children on the row or column of cells that leaves the least to search."""
        node: Node_p = self.node
        size: i32 = node.size
        self.ascent.probe(node)
        for cell in range(size * size):
            if node.cell_bound[cell] >= self.ascent.limit:
                node.unary[cell] = DEAD_CELL
        node.symmetric[0] = self.of_variables.find_orbits(node.variable, size, node.symmetric[0])
        node.symmetric[1] = self.of_symbols.find_orbits(node.symbol, size, node.symmetric[1])
        least: cython.double = size + 1
        first: i32 = 0
        step: i32 = 1
        for k in range(size):
            load: cython.double = self._bound_line(size * k, 1, self.of_symbols.orbit)
            if load < least and node.variable[k] < self.p.n_variables:
                least, first, step = load, size * k, 1
            load = self._bound_line(k, size, self.of_variables.orbit)
            if load < least:
                least, first, step = load, k, size
        self._bound_line(first, step, self.of_symbols.orbit if step == 1 else self.of_variables.orbit)
        for k in range(size):
            if self.line[k] < self.ascent.limit:
                place: i32 = node.n_children
                while place and node.cell_bound[node.children[place - 1]] < self.line[k]:
                    node.children[place] = node.children[place - 1]
                    place -= 1
                node.children[place], node.cell_bound[first + step * k] = first + step * k, self.line[k]
                node.n_children += 1
        self.work += 8 * size * size

    def _bound_line(self, first: i32, step: i32, orbit: i32_p) -> cython.double:
        """Fill `line`, where one cell stands for its orbit. A child weighs the cube of its share of the node's gap."""
        limit: i64 = self.ascent.limit
        for k in range(self.node.size):
            self.line[k] = -DEAD_CELL if orbit[k] == k else limit
            self.line[orbit[k]] = max(self.line[orbit[k]], self.node.cell_bound[first + step * k])
        load: cython.double = 0
        scale: cython.double = 1.0 / max(1, limit - self.node.floor)
        for k in range(self.node.size):
            share: cython.double = max(0, limit - self.line[k]) * scale
            load += share * share * share
        return load

    def _next_child(self) -> cython.void:
        node: Node_p = self.node
        node.n_children -= 1
        cell: i32 = node.children[node.n_children]
        if max(node.bound, node.cell_bound[cell]) >= self.ascent.limit:
            node.n_children = 0
            return
        self.nodes += 1
        self.symbol[node.variable[cell // node.size]] = node.symbol[cell % node.size]
        child: Node_p = node - 1
        child.symmetric[0], child.symmetric[1] = node.symmetric[0], node.symmetric[1]
        self._open(child, self.path.make_child(node, cell))

    def _open_bound(self) -> i64:
        bound: i64 = self.ascent.limit if self.settled else self.node.bound
        for size in range(self.node.size, self.p.size + 1):
            node: Node_p = self.path.by_size + size
            if node.n_children:
                bound = min(bound, max(node.bound, node.cell_bound[node.children[node.n_children - 1]]))
        return bound
