cimport cython

from berge.native cimport i32, i32_p, i64, u8_p
from berge.solver.learning.choices cimport Choices
from berge.solver.learning.kernel.state cimport State_p, Vector, Vector_p
from berge.solver.learning.kernel.store cimport Store
from berge.solver.native.arena cimport Arena

cdef enum:  # the words of a clause here, before its literals
    LENGTH  # 0 once it is deleted
    SIGNATURE  # a bit for each atom, modulo 31
    FIRST

cdef enum:  # what may be done with an atom
    FROZEN
    TRIED  # and none of its clauses has changed since
    CANDIDATE
    ELIMINATED


@cython.final
cdef class Elimination:
    cdef Store engine
    cdef State_p s
    cdef Arena arena
    cdef Choices choices
    cdef i32 n_literals
    cdef Vector words, places  # i32: the clauses, and where each starts
    cdef Vector_p occurs  # by literal, i32: the places of its clauses, and of some that are deleted
    cdef Vector unchecked  # i32: the clauses that may subsume others
    cdef Vector resolvents  # i32: for each, its size and its literals
    cdef u8_p status  # by atom
    cdef u8_p marked  # by literal
    cdef Vector removed  # Bound: clauses, each ending with its eliminated literal, whose note is the size
    cdef i64 work_end, next_poll, poll_work
    cdef i32 most_pairs, longest

    cdef int _may_go_on(self) except -1
    cdef void _release(self) noexcept
    cdef i32_p _at(self, i32 place) noexcept nogil
    cdef int _take_clauses(self) except -1 nogil
    cdef int _add(self, i32_p literals, i32 size) except -1 nogil
    cdef void _touch(self, i32_p clause) noexcept nogil
    cdef i32 _count(self, i32 literal) noexcept nogil
    cdef int _subsume_all(self) except -1
    cdef int _subsume(self, i32 place) except -1 nogil
    cdef int _strengthen(self, i32 place, i32 literal) except -1 nogil
    cdef void _mark(self, i32_p clause, bint on) noexcept nogil
    cdef int _resolve_all(self, i32 atom) except -1 nogil
    cdef i32 _resolve(self, i32_p marked, i32_p other, i32 atom) except -2 nogil
    cdef int _eliminate(self, i32 atom) except -1 nogil
    cdef int _give_back(self) except -1 nogil


cdef void _move_last(i32_p items, i32 count, i32 item) noexcept nogil
