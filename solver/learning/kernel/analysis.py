"""From a conflict to a clause: resolve back to the first unique implication point, and drop what the rest implies."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.kernel.activity import bump
from cython.cimports.berge.solver.learning.kernel.atoms import literal_for
from cython.cimports.berge.solver.learning.kernel.audit import verify_clause
from cython.cimports.berge.solver.learning.kernel.clauses import attach
from cython.cimports.berge.solver.learning.kernel.reasons import explain, explain_conflict
from cython.cimports.berge.solver.learning.kernel.state import (
    BINARY,
    CHECKED,
    CLAUSE,
    DECISION,
    HEADER,
    IMPLIED,
    LAST_USE,
    LAZY,
    NEEDED,
    ROW,
    SEEN,
    SIZE,
    WEAKER,
    Bound_p,
    Event_p,
    Literal_p,
    Row_p,
    State_p,
    cause,
    event_at,
    ints,
    level_at,
    make_true,
    push,
    push_bound,
    weaker,
)
from cython.cimports.berge.solver.learning.kernel.trail import backtrack

from berge.solver import tuning

DEEPEST = cython.declare(i32, tuning.MINIMISING_DEPTH)
LONGEST_ROW = cython.declare(i32, tuning.MINIMISING_ROW)
RECENT_CONFLICTS = cython.declare(i64, tuning.RECENT_CONFLICTS)
USUAL_CONFLICTS = cython.declare(i64, tuning.USUAL_CONFLICTS)


def learn(s: State_p) -> cython.int:
    """Learn from `s.failed`, jump back, and assert the clause. Returns 0 if the root is refuted."""
    s.conflicts += 1
    level: i32 = 0
    if s.level:
        explain_conflict(s)
        for k in range(s.reason.count):
            bound = cython.cast(Bound_p, s.reason.items) + k
            level = max(level, event_at(s, cause(s, bound.view, bound.low)).level)
    if level == 0:
        s.refuted = True
        return 0
    s.outer.count = 0
    n_open, time = _mark_reason(s, level), s.events.count
    while True:
        time -= 1
        event = event_at(s, time)
        if event.mark:
            if n_open == 1:
                break
            _bump_bound(s, event.view, event.need)
            n_open += _resolve(s, time, level) - 1
    _minimise(s, time)
    s.bump /= s.decay
    return _add_learnt(s, time)


def _resolve(s: State_p, time: i32, level: i32) -> i32:
    """Move an event's reason into the conflict, like `_mark_reason`. A clause is read in place."""
    event = event_at(s, time)
    if event.kind != BINARY and event.kind != CLAUSE:
        if event.kind != DECISION:
            explain(s, event, time, event.need)
        return _mark_reason(s, level)
    count: i32 = 0
    others = _read_clause(s, event)
    for k in range(_size(s, event) - 1):
        literal: Literal_p = s.literals + (others[k] ^ (event.kind == CLAUSE))
        if literal.time >= 0:
            count += _mark(s, literal.time, literal.low, level)
    return count


def _size(s: State_p, event: Event_p) -> i32:
    """Of the clause that is its reason."""
    return 2 if event.kind == BINARY else ints(cython.address(s.clauses))[event.a + SIZE]


def _read_clause(s: State_p, event: Event_p) -> i32_p:
    """The true literal of a BINARY reason, or the false ones of a CLAUSE."""
    s.work += 8 + 12 * _size(s, event)
    if event.kind == BINARY:
        return cython.address(event.a)
    clause = ints(cython.address(s.clauses)) + event.a
    clause[LAST_USE] = s.conflicts & 0x7FFFFFFF
    return clause + HEADER + 1


def _mark_reason(s: State_p, level: i32) -> i32:
    """Move `s.reason` into the conflict. Returns how many events of the level are new; lower ones go to `s.outer`."""
    count: i32 = 0
    for k in range(s.reason.count):
        bound = cython.cast(Bound_p, s.reason.items) + k
        count += _mark(s, cause(s, bound.view, bound.low), bound.low, level)
    s.reason.count = 0
    return count


def _mark(s: State_p, time: i32, need: i64, level: i32) -> cython.int:
    event = event_at(s, time)
    if event.mark:
        event.need = max(event.need, need)
        return 0
    event.mark, event.need = SEEN, need
    push(cython.address(s.marked), time)
    if event.level < level:
        push(cython.address(s.outer), time)
    return event.level >= level


def _bump_bound(s: State_p, view: i32, low: i64) -> cython.int:
    """Bump the atom of a true bound, if it has one."""
    literal = s.views[view].behind
    while literal >= 0 and s.literals[literal].low > low:
        literal = weaker(s, literal)
        s.work += 2
    return bump(s, literal >> 1) if literal >= 0 and s.literals[literal].low == low else 0


