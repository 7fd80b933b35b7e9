cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8, u8_p, u64
from berge.solver.native.arena cimport Arena


@cython.final
cdef class FlipSearch:
    cdef Arena arena
    cdef object neighbours  # owns the three arrays below
    cdef i64_p start
    cdef i32_p others
    cdef i64_p weights
    cdef i64 n
    cdef u8_p x  # the bits
    cdef i64_p field  # by bit: the energy with it set, less that with it clear
    cdef readonly i64 energy
    cdef public i64 work
    cdef u64 random
    cdef u8_p marks  # scratch, by bit
    cdef i32_p queue  # likewise
    cdef i32_p cluster  # by bit: its cluster
    cdef i32_p sizes  # by cluster
    cdef i64_p rises  # by cluster: what flipping it adds to the energy

    cdef void _flip(self, i64 bit) noexcept nogil
    cdef void _load(self, const u8* bits) noexcept nogil
    cdef i64 _best_move(self, i32 move, i64 record) noexcept nogil
    cdef i64 _gather(self, i64 first, const u8* other) noexcept nogil
    cdef void _join(self, i32 kept, i32 absorbed) noexcept nogil
    cdef void _flip_cluster(self, i32 name) noexcept nogil
    cdef u64 _draw(self, u64 count) noexcept nogil
