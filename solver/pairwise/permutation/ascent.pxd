cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.permutation.lanes cimport Group, Group_p
from berge.solver.pairwise.permutation.linear cimport LinearAssignment
from berge.solver.pairwise.permutation.node cimport Node_p


@cython.final
cdef class Ascent:
    cdef Arena arena
    cdef LinearAssignment linear
    cdef Group group
    cdef i64 limit  # in working units: a solution that costs as much is of no interest
    cdef i64_p totals  # scratch, by symbol
    cdef i32_p amounts  # likewise
    cdef i32_p duals  # scratch, for those of one group
    cdef i32_p charges  # scratch, by cell
    cdef i64 work

    cdef Group_p select(self, Node_p node, i32 variable, i32 number) noexcept nogil
    cdef bint assign(self, Node_p node) noexcept nogil
    cdef void smooth(self, Node_p node, i32 temperature) noexcept nogil
    cdef bint reduce(self, Node_p node, bint forward) noexcept nogil
    cdef void probe(self, Node_p node) noexcept nogil
    cdef i64 _collect(self, Node_p node, i32 variable, i32 temperature) noexcept nogil
    cdef void _solve(self, Group_p group, i32_p their_row, i32 temperature, i64_p totals) noexcept nogil
    cdef void _give_back(self, Node_p node, i32 variable, i32 first, i32 last) noexcept nogil
    cdef bint _has_live_cell(self, Node_p node, i32 variable, i32 number) noexcept nogil
