from berge.native cimport i32_p, i64, i64_p, u8_p


cdef class TableArrays:
    cdef object block
    cdef readonly object sizes
    cdef i32_p size
    cdef i64 n_tables
    cdef i64_p scope_start, cost_start, costs, defaults, tuple_start
    cdef i32_p scopes, body, tuples
    cdef u8_p sparse
