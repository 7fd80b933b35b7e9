"""The plain statements of an opb file, into flat arrays, and the names of all its variables.

A term is plain if it is a whole coefficient, a space or `*`, and one literal. The scanner stops before any
statement with something else in it, and leaves that one, with its errors, to the parser.
"""

import re
from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u8, u64
from cython.cimports.libc.stdlib import free, llabs, realloc
from cython.cimports.libc.string import memcmp, memset

from berge.formats.opb.names import check_new_name
from berge.formats.opb.tokens import NAME_PART

if TYPE_CHECKING:
    from cython.cimports.berge.formats.opb.scanner import Name, Name_p

FORBIDDEN = cython.declare(i64, 1 << 62)
MOST_DIGITS = cython.declare(i64, 18)
# The kinds of bytes. A name starts with a LETTER, and goes on with any kind up to SYMBOL.
LETTER = cython.declare(u8, 0)
DIGIT = cython.declare(u8, 1)
SYMBOL = cython.declare(u8, 2)
SPACE = cython.declare(u8, 3)
_PATTERNS = rb"[A-Za-z_]", rb"\d", NAME_PART, rb"[ \t\r\n]", rb"(?s)."
KINDS = cython.declare(u8[256])
for _byte in range(256):
    KINDS[_byte] = next(kind for kind, pattern in enumerate(_PATTERNS) if re.match(pattern, bytes([_byte])))


def _resized(block: cython.p_void, n_bytes: i64) -> cython.p_void:
    moved = realloc(block, n_bytes)
    if not moved:
        raise MemoryError
    return moved


