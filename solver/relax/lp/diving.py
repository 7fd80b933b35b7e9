"""A dive rounds one column of the point at a time and solves again. A rounding that fails is reversed, once."""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.berge.native import i32, i32_p, i64_p
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.berge.solver.relax.lp.branching import Branch, Branch_p, Brancher
from cython.cimports.berge.solver.relax.lp.diving import COVERING, GUIDED, SURE
from cython.cimports.berge.solver.relax.lp.factor import Entry_p
from cython.cimports.berge.solver.relax.lp.relaxation import INTERRUPTED, OPEN, PRUNED
from cython.cimports.libc.math import fabs

RULES = {"sure": SURE, "covering": COVERING, "guided": GUIDED}


class Dive:
    """From the engine's present bounds. The caller takes the engine back afterwards."""

    if TYPE_CHECKING:
        low: int

    def __init__(self, brancher: Brancher, rule: str, guide: Any = None) -> None:
        self.relaxation, self.brancher, self.rule, self.view = brancher.relaxation, brancher, RULES[rule], -1
        self.pool, self.simplex = brancher.pool, brancher.simplex
        if guide is not None:
            self.guide_array, self.guide = guide, cython.cast(i64_p, data(guide))

    def run(self) -> bool:
        """Until the relaxation's deadline. True once the dive is over."""
        outcome: cython.int = OPEN
        with cython.nogil:
            while outcome == OPEN:
                outcome = self._advance()
                if outcome == OPEN and self.relaxation.spent() >= self.relaxation.deadline:
                    break
        return outcome == PRUNED

    def _advance(self) -> cython.int:
        outcome: cython.int = self.relaxation.evaluate()
        if outcome == INTERRUPTED:
            return outcome
        if outcome == PRUNED:
            view, self.view = self.view, -1
            if view < 0 or self.relaxation.has_news:
                return PRUNED
            self.relaxation.undo_to(self.relaxation.s.level - 1)
            return (
                OPEN if self.relaxation.settle() == OPEN and self.relaxation.decide(view ^ 1, 1 - self.low) else PRUNED
            )
        self.simplex.refresh()
        self.brancher.list_fractional()
        branch = cython.declare(Branch)
        side: i32 = 0
        least: f64 = 0
        for k in range(self.brancher.candidates.count):
            self.brancher.describe(
                cython.cast(Entry_p, self.brancher.candidates.items)[k].index, cython.address(branch)
            )
            penalty = self._penalty(cython.address(branch), cython.address(side))
            if not k or penalty < least:
                least, self.view = penalty, 2 * branch.column + 3 - side
                self.low = branch.split + 1 if side else -branch.split
        return OPEN if self.brancher.candidates.count and self.relaxation.decide(self.view, self.low) else PRUNED

    def _penalty(self, branch: Branch_p, side: i32_p) -> f64:
        j = branch.column
        cost: f64 = self.pool.cost[j]
        if self.rule == GUIDED:
            side[0] = self.guide[j] > branch.split
        elif self.rule == COVERING:
            side[0] = cost >= 0
            return (
                (fabs(cost) + 0.01)
                * branch.distance[side[0]]
                / (1 + self.simplex.column_start[j + 1] - self.simplex.column_start[j])
            )
        else:
            side[0] = branch.distance[1] < 4 * branch.distance[0]
            return branch.distance[1] if side[0] else 4 * branch.distance[0]
        return branch.distance[side[0]]
