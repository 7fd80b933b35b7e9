"""A network as a location problem: each client pays for its cheapest option whose literal is true, or its fallback.

A table on several sites becomes one more client for each tuple that has a cost: its options are free, and say that some
site differs from the tuple.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i32_view, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.berge.solver.pairwise.location.recognition import Dependencies

from berge.model import FORBIDDEN, Model
from berge.model.tables import exact_sum
from berge.polling import poll
from berge.solver import tuning

ROOM = 1 << 60  # for the ceiling times the number of sites and clients


def find_location(model: Model) -> "Location | None":
    """None if the network is of another kind, or its costs are too large."""
    sizes, tables = model.sizes(), model.tables
    found: Dependencies = Dependencies(tables, sizes)
    most_values = tuning.SPARE_ENTRIES + 8 * len(tables.costs)
    if any(model.packed_functions()) or not sizes.all() or sizes.sum() > most_values:
        return None
    if not found.find() or (clauses := _clauses(tables, found.site_tables)) is None:
        return None
    location = Location(found)
    return location if location.state(model.top, *clauses) else None


def _clauses(tables: Any, chosen: list[int]) -> tuple[int, list[tuple[list[int], int]]] | None:
    """A constant, and for each tuple that costs more, its variables' other values as 2x + y, with that excess."""
    constant, clauses = 0, []
    for table in map(tables.__getitem__, chosen):
        poll()
        scope, rows, costs, least = np.array(table.scope, np.int64), table.tuples, table.costs, table.default
        if rows is None or costs.min(initial=least) < least:
            if len(scope) > tuning.MOST_SITES_IN_A_TABLE:
                return None
            costs = table.to_array([2] * len(scope)).ravel()
            rows, least = np.arange(len(costs))[:, None] >> np.arange(len(scope))[::-1] & 1, int(costs.min())
        if least >= FORBIDDEN:
            return 0, [([], FORBIDDEN)]
        constant += least
        for row, cost in zip((2 * scope + 1 - rows).tolist(), costs.tolist()):
            if FORBIDDEN > cost >= least + FORBIDDEN:
                return None
            clauses += [(row, cost - least if cost < FORBIDDEN else cost)] * (cost > least)
    return constant, clauses


