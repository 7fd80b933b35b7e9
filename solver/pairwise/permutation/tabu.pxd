cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.memory cimport vectorised
from berge.solver.pairwise.kernel cimport LocalSearch
from berge.solver.pairwise.permutation.problem cimport Assignment


cdef vectorised _exchange(i64_p field, i64_p old, i64_p new_, i64 count) noexcept nogil


@cython.final
cdef class SwapTabu(LocalSearch):
    cdef Assignment p
    cdef i32_p symbol  # by variable
    cdef i64_p field  # by cell: its unary cost, and those of its pairs with the cells that are taken
    cdef i64_p mutual  # by two variables: the cost of their pair, plus what it would be after their swap
    cdef i64_p free_at  # by cell: the swap from which it may be taken again

    cdef void start(self, i32_p symbols) noexcept nogil
    cdef void _place(self, i32 variable, i32 symbol) noexcept nogil
    cdef void _set_mutual(self, i32 variable) noexcept nogil
