"""Passes a running search's news to the report, the live line, the solution file and the plot."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from berge.errors import FormatError
from berge.formats.files import atomic_output
from berge.formats.solutions import Style, solution_text, style_for
from berge.model.model import Model
from berge.solver.options import Outcome
from berge.tools.cli.activity import Activity
from berge.tools.cli.reports import Report, progress_text
from berge.tools.cli.terminal import remark

if TYPE_CHECKING:
    from berge.tools.plot import Timeline


class SolutionFile:
    """Always holds one whole solution, the best that could be written."""

    def __init__(self, path: str, style: Style | None) -> None:
        self.path, self._style = path, style or style_for(path)
        self._written: Sequence[int] | None = None
        self._warned = False

    def write(self, model: Model, indices: Sequence[int]) -> None:
        if indices != self._written:
            text = solution_text(model, indices, self._style)
            with atomic_output(self.path) as stream:
                stream.write(text.encode())
            self._written = indices

    def update(self, model: Model, indices: Sequence[int]) -> None:
        """Like `write`, but a full disk does not end the search, and a stream gets only the last solution."""
        if self.path == "-" or (os.path.exists(self.path) and not os.path.isfile(self.path)):
            return
        try:
            self.write(model, indices)
        except FormatError as error:
            if not self._warned:
                remark("warning", f"{error}; the search goes on")
            self._warned = True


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
