"""The statements of an opb file: an objective or `soft:`, then rows. The plain ones go to the scanner."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from berge.formats.opb.names import USUAL_NAME, check_all_names, check_new_name
from berge.formats.opb.scanner import OpbScanner
from berge.formats.opb.tokens import WITH_HYPHENS, WITHOUT_HYPHENS, hyphens_are_in_names, warn_of_hidden_factor
from berge.formats.source import Source

_MOST_DIGITS = 400

Product = frozenset[tuple[str, int]]  # (variable, the value that makes its literal true)


class Number(NamedTuple):
    """units / 10^decimals, at a place in the file."""

    units: int
    decimals: int
    offset: int

    def at(self, decimals: int) -> int:
        return self.units * 10 ** (decimals - self.decimals)


@dataclass
class Row:
    terms: list[tuple[Number, Product]]
    relation: bytes
    bound: Number
    weight: Number | None
    n_scanned: int  # the scanner's rows before it


class Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.scanner = OpbScanner(source)
        self.scanned_objective: list[Any] = [[], [], []]  # as the scanner gives it, in place of `objective`
        self.objective: list[tuple[Number, Product]] = []
        self.rows: list[Row] = []
        self.maximize = False
        self.top: Number | None = None
        self._literals: dict[bytes, tuple[str, int]] = {}
        self._hyphens_judged = False
        self._grammar = WITH_HYPHENS
        self._go_to(0, "")

    def _go_to(self, offset: int, previous: str) -> None:
        self._tokens = self.source.paced(self._grammar.finditer(self.source.data, offset), 16)
        self.kind = previous
        self._advance()

    def _advance(self) -> None:
        found = next(self._tokens)
        self._previous = self.kind
        self.kind = kind = found.lastgroup or "other"
        self.text, self.offset = found[kind], found.start(kind)

    def _take(self, expected: str, kind: str, text: bytes | None = None) -> bytes:
        taken = self.text
        if self.kind != kind or text not in (None, taken):
            raise self.source.unexpected(expected, taken, self.offset)
        self._advance()
        return taken

    def statements(self) -> None:
        if not self.text:
            raise self.source.unexpected("an objective or a constraint", b"", self.offset)
        section = self.text.lower() if self.kind == "section" else b""
        if section == b"soft":
            self._advance()
            self.top = None if self.text == b";" else self._number("the top or `;`")
            self._take("a term or `;`", "mark", b";")
        elif section:
            self.maximize = section == b"max"
            self._objective()
        while self.text:
            if (stop := self.scanner.rows(self.offset, section == b"soft")) > self.offset:
                self._go_to(stop, "mark")
            if self.text:
                self._row(section == b"soft")
        check_all_names(self.source, self.scanner.names, self.scanner.places_and_numbers()[0])
        if self.rows or section == b"soft" or (section and not len(self.scanned_objective[0])):
            warn_of_hidden_factor(self.source, set(self.scanner.names))  # no plain statement holds a comment

    def _objective(self) -> None:
        if scanned := self.scanner.objective(self.source.data.index(b":", self.offset) + 1):
            stop, *self.scanned_objective = scanned
            self._go_to(stop, "mark")
        else:
            self._advance()
            self.objective = self._terms()
            self._take("a term or `;`", "mark", b";")

    def _row(self, may_be_soft: bool) -> None:
        weight = None
        if self.text == b"[" and may_be_soft:
            self._advance()
            weight = self._unsigned("a weight", 1)
            self._take("`]`", "mark", b"]")
        terms = self._terms()
        relation = self._take("a term or a relation such as `>=`", "relation")
        self.rows.append(Row(terms, relation, self._number("a number"), weight, self.scanner.n_rows))
        self._take("`;`", "mark", b";")
        if len(self.rows) % 256 == 0:
            self.source.report(self.offset)

    def _sign(self) -> int:
        """Programs that print a sum of signed numbers write `+ -553`."""
        if self.kind != "sign":
            return 1
        negative = self.text == b"-"
        self._advance()
        if self.kind == "sign":
            negative ^= self._take("", "sign") == b"-"
        return -1 if negative else 1

    def _number(self, expected: str) -> Number:
        return self._unsigned(expected, self._sign())

    def _unsigned(self, expected: str, sign: int) -> Number:
        offset, text = self.offset, self._take(expected, "number")
        if text.isdigit() and len(text) <= _MOST_DIGITS:
            return Number(sign * int(text), 0, offset)
        if len(text) > _MOST_DIGITS or len(text.lower().partition(b"e")[2].lstrip(b"+-0")) > 2:
            raise self.source.unexpected(f"a number of at most {_MOST_DIGITS} digits", text, offset)
        numerator, denominator = Decimal(text.decode()).as_integer_ratio()
        decimals = next(k for k in range(2 * _MOST_DIGITS) if 10**k % denominator == 0)
        return Number(sign * numerator * 10**decimals // denominator, decimals, offset)

    def _terms(self) -> list[tuple[Number, Product]]:
        terms: list[tuple[Number, Product]] = []
        while self.kind in ("sign", "number", "literal"):
            signed, sign = self.kind == "sign", self._sign()
            if self.kind == "literal":
                coefficient = Number(sign, 0, self.offset)
            else:
                coefficient = self._unsigned("a coefficient or a variable", sign)
            literals = []
            while self.kind == "literal":
                literals.append(self._literals.get(self.text) or self._new_literal())
                self._advance()
            if not literals and (self.kind == "number" or (terms and not signed)):
                raise self.source.unexpected("a variable", self.text, self.offset)
            terms.append((coefficient, frozenset(literals)))
            if len(terms) % 1024 == 0:
                self.source.report(self.offset)
        if self.kind == "other" and self.text.startswith(b"*"):
            cause = "this `*` could start a comment or join a product; put a comment on its own line, or drop the `*`"
            raise self.source.error(cause, self.offset)
        return terms

    def _new_literal(self) -> tuple[str, int]:
        if not self._hyphens_judged and b"-" in self.text:
            self._hyphens_judged = True
            if not hyphens_are_in_names(self.source):
                self._grammar = WITHOUT_HYPHENS
                self._go_to(self.offset, self._previous)
        name, stop = self.text.removeprefix(b"~").decode(errors="replace"), self.offset + len(self.text)
        is_new = self.scanner.is_new(self.offset + self.text.startswith(b"~"), stop, self.offset)
        if is_new and (name[0] != "x" or not USUAL_NAME.fullmatch(name)):
            check_new_name(self.source, name, self.offset, stop, self._previous)
        literal = self._literals[self.text] = name, int(not self.text.startswith(b"~"))
        return literal
