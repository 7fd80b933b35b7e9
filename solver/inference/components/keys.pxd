# Fingerprints of 128 bits. That of a set is the sum of its members' (Zobrist hashing), so order does not matter.
# Things with equal fingerprints are taken to be equal: among 10^12 of them, a clash has a chance below 10^-12.
from berge.native cimport u64
from berge.solver.native.memory cimport scrambled

cdef struct Key:
    u64 low, high

ctypedef Key* Key_p


cdef inline Key key_of(u64 number) noexcept nogil:
    """A multiple of a constant, which must be mixed before it joins a set."""
    return Key(number * 0xA0761D6478BD642FULL, number * 0xE7037ED1A0B428DBULL)


cdef inline Key mixed(Key key) noexcept nogil:
    """One round would leave sums of related keys equal far too often."""
    return Key(scrambled(scrambled(scrambled(key.low))), scrambled(scrambled(scrambled(~key.high))))


cdef inline Key joined(Key a, Key b) noexcept nogil:
    return Key(a.low + b.low, a.high + b.high)


cdef inline Key without(Key a, Key b) noexcept nogil:
    return Key(a.low - b.low, a.high - b.high)


cdef inline Key salted(Key key, Key salt) noexcept nogil:
    return Key(key.low * (salt.low | 1), key.high * (salt.high | 1))


cdef inline bint same(Key a, Key b) noexcept nogil:
    return a.low == b.low and a.high == b.high
