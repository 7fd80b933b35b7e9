"""A learning engine as Python drives it. See `state.pxd` for views and literals."""

from collections.abc import Iterable, Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64, i64_p, i64_view
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.reasons import explain, explain_conflict
from cython.cimports.berge.solver.learning.kernel.search import search
from cython.cimports.berge.solver.learning.kernel.state import (
    CONFLICT,
    CORE,
    DECISION,
    PAUSED,
    REFUTED,
    SOLVED,
    Bound_p,
    Event,
    Literal,
    event_at,
    ints,
    level_at,
    push,
    push_bound,
    raise_low,
)
from cython.cimports.berge.solver.learning.kernel.store import Store
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level
from cython.cimports.berge.solver.native.memory import filled

from berge.solver import tuning

_OUTCOMES = {PAUSED: "paused", SOLVED: "solved", REFUTED: "refuted", CORE: "core"}


class Engine(Store):
    def __init__(self) -> None:
        super().__init__()
        self.s.bump, self.s.decay, self.s.restart_unit = 1, tuning.ACTIVITY_DECAY, tuning.RESTART_UNIT
        self.configure()

    def propagate(self, work: i64) -> bool:
        """Infer for at most about so much work; false after a conflict."""
        s = self.s
        s.work_limit = s.work + work
        if s.refuted:
            return False
        with cython.nogil:
            outcome = propagate(s)
        s.refuted = outcome == CONFLICT and s.level == 0
        return outcome != CONFLICT

    def settle(self, work: i64) -> bool:
        """Go back to level 0, and propagate like that; true at a fixed point."""
        backtrack(self.s, 0)
        return self.propagate(work) and self.s.work <= self.s.work_limit

    def search(self, work: i64, decisions: i64 = 1 << 60, conflicts: i64 = 1 << 60) -> str:
        """Go on within these limits: "solved", "refuted", "core" if an assumption is false, or "paused"."""
        s = self.s
        s.work_limit = s.work + work
        with cython.nogil:
            outcome = search(s, s.decisions + decisions, s.conflicts + conflicts)
        return _OUTCOMES[outcome]

    def assume(self, bounds: Iterable[tuple[int, int]], lenient: bool = False) -> None:
        """Go back to level 0, and take these (view, low) as the first decisions from now on.

        If `lenient`, all but the first are skipped where they are false.
        """
        s = self.s
        backtrack(s, 0)
        s.assumptions.count, s.lenient = 0, lenient
        for view, low in bounds:
            push_bound(cython.address(s.assumptions), view, low)
        s.work += 50 * s.assumptions.count

    def core(self) -> list[int]:
        """After a search that ended on "core": the places of assumptions that cannot hold together."""
        s = self.s
        return [s.level, *[ints(cython.address(s.outer))[k] - 1 for k in range(s.outer.count)]]

    def decide_first(self, starts: Sequence[int], others: Sequence[int]) -> None:
        """The variables to decide while no atom is active: `starts` by least lower bound, then `others`, then all."""
        s = self.s
        backtrack(s, 0)
        s.order.count, s.n_starts, s.cursor = 0, len(starts), 0
        for x in dict.fromkeys([*starts, *others, *range(s.n_views >> 1)]):
            push(cython.address(s.order), x)

    def aim(self, view: i32, number: i64) -> None:
        """Let decisions aim at this value."""
        self.s.target[view >> 1] = -number if view & 1 else number

    def aim_at(self, lows: i64_view) -> None:
        """Let decisions aim at a solution that `lows` gave, in this engine or in one that started alike."""
        s = self.s
        for x in range(min(s.n_views, len(lows)) >> 1):
            s.target[x] = lows[2 * x]
        s.most_fixed = 0x7FFFFFFF
        s.work += s.n_views

    def add_domain(self, literals: Sequence[int]) -> None:
        """The literals of a variable's values, for deciding `by_domains`."""
        for word in (len(literals), *literals):
            push(cython.address(self.s.domains), word)

    def targets(self) -> Any:
        """As `aim_at` takes them."""
        return np.repeat(filled(np.empty(self.s.n_views >> 1, np.int64), self.s.target), 2)

    def forget_activity(self) -> None:
        s = self.s
        for atom in range(s.n_literals >> 1):
            s.atoms[atom].activity, s.atoms[atom].place, s.atoms[atom].phase = 0, -1, 2
        s.heap.count = 0

    def configure(self, guided: bool = False, by_domains: bool = False, follow_trail: bool = False) -> None:
        """How to decide. See `State` for the three."""
        s = self.s
        s.guided, s.by_domains, s.most_fixed = guided, by_domains, 0 if follow_trail else 0x7FFFFFFF

    @property
    def refuted(self) -> bool:
        return bool(self.s.refuted)

    @property
    def counts(self) -> tuple[int, int, int]:
        """Work, decisions and conflicts."""
        return self.s.work, self.s.decisions, self.s.conflicts

    @property
    def memory(self) -> int:
        """Roughly, in bytes."""
        s = self.s
        trail: i64 = cython.cast(i64, s.events.room) * cython.sizeof(Event) + 16 * cython.cast(i64, s.stored.room)
        return trail + 6 * cython.cast(i64, s.clauses.room) + cython.cast(i64, s.literal_room) * cython.sizeof(Literal)

    # For tests and the checked build

    def set_trap(self, values: Any) -> None:
        """A value for each variable, which no reason or clause may cut off in the checked build; None to disarm."""
        self.s.n_optimum = 0 if values is None else len(values)
        self.s.optimum = cython.cast(i64_p, cython.NULL) if values is None else self.arena.copy_costs(values)

    def decide(self, view: i32, low: i64) -> bool:
        """At a fixed point, raise an open bound on a new level and propagate; false after a conflict."""
        open_level(self.s)
        raise_low(self.s, view, low, DECISION, 0, 0)
        return self.propagate(1 << 60)

    def undo(self) -> None:
        backtrack(self.s, self.s.level - 1)

    def inferences(self, failed: bool = False) -> list[list[tuple[int, int]]]:
        """For the last level, and its conflict if it `failed`: the sets of (view, low) that the reasons rule out.

        An event is explained twice: for all of its rise, and for the first unit of it.
        """
        s, found = self.s, []
        for time in range(level_at(s, s.level).events + 1, s.events.count + failed):
            event = cython.address(s.failed) if time == s.events.count else event_at(s, time)
            for need in {event.low, event.old + 1}:
                s.reason.count = 0
                if time == s.events.count:
                    explain_conflict(s)
                else:
                    explain(s, event, time, need)
                    push_bound(cython.address(s.reason), event.view ^ 1, 1 - need)
                bounds = cython.cast(Bound_p, s.reason.items)
                found.append([(bounds[k].view, bounds[k].low) for k in range(s.reason.count)])
        return found
