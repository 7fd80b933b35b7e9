cimport cython

from berge.native cimport i32, i32_p, i64, u64
from berge.solver.native.arena cimport Arena
from berge.solver.relax.sdp.kernels cimport f32, f32_p

cdef enum:
    MEMORY = 4  # steps that L-BFGS remembers


@cython.final
cdef class Lagrangian:
    cdef Arena arena
    cdef readonly i64 work
    cdef u64 random
    cdef readonly double estimate  # of the bound, were the vectors optimal for the multipliers
    cdef readonly double residual  # the squared length of the preconditioned gradient
    cdef readonly double infeasibility  # how far the last update moved the multipliers, over the penalty
    cdef public double penalty, damping
    cdef i64 n, width, rank, size  # width is n padded to 16, and size is rank times width

    # Of n rows and `width` columns
    cdef f32_p costs
    cdef f32_p weights  # the costs less the cuts times their multipliers
    cdef f32_p gram  # only its upper triangle is up to date

    # Of `rank` rows, with a column for each spin
    cdef f32_p vectors, gradient, old_vectors, old_gradient, direction
    cdef f32_p steps[MEMORY]
    cdef f32_p changes[MEMORY]  # of the gradient
    cdef double curvatures[MEMORY]
    cdef double stretch  # the first guess at the inverse Hessian, over the preconditioner
    cdef i64 n_steps

    # By spin
    cdef f32_p diagonal, preconditioner, scratch
    cdef f32_p excluded  # the signs of the assignment that is cut off, or zeros
    cdef readonly double exclusion  # its multiplier
    cdef double next_exclusion
    cdef public double exclusion_penalty

    # Cuts. A term is twice the number of a pair of spins, plus 1 if their literals differ in sign.
    cdef object arrays  # owns those below
    cdef i64 n_free, n_cuts, n_pairs
    cdef i64 ends[3]  # of the cuts on 3, 5 and 7 literals
    cdef i32_p terms
    cdef i32_p places  # two for each pair: its entries above and below the diagonal
    cdef f32_p products, loads  # by term: its value, and the multipliers of its cuts
    cdef f32_p multipliers, next_multipliers
    cdef i32_p pair_numbers  # by entry of the matrix; -1 between calls

    cdef f32_p _floats(self, i64 count) except NULL
    cdef double _evaluate(self) noexcept nogil
    cdef double _charge_cuts(self) noexcept nogil
    cdef double _charge_exclusion(self) noexcept nogil
    cdef void _precondition(self) noexcept nogil
    cdef void _descend(self, i64 iterations) noexcept nogil
    cdef double _choose_direction(self) noexcept nogil
    cdef void _remember(self) noexcept nogil
    cdef void _normalise(self) noexcept nogil
    cdef double _dot(self, f32_p one, f32_p other) noexcept nogil


cdef inline double _charge(Lagrangian self, i64 first, i64 last, i32_p terms, i64 size, f32 floor) noexcept nogil
