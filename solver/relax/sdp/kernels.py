"""Dense linear algebra in single precision, on one thread. Widths and counts are multiples of 16."""

import cython
from cython.cimports.berge.native import i64
from cython.cimports.berge.solver.native.memory import vectorised
from cython.cimports.berge.solver.relax.sdp.kernels import Lanes, add_product, add_scaled, clear, f32, f32_p, store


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
    tile = cython.declare(Lanes[8])  # 4 rows of 16
    part: i64
    for block in range(width >> 4):
        for band in range(min(n_rows >> 2, 4 * block + 4) if upper else n_rows >> 2):
            for part in range(8):
                clear(tile[part])
            line, factors = right + 16 * block, left + 4 * band * row_step
            for _ in range(depth):
                for part in range(8):
                    add_scaled(tile[part], factors[(part >> 1) * row_step], line + 8 * (part & 1))
                line += width
                factors += column_step
            for part in range(8):
                store(tile[part], out + (4 * band + (part >> 1)) * width + 16 * block + 8 * (part & 1))


def dot(one: f32_p, other: f32_p, count: i64) -> cython.double:
    total: cython.double = 0
    _dot(one, other, count, cython.address(total))
    return total


def _dot(one: f32_p, other: f32_p, count: i64, out: cython.p_double) -> vectorised:
    sums, lanes = cython.declare(Lanes[4]), cython.declare(f32[32])
    part: i64
    for part in range(4):
        clear(sums[part])
    for block in range(count >> 5):
        for part in range(4):
            add_product(sums[part], one + 32 * block + 8 * part, other + 32 * block + 8 * part)
    for part in range(2 if count & 16 else 0):
        add_product(sums[part], one + count - 16 + 8 * part, other + count - 16 + 8 * part)
    for part in range(4):
        store(sums[part], lanes + 8 * part)
    out[0] = 0
    for part in range(8):
        out[0] += (lanes[part] + lanes[part + 8]) + (lanes[part + 16] + lanes[part + 24])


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
