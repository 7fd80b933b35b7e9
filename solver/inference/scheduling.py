"""Several methods for one sum take turns by their counted work, and the sums of independent parts multiply."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from berge.errors import CostOverflowError, LimitError
from berge.model import Model
from berge.model.tables import TableBlock
from berge.solver import tuning
from berge.solver.graph.independence import Component
from berge.solver.inference.interface import NO_SOLUTION, Estimate, Sum, Summation, Task
from berge.solver.inference.magnitudes import plain_upper_bound, sum_above, sum_below


class SumMethod(NamedTuple):
    name: str  # empty for a group of methods that name themselves
    steps: Summation  # a generator, so nothing is imported or built before its first turn
    share: float = 1
    setup: float = 0  # the others' work at which it starts
    complete: bool = True  # it may end with the exact sum
    lists: bool = False  # it meets the solutions one by one, so its lower bound tells how far it has come


def setup_work(tables: TableBlock, n_functions: int = 0) -> int:
    entries = len(tables.costs) + len(tables.scopes)
    return tuning.SUM_METHOD_SETUP + tuning.SUM_ENTRY_SETUP * entries + tuning.GLOBAL_WORK * n_functions


@dataclass(eq=False)
class _Runner:
    method: SumMethod
    clock: float  # its work, divided by its shares; the least goes next
    spent: int = 0
    work_left: float = math.inf


def interleaved(methods: Sequence[SumMethod], horizon: float) -> Summation:
    """Ends with the first exact sum. A method that meets a limit on sizes is dropped, or raises if it is the last."""
    runners = [_Runner(method, method.setup) for method in methods]
    lower, upper = -math.inf, math.inf
    names: tuple[str, ...] = ()
    failure: Exception | None = None
    while runners:
        runner = _next_runner(runners, horizon)
        try:
            estimate = next(runner.method.steps, None)
        except (LimitError, CostOverflowError, MemoryError) as error:
            estimate, failure = None, error.with_traceback(None) if runner.method.complete else failure
        if estimate is None:
            runners.remove(runner)
            if failure is not None and not any(other.method.complete for other in runners):
                raise failure
            continue
        own = (runner.method.name,) if runner.method.name else estimate.methods
        if exact := estimate.exact or (NO_SOLUTION if estimate.upper == -math.inf else None):
            yield Estimate(estimate.work, 0, exact.log_z, exact.log_z, exact, own)
            return
        names += tuple(name for name in own if name not in names)
        lower, upper = max(lower, estimate.lower), min(upper, estimate.upper)
        work = estimate.work + tuning.SUM_STEP_WORK
        runner.clock += work / _share(runner, estimate, lower, horizon)
        runner.spent, runner.work_left = runner.spent + work, estimate.work_left
        near = min((other.work_left for other in runners if other.work_left <= horizon), default=math.inf)
        yield Estimate(work, near, lower, upper, None, names)


def _share(runner: _Runner, latest: Estimate, best_lower: float, horizon: float) -> float:
    method = runner.method
    lags = method.lists and -math.inf < latest.lower < best_lower - tuning.SUM_LISTING_LAG
    if lags or horizon < latest.work_left < math.inf:
        return method.share * tuning.SUM_HOPELESS_SHARE
    is_early = method.lists and runner.spent < tuning.SUM_EARLY_LISTING_WORK
    return method.share * (tuning.SUM_EARLY_LISTING_SHARE if is_early else 1)


def _next_runner(runners: list[_Runner], horizon: float) -> _Runner:
    """Once a method knows that its end is within reach, the others get only a fraction of its total work."""
    leader = min(runners, key=lambda runner: runner.work_left)
    if leader.work_left < horizon:
        allowed = tuning.SUM_RIVAL_SHARE * (leader.spent + leader.work_left)
        runners = [r for r in runners if r is leader or r.method.setup + r.spent < allowed * r.method.share]
    return min(runners, key=lambda runner: runner.clock)


def multiplied(parts: Sequence[Component], summation: Callable[[Model], Summation], task: Task) -> Summation:
    """The parts one after the other, smallest first, so that each has all the memory."""
    if len(parts) == 1:
        yield from summation(parts[0].model)
        return
    parts = sorted(parts, key=lambda part: len(part.variables))
    uppers = (0.0 if task.request.count else plain_upper_bound(part.model, task.scale) for part in parts[:0:-1])
    later = [*accumulate(uppers, initial=0.0)][::-1]
    sums: list[Sum] = []
    done, names = 0.0, dict[str, None]()
    for part, rest in zip(parts, later):
        exact, is_last = None, part is parts[-1]
        for work, work_left, lower, upper, exact, methods in summation(part.model):
            if exact is not None and exact.log_z == -math.inf:
                yield Estimate(work, exact=exact, methods=methods)
                return
            names |= dict.fromkeys(methods if exact else ())
            lower = sum_below(done, lower) if is_last else -math.inf
            upper = math.inf if task.request.count else sum_above(done, upper, rest)
            yield Estimate(work, work_left if is_last else math.inf, lower, upper, None, methods)
        if exact is None:
            return
        sums.append(exact)
        done += exact.log_z
    yield Estimate(0, exact=_product(parts, sums, task), methods=tuple(names))


def _product(parts: Sequence[Component], sums: Sequence[Sum], task: Task) -> Sum:
    log_z = math.fsum(each.log_z for each in sums)
    if task.request.count:
        return Sum(log_z, math.prod(each.count or 0 for each in sums))
    if not task.request.marginals:
        return Sum(log_z)
    owners, probabilities = [], []
    for part, each in zip(parts, sums):
        assert each.marginals is not None
        n = part.model.n_telling
        owners.append(np.repeat(part.variables[:n], part.model.sizes()[:n]))
        probabilities.append(each.marginals[: len(owners[-1])])
    return Sum(log_z, None, np.concatenate(probabilities)[np.argsort(np.concatenate(owners), kind="stable")])
