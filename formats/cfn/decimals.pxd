from berge.native cimport i64, u8_p

cdef i64 MALFORMED

cdef i64 scaled(u8_p text, i64 length, i64 precision, int* cut) noexcept
