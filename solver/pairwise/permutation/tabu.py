"""Taillard's robust tabu search: a move swaps the symbols of two variables, and its gain takes five look-ups."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.memory import vectorised
from cython.cimports.berge.solver.pairwise.kernel import LocalSearch
from cython.cimports.berge.solver.pairwise.permutation.problem import Assignment

from berge.solver import tuning

FAR = cython.declare(i64, 1 << 62)
NEGLECT = cython.declare(i64, tuning.NEGLECTED_SWAPS)


def _exchange(field: i64_p, old: i64_p, new_: i64_p, count: i64) -> vectorised:
    for cell in range(count):
        field[cell] += new_[cell] - old[cell]


class SwapTabu(LocalSearch):
    def __init__(self, problem: Assignment, seed: int) -> None:
        super().__init__(problem, problem.size, seed)
        self.p, self.symbol, self.moves = problem, self.arena.copy_ints(range(problem.size)), 0
        self.field, self.mutual = self.arena.costs(problem.n_cells), self.arena.costs(problem.n_cells)
        self.free_at = self.arena.costs(problem.n_cells)

    def shuffle(self) -> cython.void:
        for i in range(self.p.size):
            j: i32 = self.draw(i + 1)
            self.symbol[i], self.symbol[j] = self.symbol[j], self.symbol[i]
        self.start(self.symbol)

    def start(self, symbols: i32_p) -> cython.void:
        size: i64 = self.p.size
        for cell in range(size * size):
            self.field[cell], self.free_at[cell] = self.p.unary[cell], self.moves - self.draw(size * size)
        for i in range(size):
            self.symbol[i] = symbols[i]
            costs: i64_p = self.p.binary + (size * i + symbols[i]) * size * size
            for cell in range(size * size):
                self.field[cell] += costs[cell]
        for i in range(size):
            self._set_mutual(i)
        self.cost = self.p.total(self.symbol)
        self.offer(self.cost, self.symbol)
        self.work += size * size * (size + 8)

    def move(self) -> cython.void:
        """The best swap that takes a free cell or beats `upper`; but first one that takes a long neglected cell."""
        size: i64 = self.p.size
        symbol, field, free_at = self.symbol, self.field, self.free_at
        self.moves += 1
        self.work += 2 * size * size + 20
        neglected: i64 = self.moves - NEGLECT * size * size
        best: i64 = FAR
        one: i32 = -1
        other: i32 = -1
        for i in range(self.p.n_variables):
            a: i64 = symbol[i]
            for j in range(i + 1, size):
                mine: i64 = size * i + symbol[j]
                yours: i64 = size * j + a
                change: i64 = field[mine] + field[yours] - field[size * i + a] - field[size * j + symbol[j]]
                change += self.mutual[size * i + j]
                since: i64 = min(free_at[mine], free_at[yours])
                if since < neglected:
                    change -= FAR // 2
                if change < best and (since <= self.moves or self.cost + change < self.upper):
                    best, one, other = change, i, j
        if one < 0:
            return
        a, b = symbol[one], symbol[other]
        self.cost += best + (FAR // 2 if best < -FAR // 4 else 0)
        self._place(one, b)
        self._place(other, a)
        self._set_mutual(one)
        self._set_mutual(other)
        self.offer(self.cost, symbol)

    def _place(self, variable: i32, symbol: i32) -> cython.void:
        size: i64 = self.p.size
        old: i64 = size * variable + self.symbol[variable]
        taken: i64 = size * variable + symbol
        _exchange(self.field, self.p.binary + old * size * size, self.p.binary + taken * size * size, size * size)
        self.symbol[variable] = symbol
        self.free_at[old] = self.moves + 2 + self.draw(2 * size)

    def _set_mutual(self, variable: i32) -> cython.void:
        size: i64 = self.p.size
        a: i64 = self.symbol[variable]
        for j in range(size):
            b: i64 = self.symbol[j]
            both: i64 = self.p.binary[(size * variable + a) * size * size + size * j + b]
            both += self.p.binary[(size * variable + b) * size * size + size * j + a]
            self.mutual[size * variable + j] = self.mutual[size * j + variable] = both
