"""The trade-off between two networks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Unpack

from berge.api.checks import Number
from berge.api.network import Network, model_of
from berge.api.questions import Settings, _request, _require_callable
from berge.api.results import assignment_of
from berge.errors import ModelError
from berge.model import Model, Value

if TYPE_CHECKING:
    from berge.solver.queries.pareto import FrontOutcome


@dataclass(frozen=True)
class Point:
    costs: tuple[Number, Number]  # in each network's own units and sense
    assignment: dict[str, Value]
    indices: tuple[int, ...]  # in the first network's order
    proved: bool  # no solution dominates it; else none that was found does


@dataclass(frozen=True)
class Front:
    status: Literal["complete", "partial"]
    points: tuple[Point, ...]  # from the best in the first network to the best in the second
    seconds: float
    interrupted: bool  # by Ctrl-C


def pareto(
    first: Network,
    second: Network,
    *,
    callback: Callable[[Front], bool | None] | None = None,
    **settings: Unpack[Settings],
) -> Front:
    """Each pair of totals that no solution of both networks dominates, with one solution for it.

    A limit or Ctrl-C gives a partial front. `callback` sees the front after each proved point, and stops with True.
    """
    from berge.solver.queries import pareto

    if settings.get("ub") is not None:
        raise ModelError("ub could be meant for either network; give each network its own")
    _require_callable(callback)
    model, options = _request(first, settings)
    other = model_of(second).copy()
    observer = None if callback is None else lambda outcome: callback(_front(model, other, outcome))
    return _front(model, other, pareto.pareto(model, other, options, observer))


def _front(first: Model, second: Model, outcome: "FrontOutcome") -> Front:
    points = tuple(
        Point(
            (first.units.outer(costs[0]), second.units.outer(costs[1])),
            assignment_of(first, indices),
            indices,
            proved,
        )
        for costs, indices, proved in outcome.points
    )
    return Front("complete" if outcome.complete else "partial", points, outcome.seconds, outcome.interrupted)
