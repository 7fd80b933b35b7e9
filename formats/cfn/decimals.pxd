from berge.native cimport i64, i64_p, u8_p

cdef i64 MALFORMED

cdef i64 scaled(u8_p text, i64 length, i64 precision, int* cut) noexcept
cdef i64 plain(u8_p text, i64 at, i64 precision, i64_p value) noexcept
