"""Arc consistency on the forbidden entries of tables, and the tables' restriction to the values that are left."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p
from cython.cimports.berge.solver.inference.pruning_tables import Draft, Output, Scanner
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import IntList, IntList_p, data, push

from berge.model import costs as model_costs
from berge.model.tables import TableBlock, offsets
from berge.solver import tuning

FORBIDDEN = cython.declare(i64, model_costs.FORBIDDEN)
SMALL_WORK = cython.declare(i64, tuning.PRUNING_SMALL_WORK)


@cython.final
@cython.cclass
class Pruner(Scanner):
    alive = cython.declare(object, visibility="readonly")  # by value, variable after variable
    sizes = cython.declare(object, visibility="readonly")  # the values left
    draft: Draft
    first: i64_p  # by variable: where its values start
    is_alive: u8_p
    left: i32_p
    rank: i32_p  # by live value: its place among its variable's
    forbids: u8_p  # by body
    queued: u8_p
    small: IntList  # tables that wait for a sweep
    large: IntList

    def __init__(self, sizes: Any, tables: TableBlock) -> None:
        Scanner.__init__(self, len(sizes), tables)
        arena: Arena = self.arena
        self.first = arena.copy_costs(offsets(sizes))
        self.sizes, self.alive = np.array(sizes, np.int32), np.ones(self.first[self.n_variables], np.uint8)
        self.left, self.is_alive = cython.cast(i32_p, data(self.sizes)), cython.cast(u8_p, data(self.alive))
        self.draft = Draft(tables, self.sizes.max(initial=0))
        self.rank, self.forbids = arena.ints(len(self.alive)), arena.take(len(tables.default))
        self.queued = arena.take(self.n_tables)
        self.small = IntList(arena.ints(self.n_tables), 0, self.n_tables)  # never grows, like the next
        self.large = IntList(arena.ints(self.n_tables), 0, self.n_tables)
        for x in range(self.n_variables):
            for value in range(self.left[x]):
                self.rank[self.first[x] + value] = value
        for b in range(cython.cast(i64, len(tables.default))):
            self.forbids[b] = self.sparse[b] and self.default[b] >= FORBIDDEN
            for k in range(self.cost_start[b], self.cost_start[b + 1]):
                self.forbids[b] |= self.costs[k] >= FORBIDDEN

    @cython.cfunc
    @cython.exceptval(check=False)
    def load_scope(self, t: i64) -> cython.bint:
        """Give the draft a table's scope and original sizes. True if all the values are alive."""
        draft: Draft = self.draft
        draft.arity = self.scope_start[t + 1] - self.scope_start[t]
        whole: cython.bint = True
        for axis in range(draft.arity):
            x: i32 = self.scopes[self.scope_start[t] + axis]
            draft.scope[axis], draft.sizes[axis] = x, self.first[x + 1] - self.first[x]
            whole &= draft.sizes[axis] == self.left[x]
        return whole

    @cython.cfunc
    def load_body(self, b: i64) -> cython.int:
        """After `load_scope`: the costs of the live tuples. A sparse table keeps no row at its default cost."""
        draft: Draft = self.draft
        costs, count = self.costs + self.cost_start[b], self.cost_start[b + 1] - self.cost_start[b]
        draft.sparse, draft.default = self.sparse[b], min(self.default[b], FORBIDDEN) if self.sparse[b] else 0
        draft.count = 0
        for k in range(count):
            draft.costs[draft.count] = min(costs[k], FORBIDDEN)
            draft.count += not draft.sparse or self.load_row(self.tuples + self.tuple_start[b] + k * draft.arity)
        for axis in range(draft.arity):
            x: i32 = draft.scope[axis]
            if not draft.sparse and draft.sizes[axis] != self.left[x]:
                draft.select(axis, self.is_alive + self.first[x])
            draft.sizes[axis] = self.left[x]
        self.meter.spend((count + 4) * (draft.arity + 1))

    @cython.cfunc
    @cython.exceptval(check=False)
    def load_row(self, values: i32_p) -> cython.bint:
        for axis in range(self.draft.arity):
            value: i64 = self.first[self.draft.scope[axis]] + values[axis]
            if not self.is_alive[value]:
                return False
            self.draft.rows[self.draft.count * self.draft.arity + axis] = self.rank[value]
        return self.draft.costs[self.draft.count] != self.draft.default

    @cython.cfunc
    def keep_marked(self, x: i32, cause: i64) -> cython.bint:
        """Remove the values that the draft does not mark, and queue the other tables. True if there were any."""
        count: i32 = 0
        for rank in range(self.left[x]):
            count += self.draft.keep[rank]
        if count == self.left[x]:
            return False
        self.left[x] = 0
        for value in range(self.first[x], self.first[x + 1]):
            self.is_alive[value] = self.is_alive[value] and self.draft.keep[self.rank[value]]
            self.rank[value] = self.left[x]
            self.left[x] += self.is_alive[value]
        for k in range(self.use_start[x], self.use_start[x + 1]):
            if self.uses[k] != cause and self.forbids[self.body[self.uses[k]]]:
                self.enqueue(self.uses[k])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def reading_work(self, t: i64) -> i64:
        b: i64 = self.body[t]
        return (self.cost_start[b + 1] - self.cost_start[b] + 4) * (self.scope_start[t + 1] - self.scope_start[t] + 1)

    @cython.cfunc
    def enqueue(self, t: i64) -> cython.int:
        if not self.queued[t]:
            self.queued[t] = True
            push(cython.address(self.small) if self.reading_work(t) <= SMALL_WORK else cython.address(self.large), t)

    @cython.cfunc
    def revise(self, t: i64) -> cython.bint:
        """After `load_scope`: remove the values without support. True if there were any."""
        self.load_body(self.body[t])
        draft: Draft = self.draft
        tuples: i64 = 1
        for axis in range(draft.arity):  # the cap, divided by any size, is still above the number of rows
            tuples = tuples * draft.sizes[axis] if tuples <= FORBIDDEN // draft.sizes[axis] else FORBIDDEN
        changed: cython.bint = False
        for axis in range(draft.arity):
            draft.mark_supported(axis, tuples // draft.sizes[axis])
            changed |= self.keep_marked(draft.scope[axis], t)
        return changed

    def propagate(self) -> bool:
        """False on a wipe-out. Sweeps run in opposite directions, so that a chain needs two; small tables go first."""
        if not self.sizes.all():
            return False
        sweep: i32_p = self.arena.ints(self.n_tables)
        consistent: u8_p = self.arena.take(len(self.tables.default))  # by body, on whole domains
        one_pass: i64 = 0
        for t in range(self.n_tables - 1, -1, -1):
            if self.forbids[self.body[t]]:
                self.enqueue(t)
                one_pass += self.reading_work(t)
        work_limit: i64 = tuning.PRUNING_PASSES * one_pass
        while (self.small.count or self.large.count) and self.meter.work <= work_limit:
            waiting: IntList_p = cython.address(self.small) if self.small.count else cython.address(self.large)
            sweep, waiting.items, count, waiting.count = waiting.items, sweep, waiting.count, 0
            for k in range(count - 1, -1, -1):
                t = sweep[k]
                self.queued[t] = False
                whole: cython.bint = self.load_scope(t)
                if whole and consistent[self.body[t]]:
                    continue
                if not self.revise(t):
                    consistent[self.body[t]] |= whole
                elif not self.left[self.draft.scope[0]]:  # a table without a tuple empties all its domains
                    return False
        return True

    def restricted(self) -> TableBlock | None:
        """The tables on the live values, with the variables that have several renumbered. None if one forbids all."""
        draft: Draft = self.draft
        output: Output = Output(self.tables)
        unchanged: i32_p = self.arena.ints(len(self.tables.default))  # by body: its number in the output, plus 1
        constant: int = 0  # a Python integer, since the total may pass 64 bits
        for t in range(self.n_tables):
            whole: cython.bint = self.load_scope(t)
            b, arity = self.body[t], draft.arity
            if whole and unchanged[b]:
                output.add_table(draft, unchanged[b] - 1)
                continue
            self.load_body(b)
            draft.drop_idle_axes()
            if draft.arity:
                new_body: i32 = output.add(draft)
                if whole and draft.arity == arity:
                    unchanged[b] = new_body + 1
                continue
            cost: i64 = draft.costs[0] if draft.count else draft.default
            if cost >= FORBIDDEN:
                return None
            if cost:
                constant += cost
        self.add_constant(output, constant)
        return output.block(np.cumsum(self.sizes > 1, dtype=np.int32) - 1)

    @cython.cfunc
    def add_constant(self, output: Output, constant: int) -> cython.int:
        """In parts that fit, which are no more than the constants that it sums."""
        draft: Draft = self.draft
        draft.arity, draft.sparse, draft.default, draft.count = 0, False, 0, 1
        while constant:
            draft.costs[0] = max(1 - FORBIDDEN, min(constant, FORBIDDEN - 1))
            constant -= draft.costs[0]
            output.add(draft)
