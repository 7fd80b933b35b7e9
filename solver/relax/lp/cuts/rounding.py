"""Mixed-integer rounding (Nemhauser and Wolsey), with the divisor and the complements chosen as by Marchand and Wolsey.

All items are integers of at least 0, so any function that is superadditive and never falls may be applied to the
weights and to the limit.
"""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.learning.kernel.propagator import floor_div
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Inequality, Item_p
from cython.cimports.libc.math import sqrt

from berge.solver import tuning

TRIED_DIVISORS = cython.declare(i32, tuning.TRIED_DIVISORS)


def rounding_cut(base: Inequality, divisor: i64) -> cython.int:
    """Of a closed inequality, which it uses up. With a divisor of 0, it looks for one."""
    items, n_inner = cython.cast(Item_p, base.items.items), _gather_inner(base)
    divisor = divisor or _best_divisor(base, n_inner)
    if not divisor:
        return 0
    best: f64 = _efficacy(base, n_inner, divisor)
    for k in range(min(n_inner, TRIED_DIVISORS)):
        base.complement(items + k)
        efficacy: f64 = _efficacy(base, n_inner, divisor)
        if efficacy > 1.001 * best:
            best = efficacy
        else:
            base.complement(items + k)
    if best <= 1e-4:
        return 0
    remainder: i64 = base.limit - divisor * floor_div(base.limit, divisor)
    for k in range(base.items.count):
        items[k].rounded = _rounded(items[k].weight, divisor, remainder)
    base.simplex.work += 10 * base.items.count
    return base.emit(_rounded(base.limit, divisor, remainder))


def _gather_inner(base: Inequality) -> i32:
    """Move the items that are not 0 at the point to the front, and count them."""
    items = cython.cast(Item_p, base.items.items)
    count: i32 = 0
    for k in range(base.items.count):
        if items[k].value > 1e-6:
            items[k], items[count] = items[count], items[k]
            count += 1
    return count


def _best_divisor(base: Inequality, n_inner: i32) -> i64:
    """Among the weights of the inner items, and then a half, a quarter and an eighth of the best."""
    items = cython.cast(Item_p, base.items.items)
    chosen: i64 = 0
    best: f64 = 0
    for k in range(min(n_inner, TRIED_DIVISORS)):
        divisor: i64 = max(items[k].weight, -items[k].weight)
        efficacy: f64 = 0 if divisor == chosen else _efficacy(base, n_inner, divisor)
        if efficacy > best:
            chosen, best = divisor, efficacy
    divisor = chosen
    for _ in range(3):
        divisor //= 2
        efficacy = _efficacy(base, n_inner, divisor)
        if efficacy > best:
            chosen, best = divisor, efficacy
    return chosen


def _efficacy(base: Inequality, n_inner: i32, divisor: i64) -> f64:
    """The violation of the cut, over a length that counts only the inner items."""
    if divisor < 2:
        return 0
    items = cython.cast(Item_p, base.items.items)
    remainder: i64 = base.limit - divisor * floor_div(base.limit, divisor)
    if not 0.02 * divisor < remainder < 0.98 * divisor:  # such a cut is weak, or has weights of very different sizes
        return 0
    excess: f64 = -_rounded(base.limit, divisor, remainder)
    length: f64 = cython.cast(f64, divisor - remainder) * (divisor - remainder)
    for k in range(n_inner):
        weight: f64 = _rounded(items[k].weight, divisor, remainder)
        excess += weight * items[k].value
        length += weight * weight
    base.simplex.work += 20 + 10 * n_inner
    return excess / sqrt(length)


def _rounded(weight: i64, divisor: i64, remainder: i64) -> i64:
    quotient: i64 = floor_div(weight, divisor)
    return (divisor - remainder) * quotient + max(0, weight - quotient * divisor - remainder)
