cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.arena cimport Arena
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.factor cimport f64_p
from berge.solver.relax.lp.simplex cimport Simplex

cdef struct Term:
    i64 weight
    i32 column

cdef struct Row:  # low <= the sum of `terms[first:last]` <= high, where a side that does not bind is the extreme sum
    i64 low, high
    f64 magnitude  # at least the size of either side, and the sum of the terms' sizes, each with a factor of 1 or more
    f64 scale  # the power of two by which the simplex has it
    f64 length  # Euclidean, of the weights
    i32 first, last
    i32 place  # in the simplex, or -1
    i32 idle  # solves since it last had a dual value

ctypedef Term* Term_p
ctypedef Row* Row_p


@cython.final
cdef class RowPool:
    cdef readonly Simplex simplex
    cdef Arena arena
    cdef i32 n_columns
    cdef readonly i32 n_given  # the rows of the program; cuts follow them
    cdef Vector rows, terms
    cdef Vector active  # i32: by row of the simplex, its number here
    cdef Vector violated  # Entry: scratch
    cdef i64_p cost
    cdef i64_p box  # at 2j the lower bound of column j in the program, and at 2j + 1 minus its upper bound
    cdef f64 cost_scale  # by which the simplex has the costs
    cdef f64 cost_magnitude
    cdef f64_p point  # by column: the last solution of the simplex
    cdef f64_p dense  # by column: scratch, all zeros between uses

    cdef int close_row(self, i64 low, i64 high) except -1 nogil
    cdef f64 activity(self, Row_p row) noexcept nogil
    cdef bint satisfies(self, i64_p x) noexcept nogil
    cdef void read_point(self) noexcept nogil
    cpdef i32 activate_violated(self, i32 patience) except -1
    cdef i32 activate(self, i32 patience) except -1 nogil
    cdef bint _is_parallel(self, Row_p row, i32 first_new) noexcept nogil
    cdef int _enter(self, i32 number) except -1 nogil
    cdef int _retire(self, i32 patience) except -1 nogil


cdef inline Row_p row_at(RowPool pool, i32 number) noexcept nogil:
    return <Row_p>pool.rows.items + number


cdef int by_value_descending(const void* one, const void* other) noexcept nogil
