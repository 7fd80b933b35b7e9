cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u64_p
from berge.solver.linear.packing.colouring cimport Colouring
from berge.solver.linear.packing.graph cimport Graph


@cython.final
cdef class Branching:
    cdef Graph graph
    cdef Colouring colouring
    cdef i64 floor  # only heavier sets are looked for
    cdef readonly i64 nodes, backtracks
    cdef readonly i32 depth  # of the current node; -1 when none is left
    cdef bint is_new  # whether it has yet to be bounded
    # For each node on the path
    cdef u64_p candidates  # the vertices that may be added
    cdef u64_p branches  # a heavier set has one of these
    cdef i64_p weights  # of the vertices taken above it
    cdef i32_p taken  # the vertex of its current branch

    cdef void _search(self, i64 work, i64 nodes) noexcept nogil
    cdef void _keep(self) noexcept nogil
