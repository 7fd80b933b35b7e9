cimport cython

from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Bound_p, State_p, Vector
from berge.solver.learning.oll.exclusions cimport Exclusions
from berge.solver.learning.oll.terms cimport Terms

cdef enum:  # what the open query is for
    PROBING  # these three only wait for the root's fixed point
    HARDENING
    RELAXING
    SWEEPING  # the cores that propagation alone finds
    SEEKING  # a core, by search
    TRIMMING  # the core, assumed again in another order
    SHRINKING  # the core without one term
    EXHAUSTING  # the new term near its least
    DESCENDING  # any solution within the cutoff


@cython.final
cdef class CoreSearch:
    cdef Terms terms
    cdef Exclusions exclusions
    cdef State_p s

    cdef int stage
    cdef Vector query  # Bound: its assumptions
    cdef i64 work_end, conflict_end  # where it is given up
    cdef int answer  # SOLVED, CORE, FIXPOINT if it ended otherwise, or PAUSED while it is open

    cdef Vector batch  # Bound: disjoint cores that wait for their turn, each after a bound whose note is -1
    cdef Vector core  # Bound: the one whose turn it is
    cdef i32 n_untried  # so many, at its front, have not been left out yet
    cdef i32 exhausted  # the view that is being raised
    cdef i64 step
    cdef i64 sought_at  # the work when the search for this core began
    cdef i64 conflicts_left  # in that search, before lighter terms are taken in
    cdef i64 allowance  # work for each query that improves it
    cdef i64 core_conflicts, shrinking_conflicts, largest_shrunk, least_allowance

    cdef bint descends
    cdef i64 descent_work  # in all
    cdef i64 gained_at  # that work at its last solution
    cdef i64 turn
    cdef double least_share, patience

    cdef int _advance(self, i64 work_limit, i64 decision_limit) except -1 nogil
    cdef int _ask(self, int stage, i64 work, i64 conflicts) except -1 nogil
    cdef int _settle(self, int stage) except -1 nogil
    cdef int _go_on(self) except -1 nogil
    cdef int _begin_turn(self) except -1 nogil
    cdef int _end_descent(self) except -1 nogil
    cdef int _end_seeking(self) except -1 nogil
    cdef int _sweep(self) except -1 nogil
    cdef int _collect(self) except -1 nogil
    cdef int _next_core(self) except -1 nogil
    cdef int _take_core(self) except -1 nogil
    cdef int _ask_core(self, int stage, i32 left_out) except -1 nogil
    cdef int _trim(self) except -1 nogil
    cdef int _shrink(self) except -1 nogil
    cdef int _keep_core(self) except -1 nogil
    cdef int _relax(self) except -1 nogil
    cdef int _exhaust(self) except -1 nogil