class OpbScanner:
    if TYPE_CHECKING:
        entries: Any
        last_terms: Any
        slots: Any
        n_names: int
        n_slots: int
        n_terms: int
        n_rows: int
        next_report: int
        value: int

    def __init__(self, source: Any) -> None:
        self.source, self.data = source, source.data
        self.text = self.data
        self.names: list[str] = []
        # Only the pages that are written take memory.
        most_terms, most_rows = len(self.data) // 4 + 2, self.data.count(b";") + 2
        variables: i32[::1] = np.empty(most_terms, np.int32)
        if_false: i64[::1] = np.empty(most_terms, np.int64)
        if_true: i64[::1] = np.empty(most_terms, np.int64)
        by_row: i64[:, ::1] = np.zeros((5, most_rows), np.int64)
        negated: u8[::1] = np.zeros(most_rows, np.uint8)
        self.term_fields, self.row_fields = (variables.base, if_false.base, if_true.base), (*by_row.base, negated.base)
        self.variables, self.negated = cython.address(variables[0]), cython.address(negated[0])
        self.if_false, self.if_true = cython.address(if_false[0]), cython.address(if_true[0])
        self.start = cython.address(by_row[0, 0])
        self.low, self.high = self.start + most_rows, self.start + 2 * most_rows
        self.penalties, self.penalty_places = self.start + 3 * most_rows, self.start + 4 * most_rows
        by_number: i32[::1] = np.zeros(most_terms, np.int32)
        self.numbered, self.by_number, self.n_numbers = by_number, cython.address(by_number[0]), most_terms
        self._grow()

    def __dealloc__(self) -> None:
        free(self.entries)
        free(self.last_terms)
        free(self.slots)

    def objective(self, at: i64) -> Any:
        """Before any row: the place after the `;`, and the terms' names, values and costs. None if it is not plain."""
        self.at = at
        is_plain: cython.bint = self._terms(False) and self.text[self.at] == ord(";")
        count, self.n_terms = self.n_terms, 0
        if not is_plain:
            return None
        names, values, costs = self.term_fields
        return self.at + 1, names[:count].copy(), values[:count].copy(), costs[:count].copy()

    def rows(self, at: i64, is_soft: cython.bint) -> int:
        """Reads the plain rows from the one at `at`. Returns the place after the last one's `;`, or else `at`."""
        self.at = at
        while self._row(is_soft):
            self.n_rows += 1
            self.start[self.n_rows], at = self.n_terms, self.at
            self._skip_comments()
        self.n_terms = self.start[self.n_rows]
        return at

    def row_arrays(self) -> Any:
        """The fields of a `RowBlock`, with names for variables, and where each penalty is written."""
        start, low, high, penalties, places, negated = self.row_fields
        terms, count = [array[: self.n_terms] for array in self.term_fields], self.n_rows
        return start[: count + 1], *terms, low[:count], high[:count], negated[:count], penalties[:count], places[:count]

    def is_new(self, start: i64, stop: i64, place: i64) -> bool:
        """Takes note of a name that the parser has read."""
        known: i64 = self.n_names
        return self._find(start, stop, place) == known

    def places_and_numbers(self) -> Any:
        found: i64[:, ::1] = np.empty((2, self.n_names), np.int64)
        for k in range(self.n_names):
            found[0, k], found[1, k] = self.entries[k].place, self.entries[k].number
        return np.asarray(found)

    def _row(self, is_soft: cython.bint) -> cython.bint:
        self.penalties[self.n_rows] = FORBIDDEN
        if is_soft and self.text[self.at] == ord("["):
            self.at += 1
            self._skip_space()
            self.penalty_places[self.n_rows] = self.at
            if not self._unsigned():
                return False
            self._skip_space()
            if self.text[self.at] != ord("]"):
                return False
            self.at += 1
            self.penalties[self.n_rows] = self.value
        if not self._terms(True) or self.n_terms == self.start[self.n_rows] or not self._relation():
            return False
        self._skip_space()
        self.at += 1
        return self.text[self.at - 1] == ord(";")

    def _terms(self, merging: cython.bint) -> cython.bint:
        """If `merging`, a variable has one term with both its weights. Else `if_false` holds the literal's value."""
        first: i64 = self.n_terms
        size: i64 = 0
        while True:
            if self.at >= self.next_report:
                self.next_report = self.at + min(1 << 20, len(self.data) // 8 + 4096)
                self.source.report(self.at)
            self._skip_space()
            letter: u8 = self.text[self.at]
            if letter != ord("+") and letter != ord("-") and KINDS[letter] != DIGIT:
                return True
            if not self._signed() or not self._literal():
                return False
            size += llabs(self.value) if merging else 0
            if size >= FORBIDDEN:
                return False
            term: i64 = self.last_terms[self.name]
            if not (merging and first <= term < self.n_terms and self.variables[term] == self.name):
                term = self.last_terms[self.name] = self.n_terms
                self.variables[term], self.if_false[term], self.if_true[term] = self.name, 0, 0
                self.n_terms += 1
            if not merging:
                self.if_false[term], self.if_true[term] = self.positive, self.value
            elif self.positive:
                self.if_true[term] += self.value
            else:
                self.if_false[term] += self.value

    def _literal(self) -> cython.bint:
        """With what parts it from its coefficient."""
        text = self.text
        at: i64 = self.at
        while text[at] == ord(" ") or text[at] == ord("\t"):
            at += 1
        if text[at] == ord("*"):
            at += 1
            while text[at] == ord(" ") or text[at] == ord("\t"):
                at += 1
        else:
            while KINDS[text[at]] == SPACE:
                at += 1
        place: i64 = at
        self.positive = text[at] != ord("~")
        at += not self.positive
        if place == self.at or KINDS[text[at]] != LETTER:
            return False
        start: i64 = at
        has_symbol: cython.bint = False
        while KINDS[text[at]] <= SYMBOL:
            has_symbol |= KINDS[text[at]] == SYMBOL
            at += 1
        if text[at] == ord("-"):
            return False
        known: i64 = self.n_names
        self.name, self.at = self._find(start, at, place), at
        if has_symbol and self.name == known:
            check_new_name(self.source, self.names[known], place, at, "number")
        return True

    def _relation(self) -> cython.bint:
        """With the bound."""
        letter: u8 = self.text[self.at]
        if letter != ord("<") and letter != ord(">") and letter != ord("=") and letter != ord("!"):
            return False
        or_equal: cython.bint = self.text[self.at + 1] == ord("=")
        self.at += 1 + or_equal
        self._skip_space()
        if (letter == ord("!") and not or_equal) or not self._signed():
            return False
        low: i64 = self.value + (letter == ord(">") and not or_equal)
        high: i64 = self.value - (letter == ord("<") and not or_equal)
        self.low[self.n_rows] = -FORBIDDEN if letter == ord("<") else low
        self.high[self.n_rows] = FORBIDDEN if letter == ord(">") else high
        self.negated[self.n_rows] = letter == ord("!")
        return True

    def _signed(self) -> cython.bint:
        negative: cython.bint = False
        for _ in range(2):
            if self.text[self.at] == ord("+") or self.text[self.at] == ord("-"):
                negative ^= self.text[self.at] == ord("-")
                self.at += 1
                self._skip_space()
        is_number: cython.bint = self._unsigned()
        self.value = -self.value if negative else self.value
        return is_number

    def _unsigned(self) -> cython.bint:
        at: i64 = self.at
        value: i64 = 0
        while KINDS[self.text[at]] == DIGIT and at - self.at < MOST_DIGITS:
            value = 10 * value + (self.text[at] - 48)
            at += 1
        is_number: cython.bint = at > self.at and KINDS[self.text[at]] != DIGIT
        self.value, self.at = value, at
        return is_number

    def _skip_space(self) -> None:
        while KINDS[self.text[self.at]] == SPACE:
            self.at += 1

    def _skip_comments(self) -> None:
        """After a `;`, where any `*` starts one."""
        self._skip_space()
        while self.text[self.at] == ord("*"):
            while self.at < len(self.data) and self.text[self.at] != ord("\n") and self.text[self.at] != ord("\r"):
                self.at += 1
            self._skip_space()

    def _find(self, start: i64, stop: i64, place: i64) -> i32:
        """The name's place in `names`, to which it is added if it is new."""
        number: i64 = self._number_in(start, stop)
        if 0 <= number < self.n_numbers:
            if not self.by_number[number]:
                self.by_number[number] = self._add(start, stop, place, number, 0) + 1
            return self.by_number[number] - 1
        key: u64 = 0
        for k in range(start, stop):
            key = (key + self.text[k]) * cython.cast(u64, 0x9E3779B97F4A7C15)
        slot: i64 = (key >> 32) & (self.n_slots - 1)
        while self.slots[slot]:
            entry = self.entries + (self.slots[slot] - 1)
            is_alike: cython.bint = entry.hash == key and entry.length == stop - start
            if is_alike and memcmp(self.text + entry.start, self.text + start, stop - start) == 0:
                return self.slots[slot] - 1
            slot = (slot + 1) & (self.n_slots - 1)
        self.slots[slot] = self.n_names + 1
        return self._add(start, stop, place, number, key)

    def _add(self, start: i64, stop: i64, place: i64, number: i64, key: u64) -> i32:
        self.entries[self.n_names] = Name(start=start, length=stop - start, place=place, number=number, hash=key)
        self.last_terms[self.n_names] = -1
        self.names.append(self.data[start:stop].decode("utf-8", "replace"))
        self.n_names += 1
        if 2 * self.n_names >= self.n_slots:
            self._grow()
        return self.n_names - 1

    def _number_in(self, start: i64, stop: i64) -> i64:
        """As `USUAL_NAME` has it."""
        text = self.text
        if text[start] != ord("x") or not 1 <= stop - start - 1 <= MOST_DIGITS:
            return -1
        number: i64 = 0
        for k in range(start + 1, stop):
            if KINDS[text[k]] != DIGIT or (k > start + 1 and number == 0):
                return -1
            number = 10 * number + (text[k] - 48)
        return number

    def _grow(self) -> int:
        n_slots: i64 = max(256, 4 * self.n_slots)
        self.entries = entries = cython.cast(Name_p, _resized(self.entries, n_slots // 2 * cython.sizeof(Name)))
        self.last_terms = cython.cast(i64_p, _resized(self.last_terms, n_slots // 2 * 8))
        self.slots, self.n_slots = cython.cast(i32_p, _resized(self.slots, 4 * n_slots)), n_slots
        memset(self.slots, 0, 4 * n_slots)
        for k in range(self.n_names):
            if 0 <= entries[k].number < self.n_numbers:
                continue
            slot: i64 = (entries[k].hash >> 32) & (n_slots - 1)
            while self.slots[slot]:
                slot = (slot + 1) & (n_slots - 1)
            self.slots[slot] = k + 1
        return 0
