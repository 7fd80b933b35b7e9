cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.pairwise.kernel cimport LocalSearch
from berge.solver.pairwise.location.problem cimport Location


@cython.final
cdef class FlipTabu(LocalSearch):
    cdef Location p
    cdef i32_p value  # by site
    cdef i64_p change  # by site: what a flip adds to the cost
    cdef i64_p second  # by client: its second cheapest true option, or its fallback; dearer ones do not concern it
    cdef i64_p free_at  # by site: the flip from which it may be flipped again
    cdef i32_p moved  # scratch, for clients

    cdef void start(self, i32_p values) noexcept nogil
    cdef void _flip(self, i32 site) noexcept nogil
    cdef void _count(self, i32 j, i64 sign) noexcept nogil
