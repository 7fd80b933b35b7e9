cimport cython

from berge.native cimport i32, i64, i64_p, u64
from berge.solver.linear.weighting.point cimport Point


@cython.final
cdef class Walk:
    cdef readonly Point point
    cdef public i64 cutoff  # the greatest objective that is wanted
    cdef bint exchanges
    cdef double pressure, emphasis
    cdef i64 tenure
    cdef readonly i64 improved  # the point's work at the last better solution
    cdef i64_p best
    cdef bint has_news, is_unsaved  # there is a better solution to hand over; it is the point itself
    cdef u64 random
    # The best move of those that were considered.
    cdef i32 column
    cdef i64 step
    cdef double value

    cdef void _balance(self) noexcept nogil
    cdef void _exchange(self) noexcept nogil
    cdef void _raise_weights(self) noexcept nogil
    cdef void _raise_objective(self) noexcept nogil
    cdef void _consider(self, i32 j, i64 step, double value) noexcept nogil
    cdef void _consider_promising(self) noexcept nogil
    cdef void _consider_row(self) noexcept nogil
    cdef void _consider_costly(self, i64 tenure, bint by_ratio) noexcept nogil
    cdef i64 _saving_step(self, i32 j) noexcept nogil
    cdef void _take(self) noexcept nogil
    cdef void _note(self) noexcept nogil
    cdef i64 _below(self, i64 count) noexcept nogil
