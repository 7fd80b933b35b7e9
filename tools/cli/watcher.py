"""Passes a running search's news to the report, the live line, the solution file and the plot."""

from typing import TYPE_CHECKING

from berge.model.model import Model
from berge.solver.options import Outcome
from berge.tools.cli.activity import Activity
from berge.tools.cli.files import SolutionFile
from berge.tools.cli.reports import Report, progress_text

if TYPE_CHECKING:
    from berge.tools.plot import Timeline


class Watcher:
    def __init__(
        self, model: Model, report: Report, activity: Activity, file: SolutionFile | None, timeline: "Timeline | None"
    ) -> None:
        self._model, self._report, self._activity, self._file, self._timeline = model, report, activity, file, timeline
        self._cost: int | None = None

    def __call__(self, outcome: Outcome) -> None:
        self._activity.text = progress_text(self._model.units, outcome)
        if self._timeline:
            self._timeline.record(outcome)
        if outcome.indices is not None and outcome.cost != self._cost:
            self._cost = outcome.cost
            if self._file:
                self._file.update(self._model, outcome.indices)
            self._report.improved(self._model, outcome)
