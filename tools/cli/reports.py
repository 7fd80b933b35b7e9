"""The ways in which `solve` tells what it finds."""

import math
import shutil
import sys
import textwrap
from collections.abc import Sequence
from decimal import MIN_EMIN, Context, Decimal

from berge.model.costs import Units
from berge.model.model import Model
from berge.solver.options import Outcome
from berge.tools.cli.terminal import counted, json_text, printable, say, say_fields, styled, table_line
from berge.tools.naming import assignment

STATUS_COLOURS = {"optimal": "green", "infeasible": "magenta", "feasible": "yellow", "unknown": "yellow"}
MOST_LINES = 6
LITERALS_A_LINE = 20
PROBABILITY_DIGITS = 6


def cost_text(units: Units, cost: int | None) -> str:
    return "-" if cost is None else units.text(cost)


def gap_text(outcome: Outcome) -> str:
    if outcome.cost is None or outcome.bound is None or outcome.bound < outcome.cost == 0:
        return "-"
    gap = (outcome.cost - outcome.bound) / (abs(outcome.cost) or 1)
    return "<0.1%" if 0 < gap < 0.001 else f"{gap:.1%}"


def progress_text(units: Units, outcome: Outcome) -> str:
    cost, bound = cost_text(units, outcome.cost), cost_text(units, outcome.bound)
    return f"cost {cost}  bound {bound}  gap {gap_text(outcome)}  nodes {outcome.nodes:,}  time {outcome.seconds:.2f} s"


def pairs_text(model: Model, indices: Sequence[int]) -> str:
    return printable(" ".join(f"{name}={value}" for name, value in assignment(model, indices).items()))


def answer_fields(model: Model, outcome: Outcome) -> dict[str, object]:
    return {
        "status": outcome.status,
        "cost": None if outcome.cost is None else model.units.outer(outcome.cost),
        "bound": None if outcome.bound is None else model.units.outer(outcome.bound),
        "assignment": None if outcome.indices is None else assignment(model, outcome.indices),
        "indices": outcome.indices,
        "nodes": outcome.nodes,
        "backtracks": outcome.backtracks,
        "seconds": round(outcome.seconds, 6),
        "strategy": outcome.strategy,
    } | (_probability_fields(model.units, outcome.cost) if model.origin.bayesian else {})


def _probability_fields(units: Units, cost: int | None) -> dict[str, object]:
    """A probability that no float can hold is left to its logarithm."""
    probability = log10 = None
    if cost is not None:
        log10 = round(-cost / 10**units.precision / math.log(10), units.precision + 1)
        if log10 > sys.float_info.min_10_exp:
            probability = float(f"{10**log10:.{units.precision - 1}g}")
    return {"joint_probability": probability, "log10_joint_probability": log10}


def _probability_text(model: Model, cost: int | None) -> str | None:
    if cost is None or not model.origin.bayesian:
        return None
    wide = Context(prec=PROBABILITY_DIGITS, Emin=MIN_EMIN)
    probability = wide.exp(Decimal(-cost).scaleb(-model.units.precision)).normalize(wide)
    meaning = "the solution and the evidence together" if model.origin.observed else "the whole solution"
    return f"{probability:g} (the probability of {meaning})"


class Report:
    """Says nothing."""

    top: int | None = None  # only costs below this answer the report's question

    def improved(self, model: Model, outcome: Outcome) -> None:
        pass

    def finished(self, path: str, model: Model, outcome: Outcome) -> None:
        pass

    def failed(self, path: str, cause: str) -> None:
        """One of several files could not be solved. The cause also goes to stderr."""


