"""The progress of one solve: the best solution, the proven bound, and whether to go on."""

import math
import threading
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from berge.model import Model
from berge.polling import polled
from berge.solver import tuning
from berge.solver.options import Options, Outcome, Status
from berge.solver.run.subsolver import Incumbent, Progress, better


class SharedState:
    """Any thread may ask whether to stop. Only the one that made it looks at the limits and calls the observer."""

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        self.started = self._reported_at = time.perf_counter()
        self.lock = threading.Condition()  # guards what `post` writes
        self.best: Incumbent | None = None
        self.bound: int | None = None  # no solution that beats `best` costs less
        self.proved = self.halted = self.interrupted = False
        self.nodes = self.backtracks = 0
        self.strategy: Any = ""  # turned into text when it is reported
        self.error: BaseException | None = None  # from the observer; the caller raises it once all is saved
        self._owner = threading.get_ident()
        self._reported: Incumbent | None = None
        self._recosted: tuple[Incumbent | None, int | None, tuple[int, ...] | None] = None, None, None
        self._optimum = None if options.known_optimum is None else model.cost(options.known_optimum)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def post(self, progress: Progress, source: object = None) -> None:
        with self.lock:
            self.nodes += progress.nodes
            self.backtracks += progress.backtracks
            self.best = better(self.best, progress.solution)
            if progress.bound is not None:
                self.bound = progress.bound if self.bound is None else max(self.bound, progress.bound)
            cost, bound = math.inf if self.best is None else self.best.cost, self.bound
            self.proved |= progress.state == "proved" or (bound is not None and bound >= cost)
            least = cost if self.proved else -math.inf if bound is None else bound
            if self._optimum is not None and self._optimum < least:
                raise AssertionError(f"{source} cut off the known optimum {self._optimum}: {progress}")

    def nodes_left(self) -> int:
        limit = self.options.node_limit
        return int(min(math.inf if limit is None else limit, 1 << 60)) - self.nodes

    def should_stop(self) -> bool:
        """Look at the limits, and keep the observer informed."""
        if threading.get_ident() == self._owner:
            options, now = self.options, time.perf_counter()
            if self.best is not self._reported or (now - self._reported_at >= tuning.REPORT_EVERY and not self.halted):
                self._report()
            if options.stop is not None and options.stop.is_set():
                self.halted = self.interrupted = True
            elif (options.time_limit is not None and self.seconds >= options.time_limit) or self._close_enough():
                self.halted = True
        return self.halted or self.proved

    def done(self) -> bool:
        return self.should_stop() or self.nodes_left() <= 0

    def _close_enough(self) -> bool:
        gap, best, bound = self.options.gap, self.best, self.bound
        if not gap or best is None or bound is None:
            return False
        return gap == math.inf or best.cost - bound <= Fraction(gap) * abs(best.cost)

    def _report(self) -> None:
        self._reported = self.best
        try:
            if self.options.observer is not None and self.error is None:
                with polled(lambda: False):  # it may use berge itself
                    self.halted = bool(self.options.observer(self.outcome())) or self.halted
        except BaseException as error:  # raised here, it could lose a solution or a node on its way
            self.error, self.halted = error, True
        self._reported_at = time.perf_counter()

    def _is_wanted(self, cost: int, indices: Sequence[int]) -> bool:
        top, fixed = self.options.top, self.options.fixed.items()
        return (top is None or cost < top) and all(indices[x] == value for x, value in fixed if x < len(indices))

    def outcome(self) -> Outcome:
        """The solution is lifted and re-costed on the original network."""
        with self.lock:
            best, bound, proved, counts = self.best, self.bound, self.proved, (self.nodes, self.backtracks)
        if best is not None and best is not self._recosted[0]:
            values = tuple(map(int, best.values[: len(self.model.variables)]))
            found, earlier = (self.model.cost(values), values[: self.model.n_declared]), self._recosted[1:]
            # A method may overstate a cost, so an earlier solution can be the cheaper one.
            stands = earlier[0] is not None and earlier[0] < found[0] <= best.cost
            self._recosted = best, *(earlier if stands else found)  # type: ignore[assignment]
        _, cost, indices = self._recosted
        if bound is None and not proved:
            bound = self.model.extent()[0]
            self.post(Progress(0, bound=bound))
        status: Status = "infeasible" if proved else "unknown"
        if best is not None and cost is not None:
            bound = best.cost if proved or bound is None else min(bound, best.cost)
            # Lifting can only improve a solution. Anything else is a fault in berge, and must not pass for an answer.
            if not bound <= cost <= best.cost:
                raise AssertionError(f"the solver's cost {best.cost} and bound {bound} belie the true cost {cost}")
            if not self._is_wanted(cost, indices or ()):
                raise AssertionError(f"a solution of cost {cost} breaks the upper bound or a fixed value")
            status = "optimal" if bound == cost else "feasible"
        bound = None if status == "infeasible" else bound
        return Outcome(status, cost, bound, indices, *counts, self.seconds, str(self.strategy), self.interrupted)
