"""The Lagrangian bound of a location problem, in exact integers.

Each client pays a price, and may then take any number of its true options: it gains the surplus of its price over the
cost of each. The sites are then independent. Any prices give a bound.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.pairwise.location.problem import Location
from cython.cimports.berge.solver.pairwise.location.relaxation import FREE

from berge.solver import tuning

ROOM = cython.declare(i64, 1 << 60)


class Relaxation:
    def __init__(self, problem: Location) -> None:
        self.p, self.arena, self.work = problem, Arena(), 0
        self.state = self.arena.copy_ints([FREE] * problem.n_sites)
        self.price = self.arena.costs(problem.n_clients)
        self.reduced, self.regret = self.arena.costs(2 * problem.n_sites), self.arena.costs(2 * problem.n_sites)
        greatest: i64 = problem.ceiling * (problem.n_sites + problem.n_clients + 1)
        self.scale = min(tuning.FINEST_SCALE, ROOM // max(greatest, 1))

    def ascend(self) -> cython.void:
        """Erlenkotter's dual ascent: raise the prices in turn from 0, while no reduced cost goes below 0."""
        for literal in range(2 * self.p.n_sites):
            self.reduced[literal] = self.p.literal_cost[literal] * self.scale
        rising: cython.bint = True
        while rising:
            rising = False
            for j in range(self.p.n_clients):
                rising |= self._raise_price(j)

    def _raise_price(self, j: i32) -> cython.bint:
        """To the cost of the next option. A client that already pays for many skips some, so that rounds are few."""
        literal: i32_p = self.p.literal + self.p.first[j]
        cost: i64_p = self.p.cost + self.p.first[j]
        count: i64 = self.p.first[j + 1] - self.p.first[j]
        old: i64 = self.price[j]
        new: i64 = self.p.fallback[j] * self.scale
        k: i64 = 0
        while k < count and cost[k] * self.scale <= old and new > old:
            new = min(new, old + self.reduced[literal[k]])
            k += 1
        self.work += k + 4
        if new == old:
            return False
        last: i64 = k + k // 8
        while k < count and cost[k] * self.scale < new:
            new = min(new, cost[k] * self.scale + (self.reduced[literal[k]] if k < last else 0))
            k += 1
        for paid in range(k):
            self.reduced[literal[paid]] -= new - max(old, cost[paid] * self.scale)
        self.price[j] = new
        return True

    def evaluate(self) -> i64:
        """The bound that the prices give, with the sites in their present state."""
        for literal in range(2 * self.p.n_sites):
            self.reduced[literal], self.regret[literal] = self.p.literal_cost[literal] * self.scale, 0
        value: i64 = 0
        for j in range(self.p.n_clients):
            value += self._charge(j)
        for site in range(self.p.n_sites):
            both: i64_p = self.reduced + 2 * site
            value += min(both[0], both[1]) if self.state[site] == FREE else both[self.state[site]]
            value = max(value, -4 * ROOM)  # so low that no fixing can follow from it
        self.value = value
        self.work += 4 * self.p.n_sites
        return (max(value, 0) + self.scale - 1) // self.scale

    def _charge(self, j: i32) -> i64:
        """Enter a client's surpluses and regret, and return its price."""
        literal: i32_p = self.p.literal
        cost: i64_p = self.p.cost
        scale: i64 = self.scale
        end: i64 = self.p.first[j + 1]
        fallback: i64 = self.p.fallback[j] * scale
        cheapest: i64 = self.p.first[j]
        while cheapest < end and self.state[literal[cheapest] >> 1] == 1 - (literal[cheapest] & 1):
            cheapest += 1
        if cheapest == end:
            return fallback
        second: i64 = cheapest + 1
        while second < end and self.state[literal[second] >> 1] == 1 - (literal[second] & 1):
            second += 1
        price: i64 = min(max(self.price[j], cost[cheapest] * scale), fallback)
        self.regret[literal[cheapest]] += max(0, (cost[second] * scale if second < end else fallback) - price)
        k: i64 = cheapest
        while k < end and cost[k] * scale < price:
            self.reduced[literal[k]] -= price - cost[k] * scale
            k += 1
        self.work += max(k, second) - self.p.first[j] + 12
        return price

    def bound_with(self, literal: i32) -> i64:
        """After `evaluate`, a bound for the solutions in which this literal of a free site is true."""
        value: i64 = self.value + max(0, self.reduced[literal] - self.reduced[literal ^ 1]) + self.regret[literal ^ 1]
        return (max(value, 0) + self.scale - 1) // self.scale
