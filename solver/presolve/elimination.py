"""Bucket elimination (Dechter): a variable gives way to the minimum over it of the sum of its factors."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64, u64_p
from cython.cimports.berge.solver.native.memory import data, push, reserve, resized, vectorised
from cython.cimports.berge.solver.presolve.domains import settle
from cython.cimports.berge.solver.presolve.state import LEAVES, Axis_p, Domain_p, Factor_p, PresolveState, ceiling, plus
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

from berge.solver import tuning

MAX_FACTOR_ENTRIES = cython.declare(i64, tuning.MAX_FACTOR_ENTRIES)
MAX_DEGREE = cython.declare(i64, tuning.MAX_DEGREE)

Summand = cython.struct(costs=u64_p, offsets=i32_p, row=u64_p, line=u64_p, stride=i64)


@cython.cfunc
def _list_neighbours(net: PresolveState, x: i32) -> i64:
    """Put the neighbours of x in `scope`, and count their tuples up to a little past MAX_FACTOR_ENTRIES."""
    mark: i64 = net.fresh_mark()
    net.domains[x].mark = mark
    net.scope.count = 0
    size: i64 = 1
    axis: Axis_p = net.domains[x].first
    while axis:
        for k in range(axis.factor.arity):
            other: Axis_p = axis.factor.axes + k
            if net.domains[other.variable].mark != mark:
                net.domains[other.variable].mark = mark
                push(cython.address(net.scope), other.variable)
                size = min(size * other.size, MAX_FACTOR_ENTRIES + 1)
        axis = axis.next
    net.meter.spend(8 * net.domains[x].degree)
    return size


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _minimise_row(
    domain: Domain_p, terms: cython.pointer[Summand], n_terms: i64, length: i64, costs: u64_p, choices: i32_p
) -> i64:
    """Fill one row of the new factor, and return the number of values tried."""
    tried: i64 = 0
    for k in range(length):
        for t in range(n_terms):
            terms[t].line = terms[t].row + terms[t].offsets[k]
        best: u64 = ceiling()
        choice: i32 = 0
        for v in range(domain.size):
            total: u64 = domain.unary[v]
            for t in range(n_terms):
                total = plus(total, terms[t].line[v * terms[t].stride])
            choice = v if total < best else choice
            best = min(best, total)
            tried += 1
            if v >= 4 and best == 0:  # on a small domain the test costs more than it saves
                break
        costs[k], choices[k] = best, choice
    return tried


@cython.cfunc
@cython.exceptval(check=False)
def _sum_terms(terms: cython.pointer[Summand], n_terms: i64, v: i64, cost: u64, length: i64, totals: u64_p) -> cython.void:
    """Add up one row of the terms for the value v, two terms to a pass."""
    first, at = terms[0].row + v * terms[0].stride, terms[0].offsets
    if n_terms & 1:
        for k in range(length):
            totals[k] = plus(cost, first[at[k]])
    for t in range(n_terms & 1, n_terms, 2):
        first, at = terms[t].row + v * terms[t].stride, terms[t].offsets
        second, also_at = terms[t + 1].row + v * terms[t + 1].stride, terms[t + 1].offsets
        if t:
            for k in range(length):
                totals[k] = plus(plus(totals[k], first[at[k]]), second[also_at[k]])
        else:
            for k in range(length):
                totals[k] = plus(plus(cost, first[at[k]]), second[also_at[k]])


def _keep_least(totals: i64_p, v: i32, length: i64, costs: i64_p, choices: i32_p) -> vectorised:
    for k in range(length):
        total, cost, choice = totals[k], costs[k], choices[k]
        choices[k] = v if total < cost else choice
        costs[k] = total if total < cost else cost


@cython.cfunc
@cython.exceptval(check=False)
def _minimise_long_row(
    domain: Domain_p, terms: cython.pointer[Summand], length: i64, totals: u64_p, costs: u64_p, choices: i32_p
) -> i64:
    """The same result value by value, which keeps the loops simple. It tries every value."""
    _sum_terms(terms, domain.degree, 0, domain.unary[0], length, costs)
    memset(choices, 0, length * cython.sizeof(i32))
    for v in range(1, domain.size):
        _sum_terms(terms, domain.degree, v, domain.unary[v], length, totals)
        _keep_least(cython.cast(i64_p, totals), v, length, cython.cast(i64_p, costs), choices)
    return length * domain.size


@cython.cfunc
def _minimise(net: PresolveState, x: i32, result: Factor_p, terms: cython.pointer[Summand]) -> cython.bint:
    domain: Domain_p = net.domains + x
    length: i64 = net.row_length(result)
    n_rows: i64 = result.size // length
    reserve(cython.address(net.choices), result.size)
    reserve(cython.address(net.offsets), 2 * length + domain.degree * (length + n_rows))
    totals = cython.cast(u64_p, net.offsets.items)
    net.offsets.count = 2 * length
    axis: Axis_p = domain.first
    for t in range(domain.degree):
        terms[t].costs, terms[t].stride = axis.factor.costs, axis.stride
        terms[t].offsets = net.offsets.items + net.offsets.count
        net.lay_out(result, axis.factor, length, -1, -1, cython.NULL)
        axis = axis.next
    for r in range(n_rows):
        for t in range(domain.degree):
            terms[t].row = terms[t].costs + terms[t].offsets[length + r]
        costs, choices = result.costs + r * length, net.choices.items + r * length
        if length >= 32 and domain.size <= 5:
            tried = _minimise_long_row(domain, terms, length, totals, costs, choices)
        elif domain.degree == 2:  # constants, so that the compiler unrolls the commonest cases
            tried = _minimise_row(domain, terms, 2, length, costs, choices)
        elif domain.degree == 3:
            tried = _minimise_row(domain, terms, 3, length, costs, choices)
        else:
            tried = _minimise_row(domain, terms, domain.degree, length, costs, choices)
        if not net.meter.spend(tried * (domain.degree + 1)):
            return False
    return True


@cython.cfunc
def _eliminate(net: PresolveState, x: i32) -> cython.bint:
    """Eliminate x, whose neighbours are in `scope`. If the meter runs out on the way, nothing changes."""
    domain: Domain_p = net.domains + x
    settle(net, x)
    result: Factor_p = net.draft(cython.NULL)
    terms = cython.cast(cython.pointer[Summand], resized(cython.NULL, domain.degree * cython.sizeof(Summand)))
    try:
        if not _minimise(net, x, result, terms):
            return False
    finally:
        free(terms)
    net.record(x, domain.size, net.choices.items)
    while domain.first:
        net.remove(domain.first.factor)
    for k in range(result.arity):
        net.touch(result.axes[k].variable)
    domain.gone = True
    net.commit()
    return True


@cython.cfunc
def _is_worth_eliminating(net: PresolveState, x: i32, size: i64, effort: i64) -> cython.bint:
    """Whether a factor of this size on `scope` is better than x and its factors.

    The search is much faster on binary tables, so they are not traded for a wider one unless the effort is raised.
    """
    replaced: i64 = 0
    widest: i64 = 0
    axis: Axis_p = net.domains[x].first
    while axis:
        replaced += axis.factor.size
        widest = max(widest, axis.factor.arity)
        axis = axis.next
    if net.scope.count < 2:
        return True
    if size > MAX_FACTOR_ENTRIES or size * net.domains[x].size > effort * (128 * replaced + 4096):
        return False
    if net.find():
        return True
    if net.scope.count == 2:
        return size <= max(replaced, 256 * effort)
    return (widest > 2 or effort > 1) and size <= max(replaced, 16 * effort)


def eliminate_cheap(net: PresolveState, effort: i64) -> int:
    """Eliminate the variables that leave no larger a network, those of one and of two neighbours first."""
    count: i64 = 0
    for stage in range(3):
        net.begin(LEAVES << stage)
        while (x := net.pop()) >= 0:
            if not net.domains[x].frozen and net.domains[x].degree <= (stage + 1 if stage < 2 else MAX_DEGREE):
                size: i64 = _list_neighbours(net, x)
                if (stage == 2 or net.scope.count <= stage + 1) and _is_worth_eliminating(net, x, size, effort):
                    count += _eliminate(net, x)
    return count


def eliminate_in_order(net: PresolveState, order: Any) -> int:
    order = np.ascontiguousarray(order, np.int32)
    variables = cython.cast(i32_p, data(order))
    for k in range(len(order)):
        x: i32 = variables[k]
        if not net.limit or _list_neighbours(net, x) > MAX_FACTOR_ENTRIES or not _eliminate(net, x):
            return k
    return len(order)
