"""One way to search a network, as it runs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from berge.solver.consistency.dual import Dual
from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.monitor import Monitor
from berge.solver.search.branching import Brancher
from berge.solver.search.clusters import tree_order
from berge.solver.search.hybrid import Search
from berge.solver.search.tree import TreeSearch
from berge.solver.structure import TreeDecomposition

SLICE = 2_000_000  # work between two looks at the monitor
FIRST_ANNEALING, LAST_ANNEALING = 12, 1000  # rounds


class Contender:
    def __init__(
        self,
        blueprint: Blueprint,
        method: Method,
        monitor: Monitor,
        hint: Mapping[int, int],
        tree: TreeDecomposition | None = None,
    ) -> None:
        options = monitor.options
        order = method.order if tree is None else tree_order(tree, method.order)
        self.blueprint, self.monitor, self.tree = blueprint, monitor, tree
        # Elimination would upset the accounts of a tree's subproblems, and VAC's own list of the tables.
        eliminating = method.dominance and tree is None and method.consistency != "vac"
        self.method = replace(method, order=order, annealing=FIRST_ANNEALING, elimination=eliminating)
        self.propagator = self.method.propagator(blueprint, monitor.should_stop)
        self.engine = self.propagator.engine
        brancher = Brancher(self.engine, options.seed, by_gains=True)
        brancher.prefer(hint)
        brancher.insistent = bool(hint)
        self.search: Any
        if tree is None:
            self.search = Search(self.propagator, brancher, options.search != "dfs")
        else:
            self.search = TreeSearch(self.propagator, brancher, tree)
        self.search.memory_limit = min(int(options.memory_limit), 1 << 60)
        self._tighten()
        if self.propagator.establish():
            self.search.add([(self.engine.bound, [])])
        self.root_work = self._annealing_work = self.engine.work
        self.cooling = isinstance(self.propagator, Dual) and tree is None  # a slower annealing may still pay
        self._progress: list[tuple[int, int]] = []  # (work, bound) at each rise
        self._report()

    def describe(self) -> str:
        if self.tree is None:
            return f"{self.method.consistency}, {'dfs' if self.monitor.options.search == 'dfs' else 'hbfs'}"
        return f"{self.method.consistency}, tree of {len(self.tree)} clusters and width {self.tree.width}"

    def advance(self, until: int) -> None:
        """Search until the engine has done so much work in all."""
        search, monitor = self.search, self.monitor
        while self.engine.work < until and not monitor.done():
            self._tighten()
            # The next annealing is three times as long, and waits until search has cost about as much.
            if self.cooling and self.engine.work >= 3 * self._annealing_work and not search.finished:
                self._anneal_again()
            nodes, backtracks = search.nodes, search.backtracks
            search.node_limit = nodes + monitor.nodes_left()
            try:
                found = search.run(min(SLICE, until - self.engine.work))
            finally:
                monitor.nodes += search.nodes - nodes
                monitor.backtracks += search.backtracks - backtracks
            if found:
                monitor.offer(*found)
            self._report()

    def _tighten(self) -> None:
        if self.monitor.cost is not None:
            self.search.improve(self.monitor.cost)
            if self.tree is not None and not self.search.nodes:
                self.engine.improve(self.monitor.cost)

    def _report(self) -> None:
        if self.search.finished:
            self.monitor.proved = True
        else:
            bound = self.search.bound
            self.monitor.raise_bound(bound)
            if not self._progress or bound > self.bound:
                self._progress.append((self.engine.work, bound))

    @property
    def bound(self) -> int:
        return self._progress[-1][1]

    def bound_after(self, work: int) -> int:
        """Its bound after so much work, or else at the root."""
        return max((bound for spent, bound in self._progress if spent <= work), default=self._progress[0][1])

    def anneal_fully(self) -> None:
        while self.cooling and not self.search.finished and not self.monitor.done():
            self._anneal_again()

    def _anneal_again(self) -> None:
        """Open nodes stay as they are: they are replayed from the better root."""
        assert isinstance(self.propagator, Dual)
        self.search.suspend()
        self.method = replace(self.method, annealing=3 * self.method.annealing)
        work, gap = self.engine.work, self.propagator.gap
        if not self.propagator.anneal(self.method.annealing):
            self.search.abandon()
        self._annealing_work = self.engine.work - work
        self.cooling = self.propagator.gap < 0.97 * gap and 3 * self.method.annealing <= LAST_ANNEALING
