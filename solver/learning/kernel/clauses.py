"""Adding clauses, and deleting the learnt ones that are no longer of use."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.kernel.activity import enter
from cython.cimports.berge.solver.learning.kernel.atoms import free_atom
from cython.cimports.berge.solver.learning.kernel.state import (
    DECISION,
    FALSE,
    GLUE,
    HEADER,
    LAST_USE,
    PINNED,
    PRESENT,
    SIZE,
    TRUE,
    USED,
    State_p,
    Watch_p,
    ints,
    make_true,
    push,
    watch,
)

from berge.solver import tuning

KEPT_GLUE = cython.declare(i32, tuning.KEPT_GLUE)


def add_clause(s: State_p, literals: i32_p, size: i32) -> cython.int:
    """A clause of the model, at level 0. It may repeat literals; the array is overwritten."""
    kept: i32 = 0
    satisfied: cython.bint = s.refuted
    for k in range(size):
        literal = literals[k]
        atom = s.atoms + (literal >> 1)
        satisfied |= s.value[literal] > 0 or atom.flags & (PRESENT << (~literal & 1)) != 0
        if not s.value[literal] and not atom.flags & (PRESENT << (literal & 1)):
            atom.flags |= PRESENT << (literal & 1)
            literals[kept] = literal
            kept += 1
    for k in range(kept):
        s.atoms[literals[k] >> 1].flags &= PINNED
    s.work += 20 + 10 * size
    if satisfied:
        return 0
    if kept > 1:
        attach(s, literals, kept, 0)
    elif not make_true(s, literals[0] if kept else FALSE, DECISION, 0, 0):
        s.refuted = True
    return 0


def attach(s: State_p, literals: i32_p, size: i32, glue: i32) -> i32:
    """Store a clause and watch its first two literals. Returns its place, or -1 for a binary one."""
    place: i32 = s.clauses.count if size > 2 else -1
    watch(s, literals[0] ^ 1, literals[1], place)
    watch(s, literals[1] ^ 1, literals[0], place)
    if size > 2:
        words = cython.address(s.clauses)
        push(words, size)
        push(words, glue)
        push(words, s.conflicts & 0x7FFFFFFF)
        push(words, 2)
        for k in range(size):
            push(words, literals[k])
        s.n_learnt += glue > KEPT_GLUE
    return place


def discard(clause: i32_p) -> cython.void:
    """At level 0: make a stored clause true, so that the next reduction deletes it. Its watches stay valid."""
    clause[HEADER + 2] = TRUE


def reduce_clauses(s: State_p) -> cython.int:
    """At level 0 and a fixed point: delete half of the learnt clauses, and whatever the root has decided."""
    for literal in range(s.n_literals):
        watches = cython.address(s.literals[literal].watches)
        items = cython.cast(Watch_p, watches.items)
        kept: i32 = 0
        for k in range(0 if s.value[literal] else watches.count):
            if items[k].clause < 0 and s.value[items[k].blocker] <= 0:
                items[kept] = items[k]
                kept += 1
        watches.count = kept
    cutoff, end = _median_score(s), s.clauses.count
    place: i32 = 0
    s.clauses.count = s.n_learnt = 0
    while place < end:  # a clause moves towards the front, so it overwrites only what has been read
        clause = ints(cython.address(s.clauses)) + place
        glue, last_use, literals = clause[GLUE], clause[LAST_USE], clause + HEADER
        place += HEADER + clause[SIZE]
        wanted: cython.bint = glue <= KEPT_GLUE or _score(s, clause) < cutoff
        size: i32 = 0
        for k in range(clause[SIZE] if wanted else 0):
            wanted &= s.value[literals[k]] <= 0
            if not s.value[literals[k]]:
                literals[size] = literals[k]
                size += 1
        if wanted:
            for k in range(size):
                s.atoms[literals[k] >> 1].flags |= USED
            moved = attach(s, literals, size, glue)
            if moved >= 0:
                ints(cython.address(s.clauses))[moved + LAST_USE] = last_use
    s.work += 4 * cython.cast(i64, end) + 8 * cython.cast(i64, s.n_literals)
    return _free_unused_atoms(s)


def _score(s: State_p, clause: i32_p) -> i32:
    """From 0 to 255, and less is better: the logarithm of the glue times the conflicts since the last use."""
    product: i64 = (((s.conflicts - clause[LAST_USE]) & 0x7FFFFFFF) + 100) * min(clause[GLUE], 30)
    score: i32 = 0
    while product >= 8:
        product, score = product >> 1, score + 4
    return score + product


def _median_score(s: State_p) -> cython.int:
    counts = cython.declare(i32[256])
    for score in range(256):
        counts[score] = 0
    place: i32 = 0
    while place < s.clauses.count:
        clause = ints(cython.address(s.clauses)) + place
        if clause[GLUE] > KEPT_GLUE:
            counts[_score(s, clause)] += 1
        place += HEADER + clause[SIZE]
    room: i64 = s.n_learnt // 2
    for score in range(256):
        room -= counts[score]
        if room < 0:
            return score
    return 256


def _free_unused_atoms(s: State_p) -> cython.int:
    """So that memory follows the clauses, and not the bounds that were ever seen. The heap is made anew."""
    s.heap.count = 0
    for number in range(1, s.n_literals >> 1):
        atom, pair = s.atoms + number, s.literals + 2 * number
        needed: cython.bint = atom.flags or pair[0].watches.count or pair[1].watches.count
        atom.flags &= PINNED
        atom.place = -1
        if pair.view >= 0 and not needed:
            free_atom(s, number)
        elif pair.view >= 0 and atom.activity > 0 and not s.value[2 * number]:
            enter(s, number)
    return 0
