"""The network of tables and globals that soft consistencies search: lowered, presolved, and fitted to a checkpoint."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from berge.limits import Limits
from berge.lowering import lowered, narrowed
from berge.model import Model
from berge.polling import Halted, poll, polled
from berge.solver import tuning
from berge.solver.options import Approach, Options
from berge.solver.presolve import V1_STEPS
from berge.solver.presolve.preparation import Prepared, prepare, restricted
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Incumbent, Method, Progress, ignore

if TYPE_CHECKING:
    from berge.solver.parallel.checkpoint import Checkpointer

Lowered = tuple[Model, dict[int, Sequence[int]]]  # a network, and the values left to the variables that were narrowed


def _lower(shared: SharedState, limits: Limits | None = None) -> Lowered:
    """The open nodes of a checkpoint speak of the declared domains, so with one these stay as they are."""
    if shared.options.checkpoint is not None:
        return lowered(shared.model, limits=limits), {}
    return narrowed(restricted(shared.model, shared.options), limits=limits)


def prepare_tables(shared: SharedState, ready: Lowered | None = None) -> Prepared:
    options, (model, kept) = shared.options, ready or _lower(shared)
    deadline = tuning.PRESOLVE_SHARE * (math.inf if options.time_limit is None else options.time_limit)
    unrestricted = replace(options, fixed={}, top=None)
    prepared = prepare(model, unrestricted, lambda: shared.should_stop() or shared.seconds >= deadline)
    prepared.narrowed = kept
    return prepared


def resume_tables(shared: SharedState, checkpointer: "Checkpointer", ready: Lowered | None = None) -> Prepared:
    """Presolve gets all the time it needs, so that each run searches the same network if it can."""
    options = shared.options
    if checkpointer.saved.version > 1:
        checkpointer.post_results()
        poll()
    model = (ready or _lower(shared))[0]

    def prepared_with(frozen: Sequence[int], options: Options = options, **steps: Sequence[str]) -> Prepared:
        prepared = prepare(model, options, shared.should_stop, frozen=frozen, **steps)
        poll()  # it may have been cut short
        return prepared

    if checkpointer.saved.version == 1:
        then = checkpointer.saved.identity
        approach: Approach = "network" if then.get("decomposed") == "True" else "auto"
        as_then = replace(options, presolve=then.get("presolve") == "True", globals=approach)
        checkpointer.upgrade(prepared_with((), as_then, steps=V1_STEPS))
        checkpointer.post_results()
        poll()
    prepared = prepared_with(checkpointer.saved.frozen)
    if not checkpointer.fits(prepared):
        prepared = prepared_with(checkpointer.freeze_branched())
    checkpointer.attach(prepared)
    return prepared


class DeferredLowering:
    """Lowers the network while the learning engine searches, within a share of its work, unless the result is large.

    Lowering can take far longer than a proof, and cannot pause. So it is dropped at the end of its allowance, and tried
    again with four times as much.
    """

    width = 1

    def __init__(self, shared: SharedState, deliver: Callable[[Lowered], None]) -> None:
        self.shared, self.deliver = shared, deliver
        self._allowance = tuning.LOWERING_START * tuning.LOWERING_SHARE
        self._spent = 0
        self._ready: Lowered | None = None

    def method(self) -> Method:
        start, share = tuning.LOWERING_START, tuning.LOWERING_SHARE
        return Method(lambda: self, setup=lambda: start, weight=share, on_failure=ignore)

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        if self._ready is not None:
            self.deliver(self._ready)
            return Progress(0, state="gave_up")
        limits, self._spent = self.shared.model.origin.limits, 0
        if self.shared.options.cluster is None:  # a cluster can search nothing but tables, however large
            entries = min(limits.table_entries, tuning.MOST_LOWERED_ENTRIES)
            limits = replace(limits, values=min(limits.values, tuning.MOST_LOWERED_VALUES), table_entries=entries)
        try:
            with polled(self._should_stop):
                self._ready = _lower(self.shared, limits)
        except Halted:
            self._allowance *= 4
            return Progress(int(self._allowance))
        setup = _compiling_work(self._ready[0])
        too_large = setup > tuning.COMPILING_WORK * limits.table_entries
        return Progress(self._spent + setup, state="gave_up" if too_large else "running")

    def _should_stop(self) -> bool:
        self._spent += tuning.POLL_IN_LOWERING
        return self.shared.should_stop() or self._spent > self._allowance


def _compiling_work(model: Model) -> int:
    edges = 0
    for function in dict.fromkeys(model.functions):
        poll()
        edges += min(function.unfolding_size() or sum(function.sizes), tuning.MOST_SUM_EDGES)
    return tuning.COMPILING_WORK * (len(model.tables.costs) + edges + 1000 * len(model.functions))
