"""Set packing: maximum weight independent sets, and so cliques and vertex covers, on bit sets."""

from berge.solver.linear.packing.subsolver import packing_search

__all__ = ["packing_search"]
