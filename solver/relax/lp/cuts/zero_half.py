"""Zero-half cuts: half the sum of some nearly tight rows, whose limit is odd and whose fractional columns are even.

Such sums are found by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka). Odd cycles are the usual case.
"""

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, u64, u64_p
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Inequality
from cython.cimports.berge.solver.relax.lp.cuts.rounding import rounding_cut
from cython.cimports.berge.solver.relax.lp.factor import f64_p
from cython.cimports.berge.solver.relax.lp.pool import Term_p, row_at
from cython.cimports.libc.string import memset

from berge.solver import tuning


def _tight_rows(base: Inequality) -> list[tuple[float, int, int, int]]:
    """(slack, length, row, sign), the tightest and shortest first."""
    pool, rows = base.pool, []
    for number in range(pool.rows.count):
        row = row_at(pool, number)
        total = pool.activity(row)
        slack: f64 = min(row.high - total, total - row.low)
        if slack < 0.5 and row.scale > 0.1:
            sign: i32 = 1 if row.high - total < total - row.low else -1
            rows.append((slack if slack > 1e-6 else 0.0, row.last - row.first, number, sign))
    pool.simplex.work += 300 * len(rows)
    return sorted(rows)[: tuning.PARITY_SIZE]


def separate_zero_half(base: Inequality, work: i64) -> None:
    pool, point = base.pool, base.pool.solution()
    distances = np.minimum(point - base.lower, base.upper - point)
    columns = np.flatnonzero(distances > 1e-6)
    columns = columns[np.argsort(-distances[columns], kind="stable")][: tuning.PARITY_SIZE]
    rows = _tight_rows(base)
    # A sum has a bit for each of those columns, one for the limit, and one for each row that is in it.
    n_columns: i32 = len(columns)
    n_bits: i32 = n_columns + 1 + len(rows)
    n_words: i32 = n_bits // 64 + 1
    losses = np.concatenate([distances[columns], [0], [row[0] for row in rows]])  # of violation, by bit
    bit_of, sums = np.full(pool.n_columns, -1, np.int32), np.zeros((n_columns + 1, n_words), np.uint64)
    bit_of[columns] = np.arange(n_columns)
    loss_of, pivots = cython.cast(f64_p, data(losses)), cython.cast(u64_p, data(sums))  # by leading column
    bits, one = pivots + n_columns * n_words, cython.cast(u64, 1)
    work += pool.simplex.work
    k: i32
    for k in range(len(rows)):
        if pool.simplex.work > work:
            break
        memset(bits, 0, 8 * n_words)
        odd = _read_parities(base, rows[k][2], rows[k][3], cython.cast(i32_p, data(bit_of)), bits)
        bits[n_columns >> 6] |= cython.cast(u64, odd) << (n_columns & 63)
        bits[(n_columns + 1 + k) >> 6] |= one << ((n_columns + 1 + k) & 63)
        lead = _next_bit(bits, 0, n_columns)
        while lead < n_columns and pivots[lead * n_words + (lead >> 6)]:
            for word in range(n_words):
                bits[word] ^= pivots[lead * n_words + word]
            lead = _next_bit(bits, lead, n_columns)
            pool.simplex.work += 20 + n_words
        for word in range(n_words if lead < n_columns else 0):
            pivots[lead * n_words + word] = bits[word]
        loss: f64 = 0 if bits[n_columns >> 6] >> (n_columns & 63) & 1 else 1
        while lead < n_bits and loss < 0.9:
            loss += loss_of[lead]
            lead = _next_bit(bits, lead + 1, n_bits)
        if loss < 0.9:
            base.clear()
            bit = _next_bit(bits, n_columns + 1, n_bits)
            while bit < n_bits:
                base.add_side(rows[bit - n_columns - 1][2], rows[bit - n_columns - 1][3])
                bit = _next_bit(bits, bit + 1, n_bits)
            if base.close():
                rounding_cut(base, 2)


def _read_parities(base: Inequality, number: i32, sign: i32, bit_of: i32_p, bits: u64_p) -> cython.int:
    """Set the bits of a row's odd columns. Returns the parity of its limit, with each column at its nearer bound."""
    row, terms, box = row_at(base.pool, number), cython.cast(Term_p, base.pool.terms.items), base.box
    parity: i64 = row.high if sign > 0 else row.low
    for e in range(row.first, row.last):
        j, x = terms[e].column, base.pool.point[terms[e].column]
        if terms[e].weight & 1:
            parity ^= box[2 * j + 1] if -box[2 * j + 1] - x < x - box[2 * j] else box[2 * j]
            if bit_of[j] >= 0:
                bits[bit_of[j] >> 6] |= cython.cast(u64, 1) << (bit_of[j] & 63)
    base.simplex.work += 100 + 3 * (row.last - row.first)
    return parity & 1


def _next_bit(bits: u64_p, start: i32, end: i32) -> i32:
    """The first that is set from `start` on, or else `end`."""
    while start < end:
        rest: u64 = bits[start >> 6] >> (start & 63)
        if rest & 1:
            return start
        start += 64 - (start & 63) if not rest else 1 if rest & 255 else 8
    return end
