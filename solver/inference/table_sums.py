"""The sum of a network of tables without a top, in which every variable is summed."""

import math

from berge.imports import importing
from berge.model import Model
from berge.solver import tuning
from berge.solver.inference.interface import Factors, Request, Summation, Task
from berge.solver.inference.magnitudes import plain_lower_bound
from berge.solver.inference.scheduling import SumMethod, interleaved, setup_work


def sum_of_tables(model: Model, task: Task) -> Summation:
    with importing():
        from berge.solver.inference.pruning import pruned

    factors = Factors(model.sizes(), model.tables, task.scale)
    smaller = pruned(factors, task.request.marginals) if task.presolve else None
    factors = factors if smaller is None else smaller.factors
    lower = -math.inf if task.request.count else plain_lower_bound(factors)
    for estimate in interleaved(_methods(factors, task.request), task.horizon):
        if (exact := estimate.exact) is None:
            estimate = estimate._replace(lower=max(lower, estimate.lower))
        elif smaller is not None and exact.marginals is not None:
            estimate = estimate._replace(exact=exact._replace(marginals=smaller.marginals(exact.marginals)))
        yield estimate


def _methods(factors: Factors, request: Request) -> list[SumMethod]:
    def with_memory(fraction: float) -> Request:
        return request._replace(memory_limit=int(request.memory_limit * fraction))

    searching, bounding = tuning.SUM_SEARCH_MEMORY, 0 if request.count else tuning.SUM_BOUNDING_MEMORY
    setup = setup_work(factors.tables)
    methods = [
        SumMethod("elimination", _elimination(factors, with_memory(1 - searching - bounding))),
        SumMethod("search on components", _search(factors, with_memory(searching)), setup=setup),
    ]
    if not request.count:
        steps = _mini_buckets(factors, with_memory(bounding))
        methods.append(SumMethod("mini-buckets", steps, tuning.SUM_BOUNDING_SHARE, setup, complete=False))
    return methods


def _elimination(factors: Factors, request: Request) -> Summation:
    with importing():
        from berge.solver.inference.elimination.exact import eliminate

    yield from eliminate(factors, request)


def _search(factors: Factors, request: Request) -> Summation:
    with importing():
        from berge.solver.inference.components.search import sum_by_search

    yield from sum_by_search(factors, request)


def _mini_buckets(factors: Factors, request: Request) -> Summation:
    with importing():
        from berge.solver.inference.elimination.mini_buckets import mini_buckets

    yield from mini_buckets(factors, request)
