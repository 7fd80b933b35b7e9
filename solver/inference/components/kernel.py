"""Depth-first search that sums each connected component apart, and caches the sums (Sang et al. 2004; Thurley 2006).

The components of a branch are runs of one array of the variables, so memory does not grow with the square of the depth.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.inference.components.cache import (
    N_SHARDS,
    Entry_p,
    cached_count,
    look_up,
    release_cache,
    store,
)
from cython.cimports.berge.solver.inference.components.circuit import (
    circuit_bytes,
    new_branch,
    new_node,
    node_at,
    pass_down,
    release_circuit,
)
from cython.cimports.berge.solver.inference.components.kernel import (
    Component,
    Component_p,
    Frame,
    Frame_p,
    empty_component,
)
from cython.cimports.berge.solver.inference.components.keys import joined
from cython.cimports.berge.solver.inference.components.naturals import (
    Natural,
    add_top,
    multiply_top,
    push_digit,
    push_natural,
    top_natural,
)
from cython.cimports.berge.solver.inference.components.network import Network, Table_p, Variable_p, axis_bit
from cython.cimports.berge.solver.inference.components.stacks import pushed, release
from cython.cimports.berge.solver.inference.components.weights import (
    Weight,
    as_integer,
    is_nothing,
    nothing,
    of_log,
    product_of,
    sum_of,
)
from cython.cimports.berge.solver.native.memory import data, filled
from cython.cimports.berge.solver.native.wide import widened
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

NO_LIMIT = cython.declare(i64, 1 << 62)
ACTIVITY_GROWTH = cython.declare(cython.double, tuning.COMPONENT_ACTIVITY_GROWTH)
TIGHTNESS_WEIGHT = cython.declare(cython.double, tuning.COMPONENT_TIGHTNESS_WEIGHT)


class Search:
    """Weights are returned as (cost, log), for exp(log - scale * cost); see weights.pxd."""

    if TYPE_CHECKING:
        cache: Any
        circuit: Any
        frames: Any
        untried: Any
        pending: Any
        children: Any
        counts: Any

    def __init__(self, network: Network, scale: float, counting: bool, recording: bool, memory_limit: int) -> None:
        """The network is at its fixed point."""
        self.network, self.scale, self.counting, self.recording = network, scale, counting, recording
        memory_limit = min(memory_limit, 1 << 36)  # nodes and counts are numbered in 31 bits
        self.circuit_limit = memory_limit // 2 if recording else 0
        self.cache.shard_bytes = (memory_limit - self.circuit_limit) // N_SHARDS
        self.work = self.n_branches = self.n_splits = 0
        self.bump = 1
        self.order, self.reached = network.arena.ints(network.n_variables), network.arena.ints(network.n_variables)
        largest: i64 = 1
        for x in range(network.n_variables):
            self.order[x] = x
            largest = max(largest, network.variables[x].domain.size)
        self.logs = cython.cast(cython.p_double, network.arena.costs(largest + 1))
        for size in range(1, largest + 1):
            self.logs[size] = log(size)

    def __dealloc__(self) -> None:
        release_cache(cython.address(self.cache))
        release_circuit(cython.address(self.circuit))
        release(cython.address(self.frames))
        release(cython.address(self.untried))
        release(cython.address(self.pending))
        release(cython.address(self.children))
        release(cython.address(self.counts))

    def prioritise(self, priorities: Any) -> None:
        """Add these to the variables' scores, which count their tables and conflicts."""
        for x, priority in enumerate(priorities.tolist()):
            self.network.variables[x].priority = priority

    def start(self, variable: i32 = -1, value: i32 = 0) -> bool:
        """Begin the sum, perhaps with one variable fixed. False if that value has been removed."""
        whole: Component = empty_component(0)
        whole.end = self.network.n_variables
        if variable >= 0:
            whole.choice = self.network.variables + variable
            if whole.choice.place[value] >= whole.choice.domain.size:
                return False
        self.counts.count = 0
        self._open_frame(whole, cython.address(value), 1)
        return True

    def run(self, work: i64) -> bool:
        """Go on for about this much work. True if the sum is complete."""
        limit: i64 = self._work() + work
        with cython.nogil:
            while self.frames.count:
                self._step()
                if self._work() >= limit:
                    break
        return not self.frames.count

    def weight(self) -> tuple[int, float]:
        return as_integer(self.result.cost), self.result.log

    def count(self) -> int:
        digits = filled(np.empty(self.counts.count - 1, np.uint32), self.counts.items)
        return int.from_bytes(digits.astype("<u4").tobytes(), "little")

    def bounds(self) -> list[tuple[int, float]]:
        """The weight of the solutions seen, and that plus 1 for each tuple not seen."""
        lower: Weight = of_log(0)
        upper: Weight = of_log(0)
        pending, end = cython.cast(Component_p, self.pending.items), self.pending.count
        for depth in range(self.frames.count - 1, -1, -1):
            frame: Frame_p = cython.cast(Frame_p, self.frames.items) + depth
            branch: Weight = frame.product if frame.is_open else nothing()
            lower = product_of(lower, branch) if end == frame.first_pending else nothing()
            upper = product_of(upper, branch)
            for k in range(frame.first_pending, end):
                upper.log += pending[k].log_size
            end = frame.first_pending
            lower, upper = sum_of(lower, frame.total, self.scale), sum_of(upper, frame.total, self.scale)
            if frame.n_untried:
                rest: cython.double = frame.component.log_size - self.logs[frame.n_values] + self.logs[frame.n_untried]
                upper = sum_of(upper, of_log(max(rest, 0)), self.scale)
        self.work += 50 * self.frames.count + self.pending.count
        return [(as_integer(lower.cost), lower.log), (as_integer(upper.cost), upper.log)]

    def add_marginals(self, marginals: Any, work: i64) -> bool:
        """Consume the circuit for about this much work. True at its end."""
        target = cython.cast(cython.p_double, data(marginals))
        limit: i64 = self._work() + work
        with cython.nogil:
            while self.circuit.branches.count and self._work() < limit:
                self.work += pass_down(cython.address(self.circuit), self.scale, target)
        return not self.circuit.branches.count

    def take_work(self) -> int:
        """Since the last call, the network's included."""
        work, self.work = self.work, 0
        return work + self.network.take_work()

    def _work(self) -> i64:
        return self.work + self.network.work

    def _top(self) -> Frame_p:
        return cython.cast(Frame_p, self.frames.items) + self.frames.count - 1

    def _step(self) -> cython.int:
        frame: Frame_p = self._top()
        if not frame.is_open:
            return self._open_branch(frame) if frame.n_untried else self._close_frame(frame)
        if self.pending.count == frame.first_pending or is_nothing(frame.product):
            return self._close_branch(frame)
        self.pending.count -= 1
        return self._enter(cython.cast(Component_p, self.pending.items)[self.pending.count])

    def _enter(self, component: Component) -> cython.int:
        x: Variable_p = component.choice
        if component.free and not self.recording:
            if self.counting:
                push_digit(cython.address(self.counts), x.domain.size)
            return self._multiply(of_log(component.log_size), 0)
        self.work += 40
        entry: Entry_p = look_up(cython.address(self.cache), component.key)
        if entry == cython.NULL:
            return self._open_frame(component, x.values, x.domain.size)
        if self.counting:
            push_natural(cython.address(self.counts), cached_count(cython.address(self.cache), entry))
        return self._multiply(entry.weight, entry.node)

    def _multiply(self, weight: Weight, node: i32) -> cython.int:
        """Take a solved component into the open branch. Its count is on top of the stack."""
        frame: Frame_p = self._top()
        frame.product = product_of(frame.product, weight)
        self.work += 5
        if self.counting:
            self.work += 10 + multiply_top(cython.address(self.counts))
        if self.recording:
            cython.cast(i32_p, pushed(cython.address(self.children), 1, 4))[0] = node
        return 0

    def _open_frame(self, component: Component, values: i32_p, n_values: i32) -> cython.int:
        frame = cython.cast(Frame_p, pushed(cython.address(self.frames), 1, cython.sizeof(Frame)))
        frame.component, frame.total, frame.is_open, frame.mark = component, nothing(), False, self.network.mark()
        frame.first_pending, frame.first_child = self.pending.count, self.children.count
        frame.first_branch = self.n_branches
        frame.n_values = frame.n_untried = n_values
        frame.node = new_node(cython.address(self.circuit)) if self.recording else 0
        memcpy(pushed(cython.address(self.untried), n_values, 4), values, 4 * n_values)
        if self.counting:
            push_digit(cython.address(self.counts), 0)
        return 0

    def _close_frame(self, frame: Frame_p) -> cython.int:
        self.frames.count -= 1
        if self.recording:
            node_at(cython.address(self.circuit), frame.node).weight = frame.total
        if not self.frames.count:
            self.result = frame.total
            return 0
        count: Natural = top_natural(cython.address(self.counts)) if self.counting else cython.NULL
        effort: i64 = self.n_branches - frame.first_branch
        self.work += 30 + store(cython.address(self.cache), frame.component.key, frame.total, frame.node, count, effort)
        return self._multiply(frame.total, frame.node)

    def _open_branch(self, frame: Frame_p) -> cython.int:
        self.n_branches += 1
        self.untried.count -= 1
        frame.n_untried -= 1
        self.network.cost = widened(0)
        self.work += 30
        if frame.component.choice != cython.NULL:
            self.network.assign(frame.component.choice, cython.cast(i32_p, self.untried.items)[self.untried.count])
        frame.is_open = True
        if self.network.propagate(NO_LIMIT):
            frame.product.cost, frame.product.log = self.network.cost, 0
            self._split(frame)
        else:
            frame.product = nothing()
            self._note_conflict()
        if self.counting:
            push_digit(cython.address(self.counts), not is_nothing(frame.product))
        return 0

    def _close_branch(self, frame: Frame_p) -> cython.int:
        frame.total = sum_of(frame.total, frame.product, self.scale)
        if self.counting:
            self.work += 10 + add_top(cython.address(self.counts))
        if self.recording:
            self._record(frame)
        self.network.undo(frame.mark)
        frame.is_open, self.pending.count, self.children.count = False, frame.first_pending, frame.first_child
        return 0

    def _record(self, frame: Frame_p) -> cython.int:
        k: i32
        if circuit_bytes(cython.address(self.circuit)) > self.circuit_limit:
            release_circuit(cython.address(self.circuit))
            self.recording = False
            self.cache.shard_bytes += self.circuit_limit // N_SHARDS
        elif not is_nothing(frame.product):
            n_fixed: i32 = frame.component.end - frame.first_fixed
            n_children: i32 = self.children.count - frame.first_child
            factors: i32_p = new_branch(cython.address(self.circuit), frame.node, frame.product, n_fixed + n_children)
            for k in range(n_fixed):
                x: Variable_p = self.network.variables + self.order[frame.first_fixed + k]
                factors[k] = x.first + x.values[0]
            for k in range(n_children):
                factors[n_fixed + k] = ~cython.cast(i32_p, self.children.items)[frame.first_child + k]
            self.work += 20 + 2 * (n_fixed + n_children)
        return 0

    def _note_conflict(self) -> cython.void:
        k: i64
        table, variables = self.network.revising, self.network.variables
        for k in range(table.arity):
            variables[table.scope[k]].activity += self.bump
        self.bump *= ACTIVITY_GROWTH
        if self.bump > 1e200:
            for k in range(self.network.n_variables):
                variables[k].activity /= self.bump
            self.bump = 1

    def _split(self, frame: Frame_p) -> cython.int:
        """List the components of the frame's unfixed variables. The largest is solved last, for the lower bound."""
        k: i32
        self.n_splits += 1
        start, end = frame.component.start, frame.component.end
        n_reached, frame.first_fixed = start, end
        for k in range(start, end):
            x: Variable_p = self.network.variables + self.order[k]
            if x.domain.size == 1:
                frame.first_fixed -= 1
                self.reached[frame.first_fixed] = self.order[k]
            elif x.seen != self.n_splits:
                new = cython.cast(Component_p, pushed(cython.address(self.pending), 1, cython.sizeof(Component)))
                new[0] = self._gather(self.order[k], n_reached)
                n_reached = new.end
                largest: Component_p = cython.cast(Component_p, self.pending.items) + frame.first_pending
                if new.log_size > largest.log_size:
                    new[0], largest[0] = largest[0], new[0]
        memcpy(self.order + start, self.reached + start, 4 * cython.cast(i64, end - start))
        self.work += 2 * (end - start)
        return 0

    def _gather(self, seed: i32, start: i32) -> Component:
        """List a variable's component in `reached`, from `start` on, and choose the variable with the best score."""
        k: i32
        axis: i32
        variables, reached, stamp = self.network.variables, self.reached, self.n_splits
        component: Component = empty_component(start)
        best: cython.double = -INFINITY
        per_conflict: cython.double = 1 / self.bump
        at, end, reached[start], variables[seed].seen = start, start + 1, seed, stamp
        work: i64 = 0
        while at < end:
            x: Variable_p = variables + reached[at]
            at += 1
            degree: i32 = 0
            tightness: cython.float = 0
            for k in range(x.n_uses):
                table: Table_p = x.uses[k].table
                if not table.residual.axes & x.uses[k].axis:
                    continue
                degree, tightness = degree + 1, tightness + table.residual.tightness
                if table.seen == stamp:
                    continue
                table.seen, component.key = stamp, joined(component.key, table.residual.key)
                work += 2 * table.arity
                for axis in range(table.arity):
                    y: Variable_p = variables + table.scope[axis]
                    if (y.seen != stamp) & (y.domain.size > 1) & (table.residual.axes & axis_bit(axis) != 0):
                        y.seen, reached[end] = stamp, table.scope[axis]
                        end += 1
            component.key, component.free = joined(component.key, x.domain.key), not degree
            component.log_size += self.logs[x.domain.size]
            urgency: cython.double = degree + TIGHTNESS_WEIGHT * tightness + per_conflict * x.activity
            score: cython.double = x.priority + 2 * urgency / x.domain.size
            if score > best or (score == best and x < component.choice):
                best, component.choice = score, x
            work += 5 + 2 * x.n_uses
        self.work += work
        component.end = end
        return component
