"""The steps that evaluate a contraction tree: their order, each table's order of axes, and its place in memory.

With n nodes, table i < n is a node's. Table n + i is the sum of the product of everything outside node i, which the
downward pass finds without dividing. Table 2n + x is in proportion to the marginal of variable x.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8_p
from cython.cimports.berge.solver.inference.elimination.loops import SHORT_BLOCK, Shape, Shape_p, f64_p, product_work
from cython.cimports.berge.solver.inference.elimination.memory_plan import Range, allocate, open_plan, release
from cython.cimports.berge.solver.inference.elimination.program import EXTENDED, INTEGER, SCALED, Step, Step_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.libc.math import log2, sqrt

from berge.solver import tuning


class Program:
    """`sizes` gives 1 for a variable that is conditioned on. Integers are taken modulo 2^(64 `most_words`).

    All tables together must have well under 2^62 words.
    """

    if TYPE_CHECKING:
        arithmetic: int
        work: float
        roundings: float
        memory: int
        n_steps: int
        plan: Any

    def __init__(self, tree: Any, sizes: Any, arithmetic: int, request: Any, most_words: i64) -> None:
        marginals: cython.bint = request.marginals
        arena: Arena = Arena()
        self.arena, self.arithmetic, self.n_nodes, self.n_variables = arena, arithmetic, len(tree.start) - 1, len(sizes)
        self.sizes, self.children = arena.copy_ints(sizes), arena.copy_ints(tree.children)
        self.order, self.words, self.mark = arena.ints(self.n_nodes), arena.ints(self.n_nodes), arena.ints(len(sizes))
        self._read_shapes(tree)
        self._order_nodes()
        self._order_axes(most_words)
        n_tables: i64 = 2 * self.n_nodes + self.n_variables if marginals else self.n_nodes
        self.steps = cython.cast(Step_p, arena.take((n_tables + marginals * self.n_nodes) * cython.sizeof(Step)))
        self.offsets = arena.costs(n_tables)
        open_plan(cython.address(self.plan), cython.cast(cython.pointer[Range], arena.costs(2 * n_tables + 2)))
        segment: i32_p = arena.ints(self.n_nodes)
        if marginals:
            self._cut(segment, min(request.memory_limit, 1 << 62))
        self._upward(segment if marginals else cython.NULL)
        if marginals:
            self._downward(segment)
        self.memory = 8 * self.plan.peak

    def _read_shapes(self, tree: Any) -> None:
        start, scopes = cython.cast(i64_p, data(tree.start)), self.arena.copy_ints(tree.scopes)
        self.shapes = cython.cast(Shape_p, self.arena.take((self.n_nodes + self.n_variables) * cython.sizeof(Shape)))
        for node in range(self.n_nodes):
            shape: Shape_p = self.shapes + node
            shape.axes, shape.entries = scopes + start[node], 1
            for k in range(start[node], start[node + 1]):
                if self.sizes[scopes[k]] > 1:
                    shape.entries *= self.sizes[scopes[k]]
                    shape.axes[shape.arity] = scopes[k]
                    shape.arity += 1
            for k in range(shape.arity // 2):
                shape.axes[k], shape.axes[shape.arity - 1 - k] = shape.axes[shape.arity - 1 - k], shape.axes[k]
        variables: i32_p = self.arena.ints(self.n_variables)
        for x in range(self.n_variables):
            variables[x], shape = x, self.shapes + self.n_nodes + x
            shape.axes, shape.arity, shape.entries = variables + x, 1, self.sizes[x]

    def shape_of(self, table: i32) -> i32:
        return table if table < self.n_nodes else table - self.n_nodes

    def entry_words(self, table: i32) -> i64:
        return self.words[table] if self.arithmetic == INTEGER else 3 if self.arithmetic == EXTENDED else 1

    def _length(self, table: i32) -> i64:
        """In words, and in whole cache lines."""
        return (self.shapes[self.shape_of(table)].entries * self.entry_words(table) + 7) // 8 * 8

    def _walk(self, stack: i32_p) -> cython.void:
        """List each subtree in one run: the first child's, the second child's, and the node."""
        depth: i64 = 1
        k: i64
        stack[0] = self.n_nodes - 1
        for k in range(self.n_nodes - 1, -1, -1):
            depth -= 1
            node = self.order[k] = stack[depth]
            if self.children[2 * node] >= 0:
                stack[depth], stack[depth + 1] = self.children[2 * node], self.children[2 * node + 1]
                depth += 2

    def _order_nodes(self) -> cython.int:
        """Of two children, compute first the one that needs more memory beyond its result."""
        stack, extra = self.arena.ints(self.n_nodes), self.arena.costs(self.n_nodes)
        self._walk(stack)
        for k in range(self.n_nodes):
            node: i32 = self.order[k]
            pair: i32_p = self.children + 2 * node
            if pair[0] >= 0:
                if extra[pair[0]] < extra[pair[1]]:
                    pair[0], pair[1] = pair[1], pair[0]
                own: i64 = self.shapes[node].entries
                beyond: i64 = max(extra[pair[0]], self.shapes[pair[1]].entries + max(extra[pair[1]], own))
                extra[node] = self.shapes[pair[0]].entries + beyond - own
        self._walk(stack)

    def _order_axes(self, most_words: i64) -> cython.int:
        """Also size the integers: an entry counts assignments of the variables that are summed over below it."""
        summed_at, bits = self.arena.ints(self.n_variables), cython.cast(f64_p, self.arena.costs(self.n_nodes))
        sibling: i32_p = self.arena.ints(self.n_nodes)
        for k in range(self.n_nodes + 1, 2 * self.n_nodes):
            sibling[self.children[k]] = self.children[k ^ 1]
        for k in range(self.n_nodes):
            shape: Shape_p = self.shapes + self.order[k]
            for axis in range(shape.arity):
                summed_at[shape.axes[axis]] = k  # at the parent of the last node that has it
        for k in range(self.n_nodes):
            node: i32 = self.order[k]
            first, second = self.children[2 * node], self.children[2 * node + 1]
            if first >= 0:
                self._lay_out(node, sibling[node], summed_at)
                bits[node] = bits[first] + bits[second]
                for axis in range(self.shapes[first].arity if self.arithmetic == INTEGER else 0):
                    if summed_at[self.shapes[first].axes[axis]] < k:
                        bits[node] += log2(self.sizes[self.shapes[first].axes[axis]])
            self.words[node] = min(cython.cast(i64, bits[node] + 1.5) // 64 + 1, most_words)

    def _lay_out(self, node: i32, sibling: i32, summed_at: i32_p) -> cython.void:
        """Keep the inner axes of a large operand, if they make a block.

        Otherwise the inner axes are those that the smaller operands of this product and the next lack, so that blocks
        are multiplied by constants; and among them those that are summed over last, so that the block lasts.
        """
        shape: Shape_p = self.shapes + node
        large, small = self.shapes + self.children[2 * node], self.shapes + self.children[2 * node + 1]
        if large.entries < small.entries:
            large, small = small, large
        axes: i32_p = shape.axes
        for k in range(shape.arity):
            self.mark[axes[k]] = shape.arity
        _demote(self.shapes + sibling, self.mark, 1)
        if 8 * large.entries >= shape.entries:
            _demote(small, self.mark, 2)
            run: i64 = 0
            length: i64 = 1
            while run < large.arity and self.mark[large.axes[run]]:
                length *= self.sizes[large.axes[run]]
                run += 1
            for k in range(run if length >= SHORT_BLOCK else 0):
                self.mark[large.axes[k]] = k
        for k in range(1, shape.arity):
            x: i32 = axes[k]
            at: i64 = k
            while at and _is_inside(x, axes[at - 1], self.mark, summed_at):
                axes[at] = axes[at - 1]
                at -= 1
            axes[at] = x
        for k in range(shape.arity):
            self.mark[axes[k]] = 0

    def _emit(self, out: i32, first: i32, second: i32) -> cython.void:
        step: Step_p = self.steps + self.n_steps
        entries: f64 = self.shapes[self.shape_of(out)].entries
        if first < 0:
            step.work = 20 + 4 * entries
            self.roundings += 4096  # of an exponential's argument, which is as large as 1000
        else:
            if self.shapes[self.shape_of(first)].entries < self.shapes[self.shape_of(second)].entries:
                first, second = second, first
            tuples: f64 = _tuples(
                self.shapes + self.shape_of(first), self.shapes + self.shape_of(second), self.sizes, self.mark
            )
            if self.arithmetic == SCALED:
                step.work = product_work(tuples, entries)
            elif self.arithmetic == EXTENDED:
                step.work = 80 + 4 * tuples
            else:
                step.work = 80 + tuples * (1 + 0.3 * self.words[first] * self.words[second]) + entries * self.words[out]
            self.roundings += tuples / entries + 2
        step.out, step.first, step.second = out, first, second
        step.offset = self.offsets[out] = allocate(cython.address(self.plan), self._length(out))
        self.n_steps += 1
        self.work += step.work

    def _compute(self, node: i32) -> cython.void:
        self._emit(node, self.children[2 * node], self.children[2 * node + 1])

    def _free(self, table: i32) -> cython.void:
        release(cython.address(self.plan), self.offsets[table], self._length(table))

    def _upward(self, segment: i32_p) -> cython.void:
        """For a downward pass, keep the last segment, and the tables that pass from one segment to another."""
        for k in range(self.n_nodes):
            node: i32 = self.order[k]
            self._compute(node)
            for side in range(2 if self.children[2 * node] >= 0 else 0):
                child: i32 = self.children[2 * node + side]
                if not segment or segment[child] == segment[node] != 0:
                    self._free(child)

    def _cut(self, segment: i32_p, memory_limit: i64) -> cython.int:
        """Cut the order into segments, numbered from its end. The downward pass computes one at a time again.

        So it holds about the square root of the number of tables, and not all of them.
        """
        total: f64 = 0
        largest: f64 = 0
        for node in range(self.n_nodes):
            total += self._length(node)
            largest = max(largest, self._length(node))
        room: f64 = max(sqrt(total * largest), min(memory_limit // 4, tuning.STORED_MESSAGES) / 8)
        total = 0
        for k in range(self.n_nodes - 1, -1, -1):
            segment[self.order[k]] = cython.cast(i32, total / room)
            total += self._length(self.order[k])

    def _downward(self, segment: i32_p) -> cython.int:
        source: i32_p = self.arena.ints(self.n_variables)  # the smallest leaf on each variable gives its marginal
        wanted, passed = self.arena.take(self.n_nodes), self.arena.take(self.n_nodes)
        for x in range(self.n_variables):
            source[x] = -1
        for node in range(self.n_nodes // 2 + 1):
            for axis in range(self.shapes[node].arity):
                x = self.shapes[node].axes[axis]
                if source[x] < 0 or self.shapes[node].entries < self.shapes[source[x]].entries:
                    source[x] = node
        for x in range(self.n_variables):
            if source[x] >= 0:
                wanted[source[x]] = True
        for k in range(self.n_nodes):
            node = self.order[k]
            for side in range(2 if self.children[2 * node] >= 0 else 0):
                child: i32 = self.children[2 * node + side]
                wanted[node] |= wanted[child]
                passed[child] = segment[child] != segment[node]
        self._emit(2 * self.n_nodes - 1, -1, -1)
        end: i64 = self.n_nodes
        while end:
            start: i64 = end - 1
            while start and segment[self.order[start - 1]] == segment[self.order[start]]:
                start -= 1
            for k in range(start, end if end < self.n_nodes else start):
                if not passed[self.order[k]]:
                    self._compute(self.order[k])
            for k in range(end - 1, start - 1, -1):
                if self.children[2 * self.order[k]] >= 0:
                    self._descend(self.order[k], wanted, source)
            end = start

    def _descend(self, node: i32, wanted: u8_p, source: i32_p) -> cython.void:
        """From the outside of an inner node to the outsides of its children, and the marginals of leaves."""
        n: i32 = self.n_nodes
        for side in range(2):
            child: i32 = self.children[2 * node + side]
            if wanted[child]:
                self._emit(n + child, n + node, self.children[2 * node + 1 - side])
            if wanted[child] and self.children[2 * child] < 0:
                for axis in range(self.shapes[child].arity):
                    x: i32 = self.shapes[child].axes[axis]
                    if source[x] == child:
                        self._emit(2 * n + x, child, n + child)
                        self._free(2 * n + x)
                self._free(n + child)
        self._free(self.children[2 * node])
        self._free(self.children[2 * node + 1])
        if wanted[node]:
            self._free(n + node)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _demote(shape: Shape_p, rank: i32_p, amount: i32) -> cython.void:
    for k in range(shape.arity):
        rank[shape.axes[k]] += amount if rank[shape.axes[k]] else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_inside(x: i32, y: i32, rank: i32_p, summed_at: i32_p) -> cython.bint:
    if rank[x] != rank[y]:
        return rank[x] < rank[y]
    return summed_at[x] > summed_at[y] or (summed_at[x] == summed_at[y] and x < y)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _tuples(first: Shape_p, second: Shape_p, sizes: i32_p, mark: i32_p) -> f64:
    count: f64 = first.entries
    for k in range(first.arity):
        mark[first.axes[k]] = 1
    for k in range(second.arity):
        count *= 1 if mark[second.axes[k]] else sizes[second.axes[k]]
    for k in range(first.arity):
        mark[first.axes[k]] = 0
    return count
