"""Roof duality and cycle inequalities: their bounds alone, and when branch and cut on cycles is worth running."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from berge.errors import CostOverflowError, LimitError, ModelError
from berge.lowering import lowered
from berge.model import FORBIDDEN, Model
from berge.model.tables import Int32s
from berge.solver import tuning_sparse as tuning
from berge.solver.presolve.loading import load
from berge.solver.presolve.preparation import Prepared
from berge.solver.presolve.roof import roof_dual
from berge.solver.presolve.transfer import dense_sizes
from berge.solver.options import Options
from berge.solver.run.subsolver import Method, Subsolver


class CyclePlan(NamedTuple):
    methods: Sequence[Method] = ()
    head_start: int = 0  # their work before the other methods start; with 0 they join those


def plan_cycles(prepared: Prepared, sizes: Int32s, options: Options) -> CyclePlan:
    """It goes first where most tables are soft ones on two Booleans, and late where wide ones have larger domains."""
    model, tables, n = prepared.model, prepared.model.tables, len(sizes)
    if n < tuning.FEWEST_FOR_CYCLES or len(model.functions) > tuning.MOST_RELAXED_GLOBALS:
        return CyclePlan()
    entries, arities = dense_sizes(tables, sizes), tables.arities
    is_link = arities > 1
    n_links, size = int(np.count_nonzero(is_link)), int(entries.sum() + sizes.sum())
    is_small = size <= min(tuning.MOST_MEAN_ENTRIES * n_links, options.memory_limit // tuning.CYCLE_ENTRY_BYTES)
    if not (is_small and n <= arities[is_link].sum() - n_links <= tuning.MOST_LINKS * n and sizes.all()):
        return CyclePlan()

    def search() -> Subsolver:
        from berge.solver.relax.cycles.search import CycleSearch

        return CycleSearch(model, entries, prepared, int(options.memory_limit))

    method, loading = Method(search, on_failure=lambda error: None), tuning.CYCLE_ENTRY_WORK * size
    n_forbidden = np.count_nonzero(tables.costs >= FORBIDDEN) + np.count_nonzero(tables.default >= FORBIDDEN)
    n_plain = np.count_nonzero(is_link & (entries == 4)) - n_forbidden
    may_lead = options.checkpoint is None and options.cluster is None and options.node_limit != 0
    if may_lead and n_plain >= tuning.PLAIN_SHARE * n_links:
        return CyclePlan([method], tuning.CYCLES_HEAD_START + loading)
    start = tuning.CYCLES_START if sizes.max() == 2 or arities.max() == 2 else tuning.THIRD_METHOD
    return CyclePlan([method._replace(setup=lambda: start + loading)])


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
