"""The shape of a network: its independent parts and its tree decompositions."""

from berge.solver.structure.clusters import TreeDecomposition, tree_decomposition
from berge.solver.structure.independence import Component, components

__all__ = ["Component", "TreeDecomposition", "components", "tree_decomposition"]
