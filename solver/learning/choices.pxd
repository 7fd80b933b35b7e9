cimport cython

from berge.native cimport i32, i32_p, u8_p
from berge.solver.learning.kernel.state cimport State_p, Vector
from berge.solver.native.arena cimport Arena

cdef struct Choice:
    i32 size
    i32 literals  # the exclusive or of them all
    i32 n_plain, plain  # scratch: how many of them a clause has, and their exclusive or
    i32 n_negated  # scratch: how many it has negated

ctypedef Choice* Choice_p


@cython.final
cdef class Choices:
    cdef State_p s
    cdef Arena arena
    cdef Choice_p choices  # from 1
    cdef i32 count
    cdef i32_p choice_of  # by literal, or 0
    cdef u8_p excluding  # by literal: it is open, and alone implies something
    cdef Vector candidates  # i32: the places of clauses, or -1 once they are struck
    cdef Vector links  # i32: for each literal of each candidate, that candidate and the end of the literal's link before
    cdef i32_p latest  # by literal: the end of its last link, or 0
    cdef i32_p implier  # by literal: the last probed one that binary clauses lead from to it, or 0
    cdef i32_p stack  # scratch: the literals whose binary clauses are yet to be followed

    cdef int _find(self, bint propagates) except -1 nogil
    cdef int _list_candidates(self) except -1 nogil
    cdef int _probe(self, i32 literal, bint propagates) except -1 nogil
    cdef void _note_implied(self, i32 probed) noexcept nogil
    cdef bint _is_candidate(self, i32_p clause) noexcept nogil
    cdef int _add(self, i32_p clause) except -1 nogil
    cdef i32 rewrite(self, i32_p literals, i32 size) noexcept nogil
