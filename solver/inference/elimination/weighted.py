"""One round of weighted mini-buckets, on the logarithms of the weights.

A bucket that is too large is split into R mini-buckets. By Hölder's inequality, the product of their R-norms over the
variable bounds its sum from above; and taking one value of the variable in all of them bounds it from below. Each
stored number is moved towards the safe side by more than the rounding error of the sum that it enters.
"""

from collections.abc import Iterator
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p
from cython.cimports.berge.solver.inference.elimination.loading import Source, open_source, read_costs
from cython.cimports.berge.solver.inference.elimination.loops import MAX_AXES, f64_p, f64_pp
from cython.cimports.berge.solver.inference.elimination.partition import (
    Bucket,
    Bucket_p,
    Partition,
    Table,
    Table_p,
    add_table,
    split,
)
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.libc.math import INFINITY, exp, fabs, log

from berge.model import costs
from berge.polling import poll
from berge.solver import tuning

FORBIDDEN = cython.declare(i64, costs.FORBIDDEN)
MATCH = cython.declare(i32, 0)  # the three things to do with a mini-bucket: its marginal on the variable,
NORM = cython.declare(i32, 1)  # its norm over the variable,
PICK = cython.declare(i32, 2)  # or its entries at the variable's value


@cython.final
@cython.cclass
class MiniBuckets:
    """For the tables that are `kept`, each less its `least` cost. None of them has more than `limit` tuples."""

    arena: Arena
    factors: Any
    source: Source
    least: i64_p
    scale: f64
    partition: Partition
    tables: Table_p  # of the network; one that is not kept has no entries
    most_members: i64  # of a bucket
    most_strides: i64
    most_shifts: i64
    padding: f64  # relative; negative for a lower bound
    values: i32_p
    free: i32_p  # the `values` that read whole tables
    digits: i32_p
    row: f64_p  # a mini-bucket's product, for each value of its variable
    sums: f64_p
    shifts: f64_p  # for each mini-bucket of a bucket, and each value
    cursors: f64_pp  # into each member of a mini-bucket
    strides: i64_p  # of all members: for each axis of the message, and then for the variable
    is_split = cython.declare(cython.bint, visibility="readonly")
    memory = cython.declare(f64, visibility="readonly")  # bytes
    bound = cython.declare(f64, visibility="readonly")  # on the logarithm of the sum, after a pass
    assignment = cython.declare(object, visibility="readonly")

    def __init__(self, factors: Any, least: Any, kept: Any, order: Any, limit: i64) -> None:
        arena: Arena = Arena()
        n: i64 = len(order) + 1  # with a last variable of one value, whose bucket has the constants
        self.arena, self.factors, self.least = arena, factors, arena.copy_costs(least)
        self.scale, self.assignment = factors.scale, np.zeros(n, np.int32)
        open_source(cython.address(self.source), factors)
        partition = cython.address(self.partition)
        partition.n_buckets, partition.limit, partition.sizes = n, limit, arena.copy_ints(np.append(factors.sizes, 1))
        partition.buckets = cython.cast(Bucket_p, arena.take(n * cython.sizeof(Bucket)))
        partition.position, partition.mark = arena.ints(n), arena.ints(n)
        variables: i32_p = arena.copy_ints(np.append(order, n - 1))
        for k in range(n):
            partition.buckets[k].variable, partition.position[variables[k]] = variables[k], k
        self.tables = cython.cast(Table_p, arena.take(self.source.n_tables * cython.sizeof(Table)))
        is_kept = cython.cast(u8_p, data(kept))
        for k in range(self.source.n_tables):
            if is_kept[k]:
                add_table(partition, arena, cython.address(self.source), k, self.tables + k)
        for k in range(n):
            split(partition, arena, partition.buckets + k)
            self.measure(partition.buckets + k)
            if k % 16384 == 16383:
                poll()
        self.memory = 8 * (partition.entries + self.most_shifts)

    @cython.cfunc
    @cython.exceptval(check=False)
    def measure(self, bucket: Bucket_p) -> cython.void:
        members: i64 = 0
        message: Table_p = bucket.messages
        while message:
            members += message.n_members
            self.most_strides = max(self.most_strides, message.n_members * (message.arity + 1))
            message = message.next_message
        self.most_members = max(self.most_members, members)
        self.most_shifts = max(self.most_shifts, bucket.n_messages * self.partition.sizes[bucket.variable])
        self.is_split |= bucket.n_messages > 1

    def upper(self) -> Iterator[int]:
        """A pass that yields its work. It also finds an `assignment` of high weight."""
        arena, sizes = self.arena, self.factors.sizes
        self.values, self.free = cython.cast(i32_p, data(self.assignment)), arena.copy_ints(np.where(sizes > 1, -1, 0))
        self.cursors, self.strides = cython.cast(f64_pp, arena.costs(self.most_members)), arena.costs(self.most_strides)
        self.row, self.sums = self.doubles(sizes.max(initial=1)), self.doubles(sizes.max(initial=1))
        self.shifts, self.digits = self.doubles(self.most_shifts), arena.ints(MAX_AXES)
        self.padding = 2.0**-50 * (self.most_members + int(sizes.max(initial=1)) + 16)
        yield from self.eliminate(None)
        k: i64
        for k in range(self.partition.n_buckets - 1, -1, -1):
            self.choose(self.partition.buckets + k)

    def lower(self, fixed: Any) -> Iterator[int]:
        """After `upper`: the sum under the `assignment` of the `fixed` variables and of those whose bucket is split."""
        self.padding = -self.padding
        return self.eliminate(np.append(fixed, False))

    def eliminate(self, fixed: Any) -> Iterator[int]:
        is_fixed: u8_p = cython.NULL if fixed is None else cython.cast(u8_p, data(fixed))
        step: i64 = tuning.ELIMINATION_STEP_WORK
        work: i64 = 0
        k: i64
        mode: i32
        for k in range(self.source.n_tables):
            work += self.load(k)
            if work >= step:
                yield work
                work = 0
        for k in range(self.partition.n_buckets):
            bucket: Bucket_p = self.partition.buckets + k
            size: i64 = self.partition.sizes[bucket.variable]
            last_mode: i32 = PICK if is_fixed and (bucket.n_messages > 1 or is_fixed[bucket.variable]) else NORM
            for mode in range(MATCH if not is_fixed and bucket.n_messages > 1 else last_mode, last_mode + 1):
                message: Table_p = bucket.messages
                shifts: f64_p = self.shifts
                while message:
                    self.open_message(message, bucket, mode, shifts)
                    row_work: i64 = 4 + message.n_members * 2 + (0 if mode == PICK else size * (4 + message.n_members))
                    first: i64 = 0
                    while first < message.entries:
                        count: i64 = min(message.entries - first, step // row_work + 1)
                        self.do_rows(message, bucket, mode, shifts, first, count)
                        first, work = first + count, work + 30 + count * row_work
                        if work >= step:
                            yield work
                            work = 0
                    self.close_message(bucket, mode, shifts)
                    message, shifts = message.next_message, shifts + size
                if mode == MATCH:
                    self.match(bucket.n_messages, size)
        self.bound = bucket.messages.logs[0]
        yield work

    @cython.cfunc
    def doubles(self, count: i64) -> f64_p:
        return cython.cast(f64_p, self.arena.costs(count))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def padded(self, number: f64) -> f64:
        return number + self.padding * (fabs(number) + 1) if number > -INFINITY else number

    @cython.cfunc
    def load(self, index: i64) -> i64:
        table: Table_p = self.tables + index
        if table.entries:
            table.logs = table.logs if table.logs else self.doubles(table.entries)
            cost = cython.cast(i64_p, table.logs)
            floor: f64 = -1e250 if self.padding > 0 else -INFINITY  # so that no sum overflows to a false zero
            read_costs(cython.address(self.source), index, self.free, cost, table.entries)
            for k in range(table.entries):
                allowed: cython.bint = cost[k] < FORBIDDEN
                table.logs[k] = (
                    self.padded(max((self.least[index] - cost[k]) * self.scale, floor)) if allowed else -INFINITY
                )
        return 30 + 2 * table.entries

    @cython.cfunc
    def open_message(self, message: Table_p, bucket: Bucket_p, mode: i32, shifts: f64_p) -> cython.int:
        message.logs = message.logs if message.logs else self.doubles(message.entries)
        mark, count = self.partition.mark, message.n_members
        for k in range(message.arity):
            mark[message.axes[k]], self.digits[k] = k, 0
        mark[bucket.variable] = message.arity
        for k in range(count * (message.arity + 1)):
            self.strides[k] = 0
        member: Table_p = message.members
        for m in range(count):
            stride: i64 = 1
            for k in range(member.arity):
                self.strides[mark[member.axes[k]] * count + m] = stride
                stride *= self.partition.sizes[member.axes[k]]
            self.cursors[m], member = member.logs, member.sibling
        if mode == MATCH or bucket.n_messages == 1:
            for v in range(self.partition.sizes[bucket.variable]):
                shifts[v], self.sums[v] = -INFINITY if mode == MATCH else 0, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def close_message(self, bucket: Bucket_p, mode: i32, shifts: f64_p) -> cython.void:
        for v in range(self.partition.sizes[bucket.variable] if mode == MATCH else 0):
            shifts[v] += log(self.sums[v]) / bucket.n_messages

    @cython.cfunc
    @cython.exceptval(check=False)
    def match(self, count: i64, size: i64) -> cython.void:
        """Turn the marginals into shifts that cancel out, and that give all mini-buckets the same marginal."""
        for v in range(size):
            mean: f64 = 0
            for k in range(count):
                mean += self.shifts[k * size + v] / count
            for k in range(count):
                own: f64 = self.shifts[k * size + v]
                slack: f64 = self.padding * (fabs(mean) + fabs(own))
                self.shifts[k * size + v] = self.padded(mean - own + slack) if mean > -INFINITY else mean

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def do_rows(self, message: Table_p, bucket: Bucket_p, mode: i32, shifts: f64_p, first: i64, n: i64) -> cython.void:
        """While matching, `shifts` has the greatest entry so far, and `sums` the sum of powers relative to that."""
        size: i64 = 1 if mode == PICK else self.partition.sizes[bucket.variable]
        value: i64 = self.values[bucket.variable] if mode == PICK else 0
        power: f64 = bucket.n_messages
        row, strides = self.row, self.strides + message.arity * message.n_members
        for index in range(first, first + n):
            for v in range(size):
                total: f64 = shifts[v] if mode == NORM else 0
                for m in range(message.n_members):
                    total += self.cursors[m][(value + v) * strides[m]]
                row[v] = total
            if mode != MATCH:
                message.logs[index] = self.padded(_log_norm(row, size, power))
            for v in range(size if mode == MATCH else 0):
                if row[v] > shifts[v]:
                    self.sums[v], shifts[v] = self.sums[v] * exp((shifts[v] - row[v]) * power) + 1, row[v]
                elif row[v] > -INFINITY:
                    self.sums[v] += exp((row[v] - shifts[v]) * power)
            if index + 1 < message.entries:
                self.next_row(message)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def next_row(self, message: Table_p) -> cython.void:
        for k in range(message.arity):
            move: i64 = 1 if self.digits[k] + 1 < self.partition.sizes[message.axes[k]] else -self.digits[k]
            self.digits[k] += move
            for m in range(message.n_members):
                self.cursors[m] += move * self.strides[k * message.n_members + m]
            if move > 0:
                return

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose(self, bucket: Bucket_p) -> cython.void:
        """The value of most weight in the bucket, given those of the later variables."""
        size: i64 = self.partition.sizes[bucket.variable]
        for v in range(size):
            self.row[v] = 0
        message: Table_p = bucket.messages
        while message:
            member: Table_p = message.members
            while member:
                index: i64 = 0
                own: i64 = 0
                stride: i64 = 1
                for k in range(member.arity):
                    own = stride if member.axes[k] == bucket.variable else own
                    index += stride * self.values[member.axes[k]]
                    stride *= self.partition.sizes[member.axes[k]]
                for v in range(size):
                    self.row[v] += member.logs[index + v * own]
                member = member.sibling
            message = message.next_message
        for v in range(size):
            if self.row[v] > self.row[self.values[bucket.variable]]:
                self.values[bucket.variable] = v


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _log_norm(logs: f64_p, count: i64, power: f64) -> f64:
    peak: f64 = logs[0]
    for v in range(1, count):
        peak = max(peak, logs[v])
    if count == 1 or peak == -INFINITY:
        return peak
    total: f64 = 0
    for v in range(count):
        total += 1 if logs[v] == peak else exp((logs[v] - peak) * power)
    return peak + log(total) / power
