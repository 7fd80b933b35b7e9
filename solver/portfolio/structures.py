"""The kinds of network that have methods of their own. Each is recognised in the costs, and turned down quickly."""

from berge.model import Model
from berge.solver.portfolio.assignment_methods import assignment_structure
from berge.solver.portfolio.linear_methods import linear_structure
from berge.solver.portfolio.quadratic_methods import quadratic_structure
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Structure


def recognise(model: Model, shared: SharedState) -> list[Structure]:
    recognisers = assignment_structure, quadratic_structure, linear_structure
    return [structure for recogniser in recognisers if (structure := recogniser(model, shared)) is not None]
