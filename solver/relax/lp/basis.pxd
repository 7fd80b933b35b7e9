from berge.native cimport i32, i32_p, i64
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.factor cimport Entry_p, Factor, f64_p

cdef struct Variable:
    f64 x, reduced  # its value and its reduced cost
    f64 lower, upper, cost
    f64 norm  # while it is basic: the squared length of its row of the inverse, for steepest-edge pricing
    i32 place  # in the basis, or -1
    i32 way  # 1 at its lower bound, -1 at its upper; 0 if it is basic or fixed

ctypedef Variable* Variable_p


cdef class Basis:
    cdef readonly i32 n_columns, n_rows
    cdef i32 row_room
    cdef Variable_p variables  # the columns, then a slack for each row, which is minus the row's sum
    cdef i32_p basic  # by place: the variable
    cdef i32_p row_start, column_start
    cdef Vector by_rows, by_columns  # Entry
    cdef f64_p inverse_row, column, spare  # by row, or by place
    cdef Factor factor
    cdef bint has_columns, has_factor, has_values  # whether `by_columns`, the factor, and `x` are up to date
    cdef i64 factor_work  # of the last factorisation
    cdef i32 factor_entries  # that it left
    cdef readonly f64 objective
    cdef public i64 work

    cdef int _reserve(self, i32 n_rows) except -1 nogil
    cdef int append_row(self, f64 low, f64 high) except -1 nogil
    cdef int delete_rows(self, i32_p renumbered) except -1 nogil
    cdef void bound(self, i32 column, f64 lower, f64 upper) noexcept nogil
    cdef int refresh(self) except -1 nogil
    cdef int _transpose(self) except -1 nogil
    cdef int _factorise(self) except -1 nogil
    cdef void _price(self) noexcept nogil
    cdef void _evaluate(self) noexcept nogil
    cdef void add_column_to(self, i32 variable, f64 factor, f64_p vector) noexcept nogil
    cdef void read_inverse_row(self, i32 place) noexcept nogil
    cdef void forget(self) noexcept nogil
