"""The compiled parts of a certificate. Matrices are doubles that hold integers, so that their sums are exact."""

from typing import Any

import cython
from cython.cimports.berge.native import i32, i64, i64_p
from cython.cimports.berge.solver.native.memory import f64, vectorised
from cython.cimports.berge.solver.relax.sdp.cuts import size_of
from cython.cimports.libc.math import sqrt


def subtract_cuts(matrix: f64[:, ::1], cuts: i32[:, ::1], multipliers: f64[::1]) -> int:
    """Take each cut's products of literals from the form, and return the least that all of them add up to."""
    least: i64 = 0
    with cython.nogil:
        for cut in range(cuts.shape[0]):
            size = size_of(cython.address(cuts[cut, 0]))
            least += (1 - size) * cython.cast(i64, multipliers[cut])
            for k in range(size):
                for j in range(k):
                    one, other = cuts[cut, j], cuts[cut, k]
                    weight = (1 - 2 * ((one ^ other) & 1)) * multipliers[cut]
                    matrix[one >> 1, other >> 1] -= weight
                    matrix[other >> 1, one >> 1] -= weight
    return least


def cholesky_pivots(matrix: Any, shift: cython.double) -> int:
    """How many pivots of `matrix + shift * I` are positive, in floating point, before one is not."""
    copy: f64[:, ::1] = matrix.copy()
    n_pivots: i64 = 0
    with cython.nogil:
        for k in range(copy.shape[0]):
            copy[k, k] += shift
        _factor(cython.address(copy[0, 0]), copy.shape[0], cython.address(n_pivots))
    return n_pivots


def _factor(matrix: cython.p_double, n: i64, n_pivots: i64_p) -> vectorised:
    """The upper triangle becomes R, with R'R the matrix."""
    for i in range(n):
        row = matrix + i * n
        for block in range(i >> 2):
            above = matrix + 4 * block * n
            a, b, c, d = above[i], above[n + i], above[2 * n + i], above[3 * n + i]
            for k in range(i, n):
                row[k] -= (a * above[k] + b * above[n + k]) + (c * above[2 * n + k] + d * above[3 * n + k])
        for j in range(i & ~3, i):
            a = matrix[j * n + i]
            for k in range(i, n):
                row[k] -= a * matrix[j * n + k]
        if not row[i] > 0:
            return
        pivot = sqrt(row[i])
        for k in range(i + 1, n):
            row[k] /= pivot
        n_pivots[0] += 1
