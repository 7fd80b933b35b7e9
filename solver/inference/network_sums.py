"""The sum of any lowered network, by way of tables.

A top that may bind is first left out, and the mass of the assignments that reach it is bounded. For any scale t below
the true scale s, that mass is at most Z(t) exp((t - s) top), as in Chernoff's bound. Only if it cannot be neglected do
the tables get a running sum.
"""

import math
from collections.abc import Generator
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from berge.imports import importing
from berge.model import FORBIDDEN, Model
from berge.model.tables import exact_sum
from berge.solver import tuning
from berge.solver.inference.interface import Estimate, Summation, Task
from berge.solver.inference.magnitudes import log_assignments, log_difference, sum_above, sum_below
from berge.solver.inference.table_sums import sum_of_tables
from berge.solver.inference.tops import simplified, without_top

if TYPE_CHECKING:
    from berge.unfolding.deterministic import Steps

Result = TypeVar("Result")
_NEGLIGIBLE = -45 * math.log(2)  # the logarithm of a fraction of Z that is lost in the rounding errors


def sum_of_network(model: Model, task: Task) -> Summation:
    """Of a `simplified` model. If a function is too large for tables, it is left out, and there are only bounds."""
    counting = task.request.count
    if model.functions or model.n_auxiliary:
        with importing():
            from berge.solver.inference.tabulation import tabulated

        model, is_relaxed = yield from _estimates(tabulated(model, task))
        if is_relaxed:
            for estimate in () if counting else sum_of_tables(without_top(model), _plain(task, task.scale)):
                yield Estimate(estimate.work, upper=sum_above(estimate.upper), methods=estimate.methods)
            return
        model = simplified(model, counting)
    if model.top is None:
        yield from sum_of_tables(model, task)
    elif counting and (yield from _is_out_of_reach(model, model.top, task)):
        yield from sum_of_tables(simplified(without_top(model), counting), task)
    elif counting or not (yield from _sum_beneath(model, model.top, task)):
        with importing():
            from berge.solver.inference.tabulation import with_running_sum

        model = yield from _estimates(with_running_sum(model, task))
        yield from sum_of_tables(simplified(model, counting), task)


def _estimates(steps: "Steps[Result]") -> Generator[Estimate, None, Result]:
    work = 0
    while True:
        try:
            work += next(steps)
        except StopIteration as end:
            yield Estimate(work)
            return end.value
        if work >= tuning.SUM_METHOD_SETUP:
            yield Estimate(work)
            work = 0


def _plain(task: Task, scale: float) -> Task:
    return task._replace(request=task.request._replace(count=False, marginals=False), scale=scale)


def _sum_beneath(model: Model, top: int, task: Task) -> Generator[Estimate, None, bool]:
    """The sum without the top. Returns whether it ended with the exact one."""
    free, scale = without_top(model), task.scale
    excess, last = sum_above(log_assignments(model), -scale * top), Estimate(0)
    for last in sum_of_tables(free, task):
        lower = log_difference(last.lower, excess)
        yield Estimate(last.work, lower=lower, upper=sum_above(last.upper), methods=last.methods)
    if last.exact is None:
        return False
    negligible = sum_below(last.exact.log_z, _NEGLIGIBLE)
    for fraction in tuning.SUM_TILTS:
        if excess > negligible:
            shift = (fraction - 1) * scale * top
            tilted = yield from _upper_bound(free, _plain(task, fraction * scale), sum_below(negligible, -shift))
            excess = min(excess, sum_above(tilted, shift))
            yield Estimate(0, lower=log_difference(last.exact.log_z, excess))
    if excess <= negligible or (yield from _is_out_of_reach(model, top, task)):
        yield last._replace(work=0)
        return True
    return False


def _is_out_of_reach(model: Model, top: int, task: Task) -> Generator[Estimate, None, bool]:
    """Whether nothing costs the top or more. The sum of exp(t (cost - top)) is then below 1, for a large enough t."""
    block, negated = model.tables, without_top(model.emptied())
    costs, default = (np.where(each < FORBIDDEN, -each, FORBIDDEN) for each in (block.costs, block.default))
    negated.add(replace(block, costs=costs, default=default))
    scale = log_assignments(model) + 2
    magnitude = exact_sum(np.maximum(*map(np.abs, block.extents())))
    # Large costs may cancel, but their rounding errors do not.
    wanted = sum_below(scale * top, scale * magnitude, -scale * magnitude, -1)
    return (yield from _upper_bound(negated, _plain(task, scale), wanted)) <= wanted


def _upper_bound(model: Model, task: Task, wanted: float) -> Generator[Estimate, None, float]:
    """On log Z. The work ends as soon as it is clear whether that is within `wanted`."""
    upper = math.inf
    for estimate in sum_of_tables(model, task):
        upper = estimate.upper
        yield Estimate(estimate.work)
        if upper <= wanted or estimate.lower > wanted:
            break
    return upper
