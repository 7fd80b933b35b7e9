cimport cython

from berge.native cimport i32, i64, i64_p, u8_p
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.simplex cimport Simplex

cdef struct Item:  # the distance of a column, or of a row's sum, from one of its bounds
    i64 weight
    i64 width  # the distance is an integer from 0 to this
    i64 anchor  # that bound
    i64 rounded  # its weight in the cut
    f64 value  # at the point
    i32 variable  # a column, or the number of columns plus a row
    i32 sign  # 1 from the lower bound, -1 from the upper

ctypedef Item* Item_p


@cython.final
cdef class Inequality:
    cdef RowPool pool
    cdef Simplex simplex
    cdef i64_p box  # the bounds under which cuts must hold, as `RowPool.box`
    cdef object lower, upper, box_array  # the same
    cdef Vector items  # their weighted sum is at most the limit
    cdef i64 limit
    cdef f64 magnitude  # as a row's
    cdef i64_p sums  # by column
    cdef u8_p is_listed
    cdef Vector listed  # i32: the columns that may have a sum

    cdef void clear(self) noexcept nogil
    cdef int add_column(self, i32 column, i64 weight) except -1 nogil
    cdef int _add_terms(self, i32 number, i64 multiplier) except -1 nogil
    cdef int add_side(self, i32 number, i64 sign) except -1 nogil
    cdef int add_row(self, i32 number, i64 multiplier) except -1 nogil
    cdef int _add_item(self, i32 variable, i64 weight, i64 lower, i64 upper, f64 value) except -1 nogil
    cdef int close(self) except -1 nogil
    cdef void complement(self, Item_p item) noexcept nogil
    cdef int emit(self, i64 limit) except -1 nogil
    cdef int offer(self) except -1 nogil
    cdef void _shrink(self) noexcept nogil
