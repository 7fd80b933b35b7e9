"""Presolve of an integer program: a smaller and tighter one with the same optimum, and the way back."""

from berge.solver.linear.presolve.schedule import presolved

__all__ = ["presolved"]