def _minimise(s: State_p, asserting: i32) -> cython.int:
    """Keep in `s.outer` the events that neither the others' reasons nor a stronger bound on the same view imply."""
    outer = ints(cython.address(s.outer))
    for k in range(s.outer.count):
        level_at(s, event_at(s, outer[k]).level).stamp = s.conflicts
    kept: i32 = 0
    for k in range(s.outer.count):
        event = event_at(s, outer[k])
        if _is_implied(s, outer[k], event.need, 0):
            _bump_bound(s, event.view, event.need)
        else:
            outer[kept] = outer[k]
            kept += 1
    # Only now may a weaker bound go: it may be what implies a stronger one.
    for k in range(-1, kept):
        time = event_at(s, asserting if k < 0 else outer[k]).previous
        while time >= 0 and event_at(s, time).mark != WEAKER:
            if not event_at(s, time).mark:
                push(cython.address(s.marked), time)
            event_at(s, time).mark = WEAKER
            time = event_at(s, time).previous
            s.work += 3
    s.outer.count = 0
    for k in range(kept):
        if event_at(s, outer[k]).mark == SEEN:
            push(cython.address(s.outer), outer[k])
    return 0


def _is_implied(s: State_p, time: i32, need: i64, depth: i32) -> cython.int:
    event, start = event_at(s, time), s.reason.count
    if event.kind == DECISION or depth > DEEPEST or level_at(s, event.level).stamp != s.conflicts:
        return False
    if event.kind == LAZY or (event.kind == ROW and cython.cast(Row_p, s.rows.items)[event.a].count > LONGEST_ROW):
        return False
    implied: cython.bint = True
    if event.kind == BINARY or event.kind == CLAUSE:
        others = _read_clause(s, event)
        for k in range(_size(s, event) - 1):
            literal: Literal_p = s.literals + (others[k] ^ (event.kind == CLAUSE))
            if literal.time >= 0 and not _is_covered(s, literal.time, literal.low, depth):
                return False
        return True
    explain(s, event, time, need)
    for k in range(start, s.reason.count):
        bound = cython.cast(Bound_p, s.reason.items)[k]
        implied = _is_covered(s, cause(s, bound.view, bound.low), bound.low, depth)
        if not implied:
            break
    s.reason.count = start
    return implied


def _is_covered(s: State_p, time: i32, need: i64, depth: i32) -> cython.int:
    """Whether a bound of a reason is in the conflict, or is implied by those that are."""
    event = event_at(s, time)
    if event.mark:
        return event.mark != NEEDED and event.need >= need
    implied = _is_implied(s, time, need, depth + 1)
    event.mark, event.need = IMPLIED if implied else NEEDED, need
    push(cython.address(s.marked), time)
    return implied


def _add_learnt(s: State_p, asserting: i32) -> cython.int:
    jump: i32 = 0
    glue: i32 = 1
    s.learnt.count = 0
    for k in range(-1, s.outer.count):
        event = event_at(s, asserting if k < 0 else ints(cython.address(s.outer))[k])
        literal = literal_for(s, event.view, event.need)
        bump(s, literal >> 1)
        push(cython.address(s.learnt), literal ^ 1)
        learnt = ints(cython.address(s.learnt))
        if k >= 0 and level_at(s, event.level).stamp == s.conflicts:
            level_at(s, event.level).stamp = -1
            glue += event.level > s.assumptions.count
        if k >= 0 and event.level > jump:  # the second watch is the literal that is undone first
            jump = event.level
            learnt[1], learnt[k + 1] = learnt[k + 1], learnt[1]
    _unmark(s)
    s.recent_glue += (glue - s.recent_glue) / min(s.conflicts, RECENT_CONFLICTS)
    s.usual_glue += (glue - s.usual_glue) / min(s.conflicts, USUAL_CONFLICTS)
    if CHECKED:
        verify_clause(s)
    backtrack(s, jump)
    learnt = ints(cython.address(s.learnt))
    if s.learnt.count == 1:
        return make_true(s, learnt[0], DECISION, 0, 0)
    # Levels of assumptions count as one, but a clause that has them is not kept for ever.
    place = attach(s, learnt, s.learnt.count, glue + 3 * (s.assumptions.count > 1))
    if place < 0:
        return make_true(s, learnt[0], BINARY, learnt[1] ^ 1, 0)
    return make_true(s, learnt[0], CLAUSE, place, 0)


def find_core(s: State_p, view: i32, low: i64) -> cython.int:
    """For an assumption that is false: put in `s.outer` the levels of the decisions that make it so."""
    s.reason.count = 0
    if 1 - low > s.views[view ^ 1].root:
        push_bound(cython.address(s.reason), view ^ 1, 1 - low)
    return find_decisions(s)


def find_decisions(s: State_p) -> cython.int:
    """Put in `s.outer` the levels of the decisions that `s.reason` follows from, the latest first."""
    s.outer.count = 0
    n_open, time = _mark_reason(s, 0), s.events.count
    while n_open:
        time -= 1
        event = event_at(s, time)
        if event.mark:
            if event.kind == DECISION:
                push(cython.address(s.outer), event.level)
            n_open += _resolve(s, time, 0) - 1
    s.work += (s.events.count - time) // 2
    _unmark(s)
    return 0


def _unmark(s: State_p) -> cython.void:
    for k in range(s.marked.count):
        event_at(s, ints(cython.address(s.marked))[k]).mark = 0
    s.marked.count = 0
