"""A program of one inequality, by dynamic programming."""

from berge.solver.linear.knapsack.subsolver import knapsack_search

__all__ = ["knapsack_search"]
