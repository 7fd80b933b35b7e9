# The memory of a learning engine, and the few steps on it that every module inlines.
#
# Variable x has two views: 2x is x, and 2x + 1 is -x. So every bound is a lower bound, "view >= low". A literal is a
# bound that has been given a number, so that clauses can hold it; literal ^ 1 is its negation, and the pair is an atom.
# A function that infers returns 1, or 0 after a conflict, which is then in `State.failed`.
from libc.stdlib cimport free, realloc

from berge.native cimport i32, i32_p, i64, i64_p, u8

cdef extern from *:
    """
    #define BERGE_FAR ((int64_t)1 << 62)
    """
    const i64 FAR "BERGE_FAR"  # beyond every bound, and every sum of two
    const bint CHECKED "BERGE_CHECKED"  # setup.py defines it: 1 in the checked build, else 0

cdef enum:
    TRUE = 0  # literals of variable 0, which is the constant 0
    FALSE = 1

cdef enum:  # what an event's `a` and `b` say about its reason
    DECISION
    BINARY  # a: the true literal that implies it
    CLAUSE  # a: the clause, whose first literal it is
    EDGE  # a: the edge; b: the event that gave the source its bound, or -1
    EDGE_OFF  # a: the edge, whose enforcer is ruled out
    ROW  # a: the row; b: the term that is bounded, or -1 if the enforcer is ruled out
    STORED  # `State.stored[a:b]`
    LAZY  # a: the propagator that will explain it; b: a number of that propagator's choice

cdef enum:  # what a watch does if it has no clause; see `action`
    FIRE_EDGES
    FIRE_ROW
    FIRE_GROUP

cdef enum:  # the words of a clause, before its literals
    SIZE
    GLUE  # the levels that it spanned when it was learnt; 0 for a clause of the model
    LAST_USE  # the count of conflicts when analysis last read it
    POSITION  # where the last search for a new watch ended
    HEADER

cdef enum:  # the mark of an event in analysis, or 0
    SEEN = 1  # in the conflict
    IMPLIED  # up to its `need`, by those that are
    NEEDED  # known not to be
    WEAKER  # than a bound of the same view in the clause

cdef enum:  # the flags of an atom
    PINNED = 1  # the model uses it, so it is never freed
    USED = 2  # a clause that is kept has it
    PRESENT = 4  # the clause that is being added has its even literal; twice this for the odd one

cdef enum:  # when a propagator runs
    QUICK_RULE
    SLOW_RULE  # after the quick ones
    IMPLIED_RULE  # the same, but other constraints imply it, so it is skipped more often the less it infers

cdef enum:  # how propagation or a search ended
    CONFLICT
    FIXPOINT
    PAUSED
    SOLVED
    REFUTED
    CORE

ctypedef signed char i8

cdef struct Vector:  # all zeros is the empty one
    void* items
    i32 count, room

cdef struct Bound:
    i64 low
    i32 view
    i32 note  # scratch

cdef struct Event:  # one rise of a bound
    i64 old, low
    i64 need  # in analysis: how much of the rise the conflict relies on
    i32 view
    i32 previous  # the view's event before it, or -1
    i32 level
    i32 a, b
    u8 kind, mark

cdef struct View:
    i64 root  # its bound at level 0
    i32 last  # its latest event, or -1
    i32 behind, ahead  # its strongest literal that is true and its weakest that is not; -1 for none
    i32 recent  # the literal that was last looked up, or -1
    Vector edges  # Edge: those that leave it
    Vector uses  # Use: the rows that hold it
    Vector wakes  # i32: the propagators to run when it rises

cdef struct Literal:
    i64 low
    i32 view  # -1 once the atom is free
    i32 stronger  # the next literal of the view, or -1
    i32 time  # while it is true: the event that made it so, or -1 at the root
    Vector watches  # Watch: what to visit when it becomes true

cdef struct Atom:
    double activity
    i32 place  # in the heap, or -1
    u8 phase  # the sign of its literal that was true last; 2 if none was
    u8 flags
    u8 priority  # its activity grows 2 to this power times as fast; a new atom takes after its neighbour

cdef struct Watch:
    i32 blocker  # a literal of the clause; if it is true, nothing is to be done
    i32 clause  # -1 for a binary clause, whose other literal is the blocker; less for an action

cdef struct Edge:  # if the enforcer holds, target >= source + gap. Edge k ^ 1 is edge k on the opposite views
    i64 gap
    i32 source, target, enforcer, number

cdef struct Term:
    i64 weight  # positive
    i64 span  # the weight times the width of the domain when the row was made
    i32 view

cdef struct Row:  # if the enforcer holds, the terms add up to at most the limit. The widest span comes first
    i64 slack  # the limit less the least sum, as of the events before `State.head`
    i64 widest, limit
    i32 first, count, enforcer
    bint queued

