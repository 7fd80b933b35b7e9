# Short names for the C types of the compiled modules.
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

ctypedef uint8_t u8
ctypedef int32_t i32
ctypedef uint32_t u32
ctypedef int64_t i64
ctypedef uint64_t u64

ctypedef u8* u8_p
ctypedef i32* i32_p
ctypedef i64* i64_p
ctypedef u64* u64_p

# Read-only arrays. mypy cannot parse `cython.const[i32][::1]`, so they have names.
ctypedef const u8[::1] u8_view
ctypedef const i32[::1] i32_view
ctypedef const i64[::1] i64_view
