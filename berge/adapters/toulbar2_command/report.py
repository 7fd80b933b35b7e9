"""The lines that programs look for in toulbar2's output, and its solution file."""

import math
import os
import stat
import time
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import BinaryIO

import berge
from berge.adapters.toulbar2_command.loading import Problem
from berge.adapters.toulbar2_command.request import DEFAULT_PRECISION, Request
from berge.adapters.toulbar2_command.scales import Number


class SolutionFile:
    """A line for each solution that is kept, and then the best so far. A pipe or a device gets every line."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._kept = stream, 0
        self._is_ordinary = stat.S_ISREG(os.fstat(stream.fileno()).st_mode)

    def write(self, words: Sequence[str]) -> None:
        if self._is_ordinary:
            self._stream.seek(self._kept)
        self._stream.write(" ".join(words).encode(errors="backslashreplace") + b"\n")
        self._stream.flush()
        if self._is_ordinary:
            self._stream.truncate()

    def keep(self) -> None:
        if self._is_ordinary:
            self._kept = self._stream.tell()


class Report:
    problem: Problem  # once it is read

    def __init__(self, request: Request, started: float) -> None:
        self.request, self.started = request, started
        self.file: SolutionFile | None = None
        self.nodes = self.backtracks = 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def say(self, line: str, always: bool = False) -> None:
        if always or not self.request.quiet:
            print(line, flush=True)

    def read(self, problem: Problem) -> None:
        self.problem, kind = problem, self.request.kind
        start = "c Read" if kind in ("wcnf", "cnf", "opb", "wbo", "lp") else "Read"
        noun = "clauses" if kind in ("wcnf", "cnf") else "cost functions"
        sizes, summary = [variable.size for variable in problem.network.variables], problem.summary
        self.say(
            f"{start} {len(sizes)} variables, with {max(sizes, default=0)} values at most, and "
            f"{summary.n_functions} {noun}, with maximum arity {summary.largest_arity}."
        )

    def restricted(self, bound: Number, n_free: int) -> None:
        low, high = map(self.problem.scale.text, sorted([bound, self._ceiling()]))
        self.say(f" Input (partial) assignment bounds: [{low},{high}] (nb. of unassigned variables: {n_free})")

    def started_from(self, cost: Number, n_free: int) -> None:
        scale = self.problem.scale
        self.say(
            f" Input solution cost: {scale.text(cost)} (nb. of unassigned variables: {n_free}){scale.meaning(cost)}"
        )

    def searching(self) -> None:
        best, ceiling = self.problem.summary.best, self._ceiling()
        self.say(f"Preprocessing time: {self.seconds:.3f} seconds.")
        if self.problem.scale.is_better(best, ceiling):
            self.say(f"Initial lower and upper bounds: {self._interval(best, ceiling)}%")

    def improved(self, cost: Number, indices: Sequence[int]) -> None:
        self._write(indices)
        style, effort = self.request.shown_style, f"{self.backtracks} backtracks, {self.nodes} nodes, depth 0"
        line = f"New solution: {self._cost(cost)} ({effort}, {self.seconds:.3f} seconds)"
        self.say(f"{line}\n{self._shown(indices)}" if style else line, always=bool(style))
        self._competition_lines(cost, indices, is_new=True)

    def narrowed(self, bound: Number, cost: Number) -> None:
        effort = f"{self.backtracks} backtracks, {self.nodes} nodes, {self.seconds:.3f} seconds"
        self.say(f"Optimality gap: {self._interval(bound, cost)} % ({effort})")

    def stopped(self) -> None:
        self.say("\nTime limit expired... Aborting...")

    def solved(self, result: berge.Result, indices: Sequence[int], is_within_gap: bool) -> None:
        """The end of a search that has a solution."""
        assert result.cost is not None and result.bound is not None
        if is_within_gap:
            title = f"({self.request.absolute_gap},{float(self.request.relative_gap):.3e})-Guaranteed primal bound"
        elif result.status == "optimal":
            title = "Optimum"
        else:
            title = "Primal bound"
            self.say(f"Dual bound: {self._cost(result.bound)}")
        self.say(f"{title}: {self._cost(result.cost)} {self._effort()}.")
        self._competition_lines(result.cost, indices, is_optimal=result.status == "optimal")

    def unsolved(self, is_proved: bool, bound: Number | None = None) -> None:
        if bound is not None:
            self.say(f"Dual bound: {self._cost(bound)}")
        self.say(f"No solution{'' if is_proved else ' found'} {self._effort()}.")
        if is_proved and self.problem.xcsp:
            self.say("s UNSATISFIABLE", always=True)

    def listed(self, number: int, solution: berge.Solution) -> None:
        self._write(solution.indices)
        if self.file:
            self.file.keep()
        if self.request.shown_style:
            cost = self.problem.scale.text(solution.cost)
            self.say(f"{number} solution({cost}): {self._shown(solution.indices)}", always=True)
        self._competition_lines(solution.cost, solution.indices, is_new=True)

    def counted(self, count: int, is_complete: bool) -> None:
        relation = ">=  " if not is_complete else "~= " if self.request.approximate else "=  "
        self.say(f"Number of solutions    : {relation}{Decimal(count):f}")  # Python prints no int of 5,000 digits
        self.say(f"Time                   :    {self.seconds:.3f} seconds")
        self.say(f"... in {self.backtracks} backtracks and {self.nodes} nodes")

    def summed(self, lower: float, upper: float) -> None:
        """Bounds on the natural logarithm of Z."""
        digits = DEFAULT_PRECISION if self.request.precision is None else self.request.precision
        for name, unit in (("Log", 1.0), ("Log10", math.log(10))):
            low, high = _rounded(lower / unit, digits, ROUND_FLOOR), _rounded(upper / unit, digits, ROUND_CEILING)
            self.say(f"{low} <= {name}(Z) <= {high} {self._effort()}", always=True)

    def _ceiling(self) -> Number:
        """What every solution is strictly better than."""
        problem = self.problem
        return Decimal(problem.summary.worst) + problem.scale.step if problem.ub is None else problem.ub

    def _interval(self, bound: Number, cost: Number) -> str:
        low, high = sorted([Decimal(bound), Decimal(cost)])
        percent = 100 * (high - low) / (max(abs(low), abs(high)) or 1)
        return f"[{self.problem.scale.text(low)}, {self.problem.scale.text(high)}] {percent:.3f}"

    def _cost(self, total: Number) -> str:
        return self.problem.scale.text(total) + self.problem.scale.meaning(total)

    def _effort(self) -> str:
        return f"in {self.backtracks} backtracks and {self.nodes} nodes and {self.seconds:.3f} seconds"

    def _shown(self, indices: Sequence[int]) -> str:
        return " ".join(["", *self.problem.notation.words(indices, self.request.shown_style)])

    def _write(self, indices: Sequence[int]) -> None:
        if self.file:
            self.file.write(self.problem.notation.words(indices, self.request.written_style))

    def _competition_lines(
        self, cost: Number, indices: Sequence[int], is_new: bool = False, is_optimal: bool = False
    ) -> None:
        """For xml files."""
        kind, variables, text = self.problem.xcsp, self.problem.network.variables, self.problem.scale.text(cost)
        if not kind:
            return
        is_optimal = is_optimal and kind != "CSP"
        values = "".join(f"{variable.values[index]} " for variable, index in zip(variables, indices))
        if kind != "2.1":
            head = f'type="{"optimum" if is_optimal else "solution"}"' + (f' cost="{text}"' if kind == "COP" else "")
            names = "".join(f"{variable.name} " for variable in variables)
            values = f"<instantiation {head}> <list> {names}</list> <values> {values}</values> </instantiation>"
        lines = [f"o {text}"] * is_new + ["s OPTIMUM FOUND" if is_optimal else "s SATISFIABLE", f"v {values}"]
        self.say("\n".join(lines), always=True)


def _rounded(number: float, digits: int, direction: str) -> str:
    if math.isinf(number):
        return str(number)
    return format(Decimal(number).scaleb(digits).to_integral_value(direction).scaleb(-digits) + 0, f".{digits}f")
