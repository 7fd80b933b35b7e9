"""XMLBIF: version 0.3, and version 0.2 with its TYPE, VALUE and PROBABILITY.

These files carry a DTD, so a DOCTYPE is allowed. No entity may be declared, and nothing outside the file is loaded.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from xml.parsers import expat

from berge.errors import FormatError
from berge.formats.bif.network import NetworkBuilder
from berge.formats.lines import REPORT_STEP
from berge.formats.source import Source, quoted
from berge.model import Model

# The text is UTF-8 by now, whatever this says. JavaBayes writes it in capitals, which XML forbids.
_DECLARATION = re.compile(rb"(?i)\s*+<\?xml\s[^>]*+>")
_TABLE_TAGS = ("DEFINITION", "PROBABILITY")  # in versions 0.3 and 0.2


@dataclass(slots=True)
class _Element:
    tag: str  # in capitals
    place: int
    type: str = ""  # its attribute TYPE
    pieces: list[str] = field(default_factory=list)  # of its text
    children: list["_Element"] = field(default_factory=list)

    def all(self, *tags: str) -> list["_Element"]:
        return [child for child in self.children if child.tag in tags]


def read(source: Source) -> Model:
    return _Reader(source).read(_document(source))


def _document(source: Source) -> _Element:
    """An element whose only child is the root."""
    declaration = _DECLARATION.match(source.data)
    start = declaration.end() if declaration else 0
    parser, path = expat.ParserCreate("utf-8"), [_Element("", 0)]

    def open_element(tag: str, attributes: dict[str, str]) -> None:
        kind = next((value for name, value in attributes.items() if name.upper() == "TYPE"), "") if attributes else ""
        element = _Element(tag.upper(), start + parser.CurrentByteIndex, kind)
        source.require("nesting", len(path), element.place)
        path[-1].children.append(element)
        path.append(element)

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"the entity {name!r:.40} is refused: XMLBIF needs none, and entities are unsafe"
        raise source.error(cause, start + parser.CurrentByteIndex)

    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = open_element, lambda _: path.pop()
    parser.CharacterDataHandler = lambda text: path[-1].pieces.append(text)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        for first in range(start, len(source.data), REPORT_STEP):
            source.report(first // 4)  # parsing takes a small part of the time
            parser.Parse(source.data[first : first + REPORT_STEP])
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code).replace("not well-formed (invalid token)", "invalid token")
        raise source.error(f"not well-formed XML: {cause}", start + max(0, parser.ErrorByteIndex)) from None
    return path[0]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.network = source, NetworkBuilder(source)

    def read(self, document: _Element) -> Model:
        (root,) = document.children
        if root.tag != "BIF":
            raise self.source.error(f"expected <BIF>, found <{root.tag:.40}>", root.place)
        self._allow(root, ["NETWORK"])
        network = self._one(root, "NETWORK")
        self._allow(network, ["NAME", "VARIABLE", *_TABLE_TAGS])
        for element in self.source.paced(network.all("VARIABLE")):
            self._variable(element)
        tables = network.all(*_TABLE_TAGS)
        for element in tables:
            if element.tag != tables[0].tag:
                cause = f"<{element.tag}> and <{tables[0].tag}> are of different versions, whose tables differ in order"
                raise self.source.error(cause, element.place)
            self.source.report(element.place)
            self._table(element)
        name = self._text(self._one(network, "NAME")) if network.all("NAME") else b""
        return self.network.model(name, own_slowest=any(element.tag == "PROBABILITY" for element in tables[:1]))

    def _variable(self, element: _Element) -> None:
        self._allow(element, ["NAME", "TYPE", "OUTCOME", "VALUE"])
        name = self._text(self._one(element, "NAME"))
        for kind in (element.type, *(self._text(child).decode() for child in element.all("TYPE"))):
            if kind.strip().lower() not in ("", "nature", "chance", "discrete"):
                cause = f"{quoted(name)} is a {kind:.40} variable, and only discrete chance variables are read"
                raise self.source.error(cause, element.place)
        for child in element.all("PROPERTY"):
            self.network.note_property(name, "".join(child.pieces).encode(), child.place)
        states = [self._text(child) for child in element.all("OUTCOME", "VALUE")]
        self.network.add_variable(name, states, element.place)

    def _table(self, element: _Element) -> None:
        self._allow(element, ["FOR", "GIVEN", "TABLE", "ENTRY", "DEFAULT"])
        names = [self._text(child) for child in (self._one(element, "FOR"), *element.all("GIVEN"))]
        table = self.network.conditional(names, element.place)
        for child in self.source.paced(element.children):
            if child.tag == "TABLE":
                table.add_whole(self._text(child), child.place)
            elif child.tag == "DEFAULT":
                self._allow(child, ["TABLE"])
                table.add_default(self._text(self._one(child, "TABLE")), child.place)
            elif child.tag == "ENTRY":
                self._allow(child, ["VALUE", "TABLE"])
                states = [self._text(value) for value in child.all("VALUE")]
                table.add_row(states, self._text(self._one(child, "TABLE")), child.place)
        self.network.add(table)

    def _allow(self, element: _Element, tags: Collection[str]) -> None:
        """Refuse everything else but properties: what is not understood might change the meaning."""
        for child in element.children:
            if child.tag not in tags and child.tag != "PROPERTY":
                raise self._unsupported(child, element)
        if text := "".join(element.pieces).strip():
            raise self.source.unexpected(f"an element in <{element.tag}>", text.encode(), element.place)

    def _one(self, element: _Element, tag: str) -> _Element:
        found = element.all(tag)
        if len(found) != 1:
            place = found[1].place if found else element.place
            raise self.source.error(f"expected one <{tag}> in <{element.tag}>, found {len(found) or 'none'}", place)
        return found[0]

    def _text(self, element: _Element) -> bytes:
        if element.children:
            raise self._unsupported(element.children[0], element)
        return "".join(element.pieces).strip().encode()

    def _unsupported(self, child: _Element, parent: _Element) -> FormatError:
        return self.source.error(f"<{child.tag:.40}> is not supported in <{parent.tag}>", child.place)
