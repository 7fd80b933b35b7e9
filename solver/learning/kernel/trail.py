"""Decision levels, and undoing what happened in them."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.activity import enter
from cython.cimports.berge.solver.learning.kernel.state import (
    DECISION,
    Level,
    Level_p,
    Row_p,
    Saved_p,
    Slot_p,
    State_p,
    Use_p,
    appended,
    event_at,
    ints,
    level_at,
    raise_low,
    weaker,
)


def open_level(s: State_p) -> cython.int:
    """Propagation must be at its fixed point."""
    level = cython.cast(Level_p, appended(cython.address(s.levels), cython.sizeof(Level)))
    level.events, level.stored, level.saved, level.cursor = s.events.count, s.stored.count, s.saved.count, s.cursor
    level.n_fixed, level.stamp = s.n_fixed, -1
    s.level = s.levels.count - 1
    return 0


def backtrack(s: State_p, level: i32) -> cython.int:
    """Undo the levels above this one."""
    if level >= s.level:
        return 0
    kept, rows = level_at(s, level + 1), cython.cast(Row_p, s.rows.items)
    for time in range(s.events.count - 1, kept.events - 1, -1):
        event = event_at(s, time)
        view = s.views + event.view
        s.low[event.view], view.last = event.old, event.previous
        if time < s.head:
            uses = cython.cast(Use_p, view.uses.items)
            for k in range(view.uses.count):
                rows[uses[k].row].slack += uses[k].weight * (event.low - event.old)
        literal = view.behind
        while literal >= 0 and s.literals[literal].low > event.old:
            s.value[literal] = s.value[literal ^ 1] = 0
            atom = s.atoms + (literal >> 1)
            atom.phase = literal & 1
            if atom.place < 0 and atom.activity > 0:
                enter(s, literal >> 1)
            view.ahead = literal
            literal = view.behind = max(weaker(s, literal), -1)
    saved = cython.cast(Saved_p, s.saved.items)
    for k in range(s.saved.count - 1, kept.saved - 1, -1):
        saved[k].place[0] = saved[k].word
    s.events.count = s.head = kept.events
    s.stored.count = s.reason_start = kept.stored
    s.saved.count, s.cursor, s.n_fixed = kept.saved, kept.cursor, kept.n_fixed
    s.level, s.levels.count = level, level + 1
    _empty_queues(s)
    return 0


def restrict(s: State_p, view: i32, low: i64) -> cython.int:
    """Go back to level 0, and require view >= low."""
    backtrack(s, 0)
    if low > s.low[view] and not raise_low(s, view, low, DECISION, 0, 0):
        s.refuted = True
    return 0


def forget_root_events(s: State_p) -> cython.void:
    """At level 0, once all events are seen. Analysis never asks for their reasons."""
    for time in range(s.events.count):
        s.views[event_at(s, time).view].last = -1
    s.events.count = s.head = s.stored.count = s.reason_start = 0


def _empty_queues(s: State_p) -> cython.void:
    rows, slots = cython.cast(Row_p, s.rows.items), cython.cast(Slot_p, s.slots.items)
    for k in range(s.row_queue.head, s.row_queue.numbers.count):
        rows[ints(cython.address(s.row_queue.numbers))[k]].queued = False
    for side in range(2):
        queue = cython.address(s.slow_queue) if side else cython.address(s.quick_queue)
        for k in range(queue.head, queue.numbers.count):
            slots[ints(cython.address(queue.numbers))[k]].queued = False
        queue.head = queue.numbers.count = 0
    s.pending.head = s.pending.numbers.count = s.row_queue.head = s.row_queue.numbers.count = 0
