"""Cost and bound over time, and Pareto fronts, drawn with matplotlib."""

import importlib.util
import io
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from berge.errors import FormatError, MissingExtraError
from berge.formats.files import atomic_output
from berge.formats.streams import is_stream
from berge.model.costs import Units
from berge.solver.options import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from berge.solver.queries.pareto import FrontOutcome

PICTURE_FORMATS = ("png", "svg", "pdf")


class Plot:
    """Made before the search, so that a picture that cannot be drawn is refused at once."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._format = os.path.splitext(path)[1][1:].lower() or ("png" if is_stream(path) else "")
        if self._format not in PICTURE_FORMATS:
            raise FormatError("a plot's name must end in .png, .svg or .pdf", path)
        if importlib.util.find_spec("matplotlib") is None:
            raise MissingExtraError("--plot", "plot")

    @contextmanager
    def _axes(self, title: str) -> Iterator["Axes"]:
        """The picture is written once the caller has drawn on them."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7, 4), dpi=150, layout="constrained")
        axes = figure.subplots()
        axes.set_title(title, parse_math=False)
        axes.grid(alpha=0.3)
        yield axes
        picture = io.BytesIO()
        figure.savefig(picture, format=self._format)
        with atomic_output(self.path) as stream:
            stream.write(picture.getvalue())


class Timeline(Plot):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._steps: list[tuple[float, int | None, int | None]] = []  # seconds, cost, bound

    def record(self, outcome: Outcome) -> None:
        if not self._steps or self._steps[-1][1:] != (outcome.cost, outcome.bound):
            self._steps.append((outcome.seconds, outcome.cost, outcome.bound))

    def draw(self, last: Outcome, units: Units, title: str) -> None:
        seconds, *series = zip(*self._steps, (last.seconds, last.cost, last.bound))
        costs, bounds = ([math.nan if c is None else float(units.outer(c)) for c in curve] for curve in series)
        improved = [k for k, cost in enumerate(series[0]) if cost is not None and (k == 0 or cost != series[0][k - 1])]
        ending = last.status if last.cost is None else f"{last.status}, {units.text(last.cost)}"
        with self._axes(f"{title}: {ending}") as axes:
            axes.step(seconds, costs, "o-", where="post", markevery=improved, markersize=4, label="best solution")
            axes.step(seconds, bounds, where="post", label="proven bound")
            axes.fill_between(seconds, costs, bounds, step="post", color="grey", alpha=0.12, linewidth=0)
            axes.set(xlabel="seconds", ylabel="value" if units.maximize else "cost", xlim=(0, None))
            axes.legend()


class FrontPlot(Plot):
    def draw(self, front: "FrontOutcome", units: tuple[Units, Units], names: tuple[str, str]) -> None:
        points = [[float(unit.outer(cost)) for unit, cost in zip(units, point.costs)] for point in front.points]
        with self._axes("Pareto front" if front.complete else "Pareto front, partial") as axes:
            if points:  # the edge of the region that the points dominate
                axes.step(*zip(*points), where="post", color="grey", linewidth=1)
            for proved, label, fill in ((True, "on the front", "full"), (False, "not proved", "none")):
                if chosen := [place for place, point in zip(points, front.points) if point.proved == proved]:
                    axes.plot(*zip(*chosen), "o", color="C0", fillstyle=fill, markersize=5, label=label)
            labels = [f"{name} ({'maximised' if unit.maximize else 'minimised'})" for unit, name in zip(units, names)]
            axes.set_xlabel(labels[0], parse_math=False)
            axes.set_ylabel(labels[1], parse_math=False)
            if not all(point.proved for point in front.points):
                axes.legend()
