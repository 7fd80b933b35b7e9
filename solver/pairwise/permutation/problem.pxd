cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.permutation.recognition cimport Pairs


@cython.final
cdef class Assignment:
    cdef Arena arena
    cdef readonly object floor
    cdef readonly i64 ceiling  # no cost is above it, and it stands for a forbidden one
    cdef readonly i64 step  # divides every cost below the ceiling
    cdef readonly i32 n_variables  # of the network; the others take the spare symbols, and have no costs
    cdef readonly i32 size  # variables, and symbols
    cdef i64 n_cells  # cell `size * i + a` is variable i with symbol a
    cdef i64_p unary  # by cell
    cdef i64_p binary  # by two cells, in either order; 0 if they share their variable or their symbol
    cdef i32_p value  # by cell, the index in the network's domain, or -1

    cdef void _add_table(self, Pairs pairs, i64 table, i64 least, i32_p cell) noexcept
    cdef void _forbid_conflicts(self, Pairs pairs, i32_p cell) noexcept
    cdef i64 _sum(self, i64 total, i64 cost, i64 least) noexcept
    cdef i64 total(self, i32_p symbols) noexcept nogil
