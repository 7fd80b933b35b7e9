"""The kinds of network that have methods of their own. Each is recognised in the costs, and turned down quickly."""

from contextlib import suppress

from berge.errors import LimitError, ModelError
from berge.lowering import lowered
from berge.model import Model
from berge.model.expressions import addends, leaves_in
from berge.solver import tuning
from berge.solver.portfolio.assignment_methods import assignment_structure
from berge.solver.portfolio.linear_methods import linear_structure
from berge.solver.portfolio.quadratic_methods import quadratic_structure
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Structure


def structure_of(model: Model, shared: SharedState) -> Structure:
    """An assignment is the narrowest kind, so the others are not looked for until its head start is over."""
    if _states_pairwise_costs(model):
        with suppress(LimitError, ModelError):  # then the general methods say what is wrong
            model = lowered(model)
    first = assignment_structure(model, shared) or Structure([])
    if not first.head_start:
        return Structure.joined([_others(model, shared), first])
    later = Method.adding(lambda: _others(model, shared).methods, first.head_start)
    return Structure([*first.methods, later], first.head_start)


def _states_pairwise_costs(model: Model) -> bool:
    """Whether it is mostly a sum of costs over pairs of small variables, whose structure then shows in tables."""
    rows, functions = model.packed_functions()
    if rows is not None or len(functions) > tuning.MOST_REDUCED_FUNCTIONS or not any(f.whole for f in functions):
        return False
    from berge.constraints import Charge, Objective

    costs = [f.expr for f in functions if isinstance(f, Charge)]
    costs += [f.expression() for f in functions if isinstance(f, Objective) and f.aggregate in ("sum", "expression")]
    arities = [len({leaf.x for leaf in leaves_in([term])}) for cost in costs for _, term in addends(cost)]
    n_pairs, size = arities.count(2), int(model.sizes().max(initial=0))
    return max(arities, default=0) == 2 and len(model.variables) <= n_pairs <= tuning.MOST_LOWERED_ENTRIES / size**2


def _others(model: Model, shared: SharedState) -> Structure:
    return Structure.joined([quadratic_structure(model, shared), _linear(model, shared)])


def _linear(model: Model, shared: SharedState) -> Structure | None:
    """With no more small tables than variables, as in a Bayesian network, elimination often leaves nothing to do."""
    links = model.tables.arities[model.tables.arities > 1]
    if model.n_functions or len(links) > len(model.variables) or links.sum() > tuning.THIN_ARITY * len(links):
        return linear_structure(model, shared)
    start = tuning.SMALL_PROGRAM_START + tuning.THIN_START * int(links.sum())
    return Structure([Method.adding(lambda: Structure.joined([linear_structure(model, shared)]).methods, start)])
