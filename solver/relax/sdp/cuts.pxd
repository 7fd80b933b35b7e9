cimport cython

from berge.native cimport i32, i32_p, i64, u64
from berge.solver.native.memory cimport vectorised

ctypedef short i16
ctypedef short* i16_p

cdef enum:
    LONGEST = 7  # literals in a cut
    ONE = 4096  # a product of 1, in fixed point; seven of them fit in 16 bits


@cython.final
cdef class CutSet:
    cdef object arrays  # owns those below
    cdef i32_p literals  # LONGEST for each cut
    cdef float* values
    cdef i32_p slots  # a hash table of cut numbers, or -1
    cdef i64 count, n_slots

    cdef i64 place(self, i32_p literals, i64 size) noexcept nogil


@cython.final
cdef class Separator:
    cdef object arrays
    cdef CutSet found
    cdef i16_p rows  # by literal: its products with each spin
    cdef i16_p field  # the sum of the rows of some literals
    cdef i64 n, width
    cdef i32 least  # violation worth a cut
    cdef readonly i64 work

    cdef void _triangles(self) noexcept nogil
    cdef void _improve(self, i32_p literals, i64 size, i64 grown) noexcept nogil
    cdef i32 _best_addition(self, i32_p literals, i64 size) noexcept nogil
    cdef void _offer(self, i32_p literals, i64 size) noexcept nogil


cdef vectorised _largest_sums(i16_p one, i16_p other, i64 count, i16_p out) noexcept nogil
cdef vectorised _add(i16_p one, i16_p other, i64 count, i16_p out) noexcept nogil
cdef vectorised _argmax(i16_p field, i64 count, i32_p out) noexcept nogil
