cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.arena cimport Arena
from berge.solver.pairwise.lanewise cimport f32, f32_p, lanewise
from berge.solver.pairwise.location.problem cimport Location
from berge.solver.pairwise.location.relaxation cimport Relaxation


cdef lanewise _surplus(f32_p costs, i32_p places, i64 count, f32_p prices, f32_p out) noexcept nogil
cdef lanewise _serve(f32_p costs, i32_p places, i64 count, f32_p prices, f32_p unserved) noexcept nogil
cdef lanewise _lower_caps(f32_p costs, i32_p places, i64 count, f32_p caps) noexcept nogil
cdef lanewise _move(f32_p centre, f32_p direction, f32 step, f32_p caps, i64 count, f32_p out) noexcept nogil
cdef lanewise _blend(f32_p direction, f32_p gradient, f32 weight, f32_p centre, f32_p caps, i64 count) noexcept nogil
cdef lanewise _dot(f32_p one, f32_p other, i64 count, f32_p out) noexcept nogil


@cython.final
cdef class Volume:
    cdef Arena arena
    cdef Location p
    cdef Relaxation relaxation
    # A block has the costs of one literal for 16 consecutive clients. Blocks without an option are left out.
    cdef i64_p first_block  # by literal
    cdef i32_p place  # by block, its first client
    cdef f32_p block_costs
    cdef i64 padded  # clients
    cdef f32_p centre  # the best prices so far
    cdef f32_p trial, gradient, direction, caps, ones
    cdef f32_p mean  # by site, its value averaged over the last steps
    cdef i32_p free_sites
    cdef i32 n_free
    cdef double fixed_cost  # of the sites that have a value
    cdef i64 work

    cdef int _make_blocks(self) except -1
    cdef void load(self) noexcept nogil
    cdef void improve(self, double target, i64 steps, double factor) noexcept nogil
    cdef void _restrict(self) noexcept nogil
    cdef double _evaluate(self, f32 weight) noexcept nogil
    cdef double _product(self, f32_p one, f32_p other) noexcept nogil
