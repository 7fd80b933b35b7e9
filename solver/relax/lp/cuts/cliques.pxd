cimport cython

from berge.native cimport i32, i32_p, i64
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.cuts.inequality cimport Inequality
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.simplex cimport Simplex


@cython.final
cdef class Cliques:
    cdef Inequality base
    cdef RowPool pool
    cdef Simplex simplex
    cdef Vector members  # i32: for each known clique, its size and its literals; 2j is column j and 2j + 1 its negation
    cdef i32_p start, places  # a literal is in the cliques at `places[start[literal]:start[literal + 1]]`
    cdef i32_p n_adjacent  # by literal: to how many members of the growing clique
    cdef i32_p candidates, chosen

    cdef int _read_side(self, i32 number, i64 sign) except -1 nogil
    cdef f64 _value(self, i32 literal) noexcept nogil
    cdef i32 _grow(self, i32 seed) noexcept nogil
    cdef i32 _count_neighbours(self, i32 literal, i32 size) noexcept nogil
