# Signed integers of 128 bits, on any compiler. The caller sees to it that results fit.
from berge.native cimport i32, i64, u64

cdef extern from *:
    """
    static inline uint64_t berge_high_word(uint64_t a, uint64_t b) {
    #ifdef __SIZEOF_INT128__
        return (uint64_t)(((unsigned __int128)a * b) >> 64);
    #else
        uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
        uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
        return a1 * b1 + (middle >> 32) + (((uint32_t)middle + a0 * b1) >> 32);
    #endif
    }
    """
    u64 high_word "berge_high_word"(u64 a, u64 b) noexcept nogil  # of the unsigned product

cdef struct Wide:  # in two's complement
    u64 low, high

ctypedef Wide* Wide_p


cdef inline Wide widened(i64 number) noexcept nogil:
    cdef Wide result
    result.low, result.high = <u64>number, <u64>0 - <u64>(number < 0)
    return result


cdef inline Wide plus(Wide a, Wide b) noexcept nogil:
    a.low += b.low
    a.high += b.high + (a.low < b.low)
    return a


cdef inline Wide times(Wide a, i64 factor) noexcept nogil:
    cdef Wide result
    result.low = a.low * <u64>factor
    result.high = high_word(a.low, <u64>factor) + a.high * <u64>factor - (a.low if factor < 0 else <u64>0)
    return result


cdef inline bint is_negative(Wide a) noexcept nogil:
    return a.high >> 63


cdef inline double approximate(Wide a) noexcept nogil:
    """For a number that is not negative."""
    return <double>a.high * 18446744073709551616.0 + <double>a.low


cdef inline i64 ceiling(Wide a, i32 shift, i64 limit) noexcept nogil:
    """Of a / 2^shift, for a shift from 0 to 62; within -limit..limit."""
    a = plus(a, widened((<i64>1 << shift) - 1))
    cdef i64 low = <i64>((a.low >> shift) | (a.high << 1 << (63 - shift)))
    cdef i64 high = <i64>a.high >> shift
    if high != low >> 63:
        return -limit if high < 0 else limit
    return max(-limit, min(low, limit))
