"""The 0-1 knapsack by dynamic programming on a core that grows outwards from the break item (Pisinger 1997).

A state is a weight and a profit, and may be over the capacity while items can still be taken out. It is dropped once a
lighter one has as much profit, or the next item's profit for its weight cannot bring it up to what is needed.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u32
from cython.cimports.berge.solver.linear.knapsack.core import Item, Item_p, Path, Path_p, State, State_p, product_below
from cython.cimports.berge.solver.native.memory import data, resized, zeroed
from cython.cimports.libc.stdlib import free, qsort

from berge.solver import tuning

MOST_STATES = cython.declare(i64, tuning.MOST_KNAPSACK_STATES)
PAIRING_WORK = cython.declare(i64, tuning.KNAPSACK_PAIRING_WORK)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Item_p, left), cython.cast(Item_p, right)
    if product_below(b.profit, a.weight, a.profit, b.weight):
        return -1
    return 1 if product_below(a.profit, b.weight, b.profit, a.weight) else a.index - b.index


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _may_reach(room: i64, lack: i64, adding: Item_p, removing: Item_p) -> cython.bint:
    """Whether a profit that lacks so much may make that up, at the rates of these two items."""
    if room >= 0:
        return lack <= 0 or not product_below(room, adding.profit, lack, adding.weight)
    return lack < 0 and not product_below(-lack, removing.weight, -room, removing.profit)


class Core:
    def __init__(self, weight_array: Any, profit_array: Any, capacity: i64, most_bytes: i64) -> None:
        """Weights and profits are above 0, and each add up to less than 2^62."""
        weights, profits = cython.cast(i64_p, data(weight_array)), cython.cast(i64_p, data(profit_array))
        self.n_items, self.capacity, self.most_bytes = len(weight_array), capacity, most_bytes
        self.n_greedy = self.n_stages = 0
        self.greedy_weight = self.greedy_profit = self.needed = self.next_pairing = self.state_room = self.n_paths = 0
        self.merged, self.paths, self.is_full = cython.NULL, cython.NULL, False
        self.items = cython.cast(Item_p, zeroed((self.n_items + 2) * cython.sizeof(Item))) + 1
        (self.items - 1)[0], self.items[self.n_items] = Item(0, 1, -1), Item(1, 0, -1)  # rates once no item is left
        for k in range(self.n_items):
            self.items[k] = Item(weights[k], profits[k], k)
        qsort(self.items, self.n_items, cython.sizeof(Item), _compare)
        while self.n_greedy < self.n_items and self.greedy_weight + self.items[self.n_greedy].weight <= capacity:
            self.greedy_weight += self.items[self.n_greedy].weight
            self.greedy_profit += self.items[self.n_greedy].profit
            self.n_greedy += 1
        self.first = self.end = self.n_greedy
        self.stage_items = cython.cast(i32_p, zeroed(self.n_items * cython.sizeof(i32)))
        self.states = cython.cast(State_p, zeroed(cython.sizeof(State)))
        self.states[0] = State(self.greedy_weight, self.greedy_profit, Path(0, -1))
        self.n_states, self.work = 1, 100 * cython.cast(i64, self.n_items)
        self._keep(self.greedy_profit, Path(0, -1), -1)

    def __dealloc__(self) -> None:
        if self.items:
            free(self.items - 1)
        free(self.stage_items)
        free(self.states)
        free(self.merged)
        free(self.paths)

    def linear_bound(self) -> int:
        item: Item = self.items[self.n_greedy]
        room: object = self.capacity - self.greedy_weight
        return self.greedy_profit + room * item.profit // item.weight

    def is_solved(self) -> bool:
        return self.n_states == 0 or self.end - self.first == self.n_items

    def run(self, work: i64, needed: i64, bound: i64) -> None:
        """Look for profits from `needed` to `bound`."""
        until: i64 = self.work + work
        self.needed = max(self.needed, needed)
        while self.work < until and self.needed <= bound and self.n_states and self.end - self.first < self.n_items:
            adds: cython.bint = self.end < self.n_items and (self.first == 0 or not (self.end - self.first) & 1)
            k: i32 = self.end if adds else self.first - 1
            flips: cython.bint = self._may_flip(k)
            if flips and not self._reserve():
                self.is_full = True
                return
            self.first, self.end, self.work = min(self.first, k), max(self.end, k + 1), self.work + 10
            if flips:
                with cython.nogil:
                    self._merge(k)
                    if self.work >= self.next_pairing:
                        self._pair()

    def best(self) -> Any:
        """1 for each item of the best solution."""
        taken_array = np.zeros(self.n_items, np.int64)
        taken = cython.cast(i64_p, data(taken_array))
        for k in range(self.n_items):
            taken[self.items[k].index] = (k < self.n_greedy) ^ (k == self.best_extra)
        path: Path = self.best_path
        for stage in range(self.best_stages - 1, -1, -1):
            taken[self.items[self.stage_items[stage]].index] ^= (path.flips >> (stage & 31)) & 1
            if stage and not stage & 31:
                path = self.paths[path.earlier]
        return taken_array

    def _may_flip(self, k: i32) -> cython.bint:
        """By the linear bound, at the rate of the break item."""
        sign: i64 = 1 if k >= self.n_greedy else -1
        room: i64 = self.capacity - self.greedy_weight - sign * self.items[k].weight
        lack: i64 = self.needed - self.greedy_profit - sign * self.items[k].profit
        return _may_reach(room, lack, self.items + self.n_greedy, self.items + self.n_greedy)

    def _reserve(self) -> cython.bint:
        """Make room for a stage, and save the paths if it starts a block. False if there is no room."""
        room: i64 = self.state_room if 2 * self.n_states <= self.state_room else 3 * self.n_states
        n_paths: i64 = self.n_paths + (self.n_states if self.n_stages and not self.n_stages & 31 else 0)
        n_bytes: i64 = 2 * room * cython.sizeof(State) + n_paths * cython.sizeof(Path)
        if self.n_states > MOST_STATES or n_bytes > self.most_bytes or n_paths >> 31:
            return False
        if room > self.state_room:
            self.states = cython.cast(State_p, resized(self.states, room * cython.sizeof(State)))
            self.merged = cython.cast(State_p, resized(self.merged, room * cython.sizeof(State)))
            self.state_room = room
        if n_paths > self.n_paths:
            self.paths = cython.cast(Path_p, resized(self.paths, n_paths * cython.sizeof(Path)))
            for k in range(self.n_states):
                self.paths[self.n_paths + k], self.states[k].path = self.states[k].path, Path(0, self.n_paths + k)
            self.n_paths = n_paths
        return True

    def _merge(self, k: i32) -> cython.void:
        """A stage: merge the states with their copies in which the item is flipped."""
        sign: i64 = 1 if k >= self.n_greedy else -1
        weight, profit = sign * self.items[k].weight, sign * self.items[k].profit
        bit: u32 = cython.cast(u32, 1) << (self.n_stages & 31)
        self.stage_items[self.n_stages] = k
        self.n_stages += 1
        plain, flipped, end, merged = self.states, self.states, self.states + self.n_states, self.merged
        count: i64 = 0
        adding, removing = self.items[self.end], self.items[self.first - 1]
        greatest: i64 = -1
        state: State
        while plain < end or flipped < end:
            if flipped == end or (plain < end and plain.weight <= flipped.weight + weight):
                state, plain = plain[0], plain + 1
            else:
                state, flipped = flipped[0], flipped + 1
                state.weight += weight
                state.profit += profit
                state.path.flips |= bit
            if state.profit <= greatest:
                continue
            greatest = state.profit
            room: i64 = self.capacity - state.weight
            if state.profit >= self.needed and room >= 0:
                self._keep(state.profit, state.path, -1)
            if _may_reach(room, self.needed - state.profit, cython.address(adding), cython.address(removing)):
                count -= count > 0 and merged[count - 1].weight == state.weight
                merged[count], count = state, count + 1
        self.work += 20 + 6 * self.n_states
        self.states, self.merged, self.n_states = merged, self.states, count

    def _keep(self, profit: i64, path: Path, extra: i32) -> cython.void:
        self.best_profit, self.needed = profit, profit + 1
        self.best_path, self.best_stages, self.best_extra = path, self.n_stages, extra

    def _pair(self) -> cython.void:
        """Flip each item outside the core in the best state that then fits (Martello, Pisinger and Toth 1999)."""
        k: i32
        for k in range(self.n_items):
            if self.first <= k < self.end:
                continue
            sign: i64 = 1 if k >= self.end else -1
            fitting: i64 = 0
            beyond: i64 = self.n_states
            while fitting < beyond:
                middle: i64 = (fitting + beyond) >> 1
                if self.states[middle].weight + sign * self.items[k].weight <= self.capacity:
                    fitting = middle + 1
                else:
                    beyond = middle
                self.work += 2
            if fitting and self.states[fitting - 1].profit + sign * self.items[k].profit >= self.needed:
                self._keep(
                    self.states[fitting - 1].profit + sign * self.items[k].profit, self.states[fitting - 1].path, k
                )
        self.next_pairing = self.work + PAIRING_WORK * self.n_items
