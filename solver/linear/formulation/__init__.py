"""A whole network as an integer program."""

from berge.solver.linear.formulation.driver import formulate
from berge.solver.linear.formulation.share import linear_share

__all__ = ["formulate", "linear_share"]
