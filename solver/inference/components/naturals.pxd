# A stack of natural numbers of any size. Each is its digits in base 2^32, lowest first, and then their number.
# A number is known by a pointer to that last word.
from libc.string cimport memcpy, memmove, memset

from berge.native cimport i64, u32, u64
from berge.solver.inference.components.stacks cimport Stack, pushed, spare

ctypedef u32* Natural


cdef inline Natural top_natural(Stack* stack) noexcept nogil:
    return <u32*>stack.items + stack.count - 1


cdef inline int push_digit(Stack* stack, u32 digit) except -1 nogil:
    cdef u32* words = <u32*>pushed(stack, 2, 4)
    words[0], words[1] = digit, 1
    return 0


cdef inline int push_natural(Stack* stack, Natural number) except -1 nogil:
    """Of another stack."""
    memcpy(pushed(stack, number[0] + 1, 4), number - number[0], 4 * (<i64>number[0] + 1))
    return 0


cdef inline void _replace(Stack* stack, u32* first, u32* digits, i64 length) noexcept nogil:
    """Replace all from `first` on by one number."""
    while length > 1 and not digits[length - 1]:
        length -= 1
    memmove(first, digits, 4 * length)
    first[length] = length
    stack.count = first + length + 1 - <u32*>stack.items


cdef inline i64 add_top(Stack* stack) noexcept nogil:
    """Replace the two top numbers by their sum, and return the work."""
    cdef i64 n_b = top_natural(stack)[0]
    cdef u32* b = top_natural(stack) - n_b
    cdef i64 n_a = (b - 1)[0], k
    cdef u32* a = b - 1 - n_a
    cdef u64 carry = 0
    for k in range(max(n_a, n_b) + 1):  # b's digits are read before they are overwritten
        carry += <u64>(a[k] if k < n_a else 0) + <u64>(b[k] if k < n_b else 0)
        a[k] = <u32>carry
        carry >>= 32
    _replace(stack, a, a, max(n_a, n_b) + 1)
    return n_a + n_b


cdef inline i64 multiply_top(Stack* stack) except -1 nogil:
    """Replace the two top numbers by their product, and return the work."""
    cdef i64 n_b = top_natural(stack)[0]
    cdef i64 n_a = (top_natural(stack) - n_b - 1)[0], i, j
    cdef u32* result = <u32*>spare(stack, n_a + n_b, 4)
    cdef u32* b = result - 1 - n_b
    cdef u32* a = b - 1 - n_a
    cdef u32* first = a
    cdef u64 carry
    if n_a < n_b:
        a, b, n_a, n_b = b, a, n_b, n_a
    memset(result, 0, 4 * n_a)
    for i in range(n_b):
        carry = 0
        for j in range(n_a):
            carry += <u64>a[j] * b[i] + result[i + j]
            result[i + j] = <u32>carry
            carry >>= 32
        result[i + n_a] = <u32>carry
    _replace(stack, first, result, n_a + n_b)
    return n_a * n_b
