cimport cython

from berge.native cimport i64, u64
from berge.solver.native.arena cimport Arena
from berge.solver.relax.sdp.kernels cimport f32_p
from berge.solver.relax.sdp.penalties cimport Penalties

cdef enum:
    MEMORY = 4  # steps that L-BFGS remembers


@cython.final
cdef class Lagrangian:
    cdef Arena arena
    cdef Penalties cuts
    cdef readonly i64 work
    cdef readonly double estimate  # of the bound, were the vectors optimal for the multipliers
    cdef double penalty, exclusion_penalty
    cdef u64 random
    cdef i64 n, width, rank, size  # width is n padded to 16, and size is rank times width

    # Square, of side `width`
    cdef f32_p costs
    cdef f32_p weights  # the costs less the cuts times their multipliers
    cdef f32_p gram  # the products of the vectors; only the upper triangle is up to date

    # Of `rank` rows, with a column for each spin
    cdef f32_p vectors, gradient, old_vectors, old_gradient, direction
    cdef f32_p steps[MEMORY]
    cdef f32_p changes[MEMORY]  # of the gradient
    cdef double curvatures[MEMORY]
    cdef double stretch  # the first guess at the inverse Hessian, over the preconditioner
    cdef i64 n_steps

    # By spin
    cdef f32_p diagonal  # the multiplier of its unit length
    cdef f32_p preconditioner, scratch
    cdef f32_p excluded  # the signs of the assignment that is cut off, or zeros
    cdef f32_p alignments  # by row: its product with those signs
    cdef readonly double exclusion  # the multiplier of that cut
    cdef double next_exclusion

    cdef f32_p _floats(self, i64 count) except NULL
    cdef void _descend(self, i64 iterations) noexcept nogil
    cdef double _choose_direction(self) noexcept nogil
    cdef void _remember(self) noexcept nogil
    cdef double _evaluate(self) noexcept nogil
    cdef double _charge_exclusion(self) noexcept nogil
    cdef void _normalise(self) noexcept nogil
