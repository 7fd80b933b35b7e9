cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena

cdef struct Entry:
    i64 weight
    i32 other  # the column, in a row's list; the row, in a column's

cdef struct Column:
    double score  # by how much a flip lowers the weighted violation
    i64 direction  # of its flip; 0 unless it has exactly two values
    double gain  # by how much a flip lowers the objective, in mean costs, times `emphasis`
    double emphasis  # it grows while the column stays costly
    i64 moved  # the number of its last move
    i32 costly_place  # in `costly`, or -1
    bint is_queued  # in `promising`

cdef struct Row:
    i64 activity, low, high
    i64 reach  # the largest weight of a column with two values
    double weight  # of one unit of violation
    double unit  # one over its mean coefficient
    i64 start, end
    i32 violated_place  # in `violated`, or -1

ctypedef Entry* Entry_p
ctypedef Column* Column_p
ctypedef Row* Row_p



cdef inline i64 violation(Row_p row, i64 activity) noexcept nogil:
    return max(max(row.low - activity, activity - row.high), 0)


@cython.final
cdef class Point:
    cdef Arena arena
    cdef i64 n_columns, n_rows
    cdef Column_p columns
    cdef Row_p rows
    cdef Entry_p row_entries, column_entries  # without the fixed columns
    cdef i64_p column_start, cost, lower, upper, x
    cdef i32_p violated  # rows
    cdef i32_p costly  # columns that are not at their cheaper bound
    cdef i32_p promising  # columns whose flip was an improvement when their score last rose
    cdef i64 n_violated, n_costly, n_promising, objective, moves
    cdef public i64 work
    cdef double cost_unit  # one over the mean cost
    cdef double price  # the weight of the objective

    cdef int _index(self, object program) except -1
    cdef void _recount(self) noexcept nogil
    cdef void move(self, i32 j, i64 step) noexcept nogil
    cdef void raise_weight(self, Row_p row) noexcept nogil
    cdef void emphasise(self, i32 j, double amount) noexcept nogil
    cdef double score_of(self, i32 j, i64 step) noexcept nogil
    cdef void _rescore(self, Row_p row, i64 before) noexcept nogil
    cdef void _file_row(self, i32 i) noexcept nogil
    cdef void _file_column(self, i32 j) noexcept nogil
    cdef void _queue(self, i32 j) noexcept nogil
