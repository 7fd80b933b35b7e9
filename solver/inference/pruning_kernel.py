"""Arc consistency on the forbidden entries of tables, and the tables' restriction to the values that are left."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p, u64, u64_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import IntList, IntList_p, data, filled, push, resized, scrambled
from cython.cimports.berge.solver.native.meter import Meter
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcmp, memcpy, memmove, memset

from berge.model import costs as model_costs
from berge.model.tables import TableBlock, offsets
from berge.polling import poll
from berge.solver import tuning_search as tuning

FORBIDDEN = cython.declare(i64, model_costs.FORBIDDEN)
SMALL_WORK = cython.declare(i64, tuning.PRUNING_SMALL_WORK)


@cython.final
@cython.cclass
class _Draft:
    """A copy of one table, which loses values and axes."""

    arena: Arena
    arity: i64
    scope: i32_p
    sizes: i32_p
    sparse: cython.bint
    default: i64
    count: i64  # of costs
    costs: i64_p
    rows: i32_p
    keep: u8_p  # by value of one axis: whether `select` keeps it
    tally: i64_p  # scratch, by value of one axis
    slots: i32_p  # a hash table of the rows, each plus 1
    n_slots: i64  # 0 until it is needed
    hashes: u64_p

    def __init__(self, tables: TableBlock, largest_domain: i64) -> None:
        self.arena = arena = Arena()
        widest, lengths = tables.arities.max(initial=0), np.diff(tables.cost_start)
        most_rows = (lengths * tables.sparse).max(initial=0)
        self.scope, self.sizes = arena.ints(widest), arena.ints(widest)
        self.costs = arena.costs(lengths.max(initial=0))
        self.rows = arena.ints(np.diff(tables.tuple_start).max(initial=0))
        self.keep, self.tally = arena.take(largest_domain), arena.costs(largest_domain)
        self.slots, self.hashes = arena.ints(2 * most_rows + 1), cython.cast(u64_p, arena.costs(most_rows))

    @cython.cfunc
    @cython.exceptval(check=False)
    def stride(self, axis: i64) -> i64:
        product: i64 = 1
        for later in range(axis + 1, self.arity):
            product *= self.sizes[later]
        return product

    @cython.cfunc
    @cython.exceptval(check=False)
    def select(self, axis: i64, keep: u8_p) -> cython.void:
        """Keep some values of one axis of a dense table."""
        stride, size = self.stride(axis), self.sizes[axis]
        count: i64 = 0
        for block in range(self.count // (stride * size)):
            for value in range(size):
                if keep[value]:
                    memmove(self.costs + count, self.costs + (block * size + value) * stride, 8 * stride)
                    count += stride
        self.sizes[axis], self.count = count * size // self.count, count

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_supported(self, axis: i64, others: i64) -> cython.void:
        """Set `keep`. The other axes have `others` tuples, if that is no more than the rows."""
        size: i64 = self.sizes[axis]
        memset(self.keep, 0, size)
        if not self.sparse:
            stride: i64 = self.stride(axis)
            for block in range(self.count // stride):
                value: i64 = block % size
                for k in range(block * stride, (block + (not self.keep[value])) * stride):
                    if self.costs[k] < FORBIDDEN:
                        self.keep[value] = True
                        break
        elif self.default >= FORBIDDEN:
            for row in range(self.count):
                self.keep[self.rows[row * self.arity + axis]] = True
        else:
            memset(self.tally, 0, 8 * size)
            for row in range(self.count):
                self.tally[self.rows[row * self.arity + axis]] += self.costs[row] >= FORBIDDEN
            for value in range(size):
                self.keep[value] = self.tally[value] < others

    @cython.cfunc
    @cython.exceptval(check=False)
    def depends_on(self, axis: i64) -> cython.bint:
        size: i64 = self.sizes[axis]
        if size == 1 or not self.count:
            return False
        if not self.sparse:
            stride: i64 = self.stride(axis)
            for block in range(self.count // (stride * size)):
                first: i64_p = self.costs + block * stride * size
                if memcmp(first, first + stride, 8 * stride * (size - 1)):
                    return True
            return False
        if self.count % size:
            return True
        if not self.n_slots:
            self.hash_rows()
        for row in range(self.count):
            if not self.has_neighbour(row, axis):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def hash_rows(self) -> cython.void:
        self.n_slots = 2 * self.count + 1
        memset(self.slots, 0, 4 * self.n_slots)
        for row in range(self.count):
            self.hashes[row] = 0
            for axis in range(self.arity):
                self.hashes[row] += scrambled(axis << 32 | self.rows[row * self.arity + axis])
            slot: i64 = self.hashes[row] % cython.cast(u64, self.n_slots)
            while self.slots[slot]:
                slot = (slot + 1) % self.n_slots
            self.slots[slot] = row + 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_neighbour(self, row: i64, axis: i64) -> cython.bint:
        """Whether the row with the next value on this axis, cyclically, is listed at the same cost."""
        values: i32_p = self.rows + row * self.arity
        old: i32 = values[axis]
        values[axis] = (old + 1) % self.sizes[axis]
        wanted: u64 = self.hashes[row] - scrambled(axis << 32 | old) + scrambled(axis << 32 | values[axis])
        slot: i64 = wanted % cython.cast(u64, self.n_slots)
        found: cython.bint = False
        while self.slots[slot] and not found:
            other: i64 = self.slots[slot] - 1
            if other != row and self.hashes[other] == wanted and self.costs[other] == self.costs[row]:
                found = not memcmp(values, self.rows + other * self.arity, 4 * self.arity)
            slot = (slot + 1) % self.n_slots
        values[axis] = old
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def drop_idle_axes(self) -> cython.void:
        """Drop the axes on which the table does not depend."""
        self.n_slots = 0
        for axis in range(self.arity):
            if not self.depends_on(axis):
                self.scope[axis] = -1
                if not self.sparse and self.sizes[axis] > 1:
                    memset(self.keep, 0, self.sizes[axis])
                    self.keep[0] = True
                    self.select(axis, self.keep)
        if self.sparse:
            self.project_rows()
        arity: i64 = 0
        for axis in range(self.arity):
            self.scope[arity], self.sizes[arity] = self.scope[axis], self.sizes[axis]
            arity += self.scope[axis] >= 0
        self.arity = arity

    @cython.cfunc
    @cython.exceptval(check=False)
    def project_rows(self) -> cython.void:
        """Keep the rows that have the first value on each dropped axis, without those axes."""
        count: i64 = 0
        length: i64 = 0
        for row in range(self.count):
            start: i64 = length
            for axis in range(self.arity):
                value: i32 = self.rows[row * self.arity + axis]
                if self.scope[axis] >= 0:
                    self.rows[length] = value
                    length += 1
                elif value:
                    length = start
                    break
            else:
                self.costs[count] = self.costs[row]
                count += 1
        self.count = count


@cython.final
@cython.cclass
class _Output:
    """The arrays of a new block, in which equal bodies mostly become one."""

    arena: Arena
    n_tables: i64
    n_bodies: i64
    scope_start: i64_p
    scopes: i32_p
    sizes: i32_p  # beside `scopes`
    body: i32_p
    cost_start: i64_p
    costs: i64_p
    cost_room: i64
    sparse: u8_p
    default: i64_p
    tuple_start: i64_p
    tuples: i32_p
    tuple_room: i64
    recent: i32_p  # by hash of a body: the last table that had it, plus 1
    n_recent: u64

    def __init__(self, tables: TableBlock) -> None:
        self.arena = arena = Arena()
        room: i64 = len(tables) + 1
        self.scope_start, self.cost_start, self.tuple_start = arena.costs(room), arena.costs(room), arena.costs(room)
        self.scopes, self.sizes = arena.ints(len(tables.scopes)), arena.ints(len(tables.scopes))
        self.body, self.sparse, self.default = arena.ints(room), arena.take(room), arena.costs(room)
        self.n_recent = min(4 * room, tuning.PRUNING_RECENT_BODIES)
        self.recent = arena.ints(self.n_recent)
        self.cost_room = self.tuple_room = -1

    def __dealloc__(self) -> None:
        free(self.costs)
        free(self.tuples)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_table(self, draft: _Draft, body: i32) -> cython.void:
        start: i64 = self.scope_start[self.n_tables]
        memcpy(self.scopes + start, draft.scope, 4 * draft.arity)
        memcpy(self.sizes + start, draft.sizes, 4 * draft.arity)
        self.body[self.n_tables] = body
        self.n_tables += 1
        self.scope_start[self.n_tables] = start + draft.arity

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_body(self, t: i64, draft: _Draft) -> cython.bint:
        b, start = self.body[t], self.scope_start[t]
        return (
            self.scope_start[t + 1] - start == draft.arity
            and self.cost_start[b + 1] - self.cost_start[b] == draft.count
            and self.sparse[b] == draft.sparse
            and self.default[b] == draft.default
            and not memcmp(self.sizes + start, draft.sizes, 4 * draft.arity)
            and not memcmp(self.costs + self.cost_start[b], draft.costs, 8 * draft.count)
            and not memcmp(self.tuples + self.tuple_start[b], draft.rows, 4 * draft.sparse * draft.count * draft.arity)
        )

    @cython.cfunc
    def add(self, draft: _Draft) -> i32:
        """Add a table, and return its body."""
        length: i64 = draft.sparse * draft.count * draft.arity
        key: u64 = draft.arity
        for k in range(draft.count):
            key = scrambled(key + cython.cast(u64, draft.costs[k]))
        for k in range(length):
            key = 31 * key + cython.cast(u64, draft.rows[k])
        recent: i32_p = self.recent + scrambled(key) % self.n_recent
        known: cython.bint = recent[0] and self.has_body(recent[0] - 1, draft)
        body: i32 = self.body[recent[0] - 1] if known else self.add_body(draft, length)
        self.add_table(draft, body)
        recent[0] = self.n_tables
        return body

    @cython.cfunc
    def add_body(self, draft: _Draft, length: i64) -> i32:
        b: i64 = self.n_bodies
        self.cost_start[b + 1], self.tuple_start[b + 1] = self.cost_start[b] + draft.count, self.tuple_start[b] + length
        if self.cost_start[b + 1] > self.cost_room:
            self.cost_room = 2 * self.cost_start[b + 1]
            self.costs = cython.cast(i64_p, resized(self.costs, 8 * self.cost_room))
        if self.tuple_start[b + 1] > self.tuple_room:
            self.tuple_room = 2 * self.tuple_start[b + 1]
            self.tuples = cython.cast(i32_p, resized(self.tuples, 4 * self.tuple_room))
        memcpy(self.costs + self.cost_start[b], draft.costs, 8 * draft.count)
        memcpy(self.tuples + self.tuple_start[b], draft.rows, 4 * length)
        self.sparse[b], self.default[b] = draft.sparse, draft.default
        self.n_bodies += 1
        return b

    def block(self, numbers: Any) -> TableBlock:
        """Variable x becomes `numbers[x]`."""
        t, b = self.n_tables, self.n_bodies
        return TableBlock(
            filled(np.empty(t + 1, np.int64), self.scope_start),
            numbers[filled(np.empty(self.scope_start[t], np.int32), self.scopes)],
            filled(np.empty(t, np.int32), self.body),
            filled(np.empty(b + 1, np.int64), self.cost_start),
            filled(np.empty(self.cost_start[b], np.int64), self.costs),
            filled(np.empty(b, np.uint8), self.sparse),
            filled(np.empty(b, np.int64), self.default),
            filled(np.empty(b + 1, np.int64), self.tuple_start),
            filled(np.empty(self.tuple_start[b], np.int32), self.tuples),
        )


@cython.final
@cython.cclass
class Pruner:
    alive = cython.declare(object, visibility="readonly")  # by value, variable after variable
    sizes = cython.declare(object, visibility="readonly")  # the values left
    arena: Arena
    meter: Meter
    tables: object
    draft: _Draft
    n_variables: i64
    n_tables: i64
    first: i64_p  # by variable: where its values start
    is_alive: u8_p
    left: i32_p
    rank: i32_p  # by live value: its place among its variable's
    scope_start: i64_p
    scopes: i32_p
    body: i32_p
    cost_start: i64_p
    costs: i64_p
    sparse: u8_p
    default: i64_p
    tuple_start: i64_p
    tuples: i32_p
    forbids: u8_p  # by body
    use_start: i64_p
    uses: i32_p  # each variable's tables that forbid something
    queued: u8_p
    small: IntList  # tables that wait for a sweep
    large: IntList

    def __init__(self, sizes: Any, tables: TableBlock) -> None:
        self.arena = arena = Arena()
        self.tables, self.n_variables, self.n_tables = tables, len(sizes), len(tables)
        self.first = arena.copy_costs(offsets(sizes))
        self.sizes, self.alive = np.array(sizes, np.int32), np.ones(self.first[self.n_variables], np.uint8)
        self.left, self.is_alive = cython.cast(i32_p, data(self.sizes)), cython.cast(u8_p, data(self.alive))
        self.scope_start = cython.cast(i64_p, data(tables.scope_start))
        self.scopes, self.body = cython.cast(i32_p, data(tables.scopes)), cython.cast(i32_p, data(tables.body))
        self.cost_start, self.costs = (
            cython.cast(i64_p, data(tables.cost_start)),
            cython.cast(i64_p, data(tables.costs)),
        )
        self.sparse, self.default = cython.cast(u8_p, data(tables.sparse)), cython.cast(i64_p, data(tables.default))
        self.tuple_start = cython.cast(i64_p, data(tables.tuple_start))
        self.tuples = cython.cast(i32_p, data(tables.tuples))
        self.draft = _Draft(tables, self.sizes.max(initial=0))
        self.meter = Meter(FORBIDDEN, poll)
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
        self.list_uses()

    @cython.cfunc
    def list_uses(self) -> cython.int:
        self.use_start = self.arena.costs(self.n_variables + 2)
        self.uses = self.arena.ints(self.scope_start[self.n_tables])
        for placing in range(2):  # a counting sort
            for t in range(self.n_tables):
                for k in range(self.scope_start[t], self.scope_start[t + self.forbids[self.body[t]]]):
                    if placing:
                        self.uses[self.use_start[self.scopes[k] + 1]] = t
                    self.use_start[self.scopes[k] + 2 - placing] += 1
            for x in range(0 if placing else self.n_variables):
                self.use_start[x + 2] += self.use_start[x + 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def load_scope(self, t: i64) -> cython.bint:
        """Give the draft a table's scope and original sizes. True if all the values are alive."""
        draft: _Draft = self.draft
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
        draft: _Draft = self.draft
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
            if self.uses[k] != cause:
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
        draft: _Draft = self.draft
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
        draft: _Draft = self.draft
        output: _Output = _Output(self.tables)
        unchanged: i32_p = self.arena.ints(len(self.tables.default))  # by body: its number in the output, plus 1
        constant: object = 0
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
    def add_constant(self, output: _Output, constant: object) -> cython.int:
        """In parts that fit, which are no more than the constants that it sums."""
        draft: _Draft = self.draft
        draft.arity, draft.sparse, draft.default, draft.count = 0, False, 0, 1
        while constant:
            draft.costs[0] = max(1 - FORBIDDEN, min(constant, FORBIDDEN - 1))
            constant -= draft.costs[0]
            output.add(draft)
