"""Roof duality and cycle inequalities: their bounds alone, and when branch and cut on cycles is worth running."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from berge.errors import CostOverflowError, LimitError, ModelError
from berge.lowering import lowered
from berge.model import FORBIDDEN, Model
from berge.solver import tuning_sparse as tuning
from berge.solver.presolve.loading import load
from berge.solver.presolve.preparation import Prepared
from berge.solver.presolve.roof import roof_dual
from berge.solver.presolve.transfer import dense_sizes
from berge.solver.options import Options
from berge.solver.run.subsolver import Method


class CycleMethod:
    """It goes first where most tables are soft ones on two Booleans, and else joins the other methods later."""

    def __init__(self, prepared: Prepared, sizes: np.ndarray, options: Options) -> None:
        self.prepared, self.options, self.model = prepared, options, prepared.model
        self.head_start = 0  # its work before the other searches start
        self._start = 0
        model, tables = self.model, self.model.tables
        self.applies = len(sizes) >= tuning.FEWEST_FOR_CYCLES and len(model.functions) <= tuning.MOST_RELAXED_GLOBALS
        if not self.applies:
            return
        self._entries, arities = dense_sizes(tables, sizes), tables.arities
        n_links, n_entries = int(np.count_nonzero(arities > 1)), int(self._entries.sum())
        self.applies = (
            len(sizes) <= n_links <= tuning.MOST_LINKS * len(sizes)
            and n_entries + int(sizes.sum()) <= min(tuning.MOST_MEAN_ENTRIES * n_links, options.memory_limit // 400)
            and bool(sizes.all())
        )
        if self.applies:
            n_forbidden = int(np.count_nonzero(tables.costs >= FORBIDDEN) + np.count_nonzero(tables.default >= FORBIDDEN))
            n_plain = int(np.count_nonzero((arities == 2) & (self._entries == 4))) - n_forbidden
            may_lead = options.checkpoint is None and options.cluster is None and options.node_limit != 0
            if may_lead and n_plain >= tuning.PLAIN_SHARE * n_links:
                self.head_start = tuning.CYCLES_HEAD_START + tuning.CYCLE_ENTRY_WORK * n_entries
            else:
                self._start = tuning.CYCLES_START + tuning.CYCLE_ENTRY_WORK * n_entries

    def methods(self) -> Iterator[Method]:
        if self.applies:
            yield Method(self._search, setup=lambda: self._start, on_failure=lambda error: None)

    def _search(self) -> Any:
        from berge.solver.relax.cycles.search import CycleSearch

        return CycleSearch(self.model, self._entries, self.prepared, int(self.options.memory_limit))


def roof_bound(model: Model) -> int | None:
    """An inner cost that no solution goes below, or None if there is found to be none."""
    model = lowered(model)
    if not model.sizes().all():
        return None
    loaded = load(model)
    if loaded is not None and (model.functions or loaded.net.n_wide or not loaded.taken.all()):
        raise ModelError("roof duality needs a network of tables on one or two variables, with no global")
    if loaded is not None and not loaded.net.limit:
        return None
    if loaded is None or (bound := roof_dual(loaded.net)) is None:
        raise CostOverflowError("the costs or the domains are too large for roof duality")
    return None if bound >= loaded.net.limit else loaded.base - loaded.net.limit + bound


def cycle_bound(model: Model) -> int | None:
    """The same from cycle inequalities. A global counts for its least cost."""
    from berge.solver.relax.cycles.search import CycleSearch

    model = lowered(model)
    sizes = model.sizes()
    if not sizes.all():
        return None
    entries = dense_sizes(model.tables, sizes)
    if (count := int(entries.sum()) + int(sizes.sum())) > tuning.MOST_COEFFICIENTS:
        raise LimitError(f"the bound from cycles takes {tuning.MOST_COEFFICIENTS} tuples and values, not {count}")
    return CycleSearch(model, entries).root_bound()
