"""The commands that sum over all solutions: `infer` and `count`."""

import json as plain_json
import math
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

from berge.errors import BergeError
from berge.model.model import Model
from berge.model.origin import Origin
from berge.solver.options import Options
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.commands import INTERRUPTED
from berge.tools.cli.failures import solver_limits
from berge.tools.cli.files import reading_of, require_one_stdin
from berge.tools.cli.parameters import option
from berge.tools.cli.solving import MACHINES, byte_count, read_with_progress
from berge.tools.cli.terminal import json_text, printable, remark, say, say_fields, styled
from berge.tools.reading import Reading
from berge.tools.timed_run import Run

if TYPE_CHECKING:
    from berge.solver.queries.summing import SumOutcome

QUESTION = "Question"
_HUGE_LOGARITHM = 1e8  # from which a float no longer holds six decimals for certain
Threads = Annotated[int | None, option("--threads", "By default all cores.", MACHINES, "N", min=1)]
MemoryLimit = Annotated[str, option("--memory-limit", "For tables and caches: 500M, 8G.", MACHINES, "SIZE")]


def infer(
    file: flags.File,
    marginals: Annotated[bool, option("--marginals", "Also give each value's probability.", QUESTION)] = False,
    temperature: Annotated[float, option("--temperature", "A solution weighs exp(-cost / T).", QUESTION, "T")] = 1.0,
    ub: flags.UpperBound = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = "2G",
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """Give the partition function Z, and the marginals.

    For a Bayesian network, Z is the probability of the evidence. Ctrl-C and the time limit leave bounds on it.

    Examples:
      berge infer roster.cfn --marginals
      berge infer roster.cfn --temperature 0.5 --json
      berge infer pedigree.uai --time-limit 60
    """
    from berge.solver.queries import summing

    summing.require_temperature(temperature)
    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    run = _read_run(file, reading, _options(seed, time_limit, threads, memory_limit))
    if (options := run.options(run.top(ub))) is None:
        summary = summing.SumOutcome("bounded", None, None, None, None, 0, "stopped while reading", run.interrupted)
    else:
        with Activity("summing") as activity, solver_limits():
            summary = summing.infer(run.model, options, marginals, temperature, _shown_in(activity, "Z"))
    summary = summary._replace(seconds=run.seconds())
    origin, is_unbounded = run.model.origin, options is not None and options.top is None
    is_probability = origin.bayesian and bool(origin.observed) and is_unbounded and temperature == 1
    if json:
        say(_json_line(run.model, summary, marginals))
    else:
        _say_summary(run.model, summary, is_probability)
    if summary.status == "exact" and summary.log10_z is None:
        remark("note", _cause_of_zero(origin, is_unbounded))
    elif marginals and summary.marginals is None:
        remark("note", "there are no marginals without an exact answer")
    return INTERRUPTED if summary.interrupted else 0


def count(
    file: flags.File,
    ub: flags.UpperBound = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = "2G",
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """Count the solutions; of a cnf without --ub, the models.

    Examples:
      berge count roster.cfn --ub 15
      berge count formula.cnf
    """
    from berge.solver.queries import summing

    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    run = _read_run(file, reading, _options(seed, time_limit, threads, memory_limit))
    if run.interrupted:
        return INTERRUPTED
    if (options := run.options(run.top(ub))) is None:
        raise BergeError(f"{file}: the time limit was reached while reading")
    if ub is None:
        options = summing.with_formula_top(run.model, options)
    with Activity("counting") as activity, solver_limits():
        found = summing.count(run.model, options, _shown_in(activity, "count"))
    number = Decimal(found)  # Python refuses to print an int of many digits
    say(json_text({"count": number} if json else number))
    return 0


def _read_run(path: str, reading: Reading, options: Options) -> Run:
    require_one_stdin(network=path, evidence=reading.evidence)
    return read_with_progress(Run(path, reading, options))


def _cause_of_zero(origin: Origin, is_unbounded: bool) -> str:
    if origin.observed and origin.bayesian and is_unbounded:
        return "the evidence is impossible: its probability is 0"
    cause = "there is no solution" if is_unbounded else "there is no solution better than --ub"
    return f"{cause} that agrees with the evidence" if origin.observed else cause


def _options(seed: int, time_limit: float | None, threads: int | None, memory_limit: str) -> Options:
    return Options(seed=seed, threads=threads, time_limit=time_limit, memory_limit=byte_count(memory_limit))


def _shown_in(activity: Activity, name: str) -> Callable[["SumOutcome"], None] | None:
    def show(summary: "SumOutcome") -> None:
        activity.text = f"{name} {_range_text(summary)}  time {summary.seconds:.1f} s  {summary.strategy}"

    return show if sys.stderr.isatty() else None


def scientific(log10: float, rounding: Callable[[float], int] = round) -> str:
    """A number to six digits, from its logarithm; as a power of 10 if that is too large to fix them."""
    if abs(log10) >= _HUGE_LOGARITHM:
        return f"10^{_fixed_point(log10)}"
    exponent = math.floor(log10)
    digits = rounding(10 ** (log10 - exponent + 5))
    if digits >= 10**6:
        digits, exponent = 10**5, exponent + 1
    return f"{digits / 10**5:.5f}e{exponent:+03d}"


def _fixed_point(log10: float, rounding: Callable[[float], int] = round) -> str:
    return f"{log10:.15g}" if abs(log10) >= _HUGE_LOGARITHM else f"{rounding(log10 * 1e6) / 1e6:.6f}"


def _range_text(summary: "SumOutcome") -> str:
    lower = "0" if summary.lower is None else scientific(summary.lower, math.floor)
    return f"from {lower} to {'infinity' if summary.upper is None else scientific(summary.upper, math.ceil)}"


def _json_line(model: Model, summary: "SumOutcome", marginals: bool) -> str:
    fields: dict[str, object] = {name: getattr(summary, name) for name in ("status", "log10_z", "lower", "upper")}
    fields |= {"seconds": round(summary.seconds, 6), "strategy": summary.strategy}
    if marginals:
        fields["marginals"] = None if summary.marginals is None else [*summary.marginals, *[None] * model.n_auxiliary]
    return plain_json.dumps(fields)


def _say_summary(model: Model, summary: "SumOutcome", is_probability: bool) -> None:
    if summary.status == "exact":
        status = styled("exact", "green")
        z = "0" if summary.log10_z is None else scientific(summary.log10_z)
        logarithm = None if summary.log10_z is None else _fixed_point(summary.log10_z)
    else:
        status = styled("bounded", "yellow") + (" (interrupted)" if summary.interrupted else " (stopped at a limit)")
        z = _range_text(summary)
        lower = "-infinity" if summary.lower is None else _fixed_point(summary.lower, math.floor)
        upper = "infinity" if summary.upper is None else _fixed_point(summary.upper, math.ceil)
        logarithm = f"from {lower} to {upper}"
    z += " (the probability of the evidence)" if is_probability else ""
    fields = {"status": status, "Z": styled(z), "log10 Z": logarithm, "time": f"{summary.seconds:.3f} s"}
    say_fields(fields | {"strategy": summary.strategy or None})
    if summary.marginals:
        _say_marginals(model, summary.marginals)


def _say_marginals(model: Model, rows: Sequence[Sequence[float]]) -> None:
    names = [printable(variable.name) for variable in model.variables[: len(rows)]]
    width = max(map(len, names))
    lines = [""]
    for name, variable, row in zip(names, model.variables, rows):
        pairs = "  ".join(f"{printable(value)}={probability:.6g}" for value, probability in zip(variable.values, row))
        lines.append(f"{name:{width}}  {pairs}")
    say("\n".join(lines))
