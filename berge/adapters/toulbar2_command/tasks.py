"""What the command does with a problem: optimise, list or count, sum, or write it out."""

import math
import os
import warnings
from contextlib import ExitStack, suppress
from decimal import Decimal
from typing import Any

import berge
from berge.adapters.toulbar2_command.assignments import restrict, start_from
from berge.adapters.toulbar2_command.flags import UsageError
from berge.adapters.toulbar2_command.loading import added_up, loaded
from berge.adapters.toulbar2_command.report import Report, SolutionFile
from berge.adapters.toulbar2_command.request import Request
from berge.adapters.toulbar2_command.scales import EnergyScale, Number

_COUNTING_SHARE = 0.9  # of the time; if that is not enough to count, the rest lists solutions for a lower bound


def carry_out(request: Request, started: float) -> None:
    report = Report(request, started)
    problem = loaded(request)
    report.read(problem)
    if request.operations:
        restrict(problem, request.operations, report)
    if request.start is not None:
        start_from(problem, request.start, request.must_beat_start, report)
    if request.dump_mode:
        _dump(report)
    elif not request.only_costs_start:
        with ExitStack() as files:
            if request.solution_path is not None:
                _spare_inputs(request, request.solution_path)
                report.file = SolutionFile(files.enter_context(open(request.solution_path, "wb")))
            _answer(report)
    report.say("end.")


def _answer(report: Report) -> None:
    request = report.request
    if request.sums:
        _sum(report)
        return
    report.searching()
    if request.lists:
        _count(report)
    elif request.distance is not None:
        _diversify(report, request.distance, request.most_solutions or 1)
    else:
        _Search(report).run(report.problem.network)


def _spare_inputs(request: Request, output: str) -> None:
    if os.path.isfile(output) and any(
        os.path.isfile(path) and os.path.samefile(path, output) for path in request.paths
    ):
        raise UsageError(f"-w={output} would replace the problem")


def _settings(report: Report, share: float = 1.0) -> dict[str, Any]:
    """For berge's questions, with a share of the time that is left."""
    request, problem = report.request, report.problem
    ub = math.inf if problem.ub is None else problem.ub  # with None, a count on a cnf would be that of its models
    settings = {"ub": ub, "fixed": problem.named(problem.fixed), "seed": request.seed, "threads": request.threads}
    if request.seconds:
        settings["time_limit"] = share * max(0.0, request.seconds - report.seconds)
    if request.backtracks is not None:  # one dive, and then two nodes for each backtrack
        settings["node_limit"] = max(0, len(problem.network.variables) + 2 * request.backtracks - report.nodes)
    return settings


def _is_late(report: Report) -> bool:
    return 0 < report.request.seconds <= report.seconds


def _is_good_enough(report: Report, total: Number) -> bool:
    scale, target = report.problem.scale, report.request.good_enough
    return target is not None and not scale.is_better(scale.total(target), total)


class _Search:
    """One search for an optimum."""

    def __init__(self, report: Report) -> None:
        self.report, self.request, self.problem = report, report.request, report.problem
        self.cost: Number | None = None
        self.bound: Number | None = None
        self.indices: tuple[int, ...] = ()
        self._nodes_before, self._backtracks_before = report.nodes, report.backtracks

    def run(self, network: berge.Network) -> bool:
        """Whether it found a solution, and no limit cut it short."""
        report, hint = self.report, self.problem.named(self.problem.hint)
        result = berge.solve(network, hint=hint, callback=self._watch, **_settings(report))
        is_enough = self._watch(result)
        if result.interrupted or (result.status in ("feasible", "unknown") and _is_late(report)):
            report.stopped()
        if result.cost is None:
            report.unsolved(result.status == "infeasible", result.bound)
        else:
            report.solved(result, self.indices, self._is_within_gap(result))
        return not result.interrupted and (is_enough or result.status == "optimal")

    def _watch(self, progress: berge.Result) -> bool:
        """Report what is new, and say whether that is enough."""
        report, scale, cost = self.report, self.problem.scale, progress.cost
        report.nodes = self._nodes_before + progress.nodes
        report.backtracks = self._backtracks_before + progress.backtracks
        if cost is None or progress.indices is None:
            return False
        if self.cost is None or scale.is_better(cost, self.cost):
            self.cost, self.indices = cost, progress.indices
            report.improved(cost, progress.indices)
        elif progress.status == "feasible" and progress.bound is not None and progress.bound != self.bound:
            self.bound = progress.bound
            report.narrowed(progress.bound, cost)
        return self._is_within_gap(progress) or _is_good_enough(report, cost)

    def _is_within_gap(self, progress: berge.Result) -> bool:
        """toulbar2's relative gap is on costs that start at 0. The lesser of the two readings satisfies both."""
        if progress.cost is None or progress.bound is None:
            return False
        scale, cost = self.problem.scale, Decimal(progress.cost)
        best = Decimal(self.problem.summary.best)
        size = min(abs(cost), abs(cost - best)) if scale.is_better(best, 0) else abs(cost)
        gap = max(scale.difference(self.request.absolute_gap), self.request.relative_gap * size)
        return gap >= abs(scale.step) and abs(cost - Decimal(progress.bound)) <= gap


