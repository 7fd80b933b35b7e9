"""Dense linear algebra in single precision, on one thread. Widths and counts are multiples of 16."""

import cython
from cython.cimports.berge.native import i64
from cython.cimports.berge.solver.native.memory import vectorised
from cython.cimports.berge.solver.relax.sdp.kernels import f32, f32_p


def multiply(
    left: f32_p,
    row_step: i64,
    column_step: i64,
    n_rows: i64,
    depth: i64,
    right: f32_p,
    width: i64,
    upper: cython.bint,
    out: f32_p,
) -> vectorised:
    """out = left @ right, for a multiple of 4 rows. With `upper`, tiles below the diagonal are left as they are."""
    tile = cython.declare(f32[4][16])
    lane: i64
    row: i64
    for block in range(width >> 4):
        for band in range(min(n_rows >> 2, 4 * block + 4) if upper else n_rows >> 2):
            for row in range(4):
                for lane in range(16):
                    tile[row][lane] = 0
            for k in range(depth):
                line = right + k * width + 16 * block
                factors = left + 4 * band * row_step + k * column_step
                for row in range(4):
                    factor: f32 = factors[row * row_step]
                    for lane in range(16):
                        tile[row][lane] += factor * line[lane]
            for row in range(4):
                for lane in range(16):
                    out[(4 * band + row) * width + 16 * block + lane] = tile[row][lane]


def dot(one: f32_p, other: f32_p, count: i64, out: cython.p_double) -> vectorised:
    """`count` is a multiple of 32."""
    sums = cython.declare(f32[32])
    lane: i64
    for lane in range(32):
        sums[lane] = 0
    for block in range(count >> 5):
        for lane in range(32):
            sums[lane] += one[32 * block + lane] * other[32 * block + lane]
    for lane in range(8):
        sums[lane] += sums[lane + 8] + sums[lane + 16] + sums[lane + 24]
    out[0] = (sums[0] + sums[1]) + (sums[2] + sums[3]) + (sums[4] + sums[5]) + (sums[6] + sums[7])


def combine(base: f32_p, factor: f32, step: f32_p, count: i64, out: f32_p) -> vectorised:
    for k in range(count):
        out[k] = base[k] + factor * step[k]


def column_dots(one: f32_p, other: f32_p, n_rows: i64, width: i64, out: f32_p) -> vectorised:
    for column in range(width):
        out[column] = 0
    for row in range(n_rows):
        for column in range(width):
            out[column] += one[row * width + column] * other[row * width + column]


def scale_columns(matrix: f32_p, factors: f32_p, n_rows: i64, width: i64, out: f32_p) -> vectorised:
    for row in range(n_rows):
        for column in range(width):
            out[row * width + column] = matrix[row * width + column] * factors[column]


def subtract_columns(matrix: f32_p, other: f32_p, factors: f32_p, n_rows: i64, width: i64) -> vectorised:
    """From each column of `matrix`, that of `other` times its factor."""
    for row in range(n_rows):
        for column in range(width):
            matrix[row * width + column] -= other[row * width + column] * factors[column]