cdef struct Use:
    i64 weight
    i32 row

cdef struct Saved:  # a word of a propagator, to restore on backtracking
    i64_p place
    i64 word

cdef struct Level:  # the lengths to go back to
    i32 events, stored, saved, cursor, n_fixed
    i64 stamp  # in analysis: the last conflict whose clause had this level

cdef struct Slot:
    void* propagator
    bint queued
    i32 rule
    i32 idle  # its recent runs that inferred nothing
    i32 skips  # turns that it is still to miss

cdef struct Queue:
    Vector numbers
    i32 head

cdef struct State:
    i32 n_views, view_room, n_literals, literal_room
    i64_p low  # by view
    View* views
    i64_p target  # by variable: the value that decisions aim at
    i8* value  # by literal: 1, -1 or 0 for open
    Literal* literals
    Atom* atoms
    Vector free_atoms

    Vector clauses  # i32: the words of all clauses with three literals or more
    Vector edges, rows, terms, slots
    Vector groups  # i32: for each at-most-one, its size and its literals

    Vector events, levels, stored, saved
    i32 level  # of decisions; `levels` has an entry for each, and one for the root
    i32 head  # the first event that rows and propagators have not seen
    Queue pending  # the true literals whose watches are yet to be visited
    Queue row_queue, quick_queue, slow_queue
    i32 reason_start  # where the reason that a propagator is building starts in `stored`
    Event failed
    bint refuted

    Vector reason  # Bound: what `explain` gives
    Vector marked, outer, learnt  # scratch of analysis: events, events and literals

    Vector heap  # i32: atoms, the most active first
    double bump, decay
    Vector order  # i32: the variables to decide when no atom is active
    i32 n_starts  # so many of them, at the front, are decided by least lower bound
    i32 cursor  # those between them and this place are fixed
    Vector domains  # i32: for some variables, the number of their values and a literal for each
    bint by_domains  # those variables are decided first, by activity over open values; wide ones are halved
    i32 n_fixed  # variables that events have fixed
    i32 most_fixed  # without a conflict; each new record moves the targets into the present bounds
    bint guided  # atoms follow the targets, and not their last phase
    Vector assumptions  # Bound: the first decisions
    bint lenient  # an assumption that is false is skipped
    i64 restart_at, n_restarts, restart_unit, n_learnt, n_reductions
    bint by_glue  # restarts come when the recent glue is above the usual, and not by Luby's sequence
    double recent_glue, usual_glue  # moving averages

    i64 work, work_limit, decisions, conflicts
    i64_p box  # by view, in the checked build: the root's bounds, in which a reason is tried
    i64_p optimum  # by variable: a solution that no reason may cut off; or NULL
    i32 n_optimum  # variables in it

ctypedef Vector* Vector_p
ctypedef Bound* Bound_p
ctypedef Event* Event_p
ctypedef View* View_p
ctypedef Literal* Literal_p
ctypedef Atom* Atom_p
ctypedef Watch* Watch_p
ctypedef Edge* Edge_p
ctypedef Term* Term_p
ctypedef Row* Row_p
ctypedef Use* Use_p
ctypedef Saved* Saved_p
ctypedef Level* Level_p
ctypedef Slot* Slot_p
ctypedef Queue* Queue_p
ctypedef State* State_p
ctypedef i8* i8_p


cdef inline void* regrown(void* block, i64 count, i64 size) except NULL nogil:
    cdef void* moved = realloc(block, count * size) if count < 0x7FFFFFFF else NULL
    if moved == NULL:
        with gil:
            raise MemoryError()
    return moved


cdef inline void* appended(Vector* vector, i64 size) except NULL nogil:
    """Room for one more item of so many bytes. Pointers to the others may go stale."""
    if vector.count == vector.room:
        vector.items = regrown(vector.items, 2 * <i64>vector.room + 2, size)
        vector.room = 2 * vector.room + 2
    vector.count += 1
    return <char*>vector.items + (vector.count - 1) * size


cdef inline void release(State* s) noexcept nogil:
    cdef i32 k
    cdef void** blocks = [
        s.low, s.box, s.target, s.views, s.value, s.literals, s.atoms, s.free_atoms.items, s.clauses.items,
        s.edges.items, s.rows.items, s.terms.items, s.slots.items, s.groups.items, s.events.items, s.levels.items,
        s.stored.items, s.saved.items, s.pending.numbers.items, s.row_queue.numbers.items, s.quick_queue.numbers.items,
        s.slow_queue.numbers.items, s.reason.items, s.marked.items, s.outer.items, s.learnt.items, s.heap.items,
        s.order.items, s.assumptions.items, s.domains.items,
    ]
    for k in range(s.n_views):
        free(s.views[k].edges.items)
        free(s.views[k].uses.items)
        free(s.views[k].wakes.items)
    for k in range(s.n_literals):
        free(s.literals[k].watches.items)
    for k in range(30):
        free(blocks[k])


