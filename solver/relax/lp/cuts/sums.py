"""Cuts from single rows, and from the sums of rows that the simplex's tableau suggests (Gomory's)."""

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.state import ints
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.cuts.covers import cover_cut
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Inequality
from cython.cimports.berge.solver.relax.lp.cuts.rounding import rounding_cut
from cython.cimports.berge.solver.relax.lp.pool import Term_p, row_at
from cython.cimports.libc.math import fabs, floor, ilogb, ldexp, llround

from berge.solver import tuning

LARGEST_DENOMINATOR = cython.declare(f64, tuning.LARGEST_DENOMINATOR)


def separate_rows(base: Inequality, work: i64) -> None:
    """A cover cut and a rounding cut for the nearer side of each row of the program."""
    pool = base.pool
    work += pool.simplex.work
    for number in range(pool.n_given):
        if pool.simplex.work > work:
            break
        if not _is_knapsack(base, number):
            continue
        row = row_at(pool, number)
        total, scale = pool.activity(row), row.scale  # a new cut may move the row
        low, high = cython.cast(f64, row.low), cython.cast(f64, row.high)
        for turn in range(4):
            sign: i64 = 1 if turn & 2 else -1
            if (high - total if sign > 0 else total - low) * scale < 1:
                base.clear()
                base.add_side(number, sign)
                if base.close():
                    cover_cut(base) if turn & 1 else rounding_cut(base, 0)


def _is_knapsack(base: Inequality, number: i32) -> cython.bint:
    """Whether the row has a fractional column and a weight other than 1 and -1."""
    row, terms, point = row_at(base.pool, number), cython.cast(Term_p, base.pool.terms.items), base.pool.point
    for e in range(row.first, row.last if row.scale < 1 else 0):
        if 1e-4 < point[terms[e].column] - floor(point[terms[e].column]) < 1 - 1e-4:
            return True
    return False


def separate_tableau(base: Inequality, work: i64) -> None:
    """For the fractional basic columns, those with short rows of the inverse first."""
    pool, simplex = base.pool, base.simplex
    simplex.refresh()
    state, point = simplex.state()[: pool.n_columns], pool.solution()
    fraction = point - np.floor(point)
    columns = np.flatnonzero((state["place"] >= 0) & (fraction > 0.02) & (fraction < 0.98))
    scores = (fraction * (1 - fraction))[columns] / np.fmax(state["norm"][columns], 1e-9)
    work += simplex.work
    for j in columns[np.argsort(-scores, kind="stable")][: tuning.TABLEAU_ROWS].tolist():
        if simplex.work + simplex.factor.work > work:
            break
        simplex.read_inverse_row(simplex.variables[cython.cast(i32, j)].place)
        scale = _common_denominator(base)
        base.clear()
        for place in range(simplex.n_rows):
            multiplier: i64 = llround(_multiplier(base, place) * scale)
            if multiplier:
                base.add_row(ints(cython.address(pool.active))[place], multiplier)
        divisor: i64 = base.sums[cython.cast(i32, j)]
        if divisor > 1 and base.close():
            rounding_cut(base, divisor)
        simplex.work += 500 + 10 * simplex.n_rows


def _multiplier(base: Inequality, place: i32) -> f64:
    """Of an exact row, for the row of the inverse that was last read."""
    scaled: f64 = base.simplex.inverse_row[place]
    return (
        scaled * row_at(base.pool, ints(cython.address(base.pool.active))[place]).scale
        if 1e-9 < fabs(scaled) < 1e6
        else 0
    )


def _common_denominator(base: Inequality) -> f64:
    """Of the multipliers, if they have a small one. Otherwise a large power of two with which the sum still fits."""
    common: f64 = 1
    magnitude: f64 = 1
    for place in range(base.pool.active.count):
        multiplier = fabs(_multiplier(base, place))
        if multiplier:
            magnitude += multiplier * (1 + row_at(base.pool, ints(cython.address(base.pool.active))[place]).magnitude)
            if common:
                common *= _denominator(multiplier * common, LARGEST_DENOMINATOR / common)
    return common or ldexp(1, min(40, 52 - ilogb(magnitude)))


def _denominator(number: f64, largest: f64) -> f64:
    """By continued fractions; 0 if it is larger."""
    earlier: f64 = 0
    denominator: f64 = 1
    rest: f64 = number - floor(number)
    while fabs(number * denominator - floor(number * denominator + 0.5)) > 1e-9 * number * denominator:
        if not rest * largest > 1:
            return 0
        rest = 1 / rest
        earlier, denominator = denominator, floor(rest + 1e-9) * denominator + earlier
        rest = max(rest - floor(rest + 1e-9), 0)
        if denominator > largest:
            return 0
    return denominator
