"""The heap of atoms, by how often they took part in recent conflicts (VSIDS)."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import State_p, ints, push


def bump(s: State_p, atom: i32) -> cython.int:
    """For an atom that has a value; backtracking puts it in the heap if it is not there."""
    s.atoms[atom].activity += s.bump * (cython.cast(i64, 1) << s.atoms[atom].priority)
    if s.bump > 1e100:
        for other in range(s.n_literals >> 1):
            s.atoms[other].activity *= 1e-100
        s.bump *= 1e-100
    if s.atoms[atom].place >= 0:
        _rise(s, atom, s.atoms[atom].place)
    return 0


def enter(s: State_p, atom: i32) -> cython.int:
    push(cython.address(s.heap), atom)
    _rise(s, atom, s.heap.count - 1)
    return 0


def most_active(s: State_p) -> i32:
    """Take the first open atom out of the heap; -1 if there is none."""
    heap, atoms = ints(cython.address(s.heap)), s.atoms
    while s.heap.count:
        s.heap.count -= 1
        first, last = heap[0], heap[s.heap.count]
        place: i32 = 0
        while 2 * place + 1 < s.heap.count:
            child: i32 = 2 * place + 1
            child += child + 1 < s.heap.count and atoms[heap[child + 1]].activity > atoms[heap[child]].activity
            if atoms[heap[child]].activity <= atoms[last].activity:
                break
            heap[place] = heap[child]
            atoms[heap[place]].place, place = place, child
        heap[place], atoms[last].place = last, place
        atoms[first].place = -1
        s.work += 40
        if not s.value[2 * first]:
            return first
    return -1


def _rise(s: State_p, atom: i32, place: i32) -> cython.void:
    heap, atoms = ints(cython.address(s.heap)), s.atoms
    while place and atoms[heap[(place - 1) >> 1]].activity < atoms[atom].activity:
        heap[place] = heap[(place - 1) >> 1]
        atoms[heap[place]].place, place = place, (place - 1) >> 1
    heap[place], atoms[atom].place = atom, place
    s.work += 8
