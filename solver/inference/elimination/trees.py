"""Contraction trees: the one of an elimination order, and its improvement by simulated annealing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64
from cython.cimports.berge.solver.inference.elimination.loops import MAX_AXES, f64_p, product_work
from cython.cimports.berge.solver.inference.elimination.trees import Node, Node_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import IntList, data, f64, filled, push, scrambled
from cython.cimports.libc.math import pow as power
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy

from berge.polling import poll
from berge.solver.inference.elimination.leaves import Tree


@cython.final
@cython.cclass
class _Buckets:
    arena: Arena
    n: i64
    n_nodes: i32
    sizes: i32_p
    position: i32_p  # of each variable in the order
    uses: i32_p  # tables on each variable that are not yet joined
    mark: i32_p
    children: i32_p
    start: i64_p
    scopes: IntList
    entries: f64_p
    head: i32_p  # 1 + the first table of each bucket; the last bucket has the constants
    link: i32_p  # 1 + the next table of the same bucket
    heap: i32_p  # the tables of the current bucket, the smallest on top
    n_heap: i64
    work: f64

    def __init__(self, leaves: Any, order: Any) -> None:
        n_leaves: i64 = len(leaves.start) - 1
        arena: Arena = Arena()
        self.arena, self.n, self.sizes = arena, len(order), arena.copy_ints(leaves.sizes)
        self.position, self.uses, self.mark = arena.ints(self.n), arena.ints(self.n), arena.ints(self.n)
        self.children, self.start = arena.ints(4 * n_leaves), arena.costs(2 * n_leaves)
        self.entries = cython.cast(f64_p, arena.costs(2 * n_leaves))
        self.head, self.link, self.heap = arena.ints(self.n + 1), arena.ints(2 * n_leaves), arena.ints(n_leaves)
        variables, scopes = arena.copy_ints(order), cython.cast(i32_p, data(leaves.scopes))
        start = cython.cast(i64_p, data(leaves.start))
        for k in range(self.n):
            self.position[variables[k]] = k
        for leaf in range(n_leaves):
            for k in range(start[leaf], start[leaf + 1]):
                push(cython.address(self.scopes), scopes[k])
                self.uses[scopes[k]] += 1
            self.place(self.new_node(-1, -1))

    def __dealloc__(self) -> None:
        free(self.scopes.items)

    @cython.cfunc
    @cython.exceptval(check=False)
    def new_node(self, first: i32, second: i32) -> i32:
        """Its scope has just been pushed."""
        node: i32 = self.n_nodes
        self.n_nodes += 1
        self.children[2 * node], self.children[2 * node + 1] = first, second
        self.start[node + 1], self.entries[node] = self.scopes.count, 1
        for k in range(self.start[node], self.scopes.count):
            self.entries[node] *= self.sizes[self.scopes.items[k]]
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def place(self, node: i32) -> cython.void:
        bucket: i64 = self.n
        for k in range(self.start[node], self.start[node + 1]):
            bucket = min(bucket, self.position[self.scopes.items[k]])
        self.link[node], self.head[bucket] = self.head[bucket], node + 1

    @cython.cfunc
    def join(self, first: i32, second: i32) -> i32:
        tuples: f64 = self.entries[second]
        for k in range(self.start[second], self.start[second + 1]):
            self.mark[self.scopes.items[k]] = self.n_nodes
        for k in range(self.start[first], self.start[first + 1]):
            x: i32 = self.scopes.items[k]
            if self.mark[x] == self.n_nodes:
                self.uses[x] -= 1
            else:
                tuples *= self.sizes[x]
                push(cython.address(self.scopes), x)
        for k in range(self.start[second], self.start[second + 1]):
            if self.uses[self.scopes.items[k]] > 1:
                push(cython.address(self.scopes), self.scopes.items[k])
        node: i32 = self.new_node(first, second)
        self.work += product_work(tuples, self.entries[node])
        if node % 65536 == 0:
            poll()
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def insert(self, node: i32) -> cython.void:
        at: i64 = self.n_heap
        self.n_heap += 1
        while at and self.entries[node] < self.entries[self.heap[(at - 1) // 2]]:
            self.heap[at] = self.heap[(at - 1) // 2]
            at = (at - 1) // 2
        self.heap[at] = node

    @cython.cfunc
    @cython.exceptval(check=False)
    def smallest(self) -> i32:
        """Take it from the heap."""
        self.n_heap -= 1
        top, last = self.heap[0], self.heap[self.n_heap]
        at: i64 = 0
        while 2 * at + 1 < self.n_heap:
            below: i64 = 2 * at + 1
            below += below + 1 < self.n_heap and self.entries[self.heap[below + 1]] < self.entries[self.heap[below]]
            if self.entries[last] <= self.entries[self.heap[below]]:
                break
            self.heap[at] = self.heap[below]
            at = below
        self.heap[at] = last
        return top

    @cython.cfunc
    def eliminate(self, work_limit: f64) -> cython.bint:
        """In each bucket, join the two smallest tables until one is left."""
        for bucket in range(self.n + 1):
            member: i32 = self.head[bucket]
            while member:
                self.insert(member - 1)
                member = self.link[member - 1]
            while self.n_heap > 1:
                first: i32 = self.smallest()
                self.insert(self.join(first, self.smallest()))
                if self.work >= work_limit:
                    return False
            if self.n_heap:
                self.place(self.smallest())
        return True


def bucket_tree(leaves: Any, order: Any, work_limit: f64) -> Any:
    """The `Tree` that eliminates all variables in this order, or None if its work would reach the limit."""
    buckets: _Buckets = _Buckets(leaves, order)
    if not buckets.eliminate(work_limit):
        return None
    children = filled(np.empty(2 * buckets.n_nodes, np.int32), buckets.children)
    start = filled(np.empty(buckets.n_nodes + 1, np.int64), buckets.start)
    return Tree(children, start, filled(np.empty(buckets.scopes.count, np.int32), buckets.scopes.items), buckets.work)


@cython.final
@cython.cclass
class Annealer:
    """A move turns (A B) C into (A C) B, which changes one scope and the work of two products.

    It is judged by the ratio of their work after and before.
    `sizes` may give 1 for a variable that is conditioned on.
    """

    arena: Arena
    nodes: Node_p
    n_nodes: i64
    room: i64  # for the scope of an inner node
    sizes: f64_p
    mark: i64_p
    new_scope: i32_p
    moves: i64
    sweeps: i64
    random: u64

    def __init__(self, tree: Any, sizes: Any, seed: u64) -> None:
        arena: Arena = Arena()
        self.arena, self.n_nodes, self.random = arena, len(tree.start) - 1, seed
        self.nodes = cython.cast(Node_p, arena.take(self.n_nodes * cython.sizeof(Node)))
        self.sizes = cython.cast(f64_p, arena.copy_costs(sizes.astype(np.float64).view(np.int64)))
        self.mark, self.room = arena.costs(len(sizes)), min(np.diff(tree.start).max() + 6, MAX_AXES)
        self.new_scope = arena.ints(2 * MAX_AXES)
        start, scopes = cython.cast(i64_p, data(tree.start)), arena.copy_ints(tree.scopes)
        children = cython.cast(i32_p, data(tree.children))
        for index in range(self.n_nodes):
            node: Node_p = self.nodes + index
            node.children[0], node.children[1] = children[2 * index], children[2 * index + 1]
            node.arity, node.entries = start[index + 1] - start[index], 1
            node.scope = arena.ints(self.room) if node.children[0] >= 0 else scopes + start[index]
            for k in range(node.arity):
                node.scope[k] = scopes[start[index] + k]
                node.entries *= self.sizes[node.scope[k]]
        for index in range(self.n_nodes // 2 + 1, self.n_nodes):
            node = self.nodes + index
            node.tuples = self.tuples(node, self.nodes + node.children[0])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def tuples(self, parent: Node_p, child: Node_p) -> f64:
        """Of the two scopes together, which are left marked. A variable that is summed over is in both children."""
        k: i32
        self.moves += 2
        for k in range(parent.arity):
            self.mark[parent.scope[k]] = self.moves
        count: f64 = parent.entries
        for k in range(child.arity):
            count *= 1.0 if self.mark[child.scope[k]] == self.moves else self.sizes[child.scope[k]]
            self.mark[child.scope[k]] = self.moves
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def rotate(self, parent: Node_p, side: i32, inner_side: i32, tolerance: f64) -> cython.void:
        """Exchange a grandchild with its parent's sibling, unless that raises their work by more than this factor."""
        inner: Node_p = self.nodes + parent.children[side]
        stays, enters = self.nodes + inner.children[1 - inner_side], self.nodes + parent.children[1 - side]
        outer_tuples: f64 = self.tuples(parent, self.nodes + inner.children[inner_side])
        scope: i32_p = self.new_scope
        arity: i32 = 0
        k: i32
        entries: f64 = 1
        for k in range(stays.arity):
            x: i32 = stays.scope[k]
            kept: cython.bint = self.mark[x] == self.moves
            scope[arity], self.mark[x] = x, self.moves + 1
            arity += kept
            entries *= self.sizes[x] if kept else 1.0
        added: f64 = 1
        for k in range(enters.arity):
            x = enters.scope[k]
            kept = self.mark[x] == self.moves
            scope[arity] = x
            arity += kept
            added *= self.sizes[x] if kept else 1.0
        before: f64 = product_work(inner.tuples + parent.tuples, inner.entries)
        if (
            arity > self.room
            or product_work(stays.entries * added + outer_tuples, entries * added) > before * tolerance
        ):
            return
        memcpy(inner.scope, scope, 4 * arity)
        inner.arity, inner.entries = arity, entries * added
        inner.tuples, parent.tuples = stays.entries * added, outer_tuples
        inner.children[inner_side], parent.children[1 - side] = parent.children[1 - side], inner.children[inner_side]

    def sweep(self, temperature: f64, count: i64, small: f64) -> int:
        """Try a move at each inner node, so many times, but seldom at a product of under `small` tuples.

        Return the work.
        """
        tolerances = cython.declare(f64[64])
        first_inner: i64 = self.n_nodes // 2 + 1
        before: i64 = self.moves
        k: i64
        with cython.nogil:
            for k in range(64):
                tolerances[k] = power((k + 0.5) / 64, -temperature)
            for _ in range(count):
                self.sweeps += 1
                for k in range(first_inner, self.n_nodes):
                    parent: Node_p = self.nodes + k
                    if parent.tuples < small and self.sweeps % 8:
                        continue
                    self.random = scrambled(self.random)
                    side: i32 = self.random & 1
                    side ^= parent.children[side] < first_inner
                    if parent.children[side] >= first_inner:
                        self.rotate(parent, side, (self.random >> 1) & 1, tolerances[(self.random >> 2) & 63])
        return 24 * (self.moves - before) + count * first_inner

    def tree(self) -> Any:
        children, start = np.empty(2 * self.n_nodes, np.int32), np.zeros(self.n_nodes + 1, np.int64)
        pairs, ends = cython.cast(i32_p, data(children)), cython.cast(i64_p, data(start))
        work: f64 = 0
        for index in range(self.n_nodes):
            node: Node_p = self.nodes + index
            pairs[2 * index], pairs[2 * index + 1] = node.children[0], node.children[1]
            ends[index + 1] = ends[index] + node.arity
            work += product_work(node.tuples, node.entries) if node.children[0] >= 0 else 0
        scopes = np.empty(ends[self.n_nodes], np.int32)
        members = cython.cast(i32_p, data(scopes))
        for index in range(self.n_nodes):
            memcpy(members + ends[index], self.nodes[index].scope, 4 * self.nodes[index].arity)
        return Tree(children, start, scopes, work)
