"""Shortening learnt clauses: make their literals false one by one, and keep those that a conflict needs."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.analysis import find_core, find_decisions
from cython.cimports.berge.solver.learning.kernel.atoms import literal_for
from cython.cimports.berge.solver.learning.kernel.clauses import attach, discard
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.reasons import explain_conflict
from cython.cimports.berge.solver.learning.kernel.state import (
    CONFLICT,
    DECISION,
    FALSE,
    GLUE,
    HEADER,
    PAUSED,
    SIZE,
    State_p,
    event_at,
    ints,
    level_at,
    make_true,
    push,
)
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level

from berge.solver import tuning_maxsat as tuning

VIVIFIED_GLUE = cython.declare(i32, tuning.VIVIFIED_GLUE)
MOST_WORK = cython.declare(i64, tuning.MOST_VIVIFYING_WORK)


def vivify(s: State_p) -> cython.int:
    """At level 0 and a fixed point: try the clauses that have not been tried, for a share of the work since last time."""
    limit = s.work_limit
    s.work_limit = s.work + min(cython.cast(i64, s.vivifying * (s.work - s.vivified_at)), MOST_WORK)
    s.probing = True
    while s.n_vivified < s.clauses.count and s.work < s.work_limit and not s.refuted:
        place = s.n_vivified
        clause = ints(cython.address(s.clauses)) + place
        s.n_vivified += HEADER + clause[SIZE]
        if 0 < clause[GLUE] <= VIVIFIED_GLUE:
            _shorten(s, place)
    s.probing, s.work_limit, s.vivified_at = False, limit, s.work
    return 0


def _shorten(s: State_p, place: i32) -> cython.int:
    found: cython.bint = _copy_by_activity(s, place) and _find_subclause(s)
    backtrack(s, 0)
    clause, literals, size = ints(cython.address(s.clauses)) + place, ints(cython.address(s.learnt)), s.learnt.count
    if not found or size >= clause[SIZE]:
        return 0
    discard(clause)
    if size > 1:
        attach(s, literals, size, min(clause[GLUE], size - 1))
    else:
        s.refuted = not make_true(s, literals[0] if size else FALSE, DECISION, 0, 0) or propagate(s) == CONFLICT
    return 0


def _copy_by_activity(s: State_p, place: i32) -> cython.int:
    """Into `s.learnt`, the most active literal first. Returns 0 if the root satisfies the clause."""
    clause = ints(cython.address(s.clauses)) + place
    s.learnt.count = 0
    for k in range(clause[SIZE]):
        literal, spot = clause[HEADER + k], k
        if s.value[literal] > 0:
            return 0
        push(cython.address(s.learnt), literal)
        literals = ints(cython.address(s.learnt))
        while spot and s.atoms[literals[spot - 1] >> 1].activity < s.atoms[literal >> 1].activity:
            literals[spot] = literals[spot - 1]
            spot -= 1
        literals[spot] = literal
        s.work += 4 + 2 * (k - spot)
    return 1


def _find_subclause(s: State_p) -> cython.int:
    """Replace `s.learnt` by a part of it that is implied. Returns 0 if the work runs out."""
    literals, size = ints(cython.address(s.learnt)), s.learnt.count
    s.learnt.count = 0
    for k in range(size):
        literal = literals[k]
        if s.value[literal] > 0:
            find_core(s, s.literals[literal ^ 1].view, s.literals[literal ^ 1].low)
            push(cython.address(s.learnt), literal)
        elif s.value[literal] == 0:
            open_level(s)
            make_true(s, literal ^ 1, DECISION, 0, 0)
            outcome = propagate(s)
            if outcome == PAUSED:
                return 0
            if outcome != CONFLICT:
                continue
            explain_conflict(s)
            find_decisions(s)
        else:
            continue
        for j in range(s.outer.count):
            decision = event_at(s, level_at(s, ints(cython.address(s.outer))[j]).events)
            push(cython.address(s.learnt), literal_for(s, decision.view, decision.low) ^ 1)
        return 1
    return 0
