"""Decimal text to whole units, exactly."""

import cython
from cython.cimports.berge.native import i64, i64_p, u8_p, u64

SATURATED = cython.declare(i64, 1 << 62)
MALFORMED = SATURATED + 1
HUGE_EXPONENT = cython.declare(i64, 1 << 40)  # past the digits of any file


def scaled(text: u8_p, length: i64, precision: i64, cut: cython.p_int) -> i64:
    """The number times 10^precision, cut towards zero and saturated at 2^62; or MALFORMED.

    Sets `cut` if a digit other than 0 is lost. The byte at `length` must not be a digit.
    """
    first: i64 = length > 0 and (text[0] == 45 or text[0] == 43)  # - or +
    point: i64 = _digits_end(text, first)
    last: i64 = _digits_end(text, point + 1) if point < length and text[point] == 46 else point
    if last - first - (last > point) == 0:
        return MALFORMED
    wanted: i64 = point - first + precision  # digits still to take
    if last < length:
        exponent: i64 = _exponent(text + last, length - last)
        if exponent == MALFORMED:
            return MALFORMED
        wanted += exponent
    value: i64 = 0
    for k in range(first, last):
        if k == point:
            continue
        if wanted > 0:
            value = _appended(value, text[k] - 48)
            wanted -= 1
        elif text[k] != 48:
            cut[0] = True
    while wanted > 0 and 0 < value < SATURATED:
        value = _appended(value, 0)
        wanted -= 1
    return -value if text[0] == 45 else value


def plain(text: u8_p, at: i64, precision: i64, value: i64_p) -> i64:
    """The usual item of a long list, in one pass: set `value` and return where it ends, or return -1.

    It has no quotes, no exponent, no digit to cut off, and at most 18 digits once it is scaled.
    """
    while text[at] == 32 or text[at] == 44 or text[at] == 10:  # a space, a comma or a line feed
        at += 1
    negative: cython.bint = text[at] == 45
    at += negative
    first: i64 = at
    units: u64 = 0
    while 48 <= text[at] <= 57:
        units = units * 10 + (text[at] - 48)
        at += 1
    if at == first or at - first + precision > 18:
        return -1
    if text[at] == 46:
        at += 1
        while precision > 0 and 48 <= text[at] <= 57:
            units = units * 10 + (text[at] - 48)
            at += 1
            precision -= 1
    for _ in range(precision):
        units *= 10
    value[0] = -cython.cast(i64, units) if negative else cython.cast(i64, units)
    return at if text[at] == 44 or text[at] == 32 or text[at] == 10 or text[at] == 93 else -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _digits_end(text: u8_p, at: i64) -> i64:
    while 48 <= text[at] <= 57:
        at += 1
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _appended(value: i64, digit: i64) -> i64:
    return SATURATED if value > 1 << 59 else min(10 * value + digit, SATURATED)


@cython.cfunc
@cython.exceptval(check=False)
def _exponent(text: u8_p, length: i64) -> i64:
    if length < 2 or text[0] | 32 != 101:  # e or E
        return MALFORMED
    first: i64 = 2 if text[1] == 45 or text[1] == 43 else 1
    if first == length or _digits_end(text, first) != length:
        return MALFORMED
    exponent: i64 = 0
    for k in range(first, length):
        exponent = min(_appended(exponent, text[k] - 48), HUGE_EXPONENT)
    return -exponent if text[1] == 45 else exponent
