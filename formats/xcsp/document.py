"""XML parsed safely, and the elements and numbers that the readers see."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from berge.errors import FormatError
from berge.formats.source import quoted
from berge.formats.xcsp.work import ReadingWork
from berge.model.costs import FORBIDDEN, small

_DOCTYPE = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)
INTEGER = re.compile(r"[+-]?[0-9]+")
_TUPLE = re.compile(r"\(([^()]*)\)")
_TUPLES = re.compile(r"(?:\s*\([^()]*\))*+\s*")
_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_SEPARATOR = re.compile(r"[\s(){},;%*]|\.\.")
_MOST_DIGITS = 400
HYBRID_SIGNS = {  # the comparisons in the cells of a hybrid table
    "=": "eq",
    "\N{NOT EQUAL TO}": "ne",
    "\N{LESS-THAN OR EQUAL TO}": "le",
    "\N{GREATER-THAN OR EQUAL TO}": "ge",
    "\N{SMALL LESS-THAN SIGN}": "lt",
    "\N{SMALL GREATER-THAN SIGN}": "gt",
    "<": "lt",
    ">": "gt",
}
_COMMENTARY = frozenset({"id", "class", "note"})


def parse(work: ReadingWork) -> Any:
    """The root element. Entities, hence bombs and outside loads, need a DOCTYPE, for which XCSP has no use."""
    source = work.source
    if found := _DOCTYPE.match(source.data):
        raise source.error("a DOCTYPE is refused: XCSP needs none, and its entities are unsafe", found.end() - 9)
    parser = etree.XMLParser(
        encoding="utf-8",
        # With False, a parser that is fed in pieces lets an undefined entity pass.
        resolve_entities="internal",  # type: ignore[arg-type]
        load_dtd=False,
        no_network=True,
        huge_tree=True,  # a table may be one text of more than 10 MB
        remove_comments=True,
        collect_ids=False,
    )
    try:
        for block in work.blocks(len(source.data)):
            parser.feed(piece := source.data[block])
            work.parsed += len(piece)
            work.n_lines += piece.count(b"\n")
        return parser.close()
    except etree.XMLSyntaxError as error:
        cause = " ".join(re.sub(r", (line \d+, column \d+$|use XML_PARSE_HUGE option)", "", str(error.msg)).split())
        raise FormatError(f"not well-formed XML: {cause}", source.path, *error.position) from None


def elements(parent: Any) -> Iterator[Any]:
    """The children of a container, which may hold no text of its own."""
    _refuse_text(parent, parent, parent.text)
    for child in parent:
        if (tail := child.tail) and not tail.isspace():
            _refuse_text(parent, child, tail)
        if isinstance(child.tag, str):
            yield child


def _refuse_text(parent: Any, holder: Any, text: str | None) -> None:
    if text and not text.isspace():
        raise FormatError(f"expected an element in <{parent.tag}>, found {shown(text)}", line=holder.sourceline)


def _refuse_lookalikes(work: ReadingWork, text: str, element: Any) -> None:
    """Letters may be in names, and any space is a space. What resembles a sign or a digit would pass for a name."""
    for block in work.blocks(len(text)):
        for character in dict.fromkeys(_NOT_ASCII.findall(text[block])):
            if character in HYBRID_SIGNS and element.tag in ("supports", "conflicts"):
                continue
            kind, plain = unicodedata.category(character), unicodedata.normalize("NFKC", character)
            if kind in ("Cf", "Nd", "Pd") or character == "\N{MINUS SIGN}" or (kind[0] in "PS" and plain.isascii()):
                found = f"U+{ord(character):04X} {unicodedata.name(character, '')}"
                cause = f"expected ASCII signs and digits in <{element.tag}>, found {found}"
                raise FormatError(cause, line=element.sourceline)


@dataclass(slots=True)
class Node:
    """An element as plain data, so that a template can be copied with its parameters filled in."""

    tag: str
    attributes: dict[str, str]
    text: str
    children: tuple["Node", ...]
    line: int

    @classmethod
    def of(cls, element: Any, work: ReadingWork, depth: int = 4) -> "Node":
        text, children = element.text or "", []
        if len(element):
            texts = [text]
            for child in element:
                texts.append(child.tail or "")
                if isinstance(child.tag, str):
                    if not depth:
                        raise FormatError(f"<{child.tag}> is not supported in <{element.tag}>", line=child.sourceline)
                    children.append(cls.of(child, work, depth - 1))
            text = "".join(texts)
        work.add_entries(len(text))
        if not text.isascii():
            _refuse_lookalikes(work, text, element)
        return cls(element.tag, dict(element.items()), text.strip(), tuple(children), element.sourceline)

    @classmethod
    def head(cls, element: Any) -> "Node":
        """Only the tag and the attributes."""
        return cls(element.tag, dict(element.attrib), "", (), element.sourceline)

    def error(self, cause: str) -> FormatError:
        return FormatError(cause, line=self.line)

    def allow(self, children: Collection[str] = (), attributes: Collection[str] = ()) -> None:
        """Refuse everything else: what is not understood might change the meaning."""
        if self.attributes and (unknown := self.unknown_attributes(attributes)):
            raise self.error(f"the attribute {unknown[0]} of <{self.tag}> is not supported")
        for child in self.children:
            if child.tag not in children:
                raise child.error(f"<{child.tag}> is not supported in <{self.tag}>")
        if self.children and self.text:
            raise self.error(f"expected an element in <{self.tag}>, found {shown(self.text)}")

    def unknown_attributes(self, known: Collection[str]) -> list[str]:
        """Those in a namespace, such as a schema's location, are no part of XCSP."""
        return [name for name in self.attributes if name not in known and name not in _COMMENTARY and name[0] != "{"]

    def allow_no_text(self) -> None:
        if self.text:
            raise self.error(f"expected no text in <{self.tag}>, found {shown(self.text)}")

    def all(self, tag: str) -> list["Node"]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> "Node | None":
        found = self.all(tag)
        if len(found) > 1:
            raise found[1].error(f"a second <{tag}> is not supported in <{self.tag}>")
        return found[0] if found else None

    def one(self, tag: str) -> "Node":
        found = self.optional(tag)
        if found is None:
            raise self.error(f"expected <{tag}> in <{self.tag}>, found none")
        return found

    def main(self, tag: str = "list") -> str:
        """The text of a child whose tag may be dropped when it is alone."""
        return self.one(tag).text if self.children else self.text

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise self.error(f"expected the attribute {name} on <{self.tag}>, found none")
        return self.attributes[name]

    def number(self, name: str, default: int) -> int:
        return integer(self.attributes[name]) if name in self.attributes else default

    def flag(self, name: str, default: bool = False) -> bool:
        text = self.attributes.get(name, str(default)).strip().lower()
        if text not in ("true", "false"):
            raise self.error(f"expected true or false for {name}, found {shown(text)}")
        return text == "true"


