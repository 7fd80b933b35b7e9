cimport cython
from berge.formats.number_cursor cimport Cursor
from berge.native cimport i64, u64

cdef struct Known:  # a token of at most eight bytes, and its energy
    u64 text
    i64 length, cost


@cython.final
cdef class UaiScanner(Cursor):
    cdef Known known[256]  # by a hash of the text
    cdef u64 masks[9]  # by length, for the first bytes of eight

    cdef Known* _slot(self, i64 start, i64 length, u64* text) noexcept
    cdef bint _recall(self, i64* cost) noexcept
    cdef void _remember(self, i64 cost) noexcept
    cdef i64 _energy(self, bint logarithms, i64 precision, double scale) except? -1
    cdef double _logarithm(self) noexcept
