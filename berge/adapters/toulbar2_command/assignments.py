"""What the caller says about values: the operations of -x, and a solution file to start from."""

import math
import operator
import re
from decimal import Decimal

from berge.adapters.toulbar2_command.flags import UsageError
from berge.adapters.toulbar2_command.loading import Problem
from berge.adapters.toulbar2_command.notation import Notation
from berge.adapters.toulbar2_command.report import Report

_OPERATION = re.compile(r"(.[^=#<>]*)([=#<>])(.+)")
_KEEPS = {"=": operator.eq, "#": operator.ne, "<": operator.lt, ">": operator.gt}


def restrict(problem: Problem, operations: str, report: Report) -> None:
    """`operations` is as in `,0=1,3#2,x<5`."""
    notation, network = problem.notation, problem.network
    first, *rest = operations.split(",")
    if first:
        raise UsageError(f"-x={operations:.40}: a comma comes before each operation, as in -x=,0=1,2#0")
    for operation in filter(None, rest):
        if not (found := _OPERATION.fullmatch(operation)):
            raise UsageError(f"-x: expected a variable, one of = # < > and a value, found {operation!r:.40}")
        x = notation.place(found[1], "-x")
        number = notation.numbered(x, found[3], "-x")
        index = notation.index(x, number)
        if found[2] != "=" or index is None or problem.fixed.setdefault(x, index) != index:
            _keep(problem, x, found[2], number)
    cost = _cost(problem, problem.fixed) if len(problem.fixed) == len(network.variables) else problem.summary.best
    if cost != math.inf:
        report.restricted(cost, len(network.variables) - len(problem.fixed))


def _keep(problem: Problem, x: int, relation: str, number: int) -> None:
    keeps, notation, variable = _KEEPS[relation], problem.notation, problem.network.variables[x]

    def cost(value: int | str) -> float:
        return 0 if keeps(notation.number(x, variable.values.index(value)), number) else math.inf

    problem.network.add_table([x], cost)


def start_from(problem: Problem, path: str, must_beat: bool, report: Report) -> None:
    """A whole solution bounds the others, which must be as good or, with `must_beat`, better. A part is a hint."""
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            given = _values(problem.notation, file.read(), path)
    except FileNotFoundError:
        report.say(f"Solution file {path} not found..", always=True)
        return
    is_whole = given is not None and len(given) == len(problem.network.variables)
    cost = math.inf if given is None else _cost(problem, given) if is_whole else problem.summary.best
    problem.hint = {} if must_beat or given is None else given
    if given is None or cost == math.inf:
        report.say(f" Input complete assignment {path} is not a valid solution!")
        return
    report.started_from(cost, len(problem.network.variables) - len(given))
    if is_whole:
        problem.ub = Decimal(cost) + (0 if must_beat else problem.scale.step)


def _values(notation: Notation, text: str, path: str) -> dict[int, int] | None:
    """The first solution of a file in any style of -w. None if a number is that of no value."""
    lines = text.strip().splitlines()
    if lines and len(lines[0].split()) == len(notation.shown):
        order, words = notation.shown, lines[0].split()
    else:
        order, words = list(notation.order), text.split()
    given = {}
    for x, word in zip(order, words):
        name, equals, value = word.partition("=")
        if equals:
            x, word = notation.place(name, path), value
        if (index := notation.index(x, notation.numbered(x, word, path))) is None:
            return None
        given[x] = index
    return given


def _cost(problem: Problem, indices: dict[int, int]) -> int | float | Decimal:
    """Infinite for what is no solution."""
    cost = problem.network.cost([indices[x] for x in range(len(indices))])
    is_wanted = problem.ub is None or problem.scale.is_better(cost, problem.ub)
    return cost if is_wanted and problem.fixed.items() <= indices.items() else math.inf
