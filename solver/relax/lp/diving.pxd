cimport cython

from berge.native cimport i32, i64, i64_p
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.branching cimport Branch, Branch_p, Brancher
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.relaxation cimport Relaxation
from berge.solver.relax.lp.simplex cimport Simplex

cdef enum:  # which column a dive rounds next, and which way
    SURE  # the nearest to an integer; rounding up counts as nearer
    COVERING  # against its cost, and with the least cost for each row that it is in
    GUIDED  # the nearest to its value in a solution


@cython.final
cdef class Dive:
    cdef Relaxation relaxation
    cdef RowPool pool
    cdef Simplex simplex
    cdef Brancher brancher
    cdef i32 rule
    cdef i64_p guide
    cdef object guide_array
    cdef i32 view  # of the last decision, or -1 if it has been reversed
    cdef i64 low

    cdef int _advance(self) except -1 nogil
    cdef f64 _penalty(self, Branch_p branch, i32* side) noexcept nogil
