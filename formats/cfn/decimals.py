"""Decimal text to whole units, exactly."""

import cython
from cython.cimports.berge.native import i64, u8_p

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
