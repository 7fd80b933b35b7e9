cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.native.arena cimport Arena


@cython.final
cdef class LinearAssignment:
    cdef Arena arena
    cdef i64_p row_dual, column_dual
    cdef i64_p distance  # by column, from the row that is being matched
    cdef i32_p previous  # by column, the one before it on that path, or -1
    cdef u8_p reached
    cdef i64 work

    cdef i64 solve(self, i64_p costs, i32 size, i32_p match) noexcept nogil
    cdef void _augment(self, i64_p costs, i32 size, i32_p match, i32 start) noexcept nogil
