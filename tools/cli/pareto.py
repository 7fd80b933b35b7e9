"""`pareto`."""

import math
import os
import time
from typing import TYPE_CHECKING, Annotated

from berge import formats
from berge.errors import ModelError
from berge.model.model import Model
from berge.solver.options import Options
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.commands import INTERRUPTED
from berge.tools.cli.failures import solver_limits
from berge.tools.cli.files import ReadingCutShort, load, reading_of, reports_beside, require_one_stdin, require_writable
from berge.tools.cli.parameters import OUTPUT, SEARCH, argument, option
from berge.tools.cli.reports import pairs_text
from berge.tools.cli.terminal import counted, json_text, printable, say, say_table
from berge.tools.naming import assignment

if TYPE_CHECKING:
    from berge.solver.queries.pareto import FrontOutcome


def pareto(
    first: Annotated[str, argument("FIRST", "A network; --evidence and --given apply to it.")],
    second: Annotated[str, argument("SECOND", "Another network over the same variables.")],
    time_limit: flags.TimeLimit = None,
    threads: Annotated[
        int | None, option("--threads", "By default all cores, once a search lasts.", SEARCH, "N", min=1)
    ] = None,
    seed: flags.Seed = 0,
    plot: Annotated[str | None, option("--plot", "Draw the front: .png, .svg or .pdf.", OUTPUT, "FILE")] = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """List the best trade-offs between two networks.

    No solution of both is as good as a point in one network and better in the other.
    Ctrl-C and the time limit give the points so far.

    Examples:
      berge pareto picnic.cfn picnic-price.cfn
      berge pareto cost.wcsp risk.wcsp --time-limit 60 --plot front.svg
    """
    import berge.solver.queries.pareto as fronts
    from berge.tools.plot import FrontPlot

    require_one_stdin(**{"first network": first, "second network": second, "evidence": evidence})
    require_writable(plot, sparing=[first, second, evidence])
    picture = None if plot is None else FrontPlot(plot)
    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    for path in (first, second):
        formats.preload(path, reading.format)
    started = time.perf_counter()
    deadline = started + (math.inf if time_limit is None else time_limit)

    def show(front: "FrontOutcome") -> None:
        activity.text = f"{counted(sum(point.proved for point in front.points), 'point')} so far"

    try:
        models = load(first, reading, deadline), load(second, reading._replace(evidence=None, given=()), deadline)
    except ReadingCutShort:
        models, front = (Model(), Model()), fronts.FrontOutcome([], False, 0)
    else:
        left = None if deadline == math.inf else max(0.0, deadline - time.perf_counter())
        with Activity("searching") as activity, solver_limits():
            try:
                front = fronts.pareto(*models, Options(seed=seed, threads=threads, time_limit=left), show)
            except ModelError as error:
                raise ModelError(f"{first} and {second}: {error}") from None
    names = printable(os.path.basename(first)), printable(os.path.basename(second))
    with reports_beside(None, plot):
        if json:
            _say_json(models, front, time.perf_counter() - started)
        else:
            _say_text(models, front, names)
    if picture:
        picture.draw(front, (models[0].units, models[1].units), names)
    return INTERRUPTED if front.interrupted else 0


def _say_json(models: tuple[Model, Model], front: "FrontOutcome", seconds: float) -> None:
    points = [
        {
            "costs": [model.units.outer(cost) for model, cost in zip(models, point.costs)],
            "proved": point.proved,
            "assignment": assignment(models[0], point.indices),
            "indices": point.indices,
        }
        for point in front.points
    ]
    say(json_text({"status": "complete" if front.complete else "partial", "points": points, "seconds": seconds}))


def _say_text(models: tuple[Model, Model], front: "FrontOutcome", names: tuple[str, str]) -> None:
    rows = [
        [
            *(model.units.text(cost) for model, cost in zip(models, point.costs)),
            pairs_text(models[0], point.indices) + ("" if point.proved else "  (not proved)"),
        ]
        for point in front.points
    ]
    if rows:
        say_table((*names, "solution"), rows, ">><")
        say("")
    if not front.complete:
        n_proved = sum(point.proved for point in front.points)
        say(f"the front is partial: {counted(n_proved, 'point')} proved before the search was stopped")
    else:
        say(f"the front is complete: {counted(len(rows), 'point')}" if rows else "no assignment is a solution of both")
