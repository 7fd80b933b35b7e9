cimport cython

from berge.native cimport i32, i32_p, i64, u64

cdef enum:
    LONGEST = 5  # literals in a cut


cdef inline i64 size_of(i32_p cut) noexcept nogil:
    return 3 if cut[3] < 0 else 5


@cython.final
cdef class CutSet:
    cdef object arrays  # owns those below
    cdef i32_p literals  # LONGEST for each cut
    cdef float* values
    cdef i32_p slots  # a hash table of cut numbers, or -1
    cdef i64 count, n_slots

    cdef i64 place(self, i32_p literals, i64 size) noexcept nogil
