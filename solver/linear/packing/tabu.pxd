cimport cython

from berge.native cimport i32, i64, i64_p, u64, u64_p
from berge.solver.linear.packing.graph cimport Graph


@cython.final
cdef class Tabu:
    cdef Graph graph
    cdef u64_p chosen  # an independent set
    cdef i64 weight  # of that
    cdef i64_p gains  # of each vertex: its weight, less that of the chosen ones in conflict with it
    cdef i64_p barred  # of each vertex: the move until which it may not enter
    cdef i64 moves, work
    cdef u64 random

    cdef i32 _below(self, i64 limit) noexcept nogil
    cdef i32 _best_vertex(self) noexcept nogil
    cdef void _push(self, i32 vertex) noexcept nogil
    cdef void _spread(self, i32 vertex, i64 change) noexcept nogil
