cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.location.recognition cimport Dependencies


@cython.final
cdef class Location:
    cdef Arena arena
    cdef Dependencies found
    cdef object sites  # their variables
    cdef readonly object floor
    cdef readonly i64 ceiling  # no cost is above it, and it stands for a forbidden one
    cdef readonly i32 n_sites, n_clients
    cdef readonly i64 n_options
    cdef i64_p literal_cost  # literal 2s + y says that site s has the value y
    cdef i64_p fallback  # by client, what it pays when none of its options is true

    # The options of client j are at first[j]..first[j+1], the cheapest first. No two of them name the same site.
    cdef i64_p first
    cdef i32_p literal
    cdef i64_p cost
    # The same by literal, in the order of the clients.
    cdef i64_p first_use
    cdef i32_p user
    cdef i64_p use_cost

    cdef int _list_by_client(self, i32_p clients, i32_p literals, i64_p costs, i64 count) except -1
    cdef int _list_by_literal(self) except -1
    cdef i64 total(self, i32_p values) noexcept nogil
