"""Replays the records of presolve. Each is read from its end, where its kind is:

(column, factor) * n, n, constant, j, AFFINE    x[j] was the constant plus those terms; a shift has j among them
literal, base, j, DIGIT                         x[j] has gained the literal as its highest digit, of weight `base`
"""

from typing import Any

import cython
from cython.cimports.berge.native import i64, i64_p, u8_p
from cython.cimports.berge.solver.linear.presolve.state import AFFINE
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data


def undo(record_array: Any, values: Any) -> None:
    """`values` has the columns that are left or fixed, and gets all the others."""
    records, x = cython.cast(i64_p, data(record_array)), cython.cast(i64_p, data(values))
    end: i64 = len(record_array)
    while end:
        j: i64 = records[end - 2]
        if records[end - 1] == AFFINE:
            value, n_terms = records[end - 3], records[end - 4]
            end -= 4 + 2 * n_terms
            for k in range(n_terms):
                value += x[records[end + 2 * k]] * records[end + 2 * k + 1]
            x[j] = value
        else:
            base, literal = records[end - 3], records[end - 4]
            x[literal >> 1], x[j] = (x[j] // base) ^ (literal & 1), x[j] % base
            end -= 4


def redo(record_array: Any, values: Any, known_array: Any) -> None:
    """The other way, for the columns that are known. An integer is only known if all its digits are."""
    records, x = cython.cast(i64_p, data(record_array)), cython.cast(i64_p, data(values))
    known = cython.cast(u8_p, data(known_array))
    end: i64 = len(record_array)
    arena: Arena = Arena()
    ends: i64_p = arena.costs(end // 4)
    count: i64 = 0
    while end:
        ends[count], count = end, count + 1
        end -= 4 + (2 * records[end - 4] if records[end - 1] == AFFINE else 0)
    for k in range(count - 1, -1, -1):
        end = ends[k]
        j: i64 = records[end - 2]
        if records[end - 1] != AFFINE:
            literal: i64 = records[end - 4]
            known[j] &= known[literal >> 1]
            x[j] += records[end - 3] * ((x[literal >> 1] > 0) ^ (literal & 1))
        elif records[end - 4] == 1 and records[end - 6] == j:
            x[j] -= records[end - 3]
