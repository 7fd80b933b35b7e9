cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.table_arrays cimport TableArrays


@cython.final
cdef class Dependencies(TableArrays):
    cdef Arena arena
    cdef readonly object starts  # by variable, the number of its first value among all values
    cdef readonly object value_costs  # by value, what it costs when its site is 0 and when it is 1
    cdef readonly object value_sites  # by value, the variable that it depends on, or -1
    cdef readonly list site_tables  # the constants, and the tables on several sites
    cdef i32_p site_of
    cdef i64_p start, cost_of
    cdef i64_p scratch  # all zeros between two tables
    cdef bint fits

    cdef bint _scopes_fit(self) noexcept
    cdef void _add_table(self, i64 table) noexcept
    cdef void _add_value(self, i64 value, i32 site, i64 closed, i64 opened) noexcept
    cdef i64 _sum(self, i64 total, i64 cost) noexcept
