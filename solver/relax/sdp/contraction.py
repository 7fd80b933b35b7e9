"""Merging the spins of an exact quadratic form. `names` gives each old spin a literal of the new ones."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_p


def contracted(matrix: i64[:, ::1], names: i32_view) -> Any:
    """The new form with a diagonal of zeros, and the constant that was on it."""
    n: i64 = int(np.max(names)) // 2 + 1
    result = np.zeros((n, n), np.int64)
    merged: i64[:, ::1] = result
    constant: i64 = 0
    with cython.nogil:
        for i in range(matrix.shape[0]):
            for j in range(matrix.shape[0]):
                merged[names[i] >> 1, names[j] >> 1] += matrix[i, j] * (1 - 2 * ((names[i] ^ names[j]) & 1))
        for k in range(n):
            constant += merged[k, k]
            merged[k, k] = 0
    return result, constant


def dominant_merges(matrix: Any) -> Any:
    """Names that keep a minimum: a spin follows a neighbour whose weight is at least that of all its others."""
    form: i64[:, ::1] = matrix.copy()
    n: i64 = form.shape[0]
    result = 2 * np.arange(n, dtype=np.int32)
    names: i32[::1] = result
    changed: cython.bint = True
    with cython.nogil:
        while changed:
            changed = False
            for spin in range(n):
                leader = _dominant(cython.address(form[spin, 0]), spin, n) if names[spin] == 2 * spin else -1
                leader = names[0] >> 1 if leader == spin else leader
                if leader < 0 or leader == spin:
                    continue
                opposed: i32 = form[spin, leader] > 0
                for k in range(n):
                    form[leader, k] += (1 - 2 * opposed) * form[spin, k]
                    form[k, leader] = form[leader, k]
                    form[spin, k] = form[k, spin] = 0
                    if names[k] >> 1 == spin:
                        names[k] = 2 * leader + (opposed ^ (names[k] & 1))
                form[leader, leader], changed = 0, True
    return result


def _dominant(row: i64_p, spin: i64, n: i64) -> i64:
    """The neighbour to follow, or -1; the spin itself if it has no neighbour."""
    total: i64 = 0
    largest: i64 = 0
    for k in range(n):
        size = -row[k] if row[k] < 0 else row[k]
        total += size
        if size > largest:
            largest, spin = size, k
    return spin if 2 * largest >= total else -1
