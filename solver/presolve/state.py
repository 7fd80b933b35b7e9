"""The network while it is rewritten: unary costs on the variables, and at most one dense factor on each wider scope.

Costs are unsigned, and whatever is taken out of them comes off `limit`. A cost of `limit` or more is forbidden, and
stays so, as costs only fall together with the limit. The limit is at most 2^62, where sums saturate.

Whatever removes or renumbers a variable pushes a record on `stack`; see `lifting` for its layout.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, u32, u64, u64_p
from cython.cimports.berge.solver.native.memory import IntList, filled, push, reserve, resized, scrambled, zeroed
from cython.cimports.berge.solver.presolve.state import (
    EVERY_PASS,
    Axis,
    Axis_p,
    Domain,
    Domain_p,
    Factor,
    Factor_p,
    axis_of,
    ceiling,
    plus,
)
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy


@cython.cfunc
@cython.exceptval(check=False)
def _release(factor: Factor_p) -> cython.void:
    if factor and factor.source < 0:
        free(factor.costs)
    free(factor)


@cython.cfunc
@cython.exceptval(check=False)
def _expand(offsets: i32_p, count: i64, axis: Axis_p, stride: i32, image: i32_p, image_stride: i32) -> i64:
    """Put one more axis in front of those that `count` offsets span."""
    for v in range(axis.size - 1, -1, -1):
        shift: i32 = v * stride + (image[v] * image_stride if image else 0)
        for k in range(count):
            offsets[v * count + k] = offsets[k] + shift
    return count * axis.size


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _pack(image: i32_p, count: i64, bits: i64, words: cython.pointer[u32]) -> cython.void:
    per_word: i64 = 32 // bits
    for w in range((count + per_word - 1) // per_word):
        word: u32 = 0
        for k in range(min(per_word, count - w * per_word)):
            word |= cython.cast(u32, image[w * per_word + k]) << (k * bits)
        words[w] = word


class PresolveState:
    def __init__(self, capacity: int, n_factors: int, limit: int, meter: Any) -> None:
        """There may be `capacity` variables in all; `n_factors` only sizes the hash table."""
        self.domains = cython.cast(Domain_p, zeroed(capacity * cython.sizeof(Domain)))
        self.bucket_mask = (2 << n_factors.bit_length()) - 1
        self.buckets = cython.cast(cython.pointer[Factor_p], zeroed((self.bucket_mask + 1) * cython.sizeof(Factor_p)))
        self.capacity, self.limit, self.meter = capacity, limit, meter
        self.n = self.n_factors = self.n_wide = self.clock = self.marks = 0
        self.drafted = cython.NULL
        self.scope = self.queue = self.stack = self.offsets = self.choices = IntList(cython.NULL, 0, 0)

    def __dealloc__(self) -> None:
        for x in range(self.n):
            while self.domains[x].first:
                self.remove(self.domains[x].first.factor)
            free(self.domains[x].unary)
        _release(self.drafted)
        free(self.domains)
        free(self.buckets)
        free(self.scope.items)
        free(self.queue.items)
        free(self.stack.items)
        free(self.offsets.items)
        free(self.choices.items)

    def records(self) -> Any:
        return filled(np.empty(self.stack.count, np.int32), self.stack.items)

    def add_variable(self, size: i32) -> i32:
        domain: Domain_p = self.domains + self.n
        domain.unary = cython.cast(u64_p, zeroed(size * (cython.sizeof(u64) + cython.sizeof(i32))))
        domain.origin = cython.cast(i32_p, domain.unary + size)
        for v in range(size):
            domain.origin[v] = v
        domain.size, domain.pending = size, EVERY_PASS
        self.n += 1
        return self.n - 1

    def fresh_mark(self) -> i64:
        self.marks += 1
        return self.marks

    def touch(self, x: i32) -> cython.int:
        domain: Domain_p = self.domains + x
        self.clock += 1
        domain.changed, domain.pending = self.clock, EVERY_PASS
        if self.running and not domain.queued:
            domain.queued = True
            push(cython.address(self.queue), x)

    def begin(self, which: i32) -> cython.int:
        """Start a pass: `pop` gives the variables that changed since it last saw them, and then those that change."""
        self.running, self.head, self.queue.count = which, 0, 0
        for x in range(self.n):
            self.domains[x].queued = self.domains[x].pending & which and not self.domains[x].gone
            if self.domains[x].queued:
                push(cython.address(self.queue), x)

    def pop(self) -> i32:
        """The next variable of the pass; -1 at its end, out of budget, or when nothing is feasible."""
        while self.head < self.queue.count and self.limit and self.meter.spend(8):
            x: i32 = self.queue.items[self.head]
            self.head += 1
            self.domains[x].queued = False
            self.domains[x].pending &= ~self.running
            if not self.domains[x].gone:
                return x
        self.running = 0
        return -1

    def gain(self, cost: u64) -> cython.void:
        """Take off `limit` a cost that every assignment has."""
        self.limit -= min(cost, self.limit)

    def find(self) -> Factor_p:
        """The factor on `scope`, or NULL."""
        key: u64 = 0
        for k in range(self.scope.count):
            key += scrambled(self.scope.items[k])
        factor: Factor_p = self.buckets[key & self.bucket_mask]
        while factor:
            if factor.key == key and factor.arity == self.scope.count:
                k = 0
                while k < factor.arity and axis_of(factor, self.scope.items[k]):
                    k += 1
                if k == factor.arity:
                    break
            factor = factor.chained
        return factor

    def draft(self, borrowed: u64_p) -> Factor_p:
        """A factor on `scope`, of zeros or of borrowed costs, to be filled and committed. It drops the last draft."""
        _release(self.drafted)
        self.drafted = cython.NULL
        factor = cython.cast(Factor_p, zeroed(cython.sizeof(Factor) + self.scope.count * cython.sizeof(Axis)))
        self.drafted = factor
        factor.axes, factor.arity, factor.size = cython.cast(Axis_p, factor + 1), self.scope.count, 1
        factor.revised, factor.source = -1, 0 if borrowed else -1
        for k in range(factor.arity - 1, -1, -1):
            axis: Axis_p = factor.axes + k
            axis.factor, axis.variable, axis.stride = factor, self.scope.items[k], factor.size
            axis.size = self.domains[axis.variable].size
            factor.size *= axis.size
            factor.key += scrambled(axis.variable)
        factor.costs = borrowed if borrowed else cython.cast(u64_p, zeroed(factor.size * cython.sizeof(u64)))
        return factor

    def commit(self) -> cython.int:
        """Add the draft to the network. `scope` must still be its scope."""
        factor: Factor_p = self.drafted
        if factor.arity == 0:
            self.gain(factor.costs[0])
        elif factor.arity == 1:
            unary: u64_p = self.domains[factor.axes.variable].unary
            for v in range(factor.size):
                unary[v] = plus(unary[v], factor.costs[v])
            self.touch(factor.axes.variable)
        elif self.find():
            self.absorb(self.find(), factor)
        elif self.normalise(factor):
            self.drafted = cython.NULL
            self.attach(factor)

    def attach(self, factor: Factor_p) -> cython.int:
        factor.chained = self.buckets[factor.key & self.bucket_mask]
        self.buckets[factor.key & self.bucket_mask] = factor
        self.n_factors += 1
        self.n_wide += factor.arity > 2
        for k in range(factor.arity):
            axis: Axis_p = factor.axes + k
            domain: Domain_p = self.domains + axis.variable
            axis.next = domain.first
            if domain.first:
                domain.first.previous = axis
            domain.first = axis
            domain.degree += 1
        for k in range(factor.arity):
            self.touch(factor.axes[k].variable)

    def remove(self, factor: Factor_p) -> cython.void:
        """Take a factor out of the network and free it. The caller touches its variables."""
        place: cython.pointer[Factor_p] = self.buckets + (factor.key & self.bucket_mask)
        while place[0] != factor:
            place = cython.address(place[0].chained)
        place[0] = factor.chained
        self.n_factors -= 1
        self.n_wide -= factor.arity > 2
        for k in range(factor.arity):
            axis: Axis_p = factor.axes + k
            self.domains[axis.variable].degree -= 1
            if axis.previous:
                axis.previous.next = axis.next
            else:
                self.domains[axis.variable].first = axis.next
            if axis.next:
                axis.next.previous = axis.previous
        _release(factor)

    def own(self, factor: Factor_p) -> cython.int:
        if factor.source >= 0:
            costs = cython.cast(u64_p, resized(cython.NULL, factor.size * cython.sizeof(u64)))
            memcpy(costs, factor.costs, factor.size * cython.sizeof(u64))
            factor.costs, factor.source = costs, -1

    def normalise(self, factor: Factor_p) -> cython.bint:
        """Take out a factor's least cost, and tell whether anything is left."""
        least: u64 = ceiling()
        greatest: u64 = 0
        costs, size = factor.costs, factor.size
        for k in range(size):
            least, greatest = min(least, costs[k]), max(greatest, costs[k])
            if least == 0 and greatest:
                return True
        self.gain(least)
        if greatest == least:
            return False
        self.own(factor)
        costs = factor.costs
        for k in range(size):
            costs[k] -= least
        return True

    def absorb(self, target: Factor_p, source: Factor_p) -> cython.int:
        """Add to a factor of the network one on some of its variables. It goes if that makes it constant."""
        self.own(target)
        self.accumulate(target, source, -1, -1, cython.NULL)
        for k in range(target.arity):
            self.touch(target.axes[k].variable)
        if not self.normalise(target):
            self.remove(target)

    def row_length(self, target: Factor_p) -> i64:
        """The entries of enough trailing axes for a loop to be worth its set-up."""
        for k in range(target.arity - 1, -1, -1):
            row: i64 = target.axes[k].stride
            if row >= 32 and row * row >= target.size // 4:
                return row
        return target.size

    def lay_out(self, target: Factor_p, source: Factor_p, row: i64, x: i32, y: i32, image: i32_p) -> cython.int:
        """Append to `offsets` where `source` holds each entry of the first row of `target`, then each row's start.

        Unless it is -1, x takes the value `image[value of y]`, or `image[0]` if y is -1. Other variables that only the
        source has take the value 0.
        """
        reserve(cython.address(self.offsets), self.offsets.count + row + target.size // row)
        within: i32_p = self.offsets.items + self.offsets.count
        starts: i32_p = within + row
        self.offsets.count += row + target.size // row
        image_stride: i32 = axis_of(source, x).stride if x >= 0 else 0
        within[0], starts[0] = 0, image[0] * image_stride if x >= 0 and y < 0 else 0
        n_within: i64 = 1
        n_starts: i64 = 1
        for k in range(target.arity - 1, -1, -1):
            axis: Axis_p = target.axes + k
            own: Axis_p = axis_of(source, axis.variable)
            stride: i32 = own.stride if own and axis.variable != x else 0
            mapping: i32_p = image if axis.variable == y else cython.NULL
            if n_within < row:
                n_within = _expand(within, n_within, axis, stride, mapping, image_stride)
            else:
                n_starts = _expand(starts, n_starts, axis, stride, mapping, image_stride)
        return 0

    def accumulate(self, target: Factor_p, source: Factor_p, x: i32, y: i32, image: i32_p) -> cython.int:
        """Add `source` to `target`; see `lay_out`."""
        row: i64 = self.row_length(target)
        self.offsets.count = 0
        self.lay_out(target, source, row, x, y, image)
        within: i32_p = self.offsets.items
        for r in range(target.size // row):
            into: u64_p = target.costs + r * row
            costs: u64_p = source.costs + within[row + r]
            for k in range(row):
                into[k] = plus(into[k], costs[within[k]])
        self.meter.spend(target.size + 16 * target.arity)

    def substitute(self, x: i32, y: i32, image: i32_p) -> cython.int:
        """In the factors on x, let it be `image[value of y]`, or `image[0]` if y is -1. x itself may be y."""
        axis: Axis_p = self.domains[x].first
        while axis:  # new factors join the list at its head
            old: Factor_p = axis.factor
            axis = axis.next
            self.scope.count = 0
            for k in range(old.arity):
                z: i32 = old.axes[k].variable
                self.touch(z)
                if z != x:
                    push(cython.address(self.scope), z)
                elif y == x or (y >= 0 and not axis_of(old, y)):
                    push(cython.address(self.scope), y)
            self.accumulate(self.draft(cython.NULL), old, x, y, image)
            self.remove(old)
            self.commit()

    def record(self, x: i32, n_values: i32, image: i32_p) -> cython.int:
        """Note that x, of `n_values` values, takes the one that `image` holds for the values of `scope`."""
        count: i64 = 1
        for k in range(self.scope.count):
            count *= self.domains[self.scope.items[k]].size
        bits: i64 = 1
        while bits < 32 and n_values > 1 << bits:
            bits *= 2
        n_words: i64 = (count * bits + 31) // 32
        stack = cython.address(self.stack)
        reserve(stack, stack.count + n_words)
        words = cython.cast(cython.pointer[u32], stack.items + stack.count)
        if bits == 1:  # a constant, so that the compiler unrolls the commonest case
            _pack(image, count, 1, words)
        else:
            _pack(image, count, bits, words)
        stack.count += n_words
        for k in range(self.scope.count):
            push(stack, self.scope.items[k])
            push(stack, self.domains[self.scope.items[k]].size)
        push(stack, self.scope.count)
        push(stack, bits)
        push(stack, x)
