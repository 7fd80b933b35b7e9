"""Maximum flow in integers, by pushing and relabelling in first-in first-out order (Goldberg and Tarjan).

The source and the sink are implicit in the excess of each node. Once no excess has a path to a deficit, the minimum cuts
are the sets that hold every excess and no deficit, and that no arc with capacity leaves (Picard and Queyranne).
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.graph.max_flow import Arc, Arc_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.meter import Meter


class FlowNetwork:
    def __init__(self, n: i32, most_arcs: i64) -> None:
        self.arena, self.n, self.n_arcs = Arena(), n, 2
        self.arcs = cython.cast(Arc_p, self.arena.take((2 * most_arcs + 2) * cython.sizeof(Arc)))
        self.first, self.excess, self.label = self.arena.ints(n), self.arena.costs(n), self.arena.ints(n)
        self.current, self.queue = self.arena.ints(n), self.arena.ints(n)

    def connect(self, tail: i32, head: i32, capacity: i64, flow: i64) -> cython.void:
        """Add an arc that already carries some flow."""
        self.arcs[self.n_arcs] = Arc(capacity - flow, head, self.first[tail])
        self.arcs[self.n_arcs + 1] = Arc(flow, tail, self.first[head])
        self.first[tail], self.first[head] = self.n_arcs, self.n_arcs + 1
        self.excess[tail] -= flow
        self.excess[head] += flow
        self.n_arcs += 2

    def maximise(self, meter: Meter) -> cython.bint:
        """False if the meter ran out first. All labels are made exact whenever pushing has taken as long as that."""
        allowance: i64 = self._relabel_all()
        while self.n_queued:
            v: i32 = self.queue[self.front]
            self.front = self.front + 1 if self.front + 1 < self.n else 0
            self.n_queued -= 1
            work: i64 = self._discharge(v)
            allowance -= work
            if allowance < 0:
                allowance = self._relabel_all()
                work += allowance
            if not meter.spend(work):
                return False
        return True

    def _relabel_all(self) -> i64:
        """Search backwards from the deficits, and queue the excesses that can reach one. Returns the work."""
        count: i32 = 0
        for v in range(self.n):
            self.label[v], self.current[v] = self.n, self.first[v]
            if self.excess[v] < 0:
                self.label[v], self.queue[count] = 0, v
                count += 1
        k: i32 = 0
        while k < count:
            v = self.queue[k]
            k += 1
            a: i32 = self.first[v]
            while a:
                tail: i32 = self.arcs[a].head
                if self.arcs[a ^ 1].capacity and self.label[tail] == self.n:
                    self.label[tail], self.queue[count] = self.label[v] + 1, tail
                    count += 1
                a = self.arcs[a].next
        self.front = self.n_queued = 0
        for v in range(self.n):
            if self.excess[v] > 0 and self.label[v] < self.n:
                self._enqueue(v)
        return cython.cast(i64, self.n) + self.n_arcs

    def _enqueue(self, v: i32) -> cython.void:
        place: i32 = self.front + self.n_queued
        self.queue[place if place < self.n else place - self.n] = v
        self.n_queued += 1

    def _discharge(self, v: i32) -> i64:
        """Push the excess of v to lower labels. If some is left, raise its label and queue it. Returns the work."""
        work: i64 = 4
        a: i32 = self.current[v]
        while a:
            arc: Arc_p = self.arcs + a
            work += 2
            if arc.capacity and self.label[arc.head] < self.label[v]:
                amount: i64 = min(arc.capacity, self.excess[v])
                arc.capacity -= amount
                self.arcs[a ^ 1].capacity += amount
                self.excess[v] -= amount
                self.excess[arc.head] += amount
                if 0 < self.excess[arc.head] <= amount:
                    self._enqueue(arc.head)
                if not self.excess[v]:
                    self.current[v] = a
                    return work
            a = arc.next
        lowest: i32 = self.n - 1
        a = self.current[v] = self.first[v]
        while a:
            work += 2
            if self.arcs[a].capacity:
                lowest = min(lowest, self.label[self.arcs[a].head])
            a = self.arcs[a].next
        self.label[v] = lowest + 1
        if self.label[v] < self.n:
            self._enqueue(v)
        return work

    def sort_components(self, order: i32_p, component: i32_p) -> cython.int:
        """List the nodes by strongly connected component of the arcs with capacity (Tarjan).

        A component comes after those that it reaches, and those that an excess reaches come first. Each is named by
        the place in `order` where it ends.
        """
        path: i32_p = self.arena.ints(self.n)
        for v in range(self.n):
            self.label[v], self.current[v], component[v] = -1, self.first[v], 0
        self.n_queued = 0
        n_sorted: i32 = 0
        for turn in range(2):
            for v in range(self.n):
                if self.label[v] < 0 and (turn or self.excess[v] > 0):
                    n_sorted = self._explore(v, order, component, path, n_sorted)

    def _explore(self, root: i32, order: i32_p, component: i32_p, path: i32_p, n_sorted: i32) -> i32:
        """`queue` is the stack of the nodes without a component, and a label the lowest place in it that is reached."""
        depth: i32 = 0
        path[0] = root
        while depth >= 0:
            v: i32 = path[depth]
            if self.label[v] < 0:
                self.label[v], self.queue[self.n_queued] = self.n_queued, v
                self.n_queued += 1
            arc: Arc_p = self.arcs + self.current[v]
            if not self.current[v]:
                depth -= 1
                if self.queue[self.label[v]] == v:
                    end: i32 = n_sorted + self.n_queued - self.label[v]
                    while n_sorted < end:
                        self.n_queued -= 1
                        order[n_sorted], component[self.queue[self.n_queued]] = self.queue[self.n_queued], end
                        n_sorted += 1
            elif arc.capacity and self.label[arc.head] < 0:
                depth += 1
                path[depth] = arc.head
            else:
                if arc.capacity and not component[arc.head]:
                    self.label[v] = min(self.label[v], self.label[arc.head])
                self.current[v] = arc.next
        return n_sorted
