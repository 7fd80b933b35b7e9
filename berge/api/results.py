"""Answers in users' names and units."""

from collections.abc import Sequence
from dataclasses import dataclass

from berge.api.checks import Number
from berge.model import Model, Value
from berge.solver.options import Outcome, Status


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


def solution_of(model: Model, cost: int, indices: Sequence[int]) -> Solution:
    return Solution(model.units.outer(cost), _assignment(model, indices), tuple(indices))


def result_of(model: Model, outcome: Outcome) -> Result:
    return Result(
        outcome.status,
        None if outcome.cost is None else model.units.outer(outcome.cost),
        None if outcome.bound is None else model.units.outer(outcome.bound),
        None if outcome.indices is None else _assignment(model, outcome.indices),
        outcome.indices,
        outcome.nodes,
        outcome.backtracks,
        outcome.seconds,
        outcome.strategy,
        outcome.interrupted,
    )


def _assignment(model: Model, indices: Sequence[int]) -> dict[str, Value]:
    return {variable.name: variable.values[index] for variable, index in zip(model.variables, indices)}
