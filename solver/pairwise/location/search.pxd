cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.pairwise.kernel cimport Kernel
from berge.solver.pairwise.lanewise cimport f32_p
from berge.solver.pairwise.location.problem cimport Location
from berge.solver.pairwise.location.relaxation cimport Relaxation
from berge.solver.pairwise.location.tabu cimport FlipTabu
from berge.solver.pairwise.location.volume cimport Volume

# A node whose second branch is still to be searched.
cdef struct Branch:
    i64 bound
    i32 literal
    i32 n_fixed

ctypedef Branch* Branch_p


@cython.final
cdef class LocationSearch(Kernel):
    cdef Location p
    cdef Relaxation relaxation
    cdef Volume volume
    cdef FlipTabu tabu
    cdef i32_p state  # that of the relaxation
    cdef i32_p fixed  # the sites that have a value, in order
    cdef i32 n_fixed
    cdef Branch_p branches
    cdef i32 depth
    cdef f32_p saved  # the prices of the first `n_saved` branches
    cdef i32 n_saved
    cdef i32_p rounded  # scratch, for a solution
    cdef i64 node_bound
    cdef bint settled  # this node's bound will rise no more
    cdef bint started
    cdef bint guided  # False in a test that leaves the finding of solutions to the tree

    cdef void _start(self) noexcept nogil
    cdef void _tighten(self) noexcept nogil
    cdef void _fix_sites(self) noexcept nogil
    cdef void _round(self) noexcept nogil
    cdef void _polish(self) noexcept nogil
    cdef i32 _choose(self) noexcept nogil
    cdef void _branch(self) noexcept nogil
    cdef void _backtrack(self) noexcept nogil
    cdef void _enter(self, i32 literal, i64 bound) noexcept nogil
    cdef void _fix(self, i32 literal) noexcept nogil
