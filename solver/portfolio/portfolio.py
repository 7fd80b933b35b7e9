"""Which families of methods a solve has, and its run: with checkpoints, and on a cluster.

A structure that is recognised in the costs gives its own methods a head start. After that, or without one, tables and
globals start under soft consistency, and whole constraints under learning. The other family joins once the first has
done enough work to pay for its set-up. Naming a search or a consistency picks one.
"""

import os
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Any

from berge.errors import BergeError
from berge.imports import importing
from berge.lowering import is_whole
from berge.model import Model
from berge.solver import tuning
from berge.solver.portfolio.learning_methods import LearningMethods
from berge.solver.portfolio.problem import Problem
from berge.solver.portfolio.soft_methods import SoftMethods
from berge.solver.portfolio.tables import DeferredLowering, Lowered, prepare_tables, resume_tables
from berge.solver.presolve.preparation import restricted
from berge.solver.run.scheduler import Scheduler
from berge.solver.run.shared_state import SharedState
from berge.solver.run.shares import Account
from berge.solver.run.subsolver import Method, Structure

if TYPE_CHECKING:
    from berge.solver.parallel.checkpoint import Checkpointer


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def recognise(model: Model, shared: SharedState) -> Structure:
    """A tiny network is looked into only if its solve lasts."""

    def structure() -> Structure:
        with importing():
            from berge.solver.portfolio.structures import structure_of
        return structure_of(model, shared)

    if len(model.variables) < tuning.FEWEST_ASSIGNED and len(model.tables.costs) < tuning.SMALL_PROGRAM**2:
        return Structure([Method.adding(lambda: structure().methods, tuning.SECOND_METHOD)])
    return structure()


class Portfolio:
    def __init__(self, shared: SharedState) -> None:
        self.shared, self.options = shared, shared.options
        options = self.options
        self.cores = int(options.threads or usable_cores())
        self.scheduler = Scheduler(shared, self.cores if options.cluster is None else 1)
        self.soft: SoftMethods | None = None
        self.checkpointer: Checkpointer | None = None
        self._adding, self._has_learning = threading.Lock(), True
        self._soft_accounts: list[Account] = []
        self._soft_failure: BergeError | None = None
        if options.cluster is not None:
            from berge.solver.parallel.connection import require_dask

            require_dask()
        if options.checkpoint is not None:
            from berge.solver.parallel import checkpoint

            self.checkpointer = checkpoint.Checkpointer(shared)
        self._add_methods()
        shared.strategy = self

    def __str__(self) -> str:
        leader, threads, soft = self.scheduler.leader, self.scheduler.n_threads, self.soft
        search = [] if leader is None else [f"{leader.subsolver}{f', {threads} threads' * (threads > 1)}"]
        notes = (
            soft.problem.prepared.notes
            if soft is not None and (leader is None or leader in self._soft_accounts)
            else ()
        )
        return "; ".join([*notes, *search])

    def _add_methods(self) -> None:
        shared, options = self.shared, self.options
        automatic = options.search == options.consistency == options.globals == "auto"
        self._learning_first = options.search == "learning" or (automatic and is_whole(shared.model))
        special, head_start = recognise(restricted(shared.model, options), shared) if automatic else Structure([])
        if head_start and options.allows_head_start:
            self.scheduler.add([*special, Method.adding(partial(self._add_general, automatic), head_start)])
        else:
            self._add_general(automatic)
            self.scheduler.add(special)

    def _add_general(self, automatic: bool) -> list[Method]:
        """The families that take any network. They are added here, so none is returned."""
        shared, options, checkpointer = self.shared, self.options, self.checkpointer
        if not self._learning_first:
            self._add_soft()
        if self._learning_first or automatic:
            learning = LearningMethods(restricted(shared.model, options), shared, self._learning_first)
            self.scheduler.add(learning.methods(self._learning_failed))
        if checkpointer is not None and checkpointer.has_begun:
            self._add_soft()
        elif checkpointer is not None:
            checkpointer.post_results()
        if automatic and self.soft is None:
            self.scheduler.add([DeferredLowering(shared, self._add_soft).method()])
        return []

    def _add_soft(self, ready: Lowered | None = None) -> None:
        """Once, from whichever thread comes first."""
        shared, checkpointer = self.shared, self.checkpointer
        with self._adding:
            if self.soft is None:
                prepared = (
                    prepare_tables(shared, ready)
                    if checkpointer is None
                    else resume_tables(shared, checkpointer, ready)
                )
                self.soft = SoftMethods(Problem(prepared, shared), self.scheduler, checkpointer)
                on_failure = self._soft_failed if self._learning_first else None
                self._soft_accounts = self.scheduler.add(
                    [m._replace(on_failure=m.on_failure or on_failure) for m in self.soft.methods()]
                )

    def _learning_failed(self, error: BergeError) -> None:
        """It is an error only if neither family can take the network."""
        self._has_learning = False
        if self._soft_failure is not None:
            raise self._soft_failure
        self._add_soft()

    def _soft_failed(self, error: BergeError) -> None:
        self._soft_failure = error
        if not self._has_learning:
            raise error

    def run(self) -> None:
        shared, scheduler, address = self.shared, self.scheduler, self.options.cluster
        if address is None:
            return self._run_until(lambda: False)
        from berge.solver.parallel.cluster import ClusterWorkers
        from berge.solver.parallel.connection import connect

        # A wrong address is an error however easy the network, so only a limit or a signal skips connecting.
        if self._learning_first and address != "local":
            with ExitStack() as stack:
                connect(address, 0, stack)
        self._run_until(lambda: scheduler.work >= tuning.CLUSTER_START and self._has_settled_search())
        soft, leader = self.soft, None if self.soft is None else self.soft.leader()
        if soft is None or leader is None or (shared.done() if address == "local" else shared.halted):
            return None
        with closing(ClusterWorkers(soft.leading_search(), address, self.cores, shared)) as workers:
            # The cluster's search is the only branch and bound from now on, and is always served.
            leader.subsolver, leader.method = workers, leader.method._replace(least_share=1)
            rivals = [a for a in self._soft_accounts if a is not leader and a.method.complete]
            scheduler.accounts = [account for account in scheduler.accounts if account not in rivals]
            return self._run_until(lambda: False)

    def _has_settled_search(self) -> bool:
        return self.soft is not None and self.soft.leader() is not None and self.soft.leading_search().settled

    def _run_until(self, pause: Callable[[], bool]) -> None:
        checkpointer = self.checkpointer
        while True:
            self.scheduler.run(lambda: pause() or (checkpointer is not None and checkpointer.is_due()))
            if checkpointer is not None and self.scheduler.leader is not None:
                leader: Any = self.soft and self.soft.leader()
                checkpointer.save(leader and leader.subsolver)
            if self.shared.done() or pause():
                return
