cimport cython

from berge.native cimport i32, i64, i64_p
from berge.solver.learning.kernel.state cimport State_p
from berge.solver.learning.kernel.store cimport Store
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.certificate cimport Certificate
from berge.solver.relax.lp.pool cimport RowPool
from berge.solver.relax.lp.simplex cimport Simplex

cdef enum:  # what is known of the engine's present bounds
    PRUNED  # they hold no solution within the cutoff that has not been recorded
    OPEN  # some column is not fixed, and the simplex has had its say
    INTERRUPTED  # the next call goes on


@cython.final
cdef class Relaxation:
    cdef Store engine
    cdef State_p s
    cdef readonly RowPool pool
    cdef Simplex simplex
    cdef Certificate certificate, at_root
    cdef readonly i64 cutoff  # the greatest objective that is still sought
    cdef i64 root_cutoff  # with which `at_root` last fixed columns
    cdef bint has_root
    cdef readonly i64 root_bound
    cdef readonly i64 bound  # exact, from the last solve
    cdef readonly f64 value  # the same in floats, before rounding up
    cdef public i32 patience  # idle solves after which a row may leave the simplex
    cdef i64 deadline  # of `spent`
    cdef i64 pivot_limit  # of the simplex's count, for the present bounds; 0 if they are new
    cdef i64_p rounded, best  # by column
    cdef bint has_news  # `best` is a solution that has not been taken

    cdef i64 spent(self) noexcept nogil
    cdef int decide(self, i32 view, i64 low) except -1 nogil
    cdef int undo_to(self, i32 level) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef int evaluate(self) except -1 nogil
    cdef int _solve(self) except -1 nogil
    cdef i32 _send_bounds(self) noexcept nogil
    cdef f64 lp_cutoff(self) noexcept nogil
    cdef bint refutes(self, int outcome, i64_p box) noexcept nogil
    cdef bint _try_point(self, f64 tolerance) noexcept nogil
    cdef bint _point_fits(self) noexcept nogil
