cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.native.arena cimport Arena

cdef struct Column:
    i64 cost, lower, upper
    i64 span  # it was made with the bounds 0 and span
    i64 place  # among the open terms, or -1

cdef struct Term:
    i32 column
    i64 weight

cdef struct Row:
    i64 end, low, high

ctypedef Column* Column_p
ctypedef Term* Term_p
ctypedef Row* Row_p

cdef i64 added(i64 a, i64 b) except? -1
cdef i64 multiplied(i64 a, i64 b) except? -1


@cython.final
cdef class ProgramBuilder:
    cdef Arena arena
    cdef i32 n_variables
    cdef i32_p sizes, first  # by variable: its values, and its first column
    cdef u8_p listed  # by variable: it has a column for each value
    cdef Column_p columns
    cdef i64 n_columns, column_room
    cdef Row_p rows
    cdef i64 n_rows, row_room
    cdef i32_p entry_columns
    cdef i64_p entry_weights
    cdef i64 n_entries, entry_room
    # The open sum: `constant` plus the terms, which are on distinct columns. `measure` sets its least and most.
    cdef Term_p terms
    cdef i64 n_terms, constant, least, most
    cdef i64 small_offset  # the objective's constant is this plus `offset`
    cdef object offset

    cdef i32 add_column(self, i64 span, i64 cost) except -1
    cdef int charge_constant(self, i64 cost) except -1
    cdef int charge_sum(self, i64 factor) except -1
    cdef int charge_value(self, i32 x, i32 value, i64 cost) except -1
    cdef int add_term(self, i32 column, i64 weight) except -1
    cdef int add_value(self, i32 x, i32 value, i64 weight) except -1
    cdef int add_index(self, i32 x, i64 weight) except -1
    cdef void clear(self) noexcept
    cdef int measure(self) except -1
    cdef int require(self, i64 low, i64 high) except -1
    cdef int close(self, i64 low, i64 high) except -1
    cdef int add_clause(self, const i32* scope, const i32* values, i64 arity) except -1
    cdef int _reserve(self, i64 count) except -1
    cdef int _bound(self, i32 column, i64 low, i64 high) except -1
    cdef int _end_row(self, i64 low, i64 high) except -1
    cdef int _shift_costs(self) except -1
