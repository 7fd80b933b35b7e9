"""The bounds that the searches on a permutation and on a location problem reach before they branch."""

from typing import Any

from berge.errors import ModelError
from berge.lowering import lowered
from berge.model import Model
from berge.polling import poll
from berge.solver import tuning


def assignment_bound(model: Model) -> int | None:
    """An inner cost that no solution goes below, or None if there is found to be none."""
    from berge.solver.pairwise.permutation.problem import find_assignment
    from berge.solver.pairwise.permutation.search import AssignmentSearch

    model = lowered(model)
    most = min(max(int(tuning.SYMBOLS_A_VARIABLE * len(model.variables)), 16), tuning.LARGEST_ASSIGNMENT)
    if (problem := find_assignment(model, most)) is None:
        raise ModelError(
            f"the assignment bound needs unary and binary tables whose variables must take different values, at most "
            f"{most} in all, and costs whose sums fit in 59 bits"
        )
    return _root_bound(AssignmentSearch(problem, symmetries=False), problem)


def location_bound(model: Model) -> int | None:
    """Likewise."""
    from berge.solver.pairwise.location.problem import find_location
    from berge.solver.pairwise.location.search import LocationSearch

    if (problem := find_location(lowered(model))) is None:
        raise ModelError(
            "the location bound needs tables in which each value of a many-valued variable depends on at most one "
            "Boolean variable, and costs whose sums fit in 60 bits"
        )
    return _root_bound(LocationSearch(problem), problem)


def _root_bound(search: Any, problem: Any) -> int | None:
    """Without nodes, a search stops working once its root is done."""
    while search.step(tuning.STEP, 0, None).work and not search.finished:
        poll()
    least = search.upper if search.finished else search.bound
    return problem.floor + least if least < problem.ceiling else None
