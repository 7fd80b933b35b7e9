cimport cython

from berge.native cimport i32, i32_p, i64
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.permutation.ascent cimport Ascent
from berge.solver.pairwise.permutation.node cimport Node_p
from berge.solver.pairwise.permutation.problem cimport Assignment


@cython.final
cdef class Nodes:
    cdef Arena arena
    cdef Assignment p
    cdef Ascent ascent
    cdef Node_p by_size  # the path from the root: one node of each size
    cdef i32 left, right  # a working unit is a cost times 2 ** (left - right)
    cdef i32_p sources  # scratch, for `inherit`
    cdef i32_p spare  # scratch, for a group that a child no longer has

    cdef int _allocate(self, Node_p node, i32 size) except -1
    cdef i64 working(self, i64 cost) noexcept nogil
    cdef i64 exact(self, i64 bound) noexcept nogil
    cdef void set_upper(self, i64 upper) noexcept nogil
    cdef bint make_root(self, i64 upper) noexcept nogil
    cdef bint make_child(self, Node_p node, i32 cell) noexcept nogil
    cdef void _inherit_pairs(self, Node_p node, i32 variable, i32 symbol) noexcept nogil
    cdef void _clear_duals(self, Node_p node) noexcept nogil
