cimport cython

from berge.native cimport i64

cdef enum Shape:
    STEP
    NEGATED
    LINEAR
    SQUARE
    PAIRS


@cython.final
cdef class Charge:
    cdef Shape shape
    cdef i64 weight  # INF for a step that is too high
    cdef i64 low, high  # the target's range; it may be empty
    cdef i64 floor, ceiling  # sums outside these are forbidden
    cdef i64 step  # what one unit of the sum adds to a gap
    cdef i64 floor_gap, ceiling_gap  # how far the floor is below the target, and the ceiling above it

    cdef i64 of(self, i64 total) noexcept nogil
    cdef i64 pivot(self, double price) noexcept nogil
