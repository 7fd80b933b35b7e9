cimport cython

from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Vector, appended
from berge.solver.native.memory cimport f64

cdef struct Entry:
    f64 value
    i32 index

cdef struct Eta:  # an identity matrix whose column `row` holds the pivot and `entries[first:last]`
    f64 inverse  # of the pivot
    i32 row, first, last

cdef struct Line:  # row k and column k of the matrix that is being eliminated
    Vector entries  # Entry: of the column; first those in rows that have a pivot
    i32 n_done  # so many of them
    i32 pivot_row  # of the column: -1 while it is active, -2 if it depends on the others
    f64 pivot
    Vector columns  # i32: those that have an entry in the row, also if they are no longer active
    i32 n_active  # of those; -1 once the row has its pivot
    i32 place  # scratch: the row's entry in the column that is being updated, or -1

ctypedef f64* f64_p
ctypedef Entry* Entry_p
ctypedef Eta* Eta_p
ctypedef Line* Line_p


cdef inline int push_entry(Vector* vector, i32 index, f64 value) except -1 nogil:
    cdef Entry* entry = <Entry*>appended(vector, sizeof(Entry))
    entry.index, entry.value = index, value
    return 0


@cython.final
cdef class Factor:
    cdef Vector etas, entries
    cdef Vector lines
    cdef Vector order  # i32: the columns as they got their pivots
    cdef Vector singletons  # i32: columns, and rows as ~row, that may have one active entry left
    cdef i32 n_rows, n_columns
    cdef i64 work

    cdef int begin(self, i32 n_rows) except -1 nogil
    cdef void add_unit(self, i32 row) noexcept nogil
    cdef int add_column(self, Entry_p entries, i32 count) except -1 nogil
    cdef int eliminate(self) except -1 nogil
    cdef i32 _next_pivot(self, i32* row) except -2 nogil
    cdef i32 _markowitz(self, i32* row) noexcept nogil
    cdef i32 _stable_row(self, Line_p column, i32 wanted) noexcept nogil
    cdef int _pivot(self, i32 number, i32 row) except -1 nogil
    cdef int _subtract(self, i32 number, i32 row, i32 first) except -1 nogil
    cdef int _close_eta(self, i32 row, f64 pivot, i32 first) except -1 nogil
    cdef int replace(self, i32 row, f64_p column) except -1 nogil
    cdef void solve(self, f64_p vector) noexcept nogil
    cdef void solve_transposed(self, f64_p vector) noexcept nogil
