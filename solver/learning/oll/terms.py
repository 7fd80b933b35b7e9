"""The objective as cores rewrite it: a constant plus weighted terms, whose lower bounds give a lower bound.

A core is a list of bounds "term <= its least", each with the term's place as its note. All that changes the engine here
is done at level 0.
"""

from collections.abc import Mapping

import cython
from cython.cimports.berge.native import i32, i64, u8
from cython.cimports.berge.solver.learning.kernel.atoms import new_variable, pinned_literal
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause
from cython.cimports.berge.solver.learning.kernel.linear import add_row, push_term, remove_row
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.state import (
    CONFLICT,
    DECISION,
    FAR,
    TRUE,
    Bound_p,
    Vector,
    Vector_p,
    appended,
    high,
    ints,
    push,
    push_bound,
    raise_low,
)
from cython.cimports.berge.solver.learning.kernel.store import Store
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level, restrict
from cython.cimports.berge.solver.learning.oll.terms import Soft, Soft_p
from cython.cimports.libc.stdlib import free

from berge.solver import tuning
from berge.solver.learning.encoding.forms import LARGEST, Unsupported


class Terms:
    def __init__(self, engine: Store, objective: i32, weights: Mapping[int, int], constant: int, priority: u8) -> None:
        """The weights are by positive view, and have either sign. Raises Unsupported."""
        self.engine, self.s, self.objective, self.priority = engine, engine.s, objective, priority
        self.softs = self.stated = Vector(cython.NULL, 0, 0)
        self.enforcer, self.row, self.n_sums, self.n_tied = TRUE, 0, 0, 0
        s, size = self.s, abs(constant)
        view: i32
        for view, weight in weights.items():
            size += abs(weight) * max(1, high(s, view), -s.low[view])
            if size >= LARGEST:
                raise Unsupported("the objective has more than 60 bits")
            self._add(view ^ (weight < 0), abs(weight), False)
            self._favour(view)
            stated = cython.cast(Soft_p, appended(cython.address(self.stated), cython.sizeof(Soft)))
            stated[0] = self.at(self.softs.count - 1)[0]
        if priority:
            self._favour_groups(tuning.SMALLEST_FAVOURED_GROUP)
        self.constant = self.stated_constant = constant
        self.stratum, self.probe_work, self.widest_node = FAR, tuning.PROBE_WORK, tuning.WIDEST_TREE_TERM
        s.work += 100 * self.softs.count

    def __dealloc__(self) -> None:
        free(self.softs.items)
        free(self.stated.items)

    def at(self, place: i32) -> Soft_p:
        return cython.cast(Soft_p, self.softs.items) + place

    def _add(self, view: i32, weight: i64, waiting: cython.bint) -> cython.int:
        soft = cython.cast(Soft_p, appended(cython.address(self.softs), cython.sizeof(Soft)))
        soft.view, soft.weight, soft.waiting, soft.taken = view, weight, waiting, False
        return 0

    def _favour(self, view: i32) -> cython.int:
        """Have decisions prefer its bounds; the atoms that it gets later take after this one."""
        s = self.s
        if self.priority and s.low[view] < high(s, view):
            atom: i32 = pinned_literal(s, view, s.low[view] + 1) >> 1
            s.atoms[atom].priority = self.priority
        return 0

    def _favour_groups(self, smallest: i32) -> cython.void:
        """Long at-most-ones hold the values of the problem's own variables; other atoms mostly follow from those."""
        s = self.s
        place: i32 = 0
        while place < s.groups.count:
            group = ints(cython.address(s.groups)) + place
            for k in range(1, group[0] + 1 if group[0] >= smallest else 0):
                s.atoms[group[k] >> 1].priority = self.priority
            place += group[0] + 1

    def is_cheaper(self) -> cython.bint:
        """Whether the engine's solution is within the cutoff. No row need tie the objective to its terms."""
        s, stated, total = self.s, cython.cast(Soft_p, self.stated.items), self.stated_constant
        for k in range(self.stated.count):
            total += stated[k].weight * s.low[stated[k].view]
        s.work += 2 * self.stated.count
        return total <= -s.views[self.objective ^ 1].root

    def harden(self) -> cython.int:
        """Post the bound, and limit each term to what the cutoff leaves for it. The places of terms change."""
        s, softs = self.s, self.at(0)
        least: i64 = 0
        kept: i32 = 0
        for k in range(self.softs.count):
            view = softs[k].view
            if s.low[view] == high(s, view):
                self.constant += softs[k].weight * s.low[view]
            elif softs[k].weight:
                least += softs[k].weight * s.low[view]
                softs[kept] = softs[k]
                kept += 1
        s.work += 4 * self.softs.count
        self.softs.count = kept
        least += self.constant
        restrict(s, self.objective, least)
        gap: i64 = high(s, self.objective) - least
        for k in range(kept if gap >= 0 else 0):
            view = softs[k].view
            if softs[k].weight * (high(s, view) - s.low[view]) > gap:
                restrict(s, view ^ 1, -(s.low[view] + gap // softs[k].weight))
        return 0

    def list_assumptions(self, bounds: Vector_p) -> cython.int:
        s = self.s
        bounds.count = 0
        for k in range(self.softs.count):
            soft = self.at(k)
            if soft.weight >= self.stratum and not soft.waiting:
                push_bound(bounds, soft.view ^ 1, -s.low[soft.view])
                cython.cast(Bound_p, bounds.items)[bounds.count - 1].note = k
        return 0

    def widen(self) -> cython.void:
        """Take in the terms that wait, or else lighter ones."""
        released: cython.bint = False
        lighter: i64 = 0
        for k in range(self.softs.count):
            soft = self.at(k)
            released |= soft.waiting and soft.weight >= self.stratum
            soft.waiting = False
            if soft.weight < self.stratum:
                lighter = max(lighter, soft.weight)
        if not released:
            self.stratum = lighter // 2 + 1

    def tie(self) -> i32:
        """After `harden`: a literal under which the terms, as they now are, add up to at most the objective.

        Cores that are found under that row are much larger, so it does not always hold.
        """
        s = self.s
        if self.enforcer == TRUE:
            self.enforcer = pinned_literal(s, self._variable(0, 1), 1)
        elif self.n_tied == self.n_sums:
            return self.enforcer
        else:
            remove_row(s, self.row)
        first = s.terms.count
        for k in range(self.softs.count):
            push_term(s, self.at(k).view, self.at(k).weight)
        push_term(s, self.objective ^ 1, 1)
        self.row, self.n_tied = s.rows.count, self.n_sums
        add_row(s, first, -self.constant, self.enforcer)
        return self.enforcer

    def least_rise(self, core: Bound_p, size: i32) -> i64:
        """By how much a term rises if it rises at all, since domains have gaps. The root must be at its fixed point."""
        s = self.s
        rise: i64 = FAR
        for k in range(size):
            view, low = core[k].view ^ 1, -core[k].low
            if high(s, view) == low + 1 or rise == 1:
                return 1
            if high(s, view) > low:
                if self.probe(view, low + 1):
                    rise = min(rise, s.low[view] - low)
                backtrack(s, 0)
        return 1 if rise == FAR else rise

    def probe(self, view: i32, low: i64) -> cython.int:
        """Raise an open bound on level 1, and propagate for a moment. Returns 0 after a conflict."""
        s = self.s
        open_level(s)
        raise_low(s, view, low, DECISION, 0, 0)
        s.work_limit = s.work + self.probe_work
        return propagate(s) != CONFLICT

    def relax(self, core: Bound_p, size: i32, rise: i64, waiting: cython.bint) -> i32:
        """For terms that pass their least by at least `rise` in all: their sum takes over the weight of the lightest.

        Returns the view of the sum.
        """
        weight: i64 = FAR
        for k in range(size):
            weight = min(weight, self.at(core[k].note).weight)
        for k in range(size):
            self.at(core[k].note).weight -= weight
        view = self._sum(core, size, rise)
        self._add(view, weight, waiting)
        self.n_sums += 1
        return view

    def _sum(self, members: Bound_p, size: i32, rise: i64) -> i32:
        """A view that is at least the sum. Narrow terms are added in a tree, so that clauses can speak of its parts."""
        s = self.s
        if size == 1:
            return members[0].view ^ 1
        least: i64 = 0
        span: i64 = 0
        widest: i64 = 0
        for k in range(size):
            width: i64 = -s.low[members[k].view] - s.low[members[k].view ^ 1]
            least, span, widest = least + s.low[members[k].view ^ 1], span + width, max(widest, width)
        total = self._variable(least + min(rise, span), least + span)
        if rise >= span:
            return total
        if rise == span - 1:  # it passes its least only if every term is at its greatest
            words = cython.address(s.learnt)
            words.count = 0
            push(words, pinned_literal(s, total, least + span))
            for k in range(size):
                push(words, pinned_literal(s, members[k].view, s.low[members[k].view] + 1))
            add_clause(s, ints(words), words.count)
            return total
        if widest <= self.widest_node:
            left, right = self._sum(members, size // 2, 0), self._sum(members + size // 2, size - size // 2, 0)
            first = s.terms.count
            push_term(s, left, 1)
            push_term(s, right, 1)
        else:
            first = s.terms.count
            for k in range(size):
                push_term(s, members[k].view ^ 1, 1)
        push_term(s, total ^ 1, 1)
        add_row(s, first, 0, TRUE)
        return total

    def _variable(self, least: i64, greatest: i64) -> i32:
        """It needs no decision: its lower bound will do once the others are fixed."""
        view = new_variable(self.s, least, greatest)
        self.s.order.count -= 1
        self.s.work += 200
        self._favour(view)
        return view