cdef inline int push(Vector* vector, i32 number) except -1 nogil:
    (<i32*>appended(vector, sizeof(i32)))[0] = number
    return 0


cdef inline int push_bound(Vector* vector, i32 view, i64 low) except -1 nogil:
    cdef Bound* bound = <Bound*>appended(vector, sizeof(Bound))
    bound.view, bound.low = view, low
    return 0


cdef inline int watch(State* s, i32 literal, i32 blocker, i32 clause) except -1 nogil:
    cdef Watch* added = <Watch*>appended(&s.literals[literal].watches, sizeof(Watch))
    added.blocker, added.clause = blocker, clause
    return 0


cdef inline i32 action(i32 kind, i32 number) noexcept nogil:
    """What stands for the clause in a watch that fires a pair of edges, a row or an at-most-one."""
    return -2 - (4 * number + kind)


cdef inline i32* ints(Vector* vector) noexcept nogil:
    return <i32*>vector.items


cdef inline Event* event_at(State* s, i32 time) noexcept nogil:
    return <Event*>s.events.items + time


cdef inline Level* level_at(State* s, i32 level) noexcept nogil:
    return <Level*>s.levels.items + level


cdef inline i64 high(State* s, i32 view) noexcept nogil:
    return -s.low[view ^ 1]


cdef inline i32 weaker(State* s, i32 literal) noexcept nogil:
    """The literal before it on its view, or a negative number."""
    return s.literals[literal ^ 1].stronger ^ 1


cdef inline i64 low_at(State* s, i32 view, i32 time) noexcept nogil:
    """A view's bound just before the event `time`."""
    cdef i64 low = s.low[view]
    cdef i32 last = s.views[view].last
    while last >= time:
        low, last = event_at(s, last).old, event_at(s, last).previous
    return low


cdef inline i32 cause(State* s, i32 view, i64 low) noexcept nogil:
    """The event that made a bound true, which must not be true at the root."""
    cdef i32 time = s.views[view].last
    while event_at(s, time).old >= low:
        time = event_at(s, time).previous
    return time


cdef inline int raise_low(State* s, i32 view, i64 low, u8 kind, i32 a, i32 b) except -1 nogil:
    """Raise a bound, which must be above the present one, and make the literals that it passes true."""
    cdef View* v = s.views + view
    cdef bint fits = low <= high(s, view)
    cdef Event* event = <Event*>appended(&s.events, sizeof(Event)) if fits else &s.failed
    cdef i32 literal = v.ahead
    event.old, event.low, event.view, event.previous = s.low[view], low, view, v.last
    event.level, event.kind, event.a, event.b, event.mark = s.level, kind, a, b, 0
    if not fits:
        return 0
    s.low[view], v.last = low, s.events.count - 1
    s.n_fixed += low == high(s, view)
    if s.level == 0:
        v.root = s.box[view] = low
    while literal >= 0 and s.literals[literal].low <= low:
        s.value[literal], s.value[literal ^ 1] = 1, -1
        s.literals[literal].time = v.last if s.level else -1
        if s.literals[literal].watches.count:
            push(&s.pending.numbers, literal)
        v.behind = literal
        literal = v.ahead = s.literals[literal].stronger
        s.work += 6
    s.work += 16
    return 1


cdef inline int make_true(State* s, i32 literal, u8 kind, i32 a, i32 b) except -1 nogil:
    """For a literal that is not true yet."""
    return raise_low(s, s.literals[literal].view, s.literals[literal].low, kind, a, b)


# A propagator calls `because` for each true bound that it relies on, and then `infer` or `fail`.

cdef inline int because(State* s, i32 view, i64 low) except -1 nogil:
    s.work += 2
    return push_bound(&s.stored, view, low) if low > s.views[view].root else 0


cdef inline int because_literal(State* s, i32 literal) except -1 nogil:
    return because(s, s.literals[literal].view, s.literals[literal].low)


cdef inline int infer(State* s, i32 view, i64 low) except -1 nogil:
    cdef i32 start = s.reason_start
    if low <= s.low[view]:
        s.stored.count = start
        return 1
    s.reason_start = s.stored.count
    return raise_low(s, view, low, STORED, start, s.stored.count)


cdef inline int infer_literal(State* s, i32 literal) except -1 nogil:
    return infer(s, s.literals[literal].view, s.literals[literal].low)


cdef inline int fail(State* s) except -1 nogil:
    return infer_literal(s, FALSE)


cdef inline int save(State* s, i64* place) except -1 nogil:
    """Call this before changing a word that backtracking must restore."""
    cdef Saved* saved
    if s.level:
        saved = <Saved*>appended(&s.saved, sizeof(Saved))
        saved.place, saved.word = place, place[0]
    return 0
