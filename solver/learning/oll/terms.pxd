cimport cython

from berge.native cimport i32, i64, u8
from berge.solver.learning.kernel.state cimport Bound_p, State_p, Vector, Vector_p
from berge.solver.learning.kernel.store cimport Store

cdef struct Soft:  # a term of the objective
    i64 weight  # 0 once cores have taken all of it
    i32 view
    bint waiting  # it is new, and is assumed only once the others have no core
    bint taken  # it is in a core that waits for its turn

ctypedef Soft* Soft_p


@cython.final
cdef class Terms:
    cdef Store engine
    cdef State_p s
    cdef i32 objective
    cdef u8 priority  # of the atoms of terms and sums
    cdef Vector softs  # Soft
    cdef i64 constant
    cdef Vector stated  # Soft: the terms before any core
    cdef i64 stated_constant
    cdef i64 stratum  # the least weight of a term that is assumed
    cdef i32 enforcer  # of the row that keeps the terms within the cutoff; TRUE until there is one
    cdef i32 row, n_sums, n_tied  # that row, the sums that were made, and those before that row
    cdef i64 probe_work, widest_node

    cdef Soft_p at(self, i32 place) noexcept nogil
    cdef int _add(self, i32 view, i64 weight, bint waiting) except -1 nogil
    cdef void _favour_groups(self, i32 smallest) noexcept nogil
    cdef int _favour(self, i32 view) except -1 nogil
    cdef bint is_cheaper(self) noexcept nogil
    cdef int harden(self) except -1 nogil
    cdef int list_assumptions(self, Vector_p bounds) except -1 nogil
    cdef void widen(self) noexcept nogil
    cdef i32 tie(self) except -1 nogil
    cdef i64 least_rise(self, Bound_p core, i32 size) except -1 nogil
    cdef int probe(self, i32 view, i64 low) except -1 nogil
    cdef i32 relax(self, Bound_p core, i32 size, i64 rise, bint waiting) except -1 nogil
    cdef i32 _sum(self, Bound_p members, i32 size, i64 rise) except -1 nogil
    cdef i32 _variable(self, i64 least, i64 greatest) except -1 nogil
