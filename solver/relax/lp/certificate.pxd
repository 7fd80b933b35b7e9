cimport cython

from berge.native cimport i32, i64, i64_p
from berge.solver.learning.kernel.state cimport State_p
from berge.solver.native.memory cimport f64
from berge.solver.native.wide cimport Wide, Wide_p
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.simplex cimport Simplex


@cython.final
cdef class Certificate:
    cdef RowPool pool
    cdef Simplex simplex
    cdef i32 shift  # the two fields below are in units of 2^-shift
    cdef Wide_p reduced  # by column
    cdef Wide least  # the bound
    cdef i64_p anchor  # by column: its value where the bound is attained

    cdef i64 prove(self, i64_p box, bint of_ray) noexcept nogil
    cdef f64 _multiplier(self, i32 place, bint of_ray) noexcept nogil
    cdef int fix(self, State_p s, i64 cutoff) except -1 nogil
