"""Answers in users' names and units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from berge.api.checks import Number
from berge.model import Model, Value
from berge.solver.options import Outcome, Status

if TYPE_CHECKING:
    from berge.solver.queries.summing import SumOutcome


@dataclass(frozen=True)
class Solution:
    cost: Number
    assignment: dict[str, Value]
    indices: tuple[int, ...]


@dataclass(frozen=True)
class Result:
    """The end of a solve, or its state so far. The cost and the assignment are None without a solution."""

    status: Status
    cost: Number | None
    bound: Number | None  # no solution is better; None once there is known to be none
    assignment: dict[str, Value] | None
    indices: tuple[int, ...] | None
    nodes: int
    backtracks: int
    seconds: float
    strategy: str
    interrupted: bool  # by Ctrl-C


@dataclass(frozen=True)
class Inference:
    """The partition function Z, or bounds on it. Logarithms are to base 10; None stands for Z = 0 or for no bound."""

    status: Literal["exact", "bounded"]
    log10_z: float | None  # None when bounded
    lower: float | None
    upper: float | None
    marginals: dict[str, dict[Value, float]] | None  # if they were asked for, the status is exact and Z > 0
    seconds: float
    strategy: str
    interrupted: bool  # by Ctrl-C


def inference_of(model: Model, summary: "SumOutcome") -> Inference:
    marginals = None
    if summary.marginals is not None:
        pairs = zip(model.variables, summary.marginals)
        marginals = {variable.name: dict(zip(variable.values, row)) for variable, row in pairs}
    status, log10_z, lower, upper, _, seconds, strategy, interrupted = summary
    return Inference(status, log10_z, lower, upper, marginals, seconds, strategy, interrupted)


def solution_of(model: Model, cost: int, indices: Sequence[int]) -> Solution:
    return Solution(model.units.outer(cost), assignment_of(model, indices), tuple(indices))


def result_of(model: Model, outcome: Outcome) -> Result:
    return Result(
        outcome.status,
        None if outcome.cost is None else model.units.outer(outcome.cost),
        None if outcome.bound is None else model.units.outer(outcome.bound),
        None if outcome.indices is None else assignment_of(model, outcome.indices),
        outcome.indices,
        outcome.nodes,
        outcome.backtracks,
        outcome.seconds,
        outcome.strategy,
        outcome.interrupted,
    )


def assignment_of(model: Model, indices: Sequence[int]) -> dict[str, Value]:
    return {variable.name: variable.values[index] for variable, index in zip(model.variables, indices)}
