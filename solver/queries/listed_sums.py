"""Sums by the methods of optimisation: listing every solution, and bounding the best one."""

import math
from dataclasses import replace

import numpy as np

from berge.model import Model
from berge.model.tables import offsets
from berge.polling import poll
from berge.solver import tuning
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.graph.independence import Component, components
from berge.solver.inference.interface import NO_SOLUTION, Estimate, Sum, Summation, Task
from berge.solver.inference.magnitudes import log_assignments, sum_above, sum_below
from berge.solver.inference.scheduling import multiplied, setup_work
from berge.solver.presolve.preparation import Prepared, prepare
from berge.solver.queries.enumeration import Listing
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Incumbent, better
from berge.solver.search.branch_and_bound import BranchAndBound


def sum_by_listing(model: Model, task: Task, shared: SharedState) -> Summation:
    """Of a `simplified` model. The lower bound is the mass so far."""
    # Presolve may split the network further. For marginals it comes after the split, so that solutions can be lifted.
    if not task.request.marginals:
        model = _prepared(model, shared).model
    # Without a top to share, independent parts multiply. Counting multiplies the sizes of free variables anyway.
    whole = [Component(model, np.arange(len(model.variables), dtype=np.int32))]
    parts = whole if model.top is not None else components(model, min_size=1 + task.request.count)
    yield from multiplied(parts, lambda part: _listed(part, task, shared), task)


def _prepared(model: Model, shared: SharedState) -> Prepared:
    prepared = prepare(model, replace(shared.options, fixed={}, top=None), shared.should_stop, keep_solutions=True)
    poll()
    return prepared


def _listed(model: Model, task: Task, shared: SharedState) -> Summation:
    prepared = _prepared(model, shared) if task.request.marginals else Prepared(model)
    least, greatest = model.extent()
    is_level = task.request.count or (least == greatest and not task.request.marginals)
    listing = Listing(prepared.model, shared, {}, summing=True, counting=is_level)
    listing.require_all_costs()
    mass = _Mass(model, task, prepared)

    def log_z() -> float:
        if not is_level:
            return mass.log_z
        return math.log(listing.count) - task.scale * least if listing.count else -math.inf

    work, n = setup_work(model.tables, len(model.functions)) // 4, len(model.variables) + 1
    while not listing.finished:
        found: list[Incumbent] = []
        while work < tuning.STEP and not listing.finished:
            # The engine does not count that it reads all the variables at each leaf.
            progress = listing.step(min(tuning.STEP - work, tuning.LISTED_VALUE_WORK * tuning.STEP // n + 1))
            work += progress.work + tuning.LISTED_SOLUTION_WORK + n * (tuning.LISTED_VALUE_WORK + progress.backtracks)
            found += [progress.solution] if progress.solution else []
        mass.add(found)
        yield Estimate(work, lower=sum_below(log_z()))
        work = 0
    exact = Sum(log_z(), listing.count if task.request.count else None, mass.marginals())
    yield Estimate(work, lower=exact.log_z, upper=exact.log_z, exact=exact)


class _Mass:
    """The weights of some solutions, relative to that of the cheapest."""

    def __init__(self, model: Model, task: Task, prepared: Prepared) -> None:
        self.scale, self.lift, self.least, self.total = task.scale, prepared.lift, 0, 0.0
        self.first = offsets(model.sizes()[: model.n_telling])
        self.by_value = np.zeros(self.first[-1]) if task.request.marginals else None

    @property
    def log_z(self) -> float:
        return math.log(self.total) - self.scale * self.least if self.total else -math.inf

    def add(self, found: list[Incumbent]) -> None:
        if not found:
            return
        least = min(each.cost for each in found)
        least = min(least, self.least) if self.total else least
        shrink = math.exp((least - self.least) * self.scale) if self.total else 0.0
        weights = [math.exp((least - each.cost) * self.scale) for each in found]
        self.least, self.total = least, self.total * shrink + math.fsum(weights)
        if self.by_value is not None:
            n = len(self.first) - 1
            values = np.array([self.lift(each.indices) for each in found], np.int64)[:, :n] + self.first[:n]
            self.by_value *= shrink
            self.by_value += np.bincount(values.ravel(), np.repeat(weights, n), len(self.by_value))

    def marginals(self) -> np.ndarray | None:
        return self.by_value / self.total if self.by_value is not None and self.total else None


def bounds_by_optimising(model: Model, task: Task, shared: SharedState) -> Summation:
    """The best solution's weight is a lower bound. No assignment weighs more than the bound on the costs says."""
    if tuning.SUM_ENGINE_TABLE_BYTES * len(model.tables) > max(task.request.memory_limit, tuning.COMPONENT_FREE_BYTES):
        return
    compiled = CompiledModel(model, "auto")
    memory_limit = int(task.request.memory_limit * tuning.SUM_BOUNDING_MEMORY)
    options = replace(shared.options, search="auto", memory_limit=memory_limit)
    search = BranchAndBound(compiled, "edgac", Prepared(model), options, shared.should_stop)
    best, log_n = None, log_assignments(model)
    while not search.engine.capped:
        progress = search.step(tuning.STEP, tuning.STEP, best)
        poll()
        best, is_proved = better(best, progress.solution), progress.state == "proved"
        if is_proved and best is None:
            yield Estimate(progress.work, exact=NO_SOLUTION)
            return
        bound = min(cost for cost in (progress.bound, None if best is None else best.cost) if cost is not None)
        lower = -math.inf if best is None else sum_below(-task.scale * best.cost)
        yield Estimate(progress.work, lower=lower, upper=sum_above(log_n, -task.scale * bound))
        if is_proved:
            return
