cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.linear.presolve.state cimport Use, Workspace
from berge.solver.native.arena cimport Arena


@cython.final
cdef class Prober:
    cdef Workspace s
    cdef Arena arena
    cdef i64 until  # the work from which nothing more is inferred
    cdef u8_p true  # of each literal; both of a column that is not Boolean
    cdef u8_p implied  # of each literal: a probe that did not fail has set it
    cdef i32_p trail
    cdef i32 count, head  # the literals on the trail, and those that the slacks of the rows account for
    cdef i32_p consequence  # of each literal: the last column that implied it by being 1, plus 1
    cdef i32_p common  # the literals that both values of the probed column imply
    cdef i64_p gains  # of each use of the probed column; see `_find_gains`

    cdef bint _assume(self, i32 literal) noexcept
    cdef void _undo(self, i32 count) noexcept
    cdef int _fix(self, i32 literal) except -1
    cdef bint _probe(self, i32 j) except -1
    cdef void _find_gains(self, i32 literal) noexcept
    cdef bint _strengthen(self, i32 literal) except -1
