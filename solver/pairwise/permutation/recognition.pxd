cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.table_arrays cimport TableArrays


@cython.final
cdef class Pairs(TableArrays):
    cdef Arena arena
    cdef readonly object starts
    cdef i64_p start  # by variable, the number of its first value among all values
    cdef i64 n_variables, n_values
    cdef i64_p scratch
    cdef readonly object conflicts  # by two values: no solution has both. On the diagonal: none has this one
    cdef u8_p conflict

    cdef i64_p dense(self, i64 table) noexcept
    cdef void _rule_out_unsupported(self, i64 value) noexcept
    cdef i64 _neighbours(self, i64 value, i32_p symbol, i32_p found) noexcept
    cdef void _grow(self, i32_p candidates, i64 count, i32_p degree, i32_p symbol, i32 number) noexcept
