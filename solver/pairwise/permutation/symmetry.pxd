cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p, u64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.permutation.problem cimport Assignment


@cython.final
cdef class Symmetry:
    cdef Arena arena
    cdef Assignment p
    cdef i64 size
    cdef i64 own, other  # what a step to the next item, and to the next of the other kind, adds to a cell
    cdef readonly bint exists  # False if it is plain that there is none
    cdef u64_p digest  # by two items, a hash of their costs
    cdef u64_p signature  # by item, a hash of those in any order
    cdef i32_p colour  # by two items; the same only if their costs are
    cdef i32_p order  # the items that a node has placed, then the one to be moved, then the rest
    cdef i32_p image  # by position in that order
    cdef u8_p taken  # by item: it is an image
    cdef i64 tries  # that the present search has left
    cdef i32_p orbit  # by position in a node's list, the first position that can take its place
    cdef i64 work

    cdef int _digest(self) except -1
    cdef int _colour(self) except -1
    cdef bint _have_equal_costs(self, i64 one, i64 other) noexcept
    cdef bint find_orbits(self, i32_p items, i32 count, bint possible) noexcept nogil
    cdef bint _maps(self, i32_p items, i32 count, i32 source, i32 target) noexcept nogil
    cdef bint _extend(self, i32 position, i32 item) noexcept nogil
