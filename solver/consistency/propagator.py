"""What search knows of a consistency."""

import cython
from cython.cimports.berge.native import i64
from cython.cimports.berge.solver.engine.engine import Engine
from cython.cimports.berge.solver.filters.base import Filter
from cython.cimports.berge.solver.filters.moves import residual


class Propagator:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.s = engine, engine.s
        self.at_root = True

    def propagate(self) -> cython.bint:
        """Answer the state's events. False on a conflict; if the engine is stopped, true with a bound that is valid."""
        return True

    def leaf_cost(self) -> i64:
        """The cost of the assignment, once every variable has one value and `propagate` has held."""
        s = self.s
        cost = s.lb
        for index in range(s.n_filters):
            if cython.cast(Filter, s.filters[index]).active and cost < s.ub:
                cost += residual(s, cython.cast(Filter, s.filters[index]))
        return cost

    def establish(self) -> bool:
        """`propagate`, for Python."""
        if self.engine.refuted:
            return False
        with cython.nogil:
            consistent: cython.bint = self.propagate()
        self.engine.raise_pending()
        return consistent
