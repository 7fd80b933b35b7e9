"""The root bounds of the methods for pairwise networks, each on a network without whole constraints.

Each returns an inner cost that no solution goes below, or None if there is found to be none.
"""

from typing import Any

from berge.errors import CostOverflowError, LimitError, ModelError
from berge.model import Model
from berge.polling import poll
from berge.solver import tuning
from berge.solver.pairwise.extraction import quadratic_of
from berge.solver.pairwise.location.problem import find_location
from berge.solver.pairwise.location.search import LocationSearch
from berge.solver.pairwise.permutation.problem import find_assignment
from berge.solver.pairwise.permutation.search import AssignmentSearch
from berge.solver.presolve.loading import load
from berge.solver.presolve.roof import roof_dual
from berge.solver.presolve.transfer import dense_sizes
from berge.solver.relax.cycles.search import CycleSearch, fits
from berge.solver.relax.sdp.search import SemidefiniteSearch


def roof_bound(model: Model) -> int | None:
    if not model.sizes().all():
        return None
    loaded = load(model)
    if loaded is not None and (model.functions or loaded.net.n_wide or not loaded.taken.all()):
        raise ModelError("roof duality needs a network of tables on one or two variables, with no global")
    if loaded is not None and not loaded.net.limit:
        return None
    if loaded is None or (bound := roof_dual(loaded.net)) is None:
        raise CostOverflowError("the costs or the domains are too large for roof duality")
    return None if bound >= loaded.net.limit else loaded.base - loaded.net.limit + bound


def cycle_bound(model: Model) -> int | None:
    """A global counts for its least cost."""
    sizes = model.sizes()
    if not sizes.all():
        return None
    entries = dense_sizes(model.tables, sizes)
    if (count := int(entries.sum()) + int(sizes.sum())) > tuning.MOST_COEFFICIENTS:
        raise LimitError(f"the bound from cycles takes {tuning.MOST_COEFFICIENTS} tuples and values, not {count}")
    if not fits(model, entries):
        raise CostOverflowError("the costs are too large for the bound from cycles")
    return CycleSearch(model, entries).root_bound()


def sdp_bound(model: Model) -> int | None:
    if (n_bits := sum(variable.size - 1 for variable in model.variables)) > tuning.MOST_BOUNDED_BITS:
        raise LimitError(f"the semidefinite bound takes {tuning.MOST_BOUNDED_BITS} Boolean variables, not {n_bits}")
    if (quadratic := quadratic_of(model)) is None:
        raise ModelError(
            "the semidefinite bound needs tables on one or two Boolean variables, with few exceptions, "
            "and costs that add up within 56 bits"
        )
    if quadratic.n_bits == 0:
        return quadratic.offset if quadratic.offset < quadratic.top else None
    search, best = SemidefiniteSearch(quadratic, 0, 0, tuning.SDP_BOUND_PATIENCE), None
    while True:
        progress = search.step(tuning.STEP, 1, best)
        best = progress.solution or best
        if progress.state == "proved":
            return None if best is None else best.cost
        if progress.nodes or progress.state == "gave_up":
            return progress.bound


def assignment_bound(model: Model) -> int | None:
    most = min(max(int(tuning.SYMBOLS_A_VARIABLE * len(model.variables)), 16), tuning.LARGEST_ASSIGNMENT)
    if (problem := find_assignment(model, most)) is None:
        raise ModelError(
            f"the assignment bound needs unary and binary tables whose variables must take different values, at most "
            f"{most} in all, and costs whose sums fit in 59 bits"
        )
    return _root_bound(AssignmentSearch(problem, symmetries=False), problem)


def location_bound(model: Model) -> int | None:
    if (problem := find_location(model)) is None:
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


BOUNDS = {
    "roof": roof_bound,
    "cycles": cycle_bound,
    "sdp": sdp_bound,
    "assignment": assignment_bound,
    "location": location_bound,
}
