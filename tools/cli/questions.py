"""The commands that ask for more than one optimum: `solutions`, `best`, `diverse` and `explain`."""

import math
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

from berge import formats
from berge.model.model import Model
from berge.solver.options import Options
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.failures import solver_limits
from berge.tools.cli.files import load, reading_of
from berge.tools.cli.parameters import argument, option
from berge.tools.cli.reports import pairs_text
from berge.tools.cli.terminal import counted, json_text, remark, say, say_table, styled
from berge.tools.naming import abridged, assignment, function_name
from berge.tools.reading import Reading

K = Annotated[int, argument("K", "How many solutions.", min=1)]


@contextmanager
def _question(file: str, reading: Reading, ub: str | None, time_limit: float | None) -> Iterator[tuple[Model, Options]]:
    formats.preload(file, reading.format)
    deadline = math.inf if time_limit is None else time.perf_counter() + time_limit
    model = load(file, reading, deadline)
    left = None if deadline == math.inf else max(0.0, deadline - time.perf_counter())
    with solver_limits():
        yield model, Options(top=None if ub is None else model.units.top(ub), time_limit=left)


def _say_solutions(model: Model, found: Iterable[tuple[int, Sequence[int]]], json: bool, wanted: int = 1) -> None:
    n_found = 0
    # Solutions that scroll by are their own sign of life.
    with Activity("searching", shown=not sys.stdout.isatty()) as activity:
        for cost, indices in found:
            if json:
                fields = {"cost": model.units.outer(cost), "assignment": assignment(model, indices), "indices": indices}
                say(json_text(fields))
            else:
                say(f"{styled(model.units.text(cost))}  {pairs_text(model, indices)}")
            n_found += 1
            activity.text = counted(n_found, "solution")
    if n_found < wanted:
        remark("note", f"found only {counted(n_found, 'solution')}" if n_found else "there is no solution")


def solutions(
    file: flags.File,
    ub: flags.UpperBound = None,
    time_limit: flags.TimeLimit = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """List every solution, with its cost, as it is found.

    Examples:
      berge solutions roster.cfn --ub 15
      berge solutions roster.cfn --json | head -3
    """
    import berge.solver.queries.enumeration as enumeration

    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    with _question(file, reading, ub, time_limit) as (model, options):
        _say_solutions(model, enumeration.solutions(model, options), json)


def best(
    file: flags.File,
    k: K,
    ub: flags.UpperBound = None,
    time_limit: flags.TimeLimit = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """List the K best solutions, best first.

    Examples:
      berge best roster.cfn 5
    """
    import berge.solver.queries.enumeration as enumeration

    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    with _question(file, reading, ub, time_limit) as (model, options):
        with Activity("searching"):
            found = enumeration.best(model, k, options)
        _say_solutions(model, found, json, k)


def diverse(
    file: flags.File,
    k: K,
    distance: Annotated[
        int, option("--distance", "Any two solutions differ on at least this many variables.", metavar="D", min=1)
    ],
    ub: flags.UpperBound = None,
    time_limit: flags.TimeLimit = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """List K good solutions that are far from each other.

    Each is the best one that is far enough from all those before it.

    Examples:
      berge diverse roster.cfn 3 --distance 4
    """
    import berge.solver.queries.diversity as diversity

    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    with _question(file, reading, ub, time_limit) as (model, options):
        _say_solutions(model, diversity.diverse(model, k, distance, options), json, k)


def explain(
    file: flags.File,
    ub: flags.UpperBound = None,
    time_limit: flags.TimeLimit = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Name a minimal set of functions that leave no solution.

    Without any one of them, the others of the set have a solution.

    Examples:
      berge explain meetings.cfn
      berge explain roster.cfn --ub 5
    """
    import berge.solver.queries.explain as conflicts

    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    with _question(file, reading, ub, time_limit) as (model, options), Activity("looking for a conflict"):
        conflict = conflicts.explain(model, options)
    members = [
        (m.name or (f"table#{m.number}" if m.kind == "Table" else function_name("", m.number, m.line)), m.kind, m.scope)
        for m in (conflict.functions if conflict else ())
    ]
    if json:
        functions = [{"name": name, "kind": kind, "scope": scope} for name, kind, scope in members]
        say(json_text({"feasible": conflict is None, "functions": functions, "bound": conflict and conflict.bound}))
    elif conflict is None:
        say("the network has a solution, so nothing conflicts")
    else:
        ending = "" if conflict.bound is None else f" better than {json_text(conflict.bound)}"
        say(
            f"no solution{ending} with {'this function' if len(members) == 1 else f'these {len(members)} functions'}:\n"
        )
        say_table(
            ("function", "kind", "scope"), [(name, kind, abridged(scope)) for name, kind, scope in members], "<<<"
        )
