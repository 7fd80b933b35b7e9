cimport cython

from berge.native cimport i32_p, i64
from berge.solver.relax.sdp.kernels cimport f32, f32_p


@cython.final
cdef class Penalties:
    # A term is twice the number of a pair of spins, plus 1 if their literals differ in sign.
    cdef object arrays  # owns those below
    cdef i64 n_free, n_triangles, n_cuts, n_pairs, n_terms
    cdef i32_p terms  # of each cut in turn
    cdef i32_p places  # two for each pair: its entries above and below the diagonal
    cdef f32_p products, loads  # by term: its value, and the multipliers of its cuts
    cdef f32_p multipliers, next_multipliers, slacks  # by cut
    cdef f32_p degrees  # by spin: the curvature that its cuts add, over the penalty
    cdef double constant  # that the next multipliers add to the dual objective
    cdef double excess  # of the augmented Lagrangian over that objective

    cdef void _list_terms(self, i32_p cuts, i64 width, i32_p numbers) noexcept nogil
    cdef void charge(self, f32_p gram, f32_p costs, double penalty, f32_p weights) noexcept nogil
    cdef void _step(self, i64 first, i64 last, i64 size, double penalty, bint free) noexcept nogil
    cdef void update(self) noexcept nogil


cdef inline void _gather(i32_p terms, i64 n_terms, i64 count, f32_p products, f32_p out) noexcept nogil
cdef inline void _scatter(i32_p terms, i64 n_terms, i64 count, f32_p multipliers, f32_p loads) noexcept nogil
