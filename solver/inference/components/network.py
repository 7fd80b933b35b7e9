"""Domains and tables during a search for a sum: propagation, residual tables and their fingerprints, and undoing.

Revising a table removes unsupported values, takes out its least cost, and finds the variables that it still depends on.
A small table is revised after any removal, mostly from a memo. A large one waits until a variable is fixed.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p, u64
from cython.cimports.berge.solver.inference.components.bodies import (
    FEW_ROWS,
    FORBIDDEN,
    Body,
    Body_p,
    fill_body,
    row_at,
    shape_body,
    usual_cost,
)
from cython.cimports.berge.solver.inference.components.keys import (
    Key,
    Key_p,
    joined,
    key_of,
    mixed,
    salted,
    same,
    without,
)
from cython.cimports.berge.solver.inference.components.network import (
    Mark,
    Memo,
    Memo_p,
    Residual,
    Rows,
    SavedDomain,
    SavedDomain_p,
    SavedTable,
    SavedTable_p,
    Table,
    Table_p,
    Use,
    Use_p,
    Variable,
    Variable_p,
    axis_bit,
    move_value,
)
from cython.cimports.berge.solver.inference.components.stacks import pushed, release, spare
from cython.cimports.berge.solver.inference.components.weights import as_integer
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, scrambled
from cython.cimports.berge.solver.native.meter import Meter
from cython.cimports.berge.solver.native.wide import plus, widened

from berge.model import TableBlock
from berge.polling import poll
from berge.solver import tuning

EAGER_ROWS = cython.declare(i64, tuning.COMPONENT_EAGER_ROWS)


class Network:
    if TYPE_CHECKING:
        saved_domains: Any
        saved_tables: Any
        row_lists: Any

    def __init__(self, sizes: Any, tables: TableBlock) -> None:
        """No domain is empty. All tables start in the queue."""
        self.arena = arena = Arena()
        self.work = self.head = self.tail = 0
        self.cost = widened(0)
        self.n_variables, self.n_tables, self.n_values = len(sizes), len(tables), sizes.sum()
        self.queue = cython.cast(cython.pointer[Table_p], arena.take((self.n_tables + 1) * cython.sizeof(Table_p)))
        self.memo_mask = min(1 << (8 * len(tables.costs)).bit_length(), tuning.COMPONENT_MEMOS) - 1
        self.memos = cython.cast(Memo_p, arena.take((self.memo_mask + 1) * cython.sizeof(Memo)))
        self.tally = arena.ints(sizes.max(initial=0))
        own_sizes: i32_p = arena.copy_ints(sizes)
        self._add_variables(own_sizes)
        self._add_tables(own_sizes, tables)
        self._list_uses()

    def __dealloc__(self) -> None:
        release(cython.address(self.saved_domains))
        release(cython.address(self.saved_tables))
        release(cython.address(self.row_lists))

    def _add_variables(self, sizes: i32_p) -> cython.int:
        self.variables = cython.cast(Variable_p, self.arena.take(self.n_variables * cython.sizeof(Variable)))
        self.value_keys = cython.cast(Key_p, self.arena.take(self.n_values * cython.sizeof(Key)))
        values, place = self.arena.ints(self.n_values), self.arena.ints(self.n_values)
        first: i32 = 0
        for k in range(self.n_variables):
            x: Variable_p = self.variables + k
            x.first, x.values, x.place, x.domain.size = first, values + first, place + first, sizes[k]
            for value in range(sizes[k]):
                x.values[value] = x.place[value] = value
                self.value_keys[first + value] = mixed(key_of(first + value + 1))
                x.domain.key = joined(x.domain.key, self.value_keys[first + value])
                x.domain.bits |= axis_bit(value)
            first += sizes[k]
        self.work += 30 * self.n_values
        return 0

    def _add_tables(self, sizes: i32_p, tables: Any) -> cython.int:
        arena: Arena = self.arena
        scope_start, scopes = cython.cast(i64_p, data(tables.scope_start)), arena.copy_ints(tables.scopes)
        body_of, sparse = cython.cast(i32_p, data(tables.body)), cython.cast(u8_p, data(tables.sparse))
        cost_start, costs = cython.cast(i64_p, data(tables.cost_start)), cython.cast(i64_p, data(tables.costs))
        tuple_start, tuples = cython.cast(i64_p, data(tables.tuple_start)), cython.cast(i32_p, data(tables.tuples))
        default = cython.cast(i64_p, data(tables.default))
        bodies = cython.cast(Body_p, arena.take(len(tables.default) * cython.sizeof(Body)))
        self.tables = cython.cast(Table_p, arena.take(self.n_tables * cython.sizeof(Table)))
        meter: Meter = Meter(FORBIDDEN, poll)
        most_rows: i64 = 0
        for t in range(self.n_tables):
            table, b = self.tables + t, body_of[t]
            table.scope, table.arity = scopes + scope_start[t], scope_start[t + 1] - scope_start[t]
            table.body = body = bodies + b
            if body.first == cython.NULL:
                own_costs, count = costs + cost_start[b], cost_start[b + 1] - cost_start[b]
                shape_body(body, arena, table.scope, table.arity, sizes)
                if sparse[b]:
                    fill_body(body, arena, meter, own_costs, count, tuples + tuple_start[b], default[b])
                else:
                    fill_body(body, arena, meter, own_costs, count, cython.NULL, usual_cost(own_costs, count))
                body.salt, most_rows = scrambled(b), max(most_rows, body.n_rows)
            table.small = table.arity and body.first[table.arity] <= 64
            table.salt, table.rows.count = mixed(key_of(self.n_values + t + 1)), body.n_rows
            table.residual.axes = ~cython.cast(u64, 0)
            self._enqueue(table)
        self.row_keys = cython.cast(Key_p, arena.take(most_rows * cython.sizeof(Key)))
        all_rows = cython.cast(i32_p, pushed(cython.address(self.row_lists), most_rows, 4))  # every table's first list
        for row in range(most_rows):
            all_rows[row] = row
        self.work += meter.work + 60 * self.n_tables
        return 0

    def _list_uses(self) -> cython.int:
        for t in range(self.n_tables):
            for axis in range(self.tables[t].arity):
                self.variables[self.tables[t].scope[axis]].n_uses += 1
        for k in range(self.n_variables):
            x: Variable_p = self.variables + k
            x.uses, x.n_uses = cython.cast(Use_p, self.arena.take(x.n_uses * cython.sizeof(Use))), 0
        for t in range(self.n_tables):
            for axis in range(self.tables[t].arity):
                x = self.variables + self.tables[t].scope[axis]
                x.uses[x.n_uses] = Use(self.tables + t, axis_bit(axis))
                x.n_uses += 1
        return 0

    def settle(self) -> int | None:
        """Propagate at the root. Returns the cost taken out of the tables, or None if there is no solution."""
        while self.head != self.tail:
            poll()
            if not self.propagate(self.work + tuning.POLL_WORK):
                return None
        return as_integer(self.cost)

    def take_work(self) -> int:
        """Since the last call."""
        work, self.work = self.work, 0
        return work

    def mark(self) -> Mark:
        return Mark(self.saved_domains.count, self.saved_tables.count, self.row_lists.count)

    def undo(self, mark: Mark) -> cython.void:
        k: i64
        domains = cython.cast(SavedDomain_p, self.saved_domains.items)
        for k in range(self.saved_domains.count - 1, mark.domains - 1, -1):
            domains[k].variable.domain = domains[k].domain
        tables = cython.cast(SavedTable_p, self.saved_tables.items)
        for k in range(self.saved_tables.count - 1, mark.tables - 1, -1):
            tables[k].table.residual, tables[k].table.rows = tables[k].residual, tables[k].rows
        self.saved_domains.count, self.saved_tables.count = mark.domains, mark.tables
        self.row_lists.count = mark.row_lists

    def assign(self, x: Variable_p, value: i32) -> cython.int:
        move_value(x, value, 0)
        return self._shrink(x, 1)

    def propagate(self, work_limit: i64) -> cython.int:
        """False on a conflict. The queue ends empty, unless the work passes the limit."""
        consistent: cython.bint = True
        while self.head != self.tail and (self.work < work_limit or not consistent):
            table: Table_p = self.queue[self.head]
            self.head = self.head + 1 if self.head < self.n_tables else 0
            if consistent:
                self.revising = table
                consistent = self._revise(table)
            table.queued = False
        return consistent

    def _enqueue(self, table: Table_p) -> cython.void:
        table.queued = True
        self.queue[self.tail] = table
        self.tail = self.tail + 1 if self.tail < self.n_tables else 0

    def _shrink(self, x: Variable_p, size: i32) -> cython.int:
        """Keep the first values, at least one."""
        k: i32
        if size == x.domain.size:
            return 0
        saved = cython.cast(SavedDomain_p, pushed(cython.address(self.saved_domains), 1, cython.sizeof(SavedDomain)))
        saved.variable, saved.domain = x, x.domain
        x.domain.size, x.domain.bits, x.domain.key = size, 0, key_of(0)
        for k in range(size):
            x.domain.bits |= axis_bit(x.values[k])
            x.domain.key = joined(x.domain.key, self.value_keys[x.first + x.values[k]])
        for k in range(x.n_uses):
            table: Table_p = x.uses[k].table
            if not table.residual.axes & x.uses[k].axis or table.queued:
                continue
            if size == 1 or table.small or table.rows.count <= EAGER_ROWS:
                self._enqueue(table)
        self.work += 8 + size + 2 * x.n_uses
        return 0

    def _live_bits(self, table: Table_p) -> u64:
        axis: i32
        bits: u64 = 0
        for axis in range(table.arity):
            bits |= self.variables[table.scope[axis]].domain.bits << table.body.first[axis]
        return bits

    def _keep_bits(self, table: Table_p, bits: u64) -> cython.int:
        axis: i32
        k: i32
        for axis in range(table.arity):
            x: Variable_p = self.variables + table.scope[axis]
            removed: u64 = x.domain.bits & ~(bits >> table.body.first[axis])
            if removed:
                size: i32 = x.domain.size
                for k in range(size - 1, -1, -1):
                    if removed >> x.values[k] & 1:
                        size -= 1
                        move_value(x, x.values[k], size)
                self._shrink(x, size)
        return 0

    def _revise(self, table: Table_p) -> cython.int:
        """False on a conflict."""
        rows: Rows = table.rows
        residual: Residual = table.residual
        self.work += 10 + table.arity
        if table.small:
            live: u64 = self._live_bits(table)
            memo: Memo_p = self.memos + (scrambled(live + table.body.salt) & self.memo_mask)
            if memo.body != table.body or memo.live != live:
                consistent: cython.bint = self._scan(table, cython.address(memo.residual), cython.address(rows))
                memo.body, memo.live, memo.supported = table.body, live, self._live_bits(table) if consistent else 0
            elif memo.supported and memo.supported != live:
                self._keep_bits(table, memo.supported)
            if not memo.supported:
                return False
            residual = memo.residual
        elif not self._scan(table, cython.address(residual), cython.address(rows)):
            return False
        saved = cython.cast(SavedTable_p, pushed(cython.address(self.saved_tables), 1, cython.sizeof(SavedTable)))
        saved.table, saved.residual, saved.rows = table, table.residual, table.rows
        self.cost = plus(self.cost, widened(residual.least - table.residual.least))
        residual.key = salted(residual.key, table.salt)
        table.residual, table.rows = residual, rows
        return True

    def _scan(self, table: Table_p, residual: cython.pointer[Residual], rows: cython.pointer[Rows]) -> cython.int:
        """Revise a table from its rows. False on a conflict."""
        count: i64 = self._list_live(table)
        live: i32_p = cython.cast(i32_p, self.row_lists.items) + self.row_lists.count
        if table.body.default == FORBIDDEN:
            if not count:
                return False
            self._keep_listed(table, live, count)
        else:
            n_saved: i64 = self.saved_domains.count
            if not self._drop_forbidden(table, live, count):
                return False
            if self.saved_domains.count > n_saved:
                count = self._list_live(table)
                live = cython.cast(i32_p, self.row_lists.items) + self.row_lists.count
        self._describe(table, live, count, residual)
        if rows.count > FEW_ROWS and 2 * count <= rows.count:  # by halves, so a branch stores each table once at most
            rows.start, rows.count = self.row_lists.count, count
            self.row_lists.count += count
        self.work += 30 + count * (10 + 6 * table.arity)
        return True

    def _list_live(self, table: Table_p) -> i64:
        """Put the live rows above the top of `row_lists`, and return their number."""
        axis: i32
        k: i64
        body: Body_p = table.body
        live = cython.cast(i32_p, spare(cython.address(self.row_lists), table.rows.count, 4))
        candidates: i32_p = cython.cast(i32_p, self.row_lists.items) + table.rows.start
        n_candidates: i64 = table.rows.count
        for axis in range(table.arity if n_candidates > FEW_ROWS else 0):
            x: Variable_p = self.variables + table.scope[axis]
            start: i64_p = body.index_start + body.first[axis] + x.values[0]
            if x.domain.size == 1 and start[1] - start[0] < n_candidates:
                candidates, n_candidates = body.index + start[0], start[1] - start[0]
        count: i64 = 0
        for k in range(n_candidates):
            row: i32_p = row_at(body, candidates[k])
            for axis in range(table.arity):
                x = self.variables + table.scope[axis]
                if x.place[row[axis]] >= x.domain.size:
                    break
            else:
                live[count] = candidates[k]
                count += 1
        self.work += n_candidates * (3 + table.arity)
        return count

    def _n_tuples(self, table: Table_p) -> i64:
        """Of live values; capped where it is still, if divided by a domain's size, above any number of rows."""
        axis: i32
        product: cython.double = 1
        for axis in range(table.arity):
            product = min(product * self.variables[table.scope[axis]].domain.size, 4e18)
        return cython.cast(i64, product)

    def _keep_listed(self, table: Table_p, live: i32_p, count: i64) -> cython.int:
        """Keep only the values of the live rows."""
        axis: i32
        k: i64
        for axis in range(table.arity):
            x: Variable_p = self.variables + table.scope[axis]
            size: i32 = 0
            for k in range(count):
                value: i32 = row_at(table.body, live[k])[axis]
                if x.place[value] >= size:
                    move_value(x, value, size)
                    size += 1
                    if size == x.domain.size:
                        break
            self._shrink(x, size)
        return 0

    def _drop_forbidden(self, table: Table_p, live: i32_p, count: i64) -> cython.int:
        """Remove the values whose tuples are all forbidden rows. False if that leaves none."""
        axis: i32
        k: i64
        n_forbidden: i64 = 0
        for k in range(count):
            n_forbidden += table.body.costs[live[k]] == FORBIDDEN
        n_tuples: i64 = self._n_tuples(table)
        for axis in range(table.arity if n_forbidden < n_tuples else 0):
            x: Variable_p = self.variables + table.scope[axis]
            size: i32 = x.domain.size
            others: i64 = n_tuples // size
            if others > n_forbidden:
                continue
            for k in range(size):
                self.tally[x.values[k]] = 0
            for k in range(count):
                value: i32 = row_at(table.body, live[k])[axis]
                self.tally[value] += table.body.costs[live[k]] == FORBIDDEN
                if self.tally[value] == others and x.place[value] < size:
                    size -= 1
                    move_value(x, value, size)
            self.work += x.domain.size
            self._shrink(x, size)
        return n_forbidden < n_tuples

    def _describe(self, table: Table_p, live: i32_p, count: i64, residual: cython.pointer[Residual]) -> cython.void:
        axis: i32
        k: i64
        body: Body_p = table.body
        n_tuples: i64 = self._n_tuples(table)
        default: i64 = body.default if count < n_tuples else FORBIDDEN
        n_forbidden: cython.double = n_tuples - count if default == FORBIDDEN else 0
        least: i64 = default
        for k in range(count):
            least = min(least, body.costs[live[k]])
            n_forbidden += body.costs[live[k]] == FORBIDDEN
        for k in range(count):
            self.row_keys[k] = key_of(-1 if body.costs[live[k]] == FORBIDDEN else body.costs[live[k]] - least)
            row: i32_p = row_at(body, live[k])
            for axis in range(table.arity):
                self.row_keys[k] = joined(self.row_keys[k], self.value_keys[body.first[axis] + row[axis]])
        residual.axes, residual.least, residual.tightness = 0, least, n_forbidden / n_tuples
        for axis in range(table.arity):
            if not residual.axes & axis_bit(axis) and self._depends(table, axis, live, count):
                residual.axes |= axis_bit(axis)
        default_key: Key = mixed(key_of(-1 if default == FORBIDDEN else least - default - 2))
        residual.key = joined(default_key, self._projected_key(table, residual.axes, live, count))

    def _projected_key(self, table: Table_p, axes: u64, live: i32_p, count: i64) -> Key:
        """Of the rows that have the first live value on every other axis, without those axes."""
        axis: i32
        k: i64
        key: Key = key_of(0)
        for k in range(count if axes else 0):
            row: i32_p = row_at(table.body, live[k])
            row_key: Key = self.row_keys[k]
            for axis in range(table.arity):
                x: Variable_p = self.variables + table.scope[axis]
                if x.domain.size == 1 or not axes & axis_bit(axis):
                    if row[axis] != x.values[0]:
                        break
                    row_key = without(row_key, self.value_keys[table.body.first[axis] + row[axis]])
            else:
                key = joined(key, mixed(row_key))
        return key

    def _depends(self, table: Table_p, axis: i32, live: i32_p, count: i64) -> cython.bint:
        """Whether the live rows change, as a set, when each takes the next live value on this axis."""
        k: i64
        thorough: i32
        x: Variable_p = self.variables + table.scope[axis]
        if x.domain.size == 1 or count % x.domain.size:
            return x.domain.size > 1
        keys: Key_p = self.value_keys + table.body.first[axis]
        for thorough in range(2):  # the first pass compares only each value's number of rows and their total cost
            change: Key = key_of(0)
            for k in range(count):
                value: i32 = row_at(table.body, live[k])[axis]
                place: i32 = x.place[value] + 1
                shift: Key = without(keys[x.values[place if place < x.domain.size else 0]], keys[value])
                if thorough:
                    shift = without(mixed(joined(self.row_keys[k], shift)), mixed(self.row_keys[k]))
                else:
                    shift = salted(shift, key_of(table.body.costs[live[k]]))
                change = joined(change, shift)
            self.work += count * (2 + 8 * thorough)
            if not same(change, key_of(0)):
                return True
        return False
