"""The methods that search a network of tables and globals under a soft consistency, and their heuristics."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from berge.imports import importing
from berge.solver import tuning
from berge.solver.heuristics.subsolvers import AnnealingSubsolver, LNSSubsolver
from berge.solver.parallel.threads import ThreadWorkers
from berge.solver.parallel.workers import Workers
from berge.solver.portfolio.problem import Problem
from berge.solver.run.scheduler import Scheduler
from berge.solver.run.shares import Account
from berge.solver.run.subsolver import Method, Structure, Subsolver
from berge.solver.search.branch_and_bound import BranchAndBound

if TYPE_CHECKING:
    from berge.solver.parallel.checkpoint import Checkpointer


def _delayed(method: Method, work: float) -> Method:
    return method._replace(setup=lambda: work + method.setup())


class SoftMethods:
    def __init__(self, problem: Problem, scheduler: Scheduler, checkpointer: "Checkpointer | None") -> None:
        self.problem, self.scheduler, self.checkpointer = problem, scheduler, checkpointer
        self.shared, self.options = problem.shared, problem.options
        self.searches: dict[str, BranchAndBound] = {}  # the first to start under each consistency
        self._clique_members = 0
        self._n_complete = 0

    def methods(self) -> Iterator[Method]:
        """The methods for what presolve has left join the others, or go ahead of them."""
        options = self.options
        automatic = options.search == options.consistency == options.globals == "auto"
        special, head_start = Structure.joined(self._structures() if automatic else [])
        if not head_start:
            return chain(self._consistency_methods(), special)
        return chain(special, (_delayed(method, head_start) for method in self._consistency_methods()))

    def _structures(self) -> list[Structure]:
        """The semidefinite search already has the whole network, so it gets this one only if that is much smaller."""
        prepared, sizes = self.problem.prepared, self.problem.compiled.sizes
        if len(sizes) < min(tuning.FEWEST_FOR_CYCLES, tuning.FEWEST_QUADRATIC_BITS):
            return []
        with importing():
            from berge.solver.portfolio.cycle_methods import CycleMethods
            from berge.solver.portfolio.quadratic_methods import QuadraticMethods, looks_quadratic
        structures = [CycleMethods(prepared, sizes, self.options, self.scheduler).structure()]
        if len(sizes) <= tuning.MUCH_SMALLER * len(self.shared.model.variables) and looks_quadratic(prepared.model):
            structures.append(QuadraticMethods(prepared.model, self.options, prepared).structure())
        return structures

    def _consistency_methods(self) -> Iterator[Method]:
        """The cheapest nodes first. A method starts once the leader has done about as much work as its set-up."""
        problem, options, stop = self.problem, self.options, self.shared.should_stop
        compiled, consistencies = problem.compiled, self._consistencies()
        annealing = partial(AnnealingSubsolver, compiled, problem.prepared, options.seed, stop)
        start = 0 if compiled.places > tuning.MANY_PLACES else compiled.loading_work + tuning.ANNEALING_START
        yield Method(annealing, setup=lambda: start, complete=False)
        only_trees = options.search == "tree" and problem.allows_tree
        self._n_complete = len(consistencies) + 2 * problem.allows_tree
        yield Method(partial(self._search, consistencies[0], only_trees))
        for name in consistencies[1 : 2 if only_trees else None]:
            search = partial(self._search, name, only_trees)
            yield Method(search, partial(self._count_cliques, name), partial(self._setup, name))
        if options.search == "auto" and problem.allows_tree:
            yield from self._tree_methods(consistencies)
        yield Method(partial(LNSSubsolver, self.leading_search, stop), setup=self._lns_setup, complete=False)

    def _tree_methods(self, consistencies: list[str]) -> Iterator[Method]:
        """Where small separators split the network well, the first starts early and keeps a share."""
        first = consistencies[0]
        search, early = partial(self._search, first, True), partial(self._tree_setup, first, tuning.SECOND_METHOD)
        yield Method(search, lambda: self._splits_well, early, least_share=tuning.SECOND_SHARE)
        yield Method(search, lambda: not self._splits_well and self._tree_is_low(), partial(self._tree_setup, first))
        for name in consistencies[1:2]:
            yield Method(partial(self._search, name, True), self._tree_is_low, partial(self._tree_setup, name))

    def _consistencies(self) -> list[str]:
        """The cheapest first, unless a checkpoint names another."""
        compiled = self.problem.compiled
        if self.options.consistency != "auto":
            return [self.options.consistency]
        if compiled.top <= 1:  # with hard functions alone there is no cost to gather or split
            return ["fdgac"]
        # An existential support costs a pass over each filter of the variable, which seldom pays on wide ones.
        names = ["fdgac", "dual", "edgac"] if compiled.mostly_globals else ["edgac", "dual"]
        return sorted(names, key=lambda name: self.checkpointer is None or name != self.checkpointer.saved.consistency)

    def _search(self, consistency: str, on_tree: bool) -> Subsolver:
        problem, stop = self.problem, self.shared.should_stop
        compiled = problem.for_dual if consistency == "dual" else problem.compiled
        options = replace(self.options, memory_limit=self.options.memory_limit // self._n_complete)
        tree = problem.tree if on_tree else None
        search = BranchAndBound(compiled, consistency, problem.prepared, options, stop, tree)
        self.searches.setdefault(consistency, search)
        if on_tree:
            return search
        if self.checkpointer is not None:
            self.checkpointer.reopen(search)
        return ThreadWorkers(search, lambda: self.scheduler.n_threads, stop)

    def leader(self) -> Account | None:
        """The branch and bound that proved the optimum, or else has the greatest share."""
        started = [a for a in self.scheduler.accounts if a.rises and isinstance(a.subsolver, Workers | BranchAndBound)]
        return max(started, key=lambda account: (account is self.scheduler.leader, account.share), default=None)

    def leading_search(self) -> BranchAndBound:
        leader: Any = self.leader()
        return leader.subsolver.first if isinstance(leader.subsolver, Workers) else leader.subsolver

    def _tree_is_low(self) -> bool:
        return self.problem.tree.height <= tuning.TREE_HEIGHT * len(self.problem.compiled.sizes)

    @cached_property
    def _splits_well(self) -> bool:
        largest = self.problem.tree.largest_part(tuning.SMALL_SEPARATOR)
        return largest <= tuning.SMALL_PART * len(self.problem.compiled.sizes) and self._tree_is_low()

    def _count_cliques(self, consistency: str) -> bool:
        """Every consistency applies, but the root of dual ascent grows with the cliques that the tables imply."""
        if consistency == "dual":
            self._clique_members = sum(len(clique.scope) for clique in self.problem.cliques)
        return True

    def _setup(self, consistency: str) -> float:
        first = next(iter(self.searches.values()), None)
        if first is None or first.root_work is None:
            return math.inf
        if consistency != "dual":
            return tuning.THIRD_METHOD + tuning.ROOTS * first.root_work
        work = tuning.ROOTS * first.root_work + tuning.PAIR_WORK * first.pair_entries
        return max(tuning.SECOND_METHOD, work, tuning.CLIQUE_WORK * self._clique_members)

    def _tree_setup(self, consistency: str, least: int | None = None) -> float:
        plain = self.searches.get(consistency)
        if plain is None or plain.root_work is None:
            return math.inf
        least = least or (tuning.DUAL_TREE_START if consistency == "dual" else tuning.TREE_START)
        return least + tuning.TREE_ROOTS * (plain.root_work + plain.compiled.loading_work)

    def _lns_setup(self) -> float:
        if self.shared.best is None or self.leader() is None:
            return math.inf
        return tuning.LNS_START + tuning.ROOTS * (self.leading_search().root_work or 0)
