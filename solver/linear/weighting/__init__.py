"""Local search with constraint weighting on an integer program."""

from berge.solver.linear.weighting.subsolver import WeightingSearch

__all__ = ["WeightingSearch"]
