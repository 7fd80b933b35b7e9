cimport cython

from berge.native cimport i32, i64, u8, u64
from berge.solver.native.arena cimport Arena
from berge.solver.native.memory cimport IntList, f64

cdef struct Row:  # the sum of `length` literals is at least, or exactly, `least`
    f64 multiplier  # times `step`
    u64 key  # of its literals, whatever their order
    i32 start, length, least
    i32 idle  # rounds since it last had a multiplier
    bint is_equation

ctypedef Row* Row_p
ctypedef f64* f64_p


cdef inline f64 clipped(f64 value) noexcept nogil:
    value = value if value > 0 else 0  # also for NaN
    return value if value < 1 else 1


@cython.final
cdef class Program:
    cdef Arena arena
    cdef readonly i32 n_columns, n_rows, n_fixed
    cdef i32 n_permanent, row_room
    cdef i64* cost
    cdef i64* reduced  # costs, times `scale`
    cdef f64* point  # by literal; its value is this, clipped
    cdef f64* centre
    cdef u8* holds  # by literal: it is fixed to 1
    cdef i32* trail  # the fixed literals
    cdef Row* rows
    cdef IntList literals  # of all rows, and then of the one that is being written
    cdef i32 written  # those of all rows
    cdef u64* keys  # an open hash table of the rows' keys
    cdef u64 key_mask
    cdef readonly i64 weight  # the sizes of all costs
    cdef i64 scale
    cdef public f64 step
    cdef public i64 work

    cdef i32 add_column(self, i64 cost) noexcept
    cdef int add_row(self, i32 least, bint is_equation) except -1
    cdef bint add_cut(self, i32 least) except -1
    cdef bint _note(self, u64 key) noexcept
    cdef int _note_all(self) except -1
    cdef void _sweep(self) noexcept nogil
    cdef void _recentre(self) noexcept nogil
    cdef i64 _price(self) noexcept nogil
    cdef bint is_free(self, i32 column) noexcept nogil
    cpdef void fix(self, i32 literal) noexcept
