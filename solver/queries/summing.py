"""Sums over the solutions, as `enumeration` defines them: their number, the partition function and the marginals."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.errors import ModelError
from berge.imports import importing
from berge.limits import within
from berge.lowering import narrowed
from berge.model import Model
from berge.model.tables import offsets
from berge.polling import Halted, poll, polled
from berge.solver import tuning
from berge.solver.graph.independence import components
from berge.solver.inference.interface import NO_SOLUTION, Estimate, Request, Summation, Task
from berge.solver.inference.magnitudes import plain_upper_bound, sum_above, sum_below
from berge.solver.inference.network_sums import sum_of_network
from berge.solver.inference.scheduling import SumMethod, interleaved, multiplied, setup_work
from berge.solver.inference.tops import simplified
from berge.solver.options import Options
from berge.solver.presolve.preparation import restricted
from berge.solver.queries.limits import within_limits
from berge.solver.run.interrupts import interrupts_deferred
from berge.solver.run.shared_state import SharedState

_COLDEST, _HOTTEST = 1e-100, 1e100  # temperatures between which no logarithm overflows


class SumOutcome(NamedTuple):
    """Logarithms are to base 10. They are None where Z is 0, and where there is no bound."""

    status: Literal["exact", "bounded"]
    log10_z: float | None
    lower: float | None
    upper: float | None
    marginals: list[list[float]] | None  # a row for each variable that is not auxiliary
    seconds: float
    strategy: str
    interrupted: bool


Observer = Callable[[SumOutcome], bool | None]  # is called about ten times a second; a true result stops the work


def with_formula_top(model: Model, options: Options) -> Options:
    """For a count without an upper bound. The clauses of a cnf cost 1 each, and its users count what breaks none."""
    return replace(options, top=1) if model.origin.format == "cnf" else options


def require_temperature(temperature: float) -> None:
    if not _COLDEST <= temperature <= _HOTTEST:
        raise ModelError(f"the temperature must be a positive number, from 1e-100 to 1e100, not {temperature:g}")


def count(model: Model, options: Options, observer: Observer | None = None) -> int:
    """A limit raises LimitError. `Options.stop` raises KeyboardInterrupt, as Ctrl-C does."""
    question = _Question(model, options, Request(count=True), 0.0, observer)
    with within_limits(question.shared):
        question.answer()
    assert question.estimate.exact is not None and question.estimate.exact.count is not None
    return question.estimate.exact.count


def infer(
    model: Model, options: Options, marginals: bool = False, temperature: float = 1, observer: Observer | None = None
) -> SumOutcome:
    """A limit, the observer or Ctrl-C leaves bounds."""
    require_temperature(temperature)
    if marginals:
        sizes = model.sizes()[: model.n_telling]
        within(model.origin.limits, "domain_size", int(sizes.max(initial=0)), "probabilities of one variable")
        within(model.origin.limits, "values", int(sizes.sum(dtype=np.int64)), "probabilities")
    scale = 10.0**-model.units.precision / temperature
    question = _Question(model, options, Request(marginals=marginals), scale, observer)
    try:
        with suppress(Halted), interrupts_deferred(question.shared):
            question.answer()
    except KeyboardInterrupt:
        question.shared.interrupted = True
    return question.summary()


class _Question:
    def __init__(self, model: Model, options: Options, request: Request, scale: float, observer: Observer | None):
        self.model, self.estimate = model, Estimate(0)
        self._kept: Mapping[int, Sequence[int]] = {}
        self._plain_bound: float | None = None
        watch = None if observer is None else lambda _: observer(self.summary())
        self.shared = SharedState(model, replace(options, gap=0.0, observer=watch, checkpoint=None, hint={}))
        threads = options.threads or _cores()
        request = request._replace(memory_limit=options.memory_limit, threads=threads, seed=options.seed)
        seconds = math.inf if options.time_limit is None else options.time_limit
        horizon = min(tuning.SUM_HORIZON, tuning.SUM_HORIZON_PER_SECOND * seconds) * threads
        self.task = Task(request, scale, horizon, options.presolve)

    def answer(self) -> None:
        """Ends with an exact `estimate`, or raises Halted."""
        try:
            with polled(self.shared.should_stop):
                for self.estimate in self._steps():  # noqa: B020
                    if self.estimate.exact is None:
                        poll()
        finally:
            if self.shared.error is not None:
                raise self.shared.error

    def _steps(self) -> Summation:
        task = self.task
        model, self._kept = narrowed(restricted(self.model, self.shared.options))
        model.require_range()
        if not model.sizes().all():
            return iter([Estimate(0, exact=NO_SOLUTION)])
        model = simplified(model, task.request.count)
        # The methods for tables find the parts themselves. Otherwise each part may need another method.
        if model.top is None and (model.functions or model.n_auxiliary):
            parts = components(model, min_size=max(2, len(model.variables) // tuning.SUM_MOST_PARTS))
            methods = [SumMethod("", multiplied(parts, self._sum_of_part, task))]
        else:
            methods = [SumMethod("", self._sum_of_part(model))]
        if not task.request.count:
            share, setup = tuning.SUM_BOUNDING_SHARE / 4, setup_work(model.tables, len(model.functions))
            methods.append(SumMethod("branch and bound", self._optimising(model), share, 4 * setup, complete=False))
        return interleaved(methods, task.horizon)

    def _sum_of_part(self, model: Model) -> Summation:
        is_plain = not (self.task.request.count or model.functions or model.n_auxiliary or model.top is not None)
        share = tuning.SUM_PLAIN_LISTING_SHARE if is_plain else 1
        setup = setup_work(model.tables, len(model.functions)) / share
        listing = SumMethod("listing", self._listing(model), share, setup, lists=True)
        methods = [SumMethod("", sum_of_network(model, self.task)), listing]
        is_single = len(model.functions) == 1 and model.top is None and not model.n_auxiliary
        if is_single and model.functions[0].scope and model.tables.arities.max(initial=0) <= 1:
            methods.insert(0, SumMethod("dynamic programming", self._knapsack(model)))
        return interleaved(methods, self.task.horizon)

    def _knapsack(self, model: Model) -> Summation:
        with importing():
            from berge.solver.inference.knapsacks import sum_of_knapsack

        yield from sum_of_knapsack(model, self.task)

    def _listing(self, model: Model) -> Summation:
        with importing():
            from berge.solver.queries.listed_sums import sum_by_listing

        yield from sum_by_listing(model, self.task, self.shared)

    def _optimising(self, model: Model) -> Summation:
        with importing():
            from berge.solver.queries.listed_sums import bounds_by_optimising

        yield from bounds_by_optimising(model, self.task, self.shared)

    def summary(self) -> SumOutcome:
        estimate, shared = self.estimate, self.shared
        strategy = ", ".join(estimate.methods)
        if (exact := estimate.exact) is not None:
            log10_z = _log10(exact.log_z)
            rows = None if exact.marginals is None or log10_z is None else self._rows(exact.marginals)
            return SumOutcome("exact", log10_z, log10_z, log10_z, rows, shared.seconds, strategy, False)
        if self._plain_bound is None:
            with polled(lambda: False):
                self._plain_bound = plain_upper_bound(self.model, self.task.scale)
        lower, upper = _log10(sum_below(estimate.lower)), _log10(sum_above(min(estimate.upper, self._plain_bound)))
        return SumOutcome("bounded", None, lower, upper, None, shared.seconds, strategy, shared.interrupted)

    def _rows(self, marginals: NDArray[np.float64]) -> list[list[float]]:
        """On the declared domains, of which lowering may have left out some values."""
        declared = self.model.sizes()[: self.model.n_telling]
        kept, sizes = {x: values for x, values in self._kept.items() if x < len(declared)}, declared.copy()
        sizes[list(kept)] = list(map(len, kept.values()))
        flat = marginals[: sizes.sum(dtype=np.int64)].clip(0, 1).tolist()
        rows = [flat[start:end] for start, end in pairwise(offsets(sizes).tolist())]
        for x, values in kept.items():
            row = [0.0] * declared[x]
            for value, probability in zip(values, rows[x]):
                row[value] = probability
            rows[x] = row
        return rows


def _log10(natural: float) -> float | None:
    return natural / math.log(10) + 0.0 if math.isfinite(natural) else None  # adding 0 turns -0.0 into 0.0


def _cores() -> int:
    with importing():
        from berge.solver.portfolio.portfolio import usable_cores

    return usable_cores()