class Summary(Report):
    def improved(self, model: Model, outcome: Outcome) -> None:
        say(progress_text(model.units, outcome))

    def finished(self, path: str, model: Model, outcome: Outcome) -> None:
        status = styled(outcome.status, STATUS_COLOURS[outcome.status])
        if outcome.status in ("feasible", "unknown"):
            status += " (interrupted)" if outcome.interrupted else " (stopped at a limit)"
        effort = f"{counted(outcome.nodes, 'node')}, {counted(outcome.backtracks, 'backtrack')}"
        gap = f" (gap {gap_text(outcome)})" if outcome.status == "feasible" else ""
        fields = {
            "status": status,
            "cost": None if outcome.cost is None else styled(model.units.text(outcome.cost)),
            "bound": None if outcome.bound is None else model.units.text(outcome.bound) + gap,
            "P(joint)": _probability_text(model, outcome.cost),
            "search": f"{effort}, {outcome.seconds:.3f} s",
            "strategy": _wrapped(outcome.strategy),
            "solution": None if outcome.indices is None else _wrapped(pairs_text(model, outcome.indices)),
        }
        if outcome.cost is not None:
            say("")
        say_fields(fields)


def _wrapped(text: str) -> str:
    """Fitted to the terminal under the summary's second column, and short enough to leave the status in sight."""
    if not sys.stdout.isatty():
        return text
    margin = len("solution  ")
    width = max(40, shutil.get_terminal_size().columns - margin)
    lines = textwrap.wrap(
        text[: 2 * MOST_LINES * width],
        width,
        break_on_hyphens=False,
        max_lines=MOST_LINES,
        placeholder=" ... (a pipe or --output gets all)",
    )
    return f"\n{' ' * margin}".join(lines)


class JsonLines(Report):
    def __init__(self, *, with_file: bool) -> None:
        self._with_file = with_file

    def finished(self, path: str, model: Model, outcome: Outcome) -> None:
        say(json_text(({"file": path} if self._with_file else {}) | answer_fields(model, outcome)))

    def failed(self, path: str, cause: str) -> None:
        say(json_text({"file": path, "status": "error", "error": cause}))


class FileRows(Report):
    """A table of several files, with each row printed as soon as it is known."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._widths = [max(len(printable(path)) for path in ("file", *paths)), 10, 12, 12, 11, 8]
        say(styled(self._line("file", "status", "cost", "bound", "nodes", "seconds")))

    def _line(self, *cells: str) -> str:
        return table_line(map(printable, cells), self._widths, "<<>>>>")

    def finished(self, path: str, model: Model, outcome: Outcome) -> None:
        cost, bound = cost_text(model.units, outcome.cost), cost_text(model.units, outcome.bound)
        say(self._line(path, outcome.status, cost, bound, str(outcome.nodes), f"{outcome.seconds:.3f}"))

    def failed(self, path: str, cause: str) -> None:
        say(self._line(path, "error"))


class Competition(Report):
    """The o, s and v lines of the XCSP3 competition."""

    def __init__(self) -> None:
        self._optimising: bool | None = None

    def _has_objective(self, model: Model) -> bool:
        if self._optimising is None:
            self._optimising = model.extent() != (0, 0)
        return self._optimising

    def improved(self, model: Model, outcome: Outcome) -> None:
        if self._has_objective(model):
            say(f"o {cost_text(model.units, outcome.cost)}")

    def finished(self, path: str, model: Model, outcome: Outcome) -> None:
        if outcome.indices is None:
            say("s UNSATISFIABLE" if outcome.status == "infeasible" else "s UNKNOWN")
            return
        is_optimum = outcome.status == "optimal" and self._has_objective(model)
        say("s OPTIMUM FOUND" if is_optimum else "s SATISFIABLE")
        say("\n".join(f"v {line}" for line in self._value_lines(model, outcome.indices, is_optimum)))

    def _value_lines(self, model: Model, indices: Sequence[int], is_optimum: bool) -> list[str]:
        from berge.formats.xcsp.instantiation import instantiation

        return [instantiation(model, indices, optimal=is_optimum)]


class SatCompetition(Competition):
    """The s and v lines of the SAT competition, which asks only whether every clause can hold."""

    top = 1

    def _has_objective(self, model: Model) -> bool:
        return False

    def _value_lines(self, model: Model, indices: Sequence[int], is_optimum: bool) -> list[str]:
        words = [*(str(x if index else -x) for x, index in enumerate(indices, 1)), "0"]
        return [" ".join(words[k : k + LITERALS_A_LINE]) for k in range(0, len(words), LITERALS_A_LINE)]
