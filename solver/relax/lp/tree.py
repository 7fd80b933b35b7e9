"""The open nodes of a branch and cut, and their ancestors."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import FAR, appended, ints, push
from cython.cimports.berge.solver.relax.lp.tree import Node, node_at
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset


class Tree:
    if TYPE_CHECKING:
        heap: Any
        nodes: Any
        stack: Any
        unused: Any

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.nodes.items)
        free(self.unused.items)
        free(self.heap.items)
        free(self.stack.items)

    def add(self, parent: i32) -> i32:
        """An open node on the stack, with its parent's bound; the root if the parent is -1."""
        if not self.unused.count:
            push(cython.address(self.unused), self.nodes.count)
            appended(cython.address(self.nodes), cython.sizeof(Node))
        self.unused.count -= 1
        number: i32 = ints(cython.address(self.unused))[self.unused.count]
        node = node_at(self, number)
        memset(node, 0, cython.sizeof(Node))
        node.parent, node.holds, node.bound = parent, 1, -FAR
        if parent >= 0:
            node_at(self, parent).holds += 1
            node.depth, node.bound = node_at(self, parent).depth + 1, node_at(self, parent).bound
        push(cython.address(self.stack), number)
        return number

    def release(self, number: i32) -> cython.int:
        while number >= 0:
            node = node_at(self, number)
            node.holds -= 1
            if node.holds:
                break
            push(cython.address(self.unused), number)
            number = node.parent
        return 0

    def _precedes(self, one: i32, other: i32) -> cython.bint:
        a, b = node_at(self, one), node_at(self, other)
        return a.bound < b.bound or (a.bound == b.bound and a.estimate < b.estimate)

    def take_latest(self) -> i32:
        self.stack.count -= 1
        return ints(cython.address(self.stack))[self.stack.count]

    def take_best(self) -> i32:
        """Of all open nodes; -1 if there is none. It ends the plunge."""
        while self.stack.count:
            number, place = self.take_latest(), self.heap.count
            push(cython.address(self.heap), number)
            heap = ints(cython.address(self.heap))
            while place and self._precedes(number, heap[(place - 1) >> 1]):
                heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
            heap[place] = number
        if not self.heap.count:
            return -1
        self.heap.count -= 1
        heap, place = ints(cython.address(self.heap)), 0
        best, last = heap[0], heap[self.heap.count]
        while 2 * place + 1 < self.heap.count:
            child: i32 = 2 * place + 1
            child += child + 1 < self.heap.count and self._precedes(heap[child + 1], heap[child])
            if not self._precedes(heap[child], last):
                break
            heap[place], place = heap[child], child
        heap[place] = last
        return best

    def least_bound(self) -> i64:
        """Bounds only rise along the stack."""
        least: i64 = node_at(self, ints(cython.address(self.heap))[0]).bound if self.heap.count else FAR
        return min(least, node_at(self, ints(cython.address(self.stack))[0]).bound) if self.stack.count else least
