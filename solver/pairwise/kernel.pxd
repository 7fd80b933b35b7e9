from berge.native cimport i32, i32_p, i64, u64
from berge.solver.native.arena cimport Arena


cdef class Kernel:
    cdef Arena arena
    cdef object problem
    cdef readonly i64 upper  # only solutions that cost less are of interest
    cdef i32_p best  # its own last solution, in the terms of the problem
    cdef i32 length  # of that
    cdef bint improved  # since the last step
    cdef readonly i64 bound  # no solution that beats `upper` costs less; -1 for a heuristic
    cdef readonly bint finished
    cdef readonly i64 work, nodes, backtracks
    cdef i64 reported  # work
    cdef u64 random

    cdef void advance(self, i64 until, i64 node_limit) noexcept nogil
    cdef void offer(self, i64 cost, i32_p solution) noexcept nogil
    cdef i32 draw(self, i32 count) noexcept nogil


cdef class LocalSearch(Kernel):
    cdef i64 cost  # of the present assignment
    cdef i64 moves

    cdef void shuffle(self) noexcept nogil
    cdef void move(self) noexcept nogil
    cdef void descend(self, i64 patience, i64 until) noexcept nogil
