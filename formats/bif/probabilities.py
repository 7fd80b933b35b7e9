"""The numbers of a Bayesian network: read from text, checked row by row, and turned into costs."""

import re
from array import array
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from berge.formats.source import Source
from berge.model import FORBIDDEN
from berge.model.tables import Int64s

PRECISION = 11  # decimals of a cost, if the totals leave room
NOISE = 1e-5  # in a row's sum, from single precision
WORTH_SAYING = 1e-3
ROUNDING = 0.05  # the most that entries rounded to two decimals are taken to explain

_GREATEST_TOTAL = 2.0**58  # in units; half of what an engine holds
_PIECE = 1 << 18  # bytes or rows between two reports
_SEPARATOR = re.compile(rb"[\s,]|\Z")
_PLAIN_NUMBERS = re.compile(rb"(?:\d++\.?\d{0,200}+(?:[eE]-\d\d?+)?+(?: |\Z))*+")  # none of these underflows
_NUMBER = re.compile(rb"([-+]?)(\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


def probabilities(source: Source, text: bytes, place: int) -> "array[float]":
    """The numbers between spaces or commas, in a text that starts near `place`."""
    numbers, start = array("d"), 0
    while len(text) - start > _PIECE:
        stop = next(_SEPARATOR.finditer(text, start + _PIECE)).start()
        source.report(place + start)
        numbers += from_words(source, text[start:stop].replace(b",", b" ").split(), place + start)
        start = stop
    numbers += from_words(source, text[start:].replace(b",", b" ").split(), place + start)
    return numbers


def from_words(source: Source, words: list[bytes], place: int) -> "array[float]":
    """`float` alone would take `nan`, `1_0`, a negative number, and one that underflows to 0."""
    distinct = list(dict.fromkeys(words))  # most entries of a large table repeat
    if not _PLAIN_NUMBERS.fullmatch(b" ".join(distinct)):
        for word in distinct:
            if expected := _expected_instead(word):
                raise source.unexpected(expected, word, max(place, source.data.find(word, place)))
    numbers = dict(zip(distinct, map(float, distinct)))
    return array("d", list(map(numbers.__getitem__, words)))


def _expected_instead(word: bytes) -> str | None:
    found = _NUMBER.fullmatch(word)
    if found is None:
        return "a probability"
    if not found[2].strip(b"0."):
        return None
    if found[1] == b"-":
        return "a probability, which is not negative"
    return None if float(word) else "a probability that is 0 or at least 5e-324"


def distance_from_one(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of rows' sums. A row of zeros marks parents' states that cannot occur, and is no fault of rounding or order."""
    return np.where(sums == 0, 0, np.abs(sums - 1))


def checked_sums(
    source: Source, entries: NDArray[np.float64], row_start: Int64s, described: Callable[[int], tuple[str, int]]
) -> NDArray[np.float64]:
    """The sum of each row. `described` gives a row's name and place."""
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(entries, row_start[:-1])
    distances = distance_from_one(sums)

    def cause(rows: NDArray[np.intp], row: int, effect: str) -> tuple[str, int]:
        name, place = described(row)
        others = f" (the same goes for {len(rows) - 1} more)" if len(rows) > 1 else ""
        return f"{name} sums to {sums[row]:.6g}, {effect}{others}", place

    if len(rows := np.flatnonzero(distances > ROUNDING)):
        raise source.error(*cause(rows, rows[0], "not to 1"))
    if len(rows := np.flatnonzero(distances > WORTH_SAYING)):
        source.warn(*cause(rows, int(distances.argmax()), "and is scaled to sum to 1"))
    if len(rows := np.flatnonzero(sums == 0)):
        source.warn(*cause(rows, rows[0], "so it rules out its parents' states"))
    return sums


def costs_of(
    source: Source, entries: NDArray[np.float64], row_start: Int64s, sums: NDArray[np.float64], table_start: Int64s
) -> tuple[Int64s, int]:
    """Minus the logarithm of each entry's share of its row, in units, and their decimals. `entries` is overwritten."""
    spans = [row_start[first : first + _PIECE + 1] for first in range(0, len(sums), _PIECE)]
    for k, starts in enumerate(source.paced(spans, 1)):
        part = entries[starts[0] : starts[-1]]
        possible = part > 0
        np.divide(part, np.repeat(sums[k * _PIECE : (k + 1) * _PIECE], np.diff(starts)), out=part, where=possible)
        np.log(part, out=part, where=possible)
        part[~possible] = np.inf
    greatest_total, precision = -np.minimum(np.minimum.reduceat(entries, table_start[:-1]), 0).sum(), PRECISION
    while greatest_total * 10**precision > _GREATEST_TOTAL:
        precision -= 1
    costs = np.empty(len(entries), np.int64)
    for starts in source.paced(spans, 1):
        part = entries[starts[0] : starts[-1]]
        costs[starts[0] : starts[-1]] = np.where(part == np.inf, FORBIDDEN, np.rint(part * -(10.0**precision)))
    return costs, precision
