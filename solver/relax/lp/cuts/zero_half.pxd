from berge.native cimport i32, i32_p, u64_p
from berge.solver.relax.lp.cuts.inequality cimport Inequality


cdef int _read_parities(Inequality base, i32 number, i32 sign, i32_p bit_of, u64_p bits) noexcept nogil
cdef i32 _next_bit(u64_p bits, i32 start, i32 end) noexcept nogil
