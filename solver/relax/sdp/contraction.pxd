from berge.native cimport i64

cdef i64 _dominant(i64* row, i64 spin, i64 n) noexcept nogil
