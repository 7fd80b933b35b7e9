cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.factor cimport f64_p
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.relaxation cimport Relaxation
from berge.solver.relax.lp.simplex cimport Simplex

cdef struct Branch:  # column <= split on side 0, and column > split on side 1
    i64 split
    f64 distance[2]  # by which the point must move
    f64 gain[2]  # expected, in the objective
    i32 column
    i32 refuted  # a side that holds no solution within the cutoff, or -1

ctypedef Branch* Branch_p


@cython.final
cdef class Brancher:
    cdef Relaxation relaxation
    cdef RowPool pool
    cdef Simplex simplex
    cdef f64_p gains  # at 2 * column + side: the sum of the gains seen for a unit of distance; last, of all columns
    cdef i32_p counts  # of those
    cdef i64_p box  # scratch: bounds as `RowPool.box`
    cdef Vector candidates  # Entry: a column and its score
    cdef i64 strong_work

    cdef void observe(self, i32 column, i32 side, f64 gain) noexcept nogil
    cdef f64 pseudo_cost(self, i32 column, i32 side) noexcept nogil
    cdef void describe(self, i32 column, Branch_p branch) noexcept nogil
    cdef int list_fractional(self) except -1 nogil
    cdef int choose(self, Branch_p best, i64 allowance) except -1 nogil
    cdef void _split_open(self, Branch_p branch) noexcept nogil
    cdef int _probe(self, Branch_p branch) except -1 nogil


cdef f64 _score(Branch_p branch) noexcept nogil
