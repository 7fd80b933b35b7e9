cimport cython

from berge.native cimport i32, i32_p, i64
from berge.solver.learning.kernel.state cimport State_p, Vector
from berge.solver.learning.oll.terms cimport Terms
from berge.solver.native.arena cimport Arena


@cython.final
cdef class Exclusions:
    cdef Terms terms
    cdef State_p s
    cdef Arena arena
    cdef i32 n  # terms
    cdef i32 n_probed, n_covered
    cdef i64 allowance, work_end  # for each of the two stages, and when the present one ends
    cdef i32_p place  # by view: the place of its term plus 1, if it has two values; else 0
    cdef Vector pairs  # i32: two places for each exclusion
    cdef i32_p order  # the places, by ascending number of exclusions
    cdef i32_p start, neighbours  # term k excludes `neighbours[start[k]:start[k + 1]]`, which follow `order`
    cdef i32_p adjacent  # by place: the members of the clique that it excludes
    cdef Vector clique  # Bound

    cdef int advance(self) except -1 nogil
    cdef int _probe(self, i32 place) except -1 nogil
    cdef int _link(self) except -1
    cdef bint _is_open(self, i32 place) noexcept nogil
    cdef int _grow(self, i32 first) except -1 nogil
    cdef int _join(self, i32 place) except -1 nogil
