"""Questions that take several solves, under one time limit and one node limit."""

import time
from dataclasses import replace

from berge.errors import LimitError
from berge.model import Model
from berge.solver.options import Options, Outcome
from berge.solver.queries.solving import solve


class SearchLimitError(LimitError):
    """The time limit, the node limit or the observer ended a round."""


class Rounds:
    def __init__(self, options: Options, question: str) -> None:
        self._options = replace(options, gap=0.0, checkpoint=None)
        self._question = question
        self._started = time.monotonic()
        self._nodes = 0

    def optimum(self, model: Model) -> Outcome:
        """An optimal or an infeasible outcome."""
        return self._answered(solve(model, self._remaining()), ("optimal", "infeasible"))

    def is_feasible(self, model: Model) -> bool:
        outcome = solve(model, replace(self._remaining(), observer=lambda progress: progress.indices is not None))
        return self._answered(outcome, ("optimal", "feasible", "infeasible")).status != "infeasible"

    def _remaining(self) -> Options:
        seconds, nodes = self._options.time_limit, self._options.node_limit
        return replace(
            self._options,
            time_limit=None if seconds is None else max(0.0, seconds - (time.monotonic() - self._started)),
            node_limit=None if nodes is None else max(0, nodes - self._nodes),
        )

    def _answered(self, outcome: Outcome, answers: tuple[str, ...]) -> Outcome:
        self._nodes += outcome.nodes
        if outcome.interrupted:
            raise KeyboardInterrupt
        if outcome.status not in answers:
            raise SearchLimitError(f"the search reached its limit before {self._question}")
        return outcome