def _diversify(report: Report, distance: int, most: int) -> None:
    network, scope = report.problem.network, report.problem.notation.shown
    for number in range(1, most + 1):
        report.say(f"+++++++++ Search for solution {number} +++++++++")
        search = _Search(report)
        if not search.run(network) or distance > len(scope):
            return
        if report.file:
            report.file.keep()
        shared = [{network.variables[x].values[search.indices[x]]: 1} for x in scope]
        network.add_linear(scope, shared, high=len(scope) - distance)


def _count(report: Report) -> None:
    request, network = report.request, report.problem.network
    may_stop = request.most_solutions is not None or request.good_enough is not None
    count, is_complete = 0, False
    try:
        if not (request.shown_style or may_stop or report.file or report.problem.xcsp):
            with suppress(berge.LimitError):
                count, is_complete = berge.count(network, **_settings(report, _COUNTING_SHARE)), True
        if not is_complete:
            for count, solution in enumerate(berge.solutions(network, **_settings(report)), 1):
                report.listed(count, solution)
                if count == request.most_solutions or _is_good_enough(report, solution.cost):
                    break
            else:
                is_complete = True
    except KeyboardInterrupt:
        report.stopped()
    except berge.LimitError:
        if _is_late(report):
            report.stopped()
        elif request.backtracks is None:  # the network is too large
            raise
    report.counted(count, is_complete)


def _sum(report: Report) -> None:
    problem, scale = report.problem, report.problem.scale
    temperature = scale.factor if isinstance(scale, EnergyScale) else 1.0
    if report.request.kind in ("uai", "uai_log"):  # each entry was rounded to a step
        error = problem.summary.n_functions * float(scale.step) / temperature / 2
    else:
        error = 0.0
        warnings.warn("toulbar2 has Z only for uai and LG; this is that of `berge infer`", berge.BergeWarning, 1)
    try:
        sums = berge.infer(problem.network, temperature=temperature, **_settings(report))
    except KeyboardInterrupt:
        report.stopped()
        report.summed(-math.inf, math.inf)
        return
    if sums.status != "exact" and report.request.backtracks is None:
        report.stopped()
    lower = -math.inf if sums.lower is None else sums.lower
    upper = (-math.inf if sums.status == "exact" else math.inf) if sums.upper is None else sums.upper
    shift = scale.log_weight(0)
    report.summed(lower * math.log(10) + shift - error, upper * math.log(10) + shift + error)


def _dump(report: Report) -> None:
    """Modes 2 and 4 promise only a network with the same optimum, so they too get it without presolve."""
    request, problem = report.request, report.problem
    network = problem.network if problem.ub == problem.network.ub else added_up([problem.network], problem.ub)
    for name, value in problem.named(problem.fixed).items():
        network.add_table([name], {value: 0}, default=math.inf)
    for note in berge.write(network, request.dump_path, "wcsp" if request.dump_mode < 3 else "cfn"):
        warnings.warn(f"{request.dump_path}: {note}", berge.BergeWarning, stacklevel=1)
    if request.dump_mode % 2 == 0:
        report.say("Problem saved after preprocessing, then program stopped.", always=True)