class Location:
    def __init__(self, found: Dependencies) -> None:
        self.arena, self.found = Arena(), found
        self.sites = np.flatnonzero(found.sizes == 2)
        self.n_sites = len(self.sites)

    def state(self, top: int | None, constant: int, clauses: list[tuple[list[int], int]]) -> bool:
        """Fill the arrays, unless sums of their costs could overflow."""
        found: Dependencies = self.found
        sizes, starts, (closed, opened) = found.sizes, found.starts[: len(found.sizes)], found.value_costs.T
        cheap, dear = np.minimum(closed, opened), np.maximum(closed, opened)
        least, fallback = np.minimum.reduceat(cheap, starts), np.minimum.reduceat(dear, starts)
        greatest = np.maximum.reduceat(np.where(dear < FORBIDDEN, dear, cheap * (cheap < FORBIDDEN)), starts)
        weights = [weight for _, weight in clauses]
        self.floor = constant + exact_sum(least)
        ceiling = exact_sum(greatest) - exact_sum(least) + sum(w for w in weights if w < FORBIDDEN) + 1
        ceiling = 0 if FORBIDDEN in least else max(0, ceiling if top is None else min(ceiling, top - self.floor))
        if ceiling * (len(sizes) + len(clauses) + 1) >= ROOM:
            return False
        self.ceiling = ceiling
        is_client = sizes != 2
        self.n_clients = len(sizes) - self.n_sites + len(clauses)
        fallback = np.concatenate([(fallback - least)[is_client], np.array(weights, np.int64)])
        self.fallback = self.arena.copy_costs(np.minimum(fallback, ceiling))
        own = cheap[starts[self.sites, None] + np.arange(2)] - least[self.sites, None]
        self.literal_cost = self.arena.copy_costs(np.minimum(own, ceiling))

        # The options of the values, then those of the clauses. Until the last line, a literal names a variable.
        values = np.flatnonzero(cheap < dear)
        owners = np.repeat(np.arange(len(sizes)), sizes)[values]
        clause_numbers = np.arange(self.n_clients - len(clauses), self.n_clients)
        in_clauses = np.repeat(clause_numbers, [len(row) for row, _ in clauses])
        clients = np.concatenate([np.cumsum(is_client)[owners] - 1, in_clauses])
        costs = np.concatenate([np.minimum(cheap[values] - least[owners], ceiling), 0 * in_clauses])
        literals = 2 * found.value_sites[values] + (opened < closed)[values]
        literals = np.concatenate([literals, np.array([x for row, _ in clauses for x in row], np.int32)])
        literals = 2 * np.cumsum(~is_client)[literals >> 1] - 2 + (literals & 1)
        self._list(clients, literals, costs)
        return True

    def _list(self, clients: Any, literals: Any, costs: Any) -> None:
        order = np.argsort(clients * (self.ceiling + 1) + costs)
        poll()
        clients, literals, costs = clients.astype(np.int32)[order], literals.astype(np.int32)[order], costs[order]
        self._list_by_client(
            cython.cast(i32_p, data(clients)),
            cython.cast(i32_p, data(literals)),
            cython.cast(i64_p, data(costs)),
            len(order),
        )
        self._list_by_literal()

    def _list_by_client(self, clients: i32_p, literals: i32_p, costs: i64_p, count: i64) -> cython.int:
        """Keep the options that can matter. Of two on opposite literals one is true, so the dearer is a fallback."""
        self.first = self.arena.costs(self.n_clients + 1)
        self.literal, self.cost = self.arena.ints(count), self.arena.costs(count)
        last_user: i32_p = self.arena.ints(2 * self.n_sites)  # plus 1
        k: i64 = 0
        self.n_options = 0
        for j in range(self.n_clients):
            while k < count and clients[k] == j:
                if last_user[literals[k] ^ 1] == j + 1:
                    self.fallback[j] = min(self.fallback[j], costs[k])
                elif last_user[literals[k]] != j + 1 and costs[k] < self.fallback[j]:
                    last_user[literals[k]] = j + 1
                    self.literal[self.n_options], self.cost[self.n_options] = literals[k], costs[k]
                    self.n_options += 1
                k += 1
            self.first[j + 1] = self.n_options
        return 0

    def _list_by_literal(self) -> cython.int:
        self.first_use = self.arena.costs(2 * self.n_sites + 2)
        self.user, self.use_cost = self.arena.ints(self.n_options), self.arena.costs(self.n_options)
        for k in range(self.n_options):
            self.first_use[self.literal[k] + 2] += 1
        for literal in range(2 * self.n_sites):
            self.first_use[literal + 2] += self.first_use[literal + 1]
        for j in range(self.n_clients):
            for k in range(self.first[j], self.first[j + 1]):
                place: i64 = self.first_use[self.literal[k] + 1]
                self.user[place], self.use_cost[place] = j, self.cost[k]
                self.first_use[self.literal[k] + 1] += 1
        return 0

    def total(self, values: i32_p) -> i64:
        """The cost of a value for each site."""
        total: i64 = 0
        for site in range(self.n_sites):
            total += self.literal_cost[2 * site + values[site]]
        for j in range(self.n_clients):
            k: i64 = self.first[j]
            while k < self.first[j + 1] and values[self.literal[k] >> 1] != self.literal[k] & 1:
                k += 1
            total += self.cost[k] if k < self.first[j + 1] else self.fallback[j]
        return total

    def indices(self, values: Any) -> list[int]:
        """The network's solution in which the sites have these values, and each client its cheapest one."""
        found: Dependencies = self.found
        solution = np.zeros(len(found.sizes), np.int32)
        solution[self.sites] = values
        given: i32_view = solution
        indices: list[int] = solution.tolist()
        for x in range(given.shape[0]):
            least: i64 = FORBIDDEN
            for value in range(found.start[x], found.start[x + 1] if found.size[x] != 2 else 0):
                site: i32 = found.site_of[value]
                cost: i64 = found.cost_of[2 * value + (given[site] if site >= 0 else 0)]
                if cost < least:
                    least, indices[x] = cost, value - found.start[x]
        return indices
