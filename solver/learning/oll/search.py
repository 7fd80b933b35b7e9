"""The loop over cores, as a chain of queries to the engine. It can pause within any of them."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.analysis import find_core, find_decisions
from cython.cimports.berge.solver.learning.kernel.atoms import pinned_literal
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.reasons import explain_conflict
from cython.cimports.berge.solver.learning.kernel.search import assume, search, take_assumption
from cython.cimports.berge.solver.learning.kernel.state import (
    CONFLICT,
    CORE,
    FAR,
    FIXPOINT,
    PAUSED,
    REFUTED,
    SOLVED,
    Bound,
    Bound_p,
    Vector,
    appended,
    ints,
    push,
    push_bound,
)
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, restrict
from cython.cimports.berge.solver.learning.oll.exclusions import Exclusions
from cython.cimports.berge.solver.learning.oll.search import (
    DESCENDING,
    EXHAUSTING,
    HARDENING,
    PROBING,
    RELAXING,
    SEEKING,
    SHRINKING,
    SWEEPING,
    TRIMMING,
)
from cython.cimports.berge.solver.learning.oll.terms import Terms
from cython.cimports.libc.stdlib import free

from berge.solver import tuning


class CoreSearch:
    def __init__(self, terms: Terms, descends: cython.bint, largest_shrunk: i64, least_allowance: i64) -> None:
        """If it `descends`, cores take turns with a search for any solution within the cutoff."""
        self.terms, self.s, self.exclusions, self.descends = terms, terms.s, Exclusions(terms), descends
        self.core_conflicts = tuning.PROGRAM_CORE_CONFLICTS if descends else tuning.CORE_CONFLICTS
        self.shrinking_conflicts = tuning.SHRINKING_CONFLICTS
        self.s.decay = tuning.PROGRAM_ACTIVITY_DECAY if descends else tuning.ACTIVITY_DECAY
        self.largest_shrunk, self.least_allowance = largest_shrunk, least_allowance
        self.turn, self.patience = tuning.DESCENT_TURN, tuning.DESCENT_PATIENCE
        self.least_share = tuning.LEAST_DESCENT_SHARE
        self.query = self.batch = self.core = Vector(cython.NULL, 0, 0)
        self.answer, self.work_end, self.conflict_end = PAUSED, 0, 0
        self.descent_work = self.gained_at = 0
        self.conflicts_left, self.s.by_glue = self.core_conflicts, descends
        self._settle(PROBING)

    def __dealloc__(self) -> None:
        free(self.query.items)
        free(self.core.items)
        free(self.batch.items)

    def advance(self, work: i64, decisions: i64) -> bool:
        """Go on within these limits, or until the engine is refuted. True if it stops at a cheaper solution.

        Between two calls, the engine may be used for other searches, which must leave it at level 0.
        """
        s = self.s
        with cython.nogil:
            if s.level == 0:
                assume(s, cython.cast(Bound_p, self.query.items), self.query.count)
            outcome = self._advance(s.work + work, s.decisions + decisions)
        return outcome == SOLVED

    def _advance(self, work_limit: i64, decision_limit: i64) -> cython.int:
        s = self.s
        while not s.refuted:
            if self.answer != PAUSED:
                self._go_on()
                continue
            before, s.work_limit = s.work, min(work_limit, self.work_end)
            self.answer = self._sweep() if self.stage == SWEEPING else search(s, decision_limit, self.conflict_end)
            self.descent_work += (s.work - before) * (self.stage == DESCENDING)
            if self.answer == SOLVED and self.terms.is_cheaper():
                return SOLVED
            if self.answer == PAUSED:
                if s.work <= self.work_end and (s.work > work_limit or s.conflicts < self.conflict_end):
                    return PAUSED
                self.answer = FIXPOINT
        return REFUTED

    def _ask(self, stage: cython.int, work: i64, conflicts: i64) -> cython.int:
        s = self.s
        assume(s, cython.cast(Bound_p, self.query.items), self.query.count)
        self.stage, self.answer, self.work_end, self.conflict_end = (
            stage,
            PAUSED,
            s.work + work,
            s.conflicts + conflicts,
        )
        return 0

    def _settle(self, stage: cython.int) -> cython.int:
        self.query.count = 0
        return self._ask(stage, FAR, 0)

    def _go_on(self) -> cython.int:
        """From the answer to one query to the next query."""
        if self.stage == PROBING:
            if self.exclusions.advance():
                return self._settle(PROBING)
            self.terms.widen()
            return self._settle(HARDENING)
        if self.stage == HARDENING:
            return self._begin_turn()
        if self.stage == DESCENDING:
            return self._end_descent()
        if self.stage == SWEEPING and not self.batch.count:
            work: i64 = max(self.turn, (self.s.work - self.descent_work) // 4) if self.descends else FAR
            return self._ask(SEEKING, work, self.conflicts_left)
        if self.stage == SWEEPING or self.stage == SEEKING:
            return self._end_seeking()
        if self.stage == TRIMMING:
            return self._trim()
        if self.stage == SHRINKING:
            return self._shrink()
        return self._relax() if self.stage == RELAXING else self._exhaust()

    def _begin_turn(self) -> cython.int:
        """Descent gets as much work as the cores, but only a small share once its solutions are long past."""
        s = self.s
        self.terms.harden()
        self.sought_at = s.work
        own: cython.double = s.work - self.descent_work
        earned = min(own, self.patience * (self.gained_at + self.turn) + self.least_share * own)
        due: i64 = cython.cast(i64, earned) - self.descent_work
        if self.descends and due > self.turn and not s.refuted:
            enforcer = self.terms.tie()
            self.query.count, s.guided, s.by_glue = 0, True, False
            push_bound(cython.address(self.query), s.literals[enforcer].view, 1)
            return self._ask(DESCENDING, 2 * due, FAR)
        self.terms.list_assumptions(cython.address(self.query))
        return self._ask(SWEEPING, FAR, FAR)

    def _end_descent(self) -> cython.int:
        s = self.s
        s.guided, s.by_glue = False, True
        s.refuted |= self.answer == CORE
        if self.answer == SOLVED:
            self.gained_at = self.descent_work
        return self._settle(HARDENING)

    def _end_seeking(self) -> cython.int:
        """The cores that were found get as much work again to shrink in. If there is none, more terms are assumed."""
        s = self.s
        if self.stage == SEEKING and self.answer == FIXPOINT and s.conflicts < self.conflict_end:  # its turn is over
            self.conflicts_left = self.conflict_end - s.conflicts
            return self._settle(HARDENING)
        self.conflicts_left = self.core_conflicts
        if self.answer == CORE:
            self._collect()
        if self.batch.count:
            self.allowance = self.least_allowance + (s.work - self.sought_at) // self.batch.count
        else:
            self.terms.widen()
        return self._next_core()

    def _sweep(self) -> cython.int:
        """Take the assumptions one by one, and skip those that fail: one pass gives many cores. Nothing is learnt."""
        s = self.s
        while True:
            outcome = propagate(s)
            if outcome == PAUSED or (outcome != CONFLICT and s.level >= s.assumptions.count):
                return outcome
            if outcome != CONFLICT:
                bound = cython.cast(Bound_p, s.assumptions.items) + s.level
                if take_assumption(s):
                    continue
                find_core(s, bound.view, bound.low)
            elif s.level:
                explain_conflict(s)
                find_decisions(s)
                backtrack(s, s.level - 1)
            else:
                s.refuted = True
                return REFUTED
            self._collect()
            for side in range(2):
                skipped = cython.cast(Bound_p, s.assumptions.items if side else self.query.items) + s.level
                skipped.view = skipped.low = 0

    def _collect(self) -> cython.int:
        """Put the core in the batch, unless it meets one that is there."""
        batch = cython.address(self.batch)
        self._take_core()
        core = cython.cast(Bound_p, self.core.items)
        is_new: cython.bint = True
        for k in range(self.core.count):
            is_new &= not self.terms.at(core[k].note).taken
        for k in range(-1, self.core.count if is_new else -1):
            push_bound(batch, core[max(k, 0)].view, core[max(k, 0)].low)
            cython.cast(Bound_p, batch.items)[batch.count - 1].note = -1 if k < 0 else core[k].note
            self.terms.at(core[max(k, 0)].note).taken = True
        return 0

    def _next_core(self) -> cython.int:
        if not self.batch.count:
            return self._settle(HARDENING)
        batch, end = cython.cast(Bound_p, self.batch.items), self.batch.count
        self.batch.count -= 1
        while batch[self.batch.count].note >= 0:
            self.batch.count -= 1
        self.core.count = 0
        for k in range(self.batch.count + 1, end):
            cython.cast(Bound_p, appended(cython.address(self.core), cython.sizeof(Bound)))[0] = batch[k]
            self.terms.at(batch[k].note).taken = False
        return self._ask_core(TRIMMING, -1)

    def _take_core(self) -> cython.int:
        """Those that the conflict met last come first."""
        s, query = self.s, cython.cast(Bound_p, self.query.items)
        self.core.count = 0
        for k in range(-1, s.outer.count):
            place: i32 = s.level if k < 0 else ints(cython.address(s.outer))[k] - 1
            if k < 0 or place != s.level:
                cython.cast(Bound_p, appended(cython.address(self.core), cython.sizeof(Bound)))[0] = query[place]
        return 0

    def _ask_core(self, stage: cython.int, left_out: i32) -> cython.int:
        if self.core.count == 1:
            return self._settle(RELAXING)
        self.query.count = 0
        for k in range(self.core.count):
            if k != left_out:
                added = cython.cast(Bound_p, appended(cython.address(self.query), cython.sizeof(Bound)))
                added[0] = cython.cast(Bound_p, self.core.items)[k]
        return self._ask(stage, FAR if stage == TRIMMING else self.allowance, self.shrinking_conflicts)

    def _trim(self) -> cython.int:
        """Assuming a core again, in another order, often gives a smaller one."""
        size = self.core.count
        if self.answer == CORE:
            self._take_core()
        if self.core.count < size:
            return self._ask_core(TRIMMING, -1)
        self.n_untried = size if size <= self.largest_shrunk else 0
        core = cython.cast(Bound_p, self.core.items)
        for k in range(1, self.n_untried):  # heavy terms first
            bound, place = core[k], k
            while place and self.terms.at(core[place - 1].note).weight < self.terms.at(bound.note).weight:
                core[place] = core[place - 1]
                place -= 1
            core[place] = bound
        return self._shrink()

    def _shrink(self) -> cython.int:
        """Leave out each term in turn, from the back, so that the levels of those before it stay."""
        if self.stage == SHRINKING and self.answer == CORE:
            self._keep_core()
        if not self.n_untried:
            return self._settle(RELAXING)
        self.n_untried -= 1
        return self._ask_core(SHRINKING, self.n_untried)

    def _keep_core(self) -> cython.int:
        """Like `_take_core`, but in the order of the query."""
        s, query = self.s, cython.cast(Bound_p, self.query.items)
        n_untried = self.n_untried
        self.core.count = self.n_untried = 0
        for k in range(s.outer.count - 1, -2, -1):
            place: i32 = s.level if k < 0 else ints(cython.address(s.outer))[k] - 1
            cython.cast(Bound_p, self.core.items)[self.core.count] = query[place]
            self.core.count += 1
            self.n_untried += place < n_untried
        return 0

    def _relax(self) -> cython.int:
        s, core, size = self.s, cython.cast(Bound_p, self.core.items), self.core.count
        self.exhausted, self.step = core[0].view ^ 1, 1
        if size == 1:
            restrict(s, self.exhausted, 1 - core[0].low)
            return self._exhaust()
        for k in range(size):
            if s.low[core[k].view ^ 1] > -core[k].low:  # it has risen meanwhile, so the core says nothing
                return self._next_core()
        rise, words = self.terms.least_rise(core, size), cython.address(s.learnt)
        words.count = 0
        for k in range(size):
            push(words, pinned_literal(s, core[k].view, core[k].low) ^ 1)
        add_clause(s, ints(words), size)
        if s.events.count:  # only one of them could rise, and it has
            return self._next_core()
        self.exhausted = self.terms.relax(core, size, rise, True)
        return self._exhaust()

    def _exhaust(self) -> cython.int:
        """Raise a term's bound while that is easy, by steps that double."""
        views, view = self.s.views, self.exhausted
        if self.stage == EXHAUSTING:
            if self.answer == CORE:
                restrict(self.s, view, 1 - cython.cast(Bound_p, self.query.items).low)
            self.step = 2 * self.step if self.answer == CORE else self.step // 4
        while self.step and views[view].root + self.step > -views[view ^ 1].root:
            self.step //= 4
        if not self.step:
            return self._next_core()
        self.query.count = 0
        push_bound(cython.address(self.query), view ^ 1, 1 - views[view].root - self.step)
        return self._ask(EXHAUSTING, self.allowance * self.core.count, self.shrinking_conflicts)
