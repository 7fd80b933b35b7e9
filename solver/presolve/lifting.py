"""Replay of the stack that lifts a solution of the presolved network.

A record says that the variable x takes the value that a table holds for the current values of k variables, among which
x itself may be. It is read from its end: the table, packed from the low end of each word at `bits` an entry; then k
pairs (variable, size); then k, bits and x.
"""

import cython
from cython.cimports.berge.native import i32, i32_view, i64, u32, u64


def replay(stack: i32_view, values: i32[::1]) -> cython.bint:
    """Apply the records, last first. False if they do not fit together; they may come from a damaged file."""
    end: i64 = stack.shape[0]
    while end >= 3:
        arity: i64 = stack[end - 3]
        bits: i64 = stack[end - 2]
        x: i64 = stack[end - 1]
        end -= 3 + 2 * arity
        if arity < 0 or end < 0 or not (0 < bits <= 32 and 32 % bits == 0 and 0 <= x < values.shape[0]):
            return False
        entry: i64 = 0
        count: i64 = 1
        for k in range(arity):
            y: i64 = stack[end + 2 * k]
            size: i64 = stack[end + 2 * k + 1]
            if not (0 <= y < values.shape[0] and 0 <= values[y] < size and count * size < 1 << 30):
                return False
            entry, count = entry * size + values[y], count * size
        end -= (count * bits + 31) // 32
        if end < 0:
            return False
        word: u64 = cython.cast(u32, stack[end + (entry * bits >> 5)])
        values[x] = (word >> (entry * bits & 31)) & ((cython.cast(u64, 1) << bits) - 1)
    return end == 0
