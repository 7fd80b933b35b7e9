"""The loop of decisions, conflicts and restarts."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.activity import enter, most_active
from cython.cimports.berge.solver.learning.kernel.analysis import find_core, learn
from cython.cimports.berge.solver.learning.kernel.clauses import reduce_clauses
from cython.cimports.berge.solver.learning.kernel.decisions import decide, follow_trail, open_variable
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.state import (
    CONFLICT,
    CORE,
    DECISION,
    PAUSED,
    REFUTED,
    SOLVED,
    Bound_p,
    State_p,
    event_at,
    high,
    level_at,
    push_bound,
    raise_low,
)
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level

from berge.solver import tuning

FIRST_REDUCTION = cython.declare(i64, tuning.FIRST_REDUCTION)
REDUCTION_STEP = cython.declare(i64, tuning.REDUCTION_STEP)
RESTART_MARGIN = cython.declare(cython.double, tuning.RESTART_MARGIN)
LEAST_RUN = cython.declare(i64, tuning.LEAST_RUN)


def search(s: State_p, decision_limit: i64, conflict_limit: i64) -> cython.int:
    """SOLVED with every variable fixed, REFUTED, CORE if an assumption is false, or PAUSED at a limit."""
    while not s.refuted:
        outcome = propagate(s)
        if outcome == CONFLICT:
            if learn(s) and s.n_fixed > s.most_fixed:
                follow_trail(s)
        elif outcome == PAUSED or s.conflicts >= conflict_limit:
            return PAUSED
        elif s.n_learnt >= FIRST_REDUCTION + REDUCTION_STEP * s.n_reductions:
            backtrack(s, 0)
            reduce_clauses(s)
            s.n_reductions += 1
        elif s.conflicts >= s.restart_at and (not s.by_glue or s.recent_glue > RESTART_MARGIN * s.usual_glue):
            _restart(s)
        elif s.level < s.assumptions.count:
            if not take_assumption(s):
                bound = cython.cast(Bound_p, s.assumptions.items) + s.level
                find_core(s, bound.view, bound.low)
                return CORE
        elif s.decisions >= decision_limit:
            return PAUSED if open_variable(s) >= 0 else SOLVED
        elif not decide(s):
            return SOLVED
    return REFUTED


def take_assumption(s: State_p) -> cython.int:
    """Assumption k is the decision of level k + 1, which may be empty. Returns 0 if the next one is false."""
    bound = cython.cast(Bound_p, s.assumptions.items) + s.level
    possible: cython.bint = bound.low <= high(s, bound.view)
    if not possible and not (s.lenient and s.level):
        return 0
    open_level(s)
    s.work += 10
    if possible and bound.low > s.low[bound.view]:
        raise_low(s, bound.view, bound.low, DECISION, 0, 0)
    return 1


def assume(s: State_p, bounds: Bound_p, count: i32) -> cython.int:
    """Take these as the first decisions from now on. The levels of those that come first as before are kept."""
    before = cython.cast(Bound_p, s.assumptions.items)
    most: i32 = 0 if s.lenient else min(count, s.assumptions.count, s.level)
    same: i32 = 0
    while same < most and before[same].view == bounds[same].view and before[same].low == bounds[same].low:
        same += 1
    backtrack(s, same)
    s.assumptions.count, s.lenient = same, False
    for k in range(same, count):
        push_bound(cython.address(s.assumptions), bounds[k].view, bounds[k].low)
    s.work += 2 * count
    return 0


def _restart(s: State_p) -> cython.int:
    s.n_restarts += 1
    s.restart_at = s.conflicts + (LEAST_RUN if s.by_glue else s.restart_unit * _luby(s.n_restarts))
    return backtrack(s, _repeated_levels(s) if s.by_glue else s.assumptions.count)


def _repeated_levels(s: State_p) -> i32:
    """The assumptions, and the decisions that are more active than any open atom: a restart would take them again."""
    level: i32 = s.assumptions.count
    atom = most_active(s)
    if atom < 0:
        return level
    enter(s, atom)
    while level < s.level:
        literal = s.views[event_at(s, level_at(s, level + 1).events).view].behind
        if literal < 0 or s.atoms[literal >> 1].activity < s.atoms[atom].activity:
            break
        level += 1
    return level


def _luby(index: i64) -> i64:
    """1, 1, 2, 1, 1, 2, 4... from index 1."""
    while True:
        power: i64 = 1
        while 2 * power - 1 < index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1
