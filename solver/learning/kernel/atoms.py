"""Variables, and the literals that are made for their bounds on demand. A view's literals form a sorted list."""

import cython
from cython.cimports.berge.native import i32, i64, i64_p
from cython.cimports.berge.solver.learning.kernel.state import (
    FALSE,
    PINNED,
    TRUE,
    Atom,
    Atom_p,
    Literal,
    Literal_p,
    State_p,
    View,
    View_p,
    cause,
    i8_p,
    ints,
    push,
    regrown,
    weaker,
)
from cython.cimports.libc.string import memset


def new_variable(s: State_p, least: i64, greatest: i64) -> i32:
    """Its positive view."""
    view: i32 = s.n_views
    if view == s.view_room:
        room: i64 = 2 * cython.cast(i64, view) + 256
        s.low = cython.cast(i64_p, regrown(s.low, room, 8))
        s.box = cython.cast(i64_p, regrown(s.box, room, 8))
        s.target = cython.cast(i64_p, regrown(s.target, room // 2, 8))
        s.views = cython.cast(View_p, regrown(s.views, room, cython.sizeof(View)))
        s.view_room = room
    s.n_views += 2
    memset(s.views + view, 0, 2 * cython.sizeof(View))
    for side in range(2):
        v = s.views + view + side
        v.root = s.low[view + side] = s.box[view + side] = -greatest if side else least
        v.last = v.behind = v.ahead = v.recent = -1
    s.target[view >> 1] = least
    push(cython.address(s.order), view >> 1)
    return view


def literal_for(s: State_p, view: i32, low: i64) -> i32:
    """The literal of a bound, at any level."""
    v = s.views + view
    if low <= v.root:
        return TRUE
    if low > -s.views[view ^ 1].root:
        return FALSE
    # Walk from a literal nearby to the two that the bound lies between.
    before: i32 = v.behind
    after: i32 = v.ahead
    if low > s.low[view] and v.recent >= 0:
        before, after = v.recent, s.literals[v.recent].stronger
    while before >= 0 and s.literals[before].low > low:
        before, after = weaker(s, before), before
        s.work += 2
    while after >= 0 and s.literals[after].low <= low:
        before, after = after, s.literals[after].stronger
        s.work += 2
    if before < 0 or s.literals[before].low != low:
        before = new_atom(s, view, low, max(before, -1), after)
    v.recent, s.views[view ^ 1].recent = before, before ^ 1
    return before


def pinned_literal(s: State_p, view: i32, low: i64) -> i32:
    """The same, and it is never freed."""
    literal = literal_for(s, view, low)
    s.atoms[literal >> 1].flags |= PINNED
    return literal


def new_atom(s: State_p, view: i32, low: i64, before: i32, after: i32) -> i32:
    """Put a literal between two of its view, either of which may be -1. Even literals are on positive views."""
    if s.free_atoms.count:
        s.free_atoms.count -= 1
        atom: i32 = ints(cython.address(s.free_atoms))[s.free_atoms.count]
    else:
        if s.n_literals == s.literal_room:
            room: i64 = 2 * cython.cast(i64, s.n_literals) + 256
            s.value = cython.cast(i8_p, regrown(s.value, room, 1))
            s.literals = cython.cast(Literal_p, regrown(s.literals, room, cython.sizeof(Literal)))
            s.atoms = cython.cast(Atom_p, regrown(s.atoms, room // 2, cython.sizeof(Atom)))
            s.literal_room = room
        atom = s.n_literals >> 1
        s.n_literals += 2
        memset(s.literals + 2 * atom, 0, 2 * cython.sizeof(Literal))
    s.atoms[atom].activity, s.atoms[atom].place, s.atoms[atom].phase, s.atoms[atom].flags = 0, -1, 2, 0
    neighbour: i32 = max(before, after)
    s.atoms[atom].priority = s.atoms[neighbour >> 1].priority if neighbour >= 0 else 0
    literal: i32 = 2 * atom + (view & 1)
    s.literals[literal].view, s.literals[literal].low = view, low
    s.literals[literal ^ 1].view, s.literals[literal ^ 1].low = view ^ 1, 1 - low
    s.value[literal] = 1 if s.low[view] >= low else -1 if s.low[view ^ 1] > -low else 0
    s.value[literal ^ 1] = -s.value[literal]
    if s.value[literal]:
        holding: Literal_p = s.literals + (literal ^ (s.value[literal] < 0))
        holding.time = cause(s, holding.view, holding.low) if holding.low > s.views[holding.view].root else -1
    _link(s, view, before, literal)
    _link(s, view, literal, after)
    return literal


def free_atom(s: State_p, atom: i32) -> cython.int:
    """For one that nothing refers to, and that is not in the heap."""
    literal: i32 = 2 * atom
    view = s.literals[literal].view
    _link(s, view, max(weaker(s, literal), -1), s.literals[literal].stronger)
    s.views[view].recent = s.views[view ^ 1].recent = s.literals[literal].view = -1
    return push(cython.address(s.free_atoms), atom)


def _link(s: State_p, view: i32, before: i32, after: i32) -> cython.void:
    """Make two literals neighbours, and their negations too."""
    for _ in range(2):
        if before >= 0:
            s.literals[before].stronger = after
        if (before < 0 or s.value[before] > 0) and (after < 0 or s.value[after] <= 0):
            s.views[view].behind, s.views[view].ahead = before, after
        view, before, after = view ^ 1, after ^ 1 if after >= 0 else -1, before ^ 1 if before >= 0 else -1
