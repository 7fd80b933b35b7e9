"""When branch and cut on cycles is worth running, on the presolved network."""

import math
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from berge.imports import importing
from berge.model import FORBIDDEN
from berge.model.tables import Int32s, Int64s
from berge.solver import tuning
from berge.solver.options import Options
from berge.solver.presolve import presolve
from berge.solver.presolve.preparation import Prepared
from berge.solver.presolve.transfer import dense_sizes
from berge.solver.run.scheduler import Scheduler
from berge.solver.run.subsolver import Method, Structure, Subsolver

if TYPE_CHECKING:
    from berge.solver.relax.cycles.search import CycleSearch


class CycleMethods:
    """Branch and cut goes first where most tables are soft ones on two Booleans.

    Otherwise it has a trial among the others, which is late unless all variables are Boolean or all tables binary.
    """

    def __init__(self, prepared: Prepared, sizes: Int32s, options: Options, scheduler: Scheduler) -> None:
        self.prepared, self.model, self.sizes, self.scheduler = prepared, prepared.model, sizes, scheduler
        self._memory = int(min(options.memory_limit, 1 << 60))
        self._presolve = partial(presolve, should_stop=scheduler.shared.should_stop) if options.presolve else None
        self._trial: Any = None
        self._resumed_at = math.inf  # in the leader's work
        self._may_lead = options.allows_head_start

    def structure(self) -> Structure:
        if not self._is_sparse():
            return Structure([])
        loading = tuning.CYCLE_ENTRY_WORK * int(self._entries.sum() + self.sizes.sum())
        if self._may_lead and self._is_mostly_plain():
            return Structure([Method(self._search, self._fits)], tuning.CYCLES_HEAD_START + loading)
        is_early = self.sizes.max() == 2 or self.model.tables.arities.max() == 2
        start = loading + (tuning.CYCLES_START if is_early else tuning.THIRD_METHOD)
        trial = Method(self._start_trial, self._fits, lambda: start, least_share=1)
        return Structure([trial, Method(lambda: self._trial.search, setup=self._after_trial)])

    @cached_property
    def _entries(self) -> Int64s:
        return dense_sizes(self.model.tables, self.sizes)

    def _is_sparse(self) -> bool:
        """Whether it has small tables and few of them, but enough to make cycles."""
        n, arities = len(self.sizes), self.model.tables.arities
        if n < tuning.FEWEST_FOR_CYCLES or len(self.model.functions) > tuning.MOST_RELAXED_GLOBALS:
            return False
        links = arities[arities > 1] - 1
        if not (n <= links.sum() <= tuning.MOST_LINKS * n and self.sizes.all()):
            return False
        room = min(tuning.MOST_MEAN_ENTRIES * len(links), self._memory // tuning.CYCLE_ENTRY_BYTES)
        return bool(self._entries.sum() + self.sizes.sum() <= room)

    def _is_mostly_plain(self) -> bool:
        tables = self.model.tables
        n_forbidden = np.count_nonzero(tables.costs >= FORBIDDEN) + np.count_nonzero(tables.default >= FORBIDDEN)
        links = self._entries[tables.arities > 1]
        return bool(np.count_nonzero(links == 4) - n_forbidden >= tuning.PLAIN_SHARE * len(links))

    def _fits(self) -> bool:
        with importing():
            from berge.solver.relax.cycles.search import fits
        return fits(self.model, self._entries)

    def _search(self) -> "CycleSearch":
        with importing():
            from berge.solver.relax.cycles.search import CycleSearch
        return CycleSearch(self.model, self._entries, self.prepared, self._memory, self._presolve)

    def _start_trial(self) -> Subsolver:
        with importing():
            from berge.solver.relax.cycles.trial import CycleTrial
        self._trial = CycleTrial(self._search(), self._others_bound)
        return self._trial

    def _others_bound(self) -> float:
        others = [account for account in list(self.scheduler.accounts) if account.subsolver is not self._trial]
        return max((account.rises[-1][1] for account in others if account.rises), default=-math.inf)

    def _after_trial(self) -> float:
        if self._resumed_at == math.inf and self._trial is not None and self._trial.is_over:
            leader = self.scheduler.leader
            now = 0 if leader is None else leader.start + leader.work
            self._resumed_at = now * (1 if self._trial.is_ahead else tuning.AFTER_TRIAL)
        return self._resumed_at
