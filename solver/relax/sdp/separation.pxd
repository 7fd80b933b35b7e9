cimport cython

from berge.native cimport i32, i32_p, i64
from berge.solver.native.memory cimport vectorised
from berge.solver.relax.sdp.cuts cimport CutSet

ctypedef short i16
ctypedef short* i16_p

cdef enum:
    ONE = 4096  # a product of 1, in fixed point; sums of six fit in 16 bits


@cython.final
cdef class Separator:
    cdef object array  # owns the rows, the field and the mask
    cdef CutSet found
    cdef i16_p rows  # by literal: its products with each spin
    cdef i16_p field  # the sum of the rows of the cut in hand
    cdef i16_p mask  # 0 at the spins of that cut, and else -1; followed by the spins' numbers
    cdef i64 n, width
    cdef i32 least  # violation worth a cut
    cdef readonly i64 work

    cdef void _rate_pairs(self, i16_p violations) noexcept nogil
    cdef void _add_triangles(self, i16_p violations, i64 most) noexcept nogil
    cdef void _improve(self, i32_p cut) noexcept nogil
    cdef void _enter(self, i32 literal) noexcept nogil
    cdef i32 _opposite(self, i16_p one, i16_p other, i16 least) noexcept nogil
    cdef void _offer(self, i32_p literals, i64 size) noexcept nogil


cdef vectorised _largest_sums(i16_p one, i16_p other, i64 count, i16_p out) noexcept nogil
cdef vectorised _largest_masked(i16_p one, i16_p other, i16_p mask, i64 count, i16 least, i32_p out) noexcept nogil
cdef vectorised _add(i16_p total, i16_p row, i64 count) noexcept nogil
