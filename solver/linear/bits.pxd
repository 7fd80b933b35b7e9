# Sets of small numbers, as arrays of 64-bit words.
from berge.native cimport i32, i64, u64

cdef extern from *:
    """
    #if defined(_MSC_VER) && !defined(__clang__)
    #include <intrin.h>
    static __inline int berge_lowest_bit(uint64_t word) { unsigned long at; _BitScanForward64(&at, word); return at; }
    static __inline int berge_highest_bit(uint64_t word) { unsigned long at; _BitScanReverse64(&at, word); return at; }
    #else
    #define berge_highest_bit(word) (63 - __builtin_clzll(word))
    #define berge_lowest_bit(word) __builtin_ctzll(word)
    #endif
    """
    i32 lowest_bit "berge_lowest_bit"(u64 word) noexcept nogil  # of a word that is not 0
    i32 highest_bit "berge_highest_bit"(u64 word) noexcept nogil


cdef inline i32 count_bits(u64 word) noexcept nogil:
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return <i32>((((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56)


cdef inline bint has_bit(const u64* bits, i64 number) noexcept nogil:
    return (bits[number >> 6] >> (number & 63)) & 1


cdef inline void set_bit(u64* bits, i64 number) noexcept nogil:
    bits[number >> 6] |= (<u64>1) << (number & 63)


cdef inline void clear_bit(u64* bits, i64 number) noexcept nogil:
    bits[number >> 6] &= ~((<u64>1) << (number & 63))


cdef inline i32 count_common(const u64* one, const u64* other, i32 n_words) noexcept nogil:
    cdef i32 k, count = 0
    for k in range(n_words):
        count += count_bits(one[k] & other[k])
    return count


cdef inline i32 next_bit(const u64* bits, i32 n_words, i32 number) noexcept nogil:
    """The least member that is at least `number`, or -1."""
    cdef i32 k = number >> 6
    if k >= n_words:
        return -1
    cdef u64 word = bits[k] & (~(<u64>0) << (number & 63))
    while not word:
        k += 1
        if k == n_words:
            return -1
        word = bits[k]
    return 64 * k + lowest_bit(word)


cdef inline i32 last_bit(const u64* bits, i32 n_words) noexcept nogil:
    """The greatest member, or -1."""
    cdef i32 k
    for k in range(n_words - 1, -1, -1):
        if bits[k]:
            return 64 * k + highest_bit(bits[k])
    return -1