def shown(text: str) -> str:
    return quoted(text.strip().encode(errors="replace")) if text.strip() else "nothing"


def unexpected(expected: str, found: str) -> FormatError:
    return FormatError(f"expected {expected}, found {shown(found)}")


def integer(text: str) -> int:
    text = text.strip()
    if not INTEGER.fullmatch(text) or len(text) > _MOST_DIGITS:
        raise unexpected("an integer", text)
    return int(text)


def symbol(word: str, what: str) -> str:
    """The name of a value, a state or a non-terminal. With a separator in it, it was meant as something else."""
    if not word or _SEPARATOR.search(word):
        raise unexpected(f"the name of {what}", word)
    return word


def cost(text: str) -> int:
    """A stored cost."""
    return FORBIDDEN if text.strip() in ("+infinity", "infinity") else small(integer(text))


def weight(text: str) -> int:
    """A stored cost that may not be negative."""
    if (number := cost(text)) < 0:
        raise unexpected("a cost of 0 or more", text)
    return number


def rows(work: ReadingWork, text: str, width: int | None = None) -> Iterator[list[str]]:
    """The fields of `(a,b)(c,d)`."""
    for piece in work.pieces(text, ")"):
        good = _TUPLES.match(piece)
        if good and good.end() < len(piece):
            raise unexpected("a tuple in brackets", piece[good.end() :])
        for inside in work.each(_TUPLE.findall(piece), 3):
            row = [field.strip() for field in inside.split(",")]
            if width is not None and len(row) != width:
                raise unexpected(f"a tuple of {width} items", f"({','.join(row)})")
            yield row


def same_length(what: str, found: Collection[Any], wanted: int) -> None:
    if len(found) != wanted:
        raise FormatError(f"expected {wanted} {what}, found {len(found)}")
