"""Runs a `Program` for one assignment of the variables that are conditioned on.

Scaled doubles are fast, and right unless the processor flags an underflow or overflow: the run is then `lost`. Extended
numbers have exponents of 128 bits, which follow from the integer costs without rounding.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64, u64_p
from cython.cimports.berge.solver.inference.elimination.flags import clear_flags, out_of_range
from cython.cimports.berge.solver.inference.elimination.kernels import (
    Extended,
    Extended_p,
    Product,
    Scratch,
    Scratch_p,
    add_extended,
    multiply_extended,
    multiply_integers,
    multiply_scaled,
    relative,
)
from cython.cimports.berge.solver.inference.elimination.loading import Source, open_source, read_costs
from cython.cimports.berge.solver.inference.elimination.loops import CACHE_ENTRIES, OUT, Shape, arrange, f64_p
from cython.cimports.berge.solver.inference.elimination.program import EXTENDED, INTEGER, SCALED, Program, Step_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, f64, filled
from cython.cimports.berge.solver.native.wide import high_word, plus, times, widened
from cython.cimports.libc.math import exp2, ldexp
from cython.cimports.libc.string import memset

from berge.model import costs
from berge.model.tables import exact_sum, offsets

FORBIDDEN = cython.declare(i64, costs.FORBIDDEN)
# A table's largest entry is kept near 2^PEAK: products of two then stay finite, and have much room below.
PEAK = cython.declare(i32, 400)

Table = cython.struct(
    entries=u64_p,
    exponent=i64,  # of the factor that all scaled entries share
    peak=i32,  # the exponent of the largest one
)


@cython.final
@cython.cclass
class Evaluation:
    """An entry of cost c weighs 2^(-c `rate`). The rate is at most 2^32."""

    program: Program
    arena: Arena
    kept: object  # arrays that the pointers below lead into
    source: Source
    rate: f64
    whole_rate: i64  # the rate is whole_rate + (rate_bits + rest_of_rate) / 2^64
    rate_bits: u64
    rest_of_rate: f64
    values: i32_p
    least: i64_p  # the cost that was taken out of each table
    memory: u64_p
    tables: cython.pointer[Table]
    product: Product
    scratch: Scratch_p
    threads: i64
    place: i32_p
    marginal_start: i64_p
    probabilities: f64_p
    next_step: i64
    impossible: cython.bint
    least_costs: Any
    marginals = cython.declare(object, visibility="readonly")  # of the variables that are not conditioned on
    lost = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, factors: Any, program: Program, rate: f64, threads: i64) -> None:
        arena: Arena = Arena()
        self.arena, self.program, self.threads = arena, program, threads
        open_source(cython.address(self.source), factors)
        whole, fraction = divmod(rate, 1.0)
        bits, self.rest_of_rate = divmod(fraction * 2.0**64, 1.0)
        self.rate, self.whole_rate, self.rate_bits = rate, int(whole), int(bits)
        self.least_costs, self.marginals = np.zeros(self.source.n_tables, np.int64), np.zeros(factors.sizes.sum())
        self.least = cython.cast(i64_p, data(self.least_costs))
        self.probabilities = cython.cast(f64_p, data(self.marginals))
        self.marginal_start = arena.copy_costs(offsets(factors.sizes))
        self.values, self.place = arena.ints(program.n_variables), arena.ints(program.n_variables)
        n_tables: i64 = 2 * program.n_nodes + program.n_variables
        self.tables = cython.cast(cython.pointer[Table], arena.take(n_tables * cython.sizeof(Table)))
        self.scratch = cython.cast(Scratch_p, arena.take(threads * cython.sizeof(Scratch)))
        room: i64 = (factors.sizes.max(initial=CACHE_ENTRIES // 8) + 7) // 8 * 8
        # Room to align, the three lists of offsets, and each thread's sums and two caches precede the tables.
        memory = np.empty(8 + (3 + threads * (1 + 2 * 8)) * room + program.memory // 8, np.uint64)
        self.kept, self.product.loops.room = (factors, memory), room
        self.memory = cython.cast(u64_p, data(memory[-memory.ctypes.data % 64 // 8 :]))
        for table in range(3):
            self.product.loops.offsets[table] = cython.cast(i64_p, self.take(room))
        for thread in range(threads):
            self.scratch[thread].sums = self.take(room)
            for table in range(2):
                self.scratch[thread].cache[table] = self.take(8 * room)

    @cython.cfunc
    @cython.exceptval(check=False)
    def take(self, words: i64) -> f64_p:
        self.memory += words
        return cython.cast(f64_p, self.memory - words)

    def start(self, values: i32[::1]) -> None:
        """`values` has -1 for each variable that the program sums over."""
        for x in range(self.program.n_variables):
            self.values[x] = values[x]
        self.next_step, self.impossible = 0, False

    @property
    def finished(self) -> bool:
        return self.next_step == self.program.n_steps or self.lost or self.impossible

    def advance(self, budget: f64) -> float:
        """Do steps for about this much work and return it. Stop before a product that alone takes more."""
        work: f64 = 0
        with cython.nogil:
            clear_flags()
            while work < budget and self.next_step < self.program.n_steps and not self.impossible:
                step: Step_p = self.program.steps + self.next_step
                if step.first < 0:
                    self.load(step)
                    self.next_step += 1
                elif step.work > budget:
                    break
                else:
                    self.open_product(step)
                    self.multiply(0, 0, self.product.loops.passes * self.product.loops.rows * self.product.loops.terms)
                    self.close_product(step)
                work += step.work
            self.check_flags()
        return work

    def open_large(self) -> Any:
        """Prepare the next product, to be done in parts. Return its passes, rows, terms of a row, and work."""
        self.open_product(self.program.steps + self.next_step)
        loops = cython.address(self.product.loops)
        return loops.passes, loops.rows, loops.terms, self.program.steps[self.next_step].work

    def do_part(self, thread: i64, first: i64, last: i64) -> None:
        """Threads must have different rows."""
        with cython.nogil:
            clear_flags()
            self.multiply(thread, first, last)
            self.check_flags()

    def close_large(self) -> None:
        self.close_product(self.program.steps + self.next_step)

    def result(self) -> Any:
        """The sum as (m, e, c), for m 2^(e - c rate). In integers, m is the count."""
        root = self.tables[self.program.n_nodes - 1]
        if self.impossible:
            return 0, 0, 0
        if self.program.arithmetic == SCALED:
            return cython.cast(f64_p, root.entries)[0], root.exponent, exact_sum(self.least_costs)
        if self.program.arithmetic == EXTENDED:
            number = cython.cast(Extended_p, root.entries)
            high = cython.cast(object, cython.cast(i64, number.exponent.high))
            return number.mantissa, int(high) * 2**64 + number.exponent.low, 0
        words = filled(np.empty(self.program.words[self.program.n_nodes - 1], np.uint64), root.entries)
        return int.from_bytes(words.astype("<u8").tobytes(), "little"), 0, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def check_flags(self) -> cython.void:
        if self.program.arithmetic == SCALED and out_of_range():
            self.lost = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load(self, step: Step_p) -> cython.void:
        """Read the costs, and turn them into weights in place."""
        count: i64 = self.program.shapes[self.program.shape_of(step.out)].entries
        entries = self.tables[step.out].entries = self.memory + step.offset
        cost = cython.cast(i64_p, entries)
        read_costs(cython.address(self.source), step.out, self.values, cost, count)
        if self.program.arithmetic == SCALED:
            self.scale_costs(step.out, cost, count)
        elif self.program.arithmetic == EXTENDED:
            for k in range(count - 1, -1, -1):
                cython.cast(Extended_p, entries)[k] = self.extended_weight(cost[k])
        else:
            for k in range(count):
                entries[k] = cost[k] < FORBIDDEN

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def scale_costs(self, table: i32, cost: i64_p, count: i64) -> cython.void:
        least: i64 = FORBIDDEN
        for k in range(count):
            least = min(least, cost[k])
        weights, peak = cython.cast(f64_p, cost), _power_of_two(PEAK)
        for k in range(count):
            if cost[k] >= FORBIDDEN:
                weights[k] = 0
            elif cost[k] == least:
                weights[k] = peak
            else:
                bits: f64 = (cost[k] - least) * self.rate
                self.lost |= bits > 1000
                weights[k] = peak * exp2(-bits)
        self.tables[table].exponent, self.tables[table].peak = -PEAK, PEAK
        if table < self.source.n_tables:
            self.least[table] = least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def extended_weight(self, cost: i64) -> Extended:
        weight = cython.declare(Extended)
        size: u64 = -cost if cost < 0 else cost
        sign: i64 = 1 if cost < 0 else -1
        whole = plus(times(widened(size), self.whole_rate), widened(high_word(size, self.rate_bits)))
        fraction: f64 = ldexp(size * self.rate_bits + size * self.rest_of_rate, -64)
        weight.mantissa, weight.exponent = exp2(sign * fraction) if cost < FORBIDDEN else 0, times(whole, sign)
        return weight

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def open_product(self, step: Step_p) -> cython.void:
        shapes = cython.declare(Shape[3])
        first, second, out = self.tables + step.first, self.tables + step.second, self.tables + step.out
        out.entries = self.memory + step.offset
        for k in range(3):
            table: i32 = step.out if k == OUT else step.second if k else step.first
            shapes[k] = self.program.shapes[self.program.shape_of(table)]
            self.product.tables[k], self.product.words[k] = self.tables[table].entries, self.program.entry_words(table)
        arrange(cython.address(self.product.loops), shapes, self.program.sizes, self.place)
        shift: i32 = min(PEAK - first.peak - second.peak, 1000)
        self.product.factor, out.exponent = _power_of_two(shift), first.exponent + second.exponent - shift

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def multiply(self, thread: i64, first: i64, last: i64) -> cython.void:
        if self.program.arithmetic == SCALED:
            multiply_scaled(cython.address(self.product), self.scratch + thread, first, last)
        elif self.program.arithmetic == INTEGER:
            multiply_integers(cython.address(self.product), first, last)
        else:
            multiply_extended(cython.address(self.product), first, last)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_product(self, step: Step_p) -> cython.void:
        self.next_step += 1
        if self.program.arithmetic == SCALED:
            peak: i32 = 0
            for thread in range(self.threads):
                peak, self.scratch[thread].peak = max(peak, self.scratch[thread].peak), 0
            self.tables[step.out].peak = min((peak >> 20) - 1023, 600)
            if peak == 0:
                self.impossible = self.is_zero(step.out)
        else:
            self.tables[step.out].peak = self.tables[step.out].exponent = 0
        if step.out >= 2 * self.program.n_nodes and not self.impossible:
            self.normalise(step.out - 2 * self.program.n_nodes, self.tables[step.out].entries)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_zero(self, table: i32) -> cython.bint:
        for k in range(self.program.shapes[self.program.shape_of(table)].entries):
            if self.tables[table].entries[k]:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def normalise(self, x: i32, entries: u64_p) -> cython.void:
        out: f64_p = self.probabilities + self.marginal_start[x]
        size: i64 = self.program.sizes[x]
        total = cython.declare(Extended)
        memset(cython.address(total), 0, cython.sizeof(Extended))
        if self.program.arithmetic == SCALED:
            weights = cython.cast(f64_p, entries)
            for v in range(size):
                total.mantissa += weights[v]
            for v in range(size):
                out[v] = weights[v] / total.mantissa
            return
        numbers = cython.cast(Extended_p, entries)
        for v in range(size):
            if numbers[v].mantissa:
                add_extended(cython.address(total), numbers[v].mantissa, numbers[v].exponent)
        for v in range(size):
            out[v] = relative(numbers + v, total.exponent) / total.mantissa if numbers[v].mantissa else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _power_of_two(exponent: i32) -> f64:
    bits: u64 = cython.cast(u64, 1023 + exponent) << 52
    return cython.cast(f64_p, cython.address(bits))[0]
