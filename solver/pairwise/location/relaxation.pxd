cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.location.problem cimport Location

cdef enum:
    FREE = 2  # the state of a site that has no value yet


@cython.final
cdef class Relaxation:
    cdef Arena arena
    cdef Location p
    cdef i32_p state  # by site: 0, 1 or FREE
    cdef readonly i64 scale  # parts of a unit of cost; what follows counts in them
    cdef i64_p price  # by client
    cdef i64_p reduced  # by literal: its cost less the clients' surplus on it
    cdef i64_p regret  # by literal: what clients that have no option as cheap would add if it were false
    cdef i64 value
    cdef i64 work

    cdef void ascend(self) noexcept nogil
    cdef bint _raise_price(self, i32 j) noexcept nogil
    cdef i64 evaluate(self) noexcept nogil
    cdef i64 _charge(self, i32 j) noexcept nogil
    cdef i64 bound_with(self, i32 literal) noexcept nogil
