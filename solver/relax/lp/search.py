"""Branch and bound on the relaxation: best-first, with plunges that keep the simplex near its last basis."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import FAR, ints, push
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.branching import Branch, Brancher
from cython.cimports.berge.solver.relax.lp.relaxation import INTERRUPTED, OPEN, PRUNED, Relaxation
from cython.cimports.berge.solver.relax.lp.tree import Node, Tree, node_at
from cython.cimports.libc.stdlib import free

from berge.solver import tuning

PLUNGE_LEAVES = cython.declare(i32, tuning.PLUNGE_LEAVES)
PLUNGE_GAP = cython.declare(f64, tuning.PLUNGE_GAP)
STRONG_WORK = cython.declare(i64, tuning.STRONG_WORK)
STRONG_SHARE = cython.declare(f64, tuning.STRONG_SHARE)


class Search:
    if TYPE_CHECKING:
        path: Any
        wanted: Any
        leaves: int
        nodes: int
        plunge_leaves: int
        tree_work: int

    def __init__(self, relaxation: Relaxation, memory_limit: int) -> None:
        self.relaxation, self.brancher, self.tree = relaxation, Brancher(relaxation), Tree()
        self.most_nodes = min(memory_limit // (3 * cython.sizeof(Node)), 1 << 29)
        root = self.tree.add(-1)
        node_at(self.tree, root).holds += 1
        push(cython.address(self.path), root)
        self.node = -1

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        free(self.path.items)
        free(self.wanted.items)

    def run(self, nodes: i64) -> bool:
        """Until the relaxation's deadline, a solution, or so many more nodes. True once no node is left."""
        relaxation = self.relaxation
        start: i64 = relaxation.spent()
        nodes += self.nodes
        outcome: cython.int = OPEN
        with cython.nogil:
            while self.nodes < nodes and outcome != INTERRUPTED and not relaxation.has_news:
                if self.node < 0:
                    self.node = self._select()
                if self.node < 0:
                    break
                outcome = self._advance()
                self.tree_work += relaxation.spent() - start
                start = relaxation.spent()
                if start >= relaxation.deadline:
                    break
        return self.bound > relaxation.cutoff or self.bound == FAR

    @property
    def bound(self) -> int:
        """On the solutions within the cutoff."""
        least: i64 = FAR if self.relaxation.s.refuted else self.tree.least_bound()
        return least if self.node < 0 or self.relaxation.s.refuted else min(least, node_at(self.tree, self.node).bound)

    def leave(self) -> None:
        """Take the engine back to the root, for others to use."""
        self._leave_levels(0)

    def _advance(self) -> cython.int:
        node = node_at(self.tree, self.node)
        outcome: cython.int = PRUNED if node.bound > self.relaxation.cutoff else self._reach()
        if outcome == OPEN:
            outcome = self.relaxation.evaluate()
            if outcome != INTERRUPTED and node.distance > 1e-3 and (outcome == OPEN or self.relaxation.cutoff < FAR):
                reached: f64 = self.relaxation.value if outcome == OPEN else self.relaxation.cutoff + 1
                self.brancher.observe((node.view >> 1) - 1, ~node.view & 1, (reached - node.value) / node.distance)
            if outcome == PRUNED and self.relaxation.s.level:
                self._leave_levels(self.relaxation.s.level - 1)
        if outcome == INTERRUPTED:
            return outcome
        self.nodes += node.depth > 0
        if outcome == OPEN:
            self._branch()
        else:
            self.leaves += 1
            self.plunge_leaves += 1
        self.tree.release(self.node)
        self.node = -1
        self.relaxation.simplex.work += 100
        return outcome

    def _select(self) -> i32:
        """The latest node, while it is not much worse than the best one."""
        cutoff = self.relaxation.cutoff
        if self.tree.stack.count:
            latest = node_at(self.tree, ints(cython.address(self.tree.stack))[self.tree.stack.count - 1])
            least: f64 = self.tree.least_bound()
            near: cython.bint = latest.bound - least <= PLUNGE_GAP * (cutoff + 1 - least)
            is_full: cython.bint = self.tree.nodes.count - self.tree.unused.count > self.most_nodes
            if is_full or not self.plunge_leaves or (near and (cutoff < FAR or self.plunge_leaves < PLUNGE_LEAVES)):
                return self.tree.take_latest()
        self.plunge_leaves = 0
        return self.tree.take_best()

    def _leave_levels(self, level: i32) -> cython.int:
        while self.path.count > level + 1:
            self.path.count -= 1
            self.tree.release(ints(cython.address(self.path))[self.path.count])
        return self.relaxation.undo_to(level) if level < self.relaxation.s.level else 0

    def _reach(self) -> cython.int:
        """Give the engine the bounds of the node in hand. It keeps the levels of the ancestors that it has."""
        number = self.node
        self.wanted.count = 0
        while True:
            depth: i32 = node_at(self.tree, number).depth
            if depth < self.path.count and ints(cython.address(self.path))[depth] == number:
                break
            push(cython.address(self.wanted), number)
            number = node_at(self.tree, number).parent
        self._leave_levels(depth)
        for k in range(self.wanted.count - 1, -1, -1):
            outcome: cython.int = self.relaxation.settle()
            if outcome == INTERRUPTED:
                return outcome
            node = node_at(self.tree, ints(cython.address(self.wanted))[k])
            if outcome == PRUNED or not self.relaxation.decide(node.view, node.low):
                self._leave_levels(max(0, self.path.count - 1 - (outcome == PRUNED)))
                return PRUNED
            node.holds += 1
            push(cython.address(self.path), ints(cython.address(self.wanted))[k])
        return OPEN

    def _branch(self) -> cython.int:
        """The side that the point is nearer to, or else the upper one, is taken first."""
        branch = cython.declare(Branch)
        parent = node_at(self.tree, self.node)
        parent.bound = max(parent.bound, self.relaxation.bound)
        allowance: i64 = STRONG_WORK + cython.cast(i64, STRONG_SHARE * self.tree_work)
        self.brancher.choose(cython.address(branch), allowance)
        first: i32 = branch.distance[0] > 0.3
        for turn in range(2):
            side: i32 = first if turn else 1 - first
            if side != branch.refuted:
                number = self.tree.add(self.node)
                child = node_at(self.tree, number)
                child.view, child.low = 2 * branch.column + 3 - side, branch.split + 1 if side else -branch.split
                child.value, child.distance = self.relaxation.value, branch.distance[side]
                child.estimate = self.relaxation.value + branch.gain[side]
        return 0
