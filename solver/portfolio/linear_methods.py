"""The methods for linear structure."""

from berge.model import Model
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Structure


def linear_structure(model: Model, shared: SharedState) -> Structure | None:
    return None
