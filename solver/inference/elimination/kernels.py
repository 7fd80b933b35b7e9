"""The sum of a product of two tables, in three arithmetics.

Each kernel does the terms from `first` to `last`, counted through all rows and passes: see loops.pxd.
"""

import cython
from cython.cimports.berge.native import i32, i64, i64_p, u64, u64_p
from cython.cimports.berge.solver.inference.elimination.kernels import (
    Extended,
    Extended_p,
    Product_p,
    Scratch_p,
)
from cython.cimports.berge.solver.inference.elimination.loops import (
    CACHE_ENTRIES,
    CACHE_SLOTS,
    CONSTANT,
    CONTIGUOUS,
    FIRST,
    FIRST_BLOCK,
    OUT,
    SECOND,
    Cursor,
    Cursor_p,
    Loops_p,
    advance,
    f64_p,
    f64_pp,
    opens_row,
    seek,
)
from cython.cimports.berge.solver.native.memory import f64, vectorised
from cython.cimports.berge.solver.native.wide import Wide, high_word, is_negative, plus, widened
from cython.cimports.libc.math import frexp
from cython.cimports.libc.string import memset


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _empty_cache(loops: Loops_p, scratch: Scratch_p, operand: i32) -> cython.void:
    slots: i64 = 1
    most: i64 = 1 if loops.access[operand] else min(loops.n_blocks[operand], CACHE_SLOTS)
    while slots < most and (slots < 8 or 2 * slots * loops.length <= CACHE_ENTRIES):
        slots *= 2
    scratch.slots[operand] = slots
    memset(scratch.cached[operand], 255, 8 * slots)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _block(product: Product_p, scratch: Scratch_p, cursor: Cursor_p, operand: i32) -> f64_p:
    """An operand's entries along the block, side by side."""
    entries = cython.cast(f64_p, product.tables[operand]) + cursor.at[operand]
    if product.loops.access[operand] & CONTIGUOUS:
        return entries
    slot: i64 = cursor.at[FIRST_BLOCK + operand] & (scratch.slots[operand] - 1)
    length: i64 = product.loops.length
    gathered: f64_p = scratch.cache[operand] + slot * length
    if scratch.cached[operand][slot] != cursor.at[operand]:
        scratch.cached[operand][slot] = cursor.at[operand]
        offsets: i64_p = product.loops.offsets[operand]
        for j in range(length):
            gathered[j] = entries[offsets[j]]
    return gathered


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_multiples(sums: f64_p, length: i64, blocks: f64_pp, w: f64_p, count: i64, adding: cython.bint) -> i64:
    """Of up to four blocks; return how many."""
    a, wa = blocks[0], w[0]
    if count == 1:
        for j in range(length):
            sums[j] = sums[j] + a[j] * wa if adding else a[j] * wa
        return 1
    b, wb = blocks[1], w[1]
    if count < 4:
        for j in range(length):
            term: f64 = a[j] * wa + b[j] * wb
            sums[j] = sums[j] + term if adding else term
        return 2
    c, wc, d, wd = blocks[2], w[2], blocks[3], w[3]
    for j in range(length):
        term = (a[j] * wa + b[j] * wb) + (c[j] * wc + d[j] * wd)
        sums[j] = sums[j] + term if adding else term
    return 4


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_products(sums: f64_p, length: i64, blocks: f64_pp, others: f64_pp, count: i64, adding: cython.bint) -> i64:
    """Of up to two pairs of blocks; return how many."""
    a, wa = blocks[0], others[0]
    if count == 1:
        for j in range(length):
            sums[j] = sums[j] + a[j] * wa[j] if adding else a[j] * wa[j]
        return 1
    b, wb = blocks[1], others[1]
    for j in range(length):
        term: f64 = a[j] * wa[j] + b[j] * wb[j]
        sums[j] = sums[j] + term if adding else term
    return 2


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_terms(product: Product_p, scratch: Scratch_p, cursor: Cursor_p, n: i64) -> vectorised:
    """Up to 8, so that their blocks have slots of their own. Terms of weight 0 are skipped."""
    blocks = cython.declare(f64_p[8])
    others = cython.declare(f64_p[8])
    weights = cython.declare(f64[8])
    other: i32 = FIRST if product.loops.access[FIRST] & CONSTANT else SECOND
    constant: cython.bint = product.loops.access[other] & CONSTANT
    count: i64 = 0
    for _ in range(n):
        if constant:
            weights[count] = cython.cast(f64_p, product.tables[other])[cursor.at[other]]
        else:
            others[count] = _block(product, scratch, cursor, other)
        if not constant or weights[count] != 0:
            blocks[count] = _block(product, scratch, cursor, 1 - other)
            count += 1
        advance(cython.address(product.loops), cursor)
    done: i64 = 0
    sums, length = scratch.sums, product.loops.length
    while done < count:
        if constant:
            done += _add_multiples(sums, length, blocks + done, weights + done, count - done, scratch.started)
        else:
            done += _add_products(sums, length, blocks + done, others + done, count - done, scratch.started)
        scratch.started = True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _store(product: Product_p, scratch: Scratch_p, out: f64_p, adding: cython.bint) -> vectorised:
    """Doubles that are not negative compare as their bits do, and a maximum of integers is vectorised."""
    sums, factor, bits = scratch.sums, product.factor, cython.cast(u64_p, out)
    length: i64 = product.loops.length
    peak: i32 = scratch.peak
    if product.loops.access[OUT] & CONTIGUOUS:
        for j in range(length):
            out[j] = out[j] + sums[j] * factor if adding else sums[j] * factor
            peak = max(peak, cython.cast(i32, bits[j] >> 32))
    else:
        offsets: i64_p = product.loops.offsets[OUT]
        if not adding:
            for j in range(length):
                out[offsets[j]] = 0
        for j in range(length):
            out[offsets[j]] += sums[j] * factor
            peak = max(peak, cython.cast(i32, bits[offsets[j]] >> 32))
    scratch.peak = peak


