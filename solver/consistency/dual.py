"""Lagrangian dual ascent: sweeps of min-marginal averaging, with costs split into fractions of a unit.

A node inherits its parent's deltas, so a few sweeps suffice. Plain sweeps stall well below the LP bound, so the root is
first annealed: swept with soft minima, ever colder.
"""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.consistency.star import Averager
from cython.cimports.berge.solver.engine.arcs import absorb
from cython.cimports.berge.solver.engine.engine import Engine
from cython.cimports.berge.solver.engine.layout import HARD
from cython.cimports.berge.solver.engine.state import clear, dequeue, halted, store
from cython.cimports.berge.solver.filters.base import Filter
from cython.cimports.berge.solver.filters.moves import load, load_all, project

from berge.solver.consistency.propagator import Propagator


class Dual(Propagator):
    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)
        self.averager = Averager(engine)
        self.patience, self.most_sweeps = 0.1, 50

    def propagate(self) -> cython.bint:
        s = self.s
        if not self._begin():
            return False
        if self.warmth and not self._anneal(
            self.warmth * (s.ub - s.lb), self.warmth * (s.ub - s.lb) / 4, self.warm_sweeps
        ):
            return False
        for _ in range(self.most_sweeps):
            before, losses = s.lb, self.losses
            if not (self._sweep(1) and self._sweep(-1)):
                return False
            if halted(s) or s.n_open == 0 or (s.lb - before <= self.patience * (s.ub - s.lb)):
                break
        return True

    def anneal(self, hottest: cython.double, coldest: cython.double, rounds: i32) -> bool:
        """Sweep to and fro, from one heat down to the other, in engine units. False on a conflict."""
        with cython.nogil:
            consistent: cython.bint = self._begin() and self._anneal(hottest, coldest, rounds)
        self.engine.raise_pending()
        return consistent

    def _anneal(self, hottest: cython.double, coldest: cython.double, rounds: i32) -> cython.bint:
        consistent: cython.bint = True
        for k in range(rounds):
            heat: cython.double = hottest * (coldest / hottest) ** (k / cython.cast(cython.double, rounds))
            self.averager.set_heat(cython.cast(i64, min(heat, 1e11)))
            consistent = self._sweep(1) and self._sweep(-1)
            if not consistent or halted(self.s):
                break
        self.averager.set_heat(0)
        return consistent

    def _begin(self) -> cython.bint:
        s = self.s
        s.clock += 1
        self.averager.epoch = s.clock
        store(s, cython.address(s.lb), s.lb)
        for index in range(s.n_filters):
            if cython.cast(Filter, s.filters[index]).active:
                load_all(s, cython.cast(Filter, s.filters[index]), False)
        return s.lb < s.ub and self._answer_losses()

    def _sweep(self, direction: i32) -> cython.bint:
        s = self.s
        self.sweeps += 1
        self.averager.direction = direction
        for index in range(s.n_filters):
            if cython.cast(Filter, s.filters[index]).active and not self._survey(cython.cast(Filter, s.filters[index])):
                return False
        for k in range(s.n_vars):
            x = s.vars + (k if direction > 0 else s.n_vars - 1 - k)
            if x.size > 1 and not (self.averager.visit(x) and self._answer_losses()):
                return False
            if halted(s):
                break
        return True

    def _survey(self, f: Filter) -> cython.bint:
        """Find the first and the last variable that still matter to a filter; with just one, it is done with."""
        low: i32 = 0
        high: i32 = f.arity - 1
        while low < high and not _undecided(f, f.ranked[low]):
            low += 1
        while low < high and not _undecided(f, f.ranked[high]):
            high -= 1
        self.averager.first[f.index] = f.links[f.ranked[low]].x.index
        self.averager.last[f.index] = f.links[f.ranked[high]].x.index
        if low < high or f.heat:
            return True
        if not project(self.s, f, f.links + f.ranked[low]):
            return False
        if not self.s.clamped:
            store(self.s, cython.address(f.active), False)
        return self._answer_losses()

    def _answer_losses(self) -> cython.bint:
        s = self.s
        while s.shrunk.count:
            y = s.vars + dequeue(cython.address(s.shrunk))
            self.losses += 1
            for k in range(y.n_links):
                if cython.cast(Filter, y.links[k].filter).active:
                    load(s, cython.cast(Filter, y.links[k].filter), y.links[k], False)
            if y.size == 1:
                for k in range(y.n_arcs):
                    if not absorb(s, y.arcs[k].twin):
                        return False
                store(s, cython.address(y.n_arcs), 0)
        clear(cython.address(s.raised))
        return True


def _undecided(f: Filter, position: i32) -> cython.bint:
    link = f.links + position
    live: i32 = 0
    for c in range(link.n_classes if link.x.size > 1 else 0):
        live += link.leaf[c] < HARD
    return live > 1
