"""All the solutions below the tops, and the best of them.

A solution is an assignment of the variables that are not auxiliary, at the least cost that the others allow. A time or
node limit that cuts an answer short raises LimitError; `Options.stop` raises KeyboardInterrupt, as Ctrl-C does.
"""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from berge.errors import CostOverflowError
from berge.lowering import narrowed
from berge.model import Model
from berge.polling import Halted, polled
from berge.solver import tuning
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.compile.propagation import PropagationConfig
from berge.solver.options import Options
from berge.solver.presolve.preparation import Prepared, prepare, restricted
from berge.solver.queries.limits import within_limits
from berge.solver.queries.solving import solve
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Incumbent, Progress
from berge.solver.search.branch_and_bound import search_step
from berge.solver.search.branching import Brancher
from berge.solver.search.listing import Enumerator

Found: TypeAlias = tuple[int, tuple[int, ...]]  # the inner cost, and the indices of the declared variables


def solutions(model: Model, options: Options) -> Iterator[Found]:
    """Each solution as it is found."""
    shared = _shared_state(model, options)
    with within_limits(shared):
        prepared = _prepare_original(model, options, shared)
        listing = Listing(prepared.model, shared, prepared.carry(options.hint))
        listing.require_all_costs()
        for found in listing:
            yield _on_original(model, prepared, found.cost, found.indices)


def best(model: Model, k: int, options: Options) -> list[Found]:
    """The k cheapest solutions, cheapest first; all of them if there are fewer."""
    if k < 1:
        return []
    # The solver has many more ways to an optimum, and the solutions around one soon give a tight bound on the k-th.
    shared = _shared_state(model, options)
    first = solve(model, shared.options)
    with within_limits(shared):
        shared.nodes, shared.interrupted = first.nodes, first.interrupted
        if first.status not in ("optimal", "infeasible"):
            raise Halted
        if first.cost is None or first.indices is None:
            return []
        if k == 1:
            return [(first.cost, first.indices)]
        prepared = _prepare_original(model, options, shared)
        listing = Listing(prepared.model, shared, prepared.carry(dict(enumerate(first.indices))))
        kept: list[tuple[int, Sequence[int]]] = []  # a heap with the dearest first
        for found in listing:
            (heapq.heappush if len(kept) < k else heapq.heappushpop)(kept, (-found.cost, found.indices))
            if len(kept) == k:
                listing.engine.improve(-kept[0][0])
                if -kept[0][0] == first.cost:
                    break
    if len(kept) < k:
        listing.require_all_costs()
    return sorted(_on_original(model, prepared, -negated, indices) for negated, indices in kept)


def _narrowed(model: Model, options: Options, shared: SharedState) -> tuple[Model, dict[int, Sequence[int]]]:
    """As tables and globals, with the fixed values and the top; and the values left. Raises Halted at a limit."""
    with polled(shared.should_stop):
        return narrowed(restricted(model, options))


def _prepare_original(model: Model, options: Options, shared: SharedState) -> Prepared:
    """Its `lift` and `carry` speak of the declared domains."""
    tables, kept = _narrowed(model, options, shared)
    return replace(_prepare(tables, replace(options, fixed={}, top=None), shared), narrowed=kept)


def _on_original(model: Model, prepared: Prepared, cost: int, indices: Sequence[int]) -> Found:
    lifted = prepared.lift(indices)[: len(model.variables)]
    if (true_cost := model.cost(lifted)) != cost:  # a fault in berge, which must not pass for an answer
        raise AssertionError(f"the solver's cost {cost} belies the true cost {true_cost}")
    return cost, tuple(lifted[: model.n_declared])


class Listing:
    """One pass over the solutions of a prepared model. Raises Halted at a limit.

    When `summing`, their order does not matter. When `counting`, they are not even returned.
    """

    def __init__(
        self, model: Model, shared: SharedState, hint: Mapping[int, int], summing: bool = False, counting: bool = False
    ) -> None:
        self.shared, options = shared, shared.options
        consistency: str = options.consistency
        if consistency == "auto":  # moving costs about is of no use when no bound can prune
            consistency = "gac" if model.top is None and summing else "edgac"
        with polled(shared.should_stop):
            compiled = CompiledModel(model, options.globals, consistency == "dual")
            propagator = PropagationConfig(consistency, compiled.order).propagator(compiled, shared.should_stop)
        self.engine = propagator.engine
        brancher = Brancher(self.engine, options.seed)
        brancher.prefer(hint)
        brancher.force_hint = True
        # Hidden variables follow from the declared ones, so it does no harm to branch on them early.
        n_telling = model.n_telling if model.n_auxiliary else len(model.variables)
        self.enumerator = Enumerator(propagator, brancher, n_telling, counting) if propagator.establish() else None

    @property
    def finished(self) -> bool:
        return self.enumerator is None or self.enumerator.finished

    @property
    def count(self) -> int:
        """Of the solutions so far, when counting."""
        return 0 if self.enumerator is None else self.enumerator.count

    def step(self, work: int) -> Progress:
        shared = self.shared
        if shared.should_stop():
            raise Halted
        # One node more than is left tells the end of the search from the limit.
        progress = search_step(self.enumerator, None, work, shared.nodes_left() + 1, None)
        shared.nodes += progress.nodes
        if shared.nodes_left() < 0:
            raise Halted
        return progress

    def __iter__(self) -> Iterator[Incumbent]:
        while not self.finished:
            if (found := self.step(tuning.STEP).solution) is not None:
                yield found

    def require_all_costs(self) -> None:
        if self.engine.capped:
            raise CostOverflowError("the costs of some solutions may not fit in 64-bit integers; give an upper bound")


def _shared_state(model: Model, options: Options) -> SharedState:
    return SharedState(model, replace(options, gap=0.0, observer=None, checkpoint=None))


def _prepare(model: Model, options: Options, shared: SharedState) -> Prepared:
    with polled(shared.should_stop):
        return prepare(model, options, shared.should_stop, keep_solutions=True)