def multiply_scaled(product: Product_p, scratch: Scratch_p, first: i64, last: i64) -> cython.void:
    loops: Loops_p = cython.address(product.loops)
    cursor = cython.declare(Cursor)
    seek(loops, cython.address(cursor), first)
    _empty_cache(loops, scratch, FIRST)
    _empty_cache(loops, scratch, SECOND)
    term: i64 = first % loops.terms if first else 0
    while first < last:
        out = cython.cast(f64_p, product.tables[OUT]) + cursor.at[OUT]
        count: i64 = min(loops.terms - term, last - first)
        scratch.started = False
        done: i64
        for done in range(0, count, 8):
            _add_terms(product, scratch, cython.address(cursor), min(count - done, 8))
        if not scratch.started:
            memset(scratch.sums, 0, 8 * loops.length)
        _store(product, scratch, out, term > 0 or first >= loops.rows * loops.terms)
        first, term = first + count, 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _entry(product: Product_p, cursor: Cursor_p, table: i32, j: i64) -> u64_p:
    return product.tables[table] + (cursor.at[table] + product.loops.offsets[table][j]) * product.words[table]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _clear_row(product: Product_p, cursor: Cursor_p) -> cython.void:
    if product.loops.access[OUT] & CONTIGUOUS:
        memset(_entry(product, cursor, OUT, 0), 0, 8 * product.words[OUT] * product.loops.length)
    else:
        for j in range(product.loops.length):
            memset(_entry(product, cursor, OUT, j), 0, 8 * product.words[OUT])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _difference(a: Wide, b: Wide) -> Wide:
    b.low, b.high = ~b.low, ~b.high
    return plus(plus(a, b), widened(1))


def relative(number: Extended_p, exponent: Wide) -> f64:
    """The number over 2^exponent, for an exponent that is not below its own. What is negligible becomes 0."""
    gap: Wide = _difference(exponent, number.exponent)
    if gap.high or gap.low > 512:
        return 0
    power: u64 = (1023 - gap.low) << 52
    return number.mantissa * cython.cast(f64_p, cython.address(power))[0]


def add_extended(total: Extended_p, mantissa: f64, exponent: Wide) -> cython.void:
    """Add a positive number. Mantissas stay so near 1 that the exponents tell what is negligible."""
    term = cython.declare(Extended)
    shift: cython.int = 0
    if not 1e-20 < mantissa < 1e20:
        mantissa = frexp(mantissa, cython.address(shift))
        exponent = plus(exponent, widened(shift))
    term.mantissa, term.exponent = mantissa, exponent
    if total.mantissa == 0:
        total[0] = term
    elif is_negative(_difference(total.exponent, exponent)):
        total.mantissa, total.exponent = mantissa + relative(total, exponent), exponent
    else:
        total.mantissa += relative(cython.address(term), total.exponent)


def multiply_extended(product: Product_p, first: i64, last: i64) -> cython.void:
    cursor = cython.declare(Cursor)
    at: Cursor_p = cython.address(cursor)
    seek(cython.address(product.loops), at, first)
    for index in range(first, last):
        if opens_row(cython.address(product.loops), index):
            _clear_row(product, at)
        for j in range(product.loops.length):
            a = cython.cast(Extended_p, _entry(product, at, FIRST, j))
            b = cython.cast(Extended_p, _entry(product, at, SECOND, j))
            if a.mantissa * b.mantissa != 0:
                out = cython.cast(Extended_p, _entry(product, at, OUT, j))
                add_extended(out, a.mantissa * b.mantissa, plus(a.exponent, b.exponent))
        advance(cython.address(product.loops), at)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_multiple(total: u64_p, n_total: i64, number: u64_p, n_number: i64, factor: u64) -> cython.void:
    """On integers of several words, the least first. What the total has no room for is dropped."""
    carry: u64 = 0
    k: i64
    for k in range(min(n_number, n_total)):
        low: u64 = number[k] * factor + total[k]
        high: u64 = high_word(number[k], factor) + (low < total[k])
        total[k] = low + carry
        carry = high + (low + carry < low)
    k = n_number
    while carry and k < n_total:
        total[k] += carry
        carry = total[k] < carry
        k += 1


def multiply_integers(product: Product_p, first: i64, last: i64) -> cython.void:
    cursor = cython.declare(Cursor)
    at: Cursor_p = cython.address(cursor)
    seek(cython.address(product.loops), at, first)
    longer: i32 = FIRST if product.words[FIRST] > product.words[SECOND] else SECOND
    n_out, n_longer, n_shorter = product.words[OUT], product.words[longer], product.words[1 - longer]
    for index in range(first, last):
        if opens_row(cython.address(product.loops), index):
            _clear_row(product, at)
        for j in range(product.loops.length):
            factor: u64_p = _entry(product, at, 1 - longer, j)
            for k in range(min(n_shorter, n_out)):
                if factor[k]:
                    out: u64_p = _entry(product, at, OUT, j)
                    _add_multiple(out + k, n_out - k, _entry(product, at, longer, j), n_longer, factor[k])
        advance(cython.address(product.loops), at)
