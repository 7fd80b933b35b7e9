"""One file from its opening to its answer, on one clock."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from berge import formats
from berge.formats.solutions import Layout, read_solution
from berge.imports import import_seconds
from berge.model.model import Model
from berge.solver.options import Options, Outcome
from berge.solver.queries.solving import solve
from berge.tools.reading import Reading


class _OutOfTime(Exception):
    pass


class Run:
    """The time limit and all reported seconds count from opening the file. The seconds leave imports out."""

    def __init__(self, path: str, reading: Reading, options: Options) -> None:
        self.path = path
        self.model = Model()  # stays empty if the reading is cut short
        self._reading, self._options = reading, options
        self.hint: list[int] | None = None  # a value index for each declared variable
        self._is_read = self.interrupted = False
        self._start, self._imports = time.perf_counter(), import_seconds()

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def seconds(self) -> float:
        return self.elapsed() - (import_seconds() - self._imports)

    def read(self, progress: Callable[[int, int], None], hint: str | None = None, layout: Layout = "auto") -> None:
        """The network and the solution `hint`. Ctrl-C cuts this short, as does the time limit if there is no hint."""

        def watch(done: int, total: int) -> None:
            progress(done, total)
            if done != total and hint is None and self._time_left() == 0:
                raise _OutOfTime

        try:
            formats.preload(self.path, self._reading.format)
            if self._options.globals == "network":
                import_module("berge.decomposition")
            self._start = time.perf_counter()
            with suppress(_OutOfTime):
                self.model = self._reading.read(self.path, watch)
                if hint is not None:
                    self.hint = read_solution(hint, self.model, self._reading.limits, layout)
                self._is_read = True
        except KeyboardInterrupt:
            self.interrupted = True

    def top(self, upper_bound: str | None) -> int | None:
        """The inner cost of a bound in the file's units."""
        return None if upper_bound is None or not self._is_read else self.model.units.top(upper_bound)

    def options(self, top: int | None) -> Options | None:
        """With the time that is left; None if the reading was cut short."""
        return replace(self._options, top=top, time_limit=self._time_left()) if self._is_read else None

    def solve(self, top: int | None, observer: Callable[[Outcome], None] | None) -> Outcome:
        if (options := self.options(top)) is None:
            return Outcome("unknown", None, None, None, 0, 0, self.elapsed(), "stopped while reading", self.interrupted)
        options = replace(
            options,
            hint=dict(enumerate(self.hint or ())),
            observer=observer and (lambda outcome: observer(self._timed(outcome))),
        )
        return self._timed(solve(self.model, options))

    def _time_left(self) -> float | None:
        limit = self._options.time_limit
        return None if limit is None else max(0.0, limit - self.elapsed())

    def _timed(self, outcome: Outcome) -> Outcome:
        return replace(outcome, seconds=self.seconds())
