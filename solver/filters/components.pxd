cimport cython

from berge.native cimport i32, i32_p


@cython.final
cdef class Components:
    cdef i32 n_nodes
    cdef i32_p first  # by node, and one more: where its successors start in `heads`
    cdef i32_p heads
    cdef i32_p of  # by node; an arc never leads to a component with a higher number
    cdef i32_p rank, lowest, cursor, path, waiting

    cdef void find(self) noexcept nogil
