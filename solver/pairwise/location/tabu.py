"""Tabu search on the sites of a location problem: a move flips one, and each client takes its cheapest option."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.pairwise.kernel import LocalSearch
from cython.cimports.berge.solver.pairwise.location.problem import Location

from berge.solver import tuning

LONGEST_TENURE = cython.declare(i32, tuning.LONGEST_SITE_TENURE)
RANDOM_FLIP_EVERY = cython.declare(i32, tuning.RANDOM_FLIP_EVERY)


class FlipTabu(LocalSearch):
    def __init__(self, problem: Location, seed: int) -> None:
        super().__init__(problem, problem.n_sites, seed)
        self.p, self.moves = problem, 0
        self.value, self.moved = self.arena.ints(problem.n_sites), self.arena.ints(problem.n_clients)
        self.change, self.free_at = self.arena.costs(problem.n_sites), self.arena.costs(problem.n_sites)
        self.second = self.arena.costs(problem.n_clients)

    def shuffle(self) -> cython.void:
        for site in range(self.p.n_sites):
            self.value[site] = self.draw(2)
        self.start(self.value)

    def start(self, values: i32_p) -> cython.void:
        self.cost = 0
        for site in range(self.p.n_sites):
            self.value[site], self.free_at[site] = values[site], 0
            literal: i32 = 2 * site + values[site]
            self.cost += self.p.literal_cost[literal]
            self.change[site] = self.p.literal_cost[literal ^ 1] - self.p.literal_cost[literal]
        for j in range(self.p.n_clients):
            self._count(j, 1)
        self.offer(self.cost, self.value)
        self.work += self.p.n_sites + 1

    def move(self) -> cython.void:
        n_sites: i32 = self.p.n_sites
        self.moves += 1
        self.work += n_sites + 20
        if n_sites == 0:
            return
        chosen: i32 = -1
        for site in range(n_sites):
            if (chosen < 0 or self.change[site] < self.change[chosen]) and (
                self.free_at[site] <= self.moves or self.cost + self.change[site] < self.upper
            ):
                chosen = site
        if chosen < 0 or (self.change[chosen] >= 0 and self.draw(RANDOM_FLIP_EVERY) == 0):
            chosen = self.draw(n_sites)
        self._flip(chosen)
        self.free_at[chosen] = self.moves + 2 + self.draw(LONGEST_TENURE)
        self.offer(self.cost, self.value)

    def _flip(self, site: i32) -> cython.void:
        count: i32 = 0
        for k in range(self.p.first_use[2 * site], self.p.first_use[2 * site + 2]):
            if self.p.use_cost[k] <= self.second[self.p.user[k]]:
                self.moved[count] = self.p.user[k]
                self._count(self.p.user[k], -1)
                count += 1
        self.cost += self.change[site]  # what the other clients add is 0
        self.change[site] = -self.change[site]
        self.value[site] ^= 1
        for k in range(count):
            self._count(self.moved[k], 1)
        self.work += self.p.first_use[2 * site + 2] - self.p.first_use[2 * site]

    def _count(self, j: i32, sign: i64) -> cython.void:
        """Add a client's part to the cost and to the changes, or take it away."""
        literal: i32_p = self.p.literal
        cost: i64_p = self.p.cost
        end: i64 = self.p.first[j + 1]
        taken: i64 = self.p.first[j]
        while taken < end and self.value[literal[taken] >> 1] != literal[taken] & 1:
            taken += 1
        paid: i64 = cost[taken] if taken < end else self.p.fallback[j]
        for cheaper in range(self.p.first[j], taken):
            self.change[literal[cheaper] >> 1] -= sign * (paid - cost[cheaper])
        k: i64 = taken + 1
        while k < end and self.value[literal[k] >> 1] != literal[k] & 1:
            k += 1
        self.second[j] = cost[k] if k < end else self.p.fallback[j]
        if taken < end:
            self.change[literal[taken] >> 1] += sign * (self.second[j] - paid)
        self.cost += sign * paid
        self.work += k - self.p.first[j] + 12
