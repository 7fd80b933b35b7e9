"""Permutations of the variables, or of the symbols, that change no cost. Either kind is called items here.

Pairs of items get the same colour if they have the same costs, so a symmetry is a permutation that keeps the colours.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64, u64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import scrambled
from cython.cimports.berge.solver.pairwise.permutation.problem import Assignment

from berge.polling import poll
from berge.solver import tuning

TRIES = cython.declare(i64, tuning.SYMMETRY_TRIES)


class Symmetry:
    def __init__(self, problem: Assignment, of_symbols: bool, wanted: bool) -> None:
        self.arena, self.p, self.size, self.work, self.exists = Arena(), problem, problem.size, 0, False
        self.own, self.other = 1 if of_symbols else self.size, self.size if of_symbols else 1
        self.digest = cython.cast(u64_p, self.arena.costs(problem.n_cells))
        self.signature = cython.cast(u64_p, self.arena.costs(self.size))
        self.colour, self.orbit = self.arena.ints(problem.n_cells), self.arena.ints(self.size)
        self.order, self.image = self.arena.ints(self.size), self.arena.ints(self.size)
        self.taken = self.arena.take(self.size)
        if wanted:
            self._digest()
            self.exists = len({self.signature[item] for item in range(self.size)}) < self.size
        if self.exists:
            self._colour()

    def _digest(self) -> cython.int:
        size: i64 = self.size
        factors: u64_p = cython.cast(u64_p, self.arena.costs(size * size))
        for k in range(size * size):
            factors[k] = scrambled(k)
        for one in range(size):
            poll()
            for q in range(size):
                cell: i64 = self.own * one + self.other * q
                self.digest[one * size + one] += cython.cast(u64, self.p.unary[cell]) * factors[q]
                for two in range(size):
                    costs: i64_p = self.p.binary + cell * size * size + self.own * two
                    digest: u64 = 0
                    for r in range(size):
                        digest += cython.cast(u64, costs[self.other * r]) * factors[q * size + r]
                    self.digest[one * size + two] += digest
            for two in range(size):
                self.signature[one] += scrambled(self.digest[one * size + two])
        return 0

    def _colour(self) -> cython.int:
        for pair in range(self.size * self.size):
            if pair & 63 == 0:
                poll()
            first: i64 = 0
            while self.digest[first] != self.digest[pair]:
                first += 1
            self.colour[pair] = first if first == pair or self._have_equal_costs(first, pair) else pair
        return 0

    def _have_equal_costs(self, one: i64, other: i64) -> cython.bint:
        """Of two pairs of items. The pair of an item with itself has its unary costs too."""
        size: i64 = self.size
        for q in range(size):
            cell: i64 = self.own * (one // size) + self.other * q
            twin: i64 = self.own * (other // size) + self.other * q
            unary: i64 = self.p.unary[cell] if one % (size + 1) == 0 else 0
            differs: i64 = unary ^ (self.p.unary[twin] if other % (size + 1) == 0 else 0)
            costs: i64_p = self.p.binary + cell * size * size + self.own * (one % size)
            twins: i64_p = self.p.binary + twin * size * size + self.own * (other % size)
            for r in range(size):
                differs |= costs[self.other * r] ^ twins[self.other * r]
            if differs:
                return False
        return True

    def find_orbits(self, items: i32_p, count: i32, possible: cython.bint) -> cython.bint:
        """Fill `orbit` from the symmetries that move only these items, and tell whether any was found."""
        found: cython.bint = False
        for k in range(count):
            self.orbit[k] = k
            for earlier in range(k if possible and self.exists else 0):
                if self.orbit[earlier] == earlier and self._maps(items, count, k, earlier):
                    self.orbit[k], found = earlier, True
                    break
        return found

    def _maps(self, items: i32_p, count: i32, source: i32, target: i32) -> cython.bint:
        if self.signature[items[source]] != self.signature[items[target]]:
            return False
        for item in range(self.size):
            self.taken[item] = True
        for k in range(count):
            self.taken[items[k]] = False
        n_placed: i32 = 0
        for item in range(self.size):
            if self.taken[item]:
                self.order[n_placed] = self.image[n_placed] = item
                n_placed += 1
        for k in range(count):
            self.order[n_placed + k] = items[(source + k) % count]
        self.tries = TRIES * count
        self.work += 6 * self.size
        return self._extend(n_placed, items[target])

    def _extend(self, position: i32, item: i32) -> cython.bint:
        """Whether the images so far, with `item` as the next, lead to a symmetry."""
        size: i64 = self.size
        moved: i32 = self.order[position]
        if self.taken[item] or self.signature[item] != self.signature[moved] or self.tries == 0:
            return False
        self.image[position] = item
        self.tries -= 1
        self.work += size
        for k in range(position + 1):  # a pair's costs in one order tell those in the other
            if self.colour[moved * size + self.order[k]] != self.colour[item * size + self.image[k]]:
                return False
        if position + 1 == size:
            return True
        self.taken[item] = True
        for k in range(size):
            if self._extend(position + 1, (self.order[position + 1] + k) % size):
                return True
        self.taken[item] = False
        return False
