"""The names that scripts take from toulbar2's compiled module, `pytoulbar2.tb2`."""

from berge.adapters.pytoulbar2.errors import Contradiction, InternalError, SolverOut
from berge.adapters.pytoulbar2.options import SharedOptions
from berge.adapters.pytoulbar2.solver import Solver
from berge.adapters.pytoulbar2.units import MAX_COST
from berge.adapters.pytoulbar2.wcsp import WCSP, BoundedObjValue, DFATransition, WeightedObjInt

__all__ = [
    "MAX_COST",
    "MIN_COST",
    "WCSP",
    "BoundedObjValue",
    "Contradiction",
    "DFATransition",
    "InternalError",
    "Solver",
    "SolverOut",
    "WeightedObjInt",
    "check",
    "init",
    "option",
    "reinit",
]

MIN_COST = 0
option = SharedOptions()


def init() -> None:
    """Models share no state here, so there is none to reset or to check."""


reinit = check = init
