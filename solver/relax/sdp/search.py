"""Branch and bound: the least bound first, and depth-first among equal ones. A branch merges two spins."""

import heapq
import itertools
import threading
from collections.abc import Generator
from typing import Literal, NamedTuple

import numpy as np

from berge.model.tables import Int32s
from berge.solver import tuning
from berge.solver.pairwise.quadratic import Quadratic
from berge.solver.relax.sdp.relaxation import WarmStart
from berge.solver.relax.sdp.spins import Spins, compacted, composed, spins_of
from berge.solver.relax.sdp.visit import Record, Visit
from berge.solver.run.subsolver import Incumbent, Progress


class Node(NamedTuple):
    bound: int
    number: int  # negative, so that the newest comes first
    names: Int32s  # of the whole problem's spins, in the parent
    branch: Int32s  # of the parent's spins, in this node
    start: WarmStart  # the parent's


class _Task:
    """A node that has left the queue. It is with one thread, or paused."""

    def __init__(self, search: "SemidefiniteSearch", node: Node) -> None:
        self.node, self.reported = node, 0
        self.visit: Visit | None = None
        self.steps = search.explore(self)

    def advance(self, cutoff: int) -> list[Node] | None:
        """One piece of work. After the last, the node's children."""
        if self.bound >= cutoff:
            return []
        try:
            return next(self.steps)
        except StopIteration as end:
            return end.value

    @property
    def bound(self) -> int:
        return self.node.bound if self.visit is None else self.visit.bound

    @property
    def work(self) -> int:
        return 0 if self.visit is None else self.visit.work


class SemidefiniteSearch:
    def __init__(self, quadratic: Quadratic, seed: int, memory_limit: int, patience: float | None = None) -> None:
        self.quadratic, self.seed, self.memory_limit = quadratic, seed, memory_limit
        self.whole, self.record = spins_of(quadratic), Record(quadratic)
        self._open = [Node(quadratic.floor, 0, self.whole.names, self.whole.names, WarmStart.cold(self.whole))]
        self._root_patience = patience or tuning.SDP_ROOT_PATIENCE
        self._tasks: list[_Task] = []
        self._paused: list[_Task] = []
        self._numbers, self._lock = itertools.count(-1, -1), threading.Lock()

    def __str__(self) -> str:
        return "semidefinite branch and bound"

    @property
    def width(self) -> int:
        return max(1, len(self._open) + len(self._tasks))

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        record = self.record
        record.update(best)
        known, spent, n_nodes = record.best, 0, 0
        while spent < work and n_nodes < nodes and record.best is known and (task := self._take()) is not None:
            children = task.advance(record.cutoff)
            spent, task.reported = spent + task.work - task.reported, task.work
            n_nodes += children is not None
            self._give_back(task, children)
        with self._lock:
            bounds = [node.bound for node in self._open[:1]] + [task.bound for task in self._tasks]
        cutoff = record.cutoff  # read before the solution, which another thread may improve
        latest, bound = record.best, min([*bounds, cutoff])
        found = None if latest is best else latest
        if bound >= self.quadratic.cutoff(latest):
            return Progress(spent, n_nodes, 0, found, state="proved")
        # A relaxed network can be solved without a solution of the network itself.
        state: Literal["running", "gave_up"] = "running" if bound < cutoff else "gave_up"
        return Progress(spent, n_nodes, 0, found, self.quadratic.cost(bound), state)

    def _take(self) -> _Task | None:
        with self._lock:
            if not self._paused and self._open and self._open[0].bound < self.record.cutoff:
                self._tasks.append(_Task(self, heapq.heappop(self._open)))
                return self._tasks[-1]
            return self._paused.pop() if self._paused else None

    def _give_back(self, task: _Task, children: list[Node] | None) -> None:
        with self._lock:
            if children is None:
                self._paused.append(task)
                return
            self._tasks.remove(task)
            task.steps.close()
            for child in children:
                heapq.heappush(self._open, child)

    def explore(self, task: _Task) -> Generator[None, None, list[Node]]:
        """Returns the node's children."""
        node = task.node
        spins = self.whole.merged(composed(node.names, node.branch))
        merges = spins.dominance()
        spins, start = spins.merged(merges), node.start.merged(composed(node.branch, merges))
        task.visit = visit = Visit(spins, start, node.bound, self.record, self.seed + node.number)
        is_root = node.number == 0
        yield from visit.run(is_root, self._root_patience if is_root else tuning.SDP_NODE_PATIENCE)
        if visit.is_pruned:
            return []
        start, (one, other) = visit.relaxation.warm_start(), visit.relaxation.branching_pair()
        # A small subtree is not worth a bound of its own. Without one it is searched depth-first, in little memory.
        has_room = len(self._open) * start.n_bytes < self.memory_limit
        if is_root or (has_room and visit.gap > tuning.CERTIFIED_GAP * visit.relaxation.scale):
            yield from visit.certify()
        branches = (_merging(spins, other, 2 * one + opposed) for opposed in range(2))
        return [Node(visit.bound, next(self._numbers), spins.names, branch, start) for branch in branches]


def _merging(spins: Spins, spin: int, literal: int) -> Int32s:
    names = 2 * np.arange(spins.n, dtype=np.int32)
    names[spin] = literal
    return compacted(names)
