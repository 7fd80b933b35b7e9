"""Searches of a model, and what they leave for the script to read."""

import math
import time
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

import berge
from berge.adapters.pytoulbar2.errors import SolverOut
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.options import NO_LIMIT
from berge.adapters.pytoulbar2.units import Units, to_units


class Found(NamedTuple):
    cost: int
    values: list[int]


class Search:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.solutions: list[Found] = []
        self.to_beat: Units = math.inf  # the best cost since the bound was last set
        self.bound: Units | None = None  # proved by the last search
        self.limit: SolverOut | None = None  # what cut it short
        self.nodes = self.backtracks = 0
        self.deadline = math.inf  # on time.monotonic
        self.hint: dict[int, int] = {}

    @property
    def ub(self) -> Units:
        return min(self.model.ub, self.to_beat)

    @property
    def last(self) -> list[int]:
        return self.solutions[-1].values if self.solutions else []

    def run(self, seconds: float = 0, good_enough: Units = -math.inf) -> bool:
        """Search afresh, as the options ask. Returns whether there is a solution."""
        options = self.model.options
        self.solutions, self.to_beat = [], math.inf
        if options.isZ:
            self._sum(seconds)
        elif options.divNbSol > 0 and options.divBound > 0:
            self._list(seconds, options.divNbSol, options.divBound)
        elif options.allSolutions:
            self._list(seconds, options.allSolutions)
        else:
            self.improve(seconds, good_enough)
        return bool(self.solutions)

    def improve(self, seconds: float = 0, good_enough: Units = -math.inf) -> bool:
        """Minimise. Returns whether a solution beats all since the bound was last set."""
        model, options, before = self.model, self.model.options, len(self.solutions)
        if options.vnsOptimumS or options.vnsOptimum:
            target = model.units(Decimal(options.vnsOptimumS)) if options.vnsOptimumS else options.vnsOptimum
            good_enough = max(good_enough, target)
        gap = max(options.absgap, to_units(Decimal(options.absgapstr), model.resolution))

        def observe(result: berge.Result) -> bool:
            if result.indices is None or result.cost is None:
                return False
            if result.cost < self.to_beat:
                self.to_beat = int(result.cost)
                self._record(
                    self.to_beat, result.indices, f"New solution: {self._text(self.to_beat)} ({_work(result)})"
                )
            return result.cost <= good_enough or (gap > 0 and result.cost - int(result.bound or 0) <= gap)

        hint = {model.variables[x].name: value for x, value in self.hint.items() if value in model.variables[x].values}
        result = berge.solve(model.narrowed(), hint=hint, gap=options.relgap, callback=observe, **self._start(seconds))
        is_enough, is_proved = observe(result), result.status in ("optimal", "infeasible")
        self.nodes, self.backtracks = self.nodes + result.nodes, self.backtracks + result.backtracks
        self.bound = self.ub if result.bound is None else int(result.bound)
        self._finish(is_proved or is_enough, self.solutions[before:][-1:])
        if options.verbose >= 0:
            verdict = "No solution" if result.cost is None else f"{'Optimum' if is_proved else 'Primal bound'}: "
            cost = "" if result.cost is None else self._text(self.to_beat)
            work = f"{result.backtracks} backtracks and {result.nodes} nodes and {result.seconds:.3f} seconds"
            print(f"{verdict}{cost}{'' if is_proved or cost else ' found'} in {work}.")
        if result.interrupted:
            raise KeyboardInterrupt
        return len(self.solutions) > before

    def _list(self, seconds: float, most: int, distance: int = 0) -> None:
        network, settings = self.model.narrowed(), self._start(seconds)
        found: Iterator[berge.Solution]
        if distance:
            found = berge.diverse(network, most, distance, **settings)
        else:
            found = islice(berge.solutions(network, **settings), min(most, NO_LIMIT) if most > 0 else None)
        is_whole, started = True, time.monotonic()
        try:
            for number, solution in enumerate(found, 1):
                cost = self._text(int(solution.cost))
                heading = f"New solution: {cost}" if distance else f"{number} solution({cost}): "
                self._record(int(solution.cost), solution.indices, heading, is_inline=not distance)
        except berge.LimitError:
            if "node_limit" not in settings and time.monotonic() - started < settings.get("time_limit", math.inf):
                raise  # the network is too large
            is_whole = False
        self.bound = self.ub if is_whole and not distance and len(self.solutions) != most else None
        self._finish(is_whole, self.solutions)
        if self.model.options.verbose >= 0:
            print(f"Number of solutions    : {'>=' if self.bound is None else '= '} {len(self.solutions)}")

    def _sum(self, seconds: float) -> None:
        options = self.model.options
        result = berge.infer(self.model.narrowed(), temperature=options.NormFactor, **self._start(seconds))
        if result.interrupted:
            raise KeyboardInterrupt
        is_exact = result.status == "exact"
        low = -math.inf if result.lower is None else result.lower * math.log(10)
        high = low if is_exact else math.inf if result.upper is None else result.upper * math.log(10)
        options.logZ = low
        self._finish(is_exact, [])
        for name, base in (("Log", 1), ("Log10", math.log(10))):
            ends = [(end + options.markov_log) / base for end in (low, high)]
            print(f"{ends[0]:.7g} <= {name}(Z) <= {ends[1]:.7g} in {result.seconds:.3f} seconds")

    def _start(self, seconds: float) -> dict[str, Any]:
        """The settings of one search."""
        options = self.model.options
        self.limit, self.bound = None, None
        settings: dict[str, Any] = {
            "ub": self.ub,
            "seed": options.seed if options.seed >= 0 else time.time_ns() % 2**31,
        }
        if seconds > 0 or self.deadline < math.inf:
            settings["time_limit"] = seconds if seconds > 0 else max(0, self.deadline - time.monotonic())
        if options.backtrackLimit < NO_LIMIT:  # about the nodes of a binary tree with so many dead ends
            settings["node_limit"] = 2 * options.backtrackLimit + len(self.model.variables)
        return settings

    def _finish(self, is_whole: bool, written: Sequence[Found]) -> None:
        options = self.model.options
        if not is_whole:
            self.limit = SolverOut("a limit ended the search")
            if time.monotonic() >= self.deadline:  # a timer fires once
                self.deadline = math.inf
        if options.solution_path:
            with open(options.solution_path, "w", encoding="utf-8") as file:
                file.writelines(f"{self._line(found.values, options.solution_style)}\n" for found in written)

    def _record(self, cost: int, indices: Sequence[int], heading: str, is_inline: bool = False) -> None:
        options = self.model.options
        values = [variable.values[index] for variable, index in zip(self.model.variables, indices)]
        self.solutions.append(Found(cost, values))
        if options.showSolutions:
            print(heading, f" {self._line(values, options.showSolutions)}", sep="" if is_inline else "\n", flush=True)
        elif options.verbose >= 0 and not is_inline:
            print(heading, flush=True)

    def _line(self, values: list[int], style: int) -> str:
        """Style 1 has the values, 2 their names, and 3 also those of the variables."""
        named = [
            (each.name, each.word(value) if style > 1 else "") for each, value in zip(self.model.variables, values)
        ]
        return " ".join(
            f"{name}={word}" if word and style > 2 else word or str(value) for (name, word), value in zip(named, values)
        )

    def _text(self, cost: Units) -> str:
        return f"{Decimal(self.model.sign * int(cost)).scaleb(-self.model.resolution):f}"


def _work(result: berge.Result) -> str:
    return f"{result.backtracks} backtracks, {result.nodes} nodes, {result.seconds:.3f} seconds"
