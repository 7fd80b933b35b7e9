# Divisibility of 64-bit integers.
from berge.native cimport i64


cdef inline i64 gcd(i64 a, i64 b) noexcept nogil:
    """Never negative. It is quickest with the divisor found so far as `a`, since 1 ends it at once."""
    while b and a != 1:
        a, b = b, a % b
    return max(a, -a)
