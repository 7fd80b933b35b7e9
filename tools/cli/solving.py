"""`solve` and `bound`."""

import math
import os
from typing import TYPE_CHECKING, Annotated

from berge.errors import BergeError
from berge.formats import registry
from berge.formats.files import suffixes
from berge.formats.solutions import Layout, style_for
from berge.formats.streams import is_stream
from berge.limits import MOST_NODES
from berge.solver.options import BoundConsistency, Options, Outcome
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.commands import BAD_INPUT, INTERRUPTED
from berge.tools.cli.failures import UsageError, explanation, solver_limits
from berge.tools.cli.files import (
    SolutionFile,
    load,
    reading_of,
    reports_beside,
    require_one_stdin,
    require_one_stdout,
    require_writable,
)
from berge.tools.cli.parameters import OUTPUT, SEARCH, STOPPING, argument, option
from berge.tools.cli.reports import Competition, FileRows, JsonLines, Report, SatCompetition, Summary
from berge.tools.cli.terminal import json_text, printable, remark, say
from berge.tools.cli.watcher import Watcher

if TYPE_CHECKING:
    from berge.tools.plot import Timeline
    from berge.tools.timed_run import Run

MACHINES = "Cores and memory"


def solve(
    files: Annotated[list[str], argument("FILE", "The networks; - is stdin.")],
    consistency: flags.Level = "auto",
    globals: flags.Globals = "auto",
    search: flags.Search = "auto",
    no_presolve: flags.NoPresolve = False,
    ub: flags.UpperBound = None,
    hint: Annotated[
        str | None, option("--hint", "Start from this solution, in any style that `check` reads.", SEARCH, "SOLUTION")
    ] = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    node_limit: Annotated[int | None, option("--node-limit", "Search nodes.", STOPPING, "N", min=0)] = None,
    gap: Annotated[float, option("--gap", "Relative gap that is good enough: 0.01 is 1%.", STOPPING, "G", min=0)] = 0.0,
    threads: Annotated[
        int | None, option("--threads", "By default all cores, once a search lasts.", MACHINES, "N", min=1)
    ] = None,
    cluster: Annotated[
        str | None, option("--cluster", "A Dask scheduler's address, or 'local'.", MACHINES, "ADDRESS")
    ] = None,
    checkpoint: Annotated[
        str | None, option("--checkpoint", "Save the search here, and resume from it.", MACHINES, "FILE")
    ] = None,
    memory_limit: Annotated[
        str, option("--memory-limit", "For open nodes and recorded bounds: 500M, 8G.", MACHINES, "SIZE")
    ] = "2G",
    output: Annotated[
        str | None, option("--output -o", "Keep the best solution so far in this file.", OUTPUT, "SOLUTION")
    ] = None,
    style: flags.SolutionStyle = None,
    plot: Annotated[
        str | None, option("--plot", "Draw cost and bound over time: .png, .svg or .pdf.", OUTPUT, "FILE")
    ] = None,
    json: flags.Json = False,
    competition: Annotated[
        bool, option("--competition", "Print o, s and v lines; for a cnf, act as a SAT solver.", OUTPUT)
    ] = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    layout: flags.SolutionLayout = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """Find a best solution and prove it.

    Ctrl-C and the limits stop the search, and still report the best solution and the proven bound.

    Examples:
      berge solve roster.cfn
      berge solve big.wcsp.xz --time-limit 60 --output best.sol
      berge solve big.wcsp.xz --hint best.sol --output best.sol
      berge solve *.wcsp --json
      berge solve diagnosis.bif --given starts=no --given lights=dim
    """
    from berge.tools.timed_run import Run

    options = Options(
        consistency,
        globals,
        search,
        presolve=not no_presolve,
        seed=seed,
        threads=threads,
        gap=gap,
        time_limit=None if time_limit == math.inf else time_limit,
        node_limit=node_limit and min(node_limit, MOST_NODES),
        memory_limit=byte_count(memory_limit),
        checkpoint=checkpoint,
        cluster=cluster,
    )
    written = [path for path in (output, plot, checkpoint) if path is not None]
    if len(files) > 1 and (written or competition or hint):
        one_only = "--output, --plot, --checkpoint, --hint and --competition"
        raise UsageError(f"{one_only} take one file to solve, not {len(files)}")
    _refuse_misplaced(files, output)
    if checkpoint and is_stream(checkpoint) and not os.path.isdir(checkpoint):
        raise UsageError("--checkpoint needs a file that a later run can read")
    require_one_stdout(output, style, json, competition)
    require_one_stdin(network="-" if "-" in files else None, evidence=evidence, hint=hint)
    require_writable(*written, sparing=[*files, evidence])
    require_writable(plot, checkpoint, sparing=[hint])  # only a solution may replace the hint
    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    report: Report
    if len(files) > 1:
        report, status = JsonLines(with_file=True) if json else FileRows(files), 0
        for path in files:
            try:
                if _solve_run(read_with_progress(Run(path, reading, options)), ub, report).interrupted:
                    return INTERRUPTED
            except (BergeError, MemoryError) as error:
                report.failed(path, explanation(error))
                remark("error", explanation(error))
                status = BAD_INPUT
        return status

    file = None if output is None else SolutionFile(output, style)
    timeline = _timeline(plot)
    run = read_with_progress(Run(files[0], reading, options), hint, layout)
    if competition:
        report = SatCompetition() if run.model.origin.format == "cnf" else Competition()
    else:
        report = JsonLines(with_file=False) if json else Report() if output == "-" else Summary()
    outcome = _solve_run(run, ub, report, file, timeline)
    return INTERRUPTED if outcome.interrupted else 0


def _refuse_misplaced(files: list[str], output: str | None) -> None:
    """toulbar2 takes a solution as an argument, and its -o takes no file."""
    for path in files[1:]:
        if suffixes(path)[0] == ".sol":
            raise UsageError(f"{path}: use --hint {path} to start from this solution, or `berge check` to cost it")
    if output and os.path.isfile(output) and not style_for(output) and registry.by_suffix(suffixes(output)[0]):
        raise UsageError(f"{output}: --output would replace this network with a solution")


def read_with_progress(run: "Run", hint: str | None = None, layout: Layout = "auto") -> "Run":
    with Activity(f"reading {run.path}", shown=run.path != "-") as activity:
        run.read(activity.advance, hint, layout)
    return run


def _note_unusable_hint(run: "Run", top: int | None) -> None:
    if run.hint is None:
        return
    cost = run.model.cost(run.hint)
    if cost == math.inf:
        remark("note", "the hint is infeasible, so it only guides the search; `berge check` tells what forbids it")
    elif top is not None and cost >= top:
        costs = f"{run.model.units.text(cost)}, which is no better than {run.model.units.text(top)}"
        remark("note", f"the hint costs {costs}, so it only guides the search")


def _solve_run(
    run: "Run", ub: str | None, report: Report, file: SolutionFile | None = None, timeline: "Timeline | None" = None
) -> Outcome:
    top = min((top for top in (run.top(ub), report.top) if top is not None), default=None)
    _note_unusable_hint(run, top)
    with reports_beside(file.path if file else None, timeline.path if timeline else None):
        with Activity(f"preparing {run.path}") as activity, solver_limits():
            watcher = Watcher(run.model, report, activity, file, timeline)
            outcome = run.solve(top, watcher)
        watcher(outcome)
        report.finished(run.path, run.model, outcome)
    if outcome.status == "infeasible" and top is None and run.model.origin.bayesian and run.model.origin.observed:
        remark("note", f"{run.path}: the evidence is impossible: its probability is 0")
    if file and outcome.indices is None:
        remark("note", f"{file.path}: not written, since no solution was found")
    elif file and outcome.indices is not None:
        file.write(run.model, outcome.indices)
    if timeline:
        timeline.draw(outcome, run.model.units, printable(os.path.basename(run.path)))
    return outcome


def _timeline(path: str | None) -> "Timeline | None":
    if path is None:
        return None
    from berge.tools.plot import Timeline

    return Timeline(path)


def byte_count(size: str) -> int:
    """A size such as 500M or 1.5GiB. A bare number is in megabytes."""
    text = size.strip().upper().removesuffix("B").removesuffix("I")
    number, unit = (text[:-1], text[-1]) if text.endswith(("K", "M", "G", "T")) else (text, "M")
    try:
        count = int(float(number) * 1024 ** (1 + "KMGT".index(unit)))
    except (ValueError, OverflowError):
        count = -1
    if not 0 <= count < 1 << 62 or (size.upper().endswith("B") and number == text):
        raise UsageError(f"--memory-limit takes a size such as 500M or 8G, not {size!r}")
    return count


def bound(
    file: flags.File,
    consistency: Annotated[BoundConsistency, option("--consistency", "The consistency to enforce.", SEARCH)] = "edgac",
    globals: flags.Globals = "auto",
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Give the bound that one consistency proves without search.

    No solution is better than it.

    Examples:
      berge bound roster.cfn --consistency vac
      berge bound roster.cfn --consistency tdac --globals network
    """
    import berge.solver.queries.bounding as bounding

    model = load(file, reading_of(from_, evidence, uai_order, raise_limits, given))
    with Activity(f"enforcing {consistency}"), solver_limits():
        least = bounding.bound(model, consistency, globals)
    if json:
        outer = None if least is None else model.units.outer(least)
        say(json_text({"bound": outer, "infeasible": least is None, "consistency": consistency}))
    else:
        say("infeasible" if least is None else model.units.text(least))
