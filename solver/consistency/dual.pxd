from berge.native cimport i32, i64
from berge.solver.consistency.propagator cimport Propagator
from berge.solver.consistency.star cimport Averager
from berge.solver.engine.layout cimport Var_p
from berge.solver.filters.base cimport Filter


cdef class Dual(Propagator):
    cdef Averager averager
    cdef public double patience  # a node is swept while a sweep closes this share of its gap
    cdef public double warmth
    cdef public i32 most_sweeps, warm_sweeps
    cdef public i64 sweeps
    cdef i64 losses

    cdef bint propagate(self) noexcept nogil
    @cython.final
    cdef bint _anneal(self, double hottest, double coldest, i32 rounds) noexcept nogil
    @cython.final
    cdef bint _begin(self) noexcept nogil
    @cython.final
    cdef bint _sweep(self, i32 direction) noexcept nogil
    @cython.final
    cdef bint _survey(self, Filter f) noexcept nogil
    @cython.final
    cdef bint _answer_losses(self) noexcept nogil


cdef bint _undecided(Filter f, i32 position) noexcept nogil
