cimport cython

from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.basis cimport Basis, Variable_p
from berge.solver.relax.lp.factor cimport f64_p

cdef enum:  # how a solve ended
    OPTIMAL
    INFEASIBLE  # `inverse_row` has multipliers that should show it
    CUT_OFF  # the objective has passed its limit
    UNFINISHED  # out of pivots or of work; the duals still give a bound
    FAILED  # its floats no longer make sense
    PIVOTED  # for one step only

cdef struct Breakpoint:  # where a reduced cost changes its sign, as the dual step grows
    f64 ratio, size  # that step, and the size of the variable's entry in the pivot row
    i32 variable

ctypedef Breakpoint* Breakpoint_p


@cython.final
cdef class Simplex(Basis):
    cdef f64_p sums  # by column: scratch, all zeros between uses
    cdef Vector pivot_row  # Entry: for variables outside the basis
    cdef Vector breakpoints
    cdef i32 n_passed  # the first so many breakpoints move their variables to the other bound
    cdef i64 update_work  # that the pivots since the last factorisation have added to solves
    cdef readonly i64 pivots
    cdef bint has_snapshot  # then there is no factorisation
    cdef Variable_p snapshot
    cdef i32 snapshot_etas, snapshot_entries
    cdef i64 snapshot_work
    cdef f64 snapshot_objective

    cdef int optimise(self, f64 cutoff, i64 pivots, i64 work) except -1 nogil
    cdef i32 _leaving(self) noexcept nogil
    cdef int _step(self, i32 place) except -1 nogil
    cdef int _read_pivot_row(self) except -1 nogil
    cdef int _list_breakpoints(self, f64 sign, f64 slope) except -1 nogil
    cdef i32 _entering(self, f64 slope) noexcept nogil
    cdef void _flip_passed(self) noexcept nogil
    cdef int _exchange(self, i32 place, i32 entering, f64 target) except -1 nogil
    cdef int take_snapshot(self) except -1 nogil
    cdef void restore_snapshot(self) noexcept nogil


cdef int _by_ratio(const void* one, const void* other) noexcept nogil
