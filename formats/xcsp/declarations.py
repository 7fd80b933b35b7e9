"""Declared variables: their domains, their arrays, and what the names in a file mean."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from berge.errors import FormatError, LimitError, located
from berge.formats.xcsp.document import INTEGER, Node, integer, symbol, unexpected
from berge.formats.xcsp.identifiers import COMPACT, FirstCell, axes, cell_names
from berge.formats.xcsp.plain_texts import integers
from berge.formats.xcsp.work import ReadingWork
from berge.limits import within
from berge.model import Model, Value, Variable
from berge.model.costs import small
from berge.model.domains import MOST_VALUES, Ranges, from_spans, merged
from berge.model.expressions import Leaf
from berge.model.tables import Int32s

_FIRST_SYMBOL = 1 << 40  # symbolic values are numbered from here, far from the integers that files use
_NAME = re.compile(r"[^\W\d][^\s()\[\],%]*")
_MOST_AXES = 30
_LISTED = 8  # values for each range, up to which a tuple of a domain is no larger than its ranges


class Domain(NamedTuple):
    spans: list[range]
    symbols: tuple[Value, ...]
    size: int


def spans_of(work: ReadingWork, words: Iterable[str]) -> list[range]:
    """The union of the integers and ranges in `1 3..5`, as ascending ranges with gaps between them."""
    found = []
    for token in work.each(words, 2):
        first, dots, last = token.partition("..")
        found.append(range(small(integer(first)), small(integer(last if dots else first)) + 1))
        if not found[-1]:
            raise unexpected("a range from low to high", token)
    return merged(found)


def domain_of(work: ReadingWork, text: str, symbolic: bool = False) -> Domain:
    if symbolic:
        words = [integer(word) if INTEGER.fullmatch(word) else symbol(word, "a value") for word in work.words(text)]
        symbols = tuple(dict.fromkeys(words))
        domain = Domain([], symbols, len(symbols))
    else:
        spans = spans_of(work, work.words(text))
        domain = Domain(spans, (), sum(span.stop - span.start for span in work.each(spans)))
    if not domain.size:
        raise unexpected("a domain with at least one value", text)
    if domain.size > MOST_VALUES:
        raise LimitError(f"{domain.size:,} is past the limit on domain size, which is {MOST_VALUES:,} for ranges")
    return domain


class Declarations:
    """Sizes are all checked by `note` and `read`, before `create` spends any time or memory on them."""

    def __init__(self, model: Model, work: ReadingWork) -> None:
        self.model, self.work = model, work
        self.leaves: list[Leaf] = []  # of each variable
        self.variables: dict[str, int] = {}  # cells included
        self.arrays: dict[str, Int32s] = {}  # each cell's variable, or -1
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()  # the variables that have such values
        self._domains: list[Domain] = []
        self._by_text: dict[tuple[str, bool], int] = {}
        self._declared: dict[str, int | Int32s] = {}  # the domain of a variable, or of each cell
        self._cells = 0

    def read(self, elements: Iterable[Any], path: str) -> None:
        """The children of `<variables>`."""
        for element in elements:
            if self._note_plain(element):
                continue
            node = Node.of(element, self.work)
            self.work.reach(node.line)
            with located(path, node.tag, node.line):
                if node.tag not in ("var", "array"):
                    raise node.error(f"<{node.tag}> is not supported in <variables>")
                node.allow(*((["domain"], ["type", "as", "size"]) if node.tag == "array" else ([], ["type", "as"])))
                name, kind = node.attribute("id"), node.attributes.get("type", "integer")
                if kind not in ("integer", "symbolic"):
                    raise node.error(f"variables of type {kind[:40]!r} are not supported")
                if not _NAME.fullmatch(name):
                    raise unexpected("an identifier", name)
                self.note(name, self._array(node, kind) if node.tag == "array" else self._single(node, kind))

    def _note_plain(self, element: Any) -> bool:
        """Note a `<var>` that has only a new id and a domain as before or of integers. False for any other element."""
        attributes = element.items()
        if len(attributes) != 1 or element.tag != "var" or len(element) or self._cells >= self.work.limits.variables:
            return False
        (attribute, name), text = attributes[0], element.text or ""
        if attribute != "id" or name in self._declared or not (name.isidentifier() and (name + text).isascii()):
            return False
        if (domain := self._by_text.get((text.strip(), False))) is None:
            if (numbers := integers(text)) is None:
                return False
            self.work.add(len(numbers))
            domain = self._by_text[text.strip(), False] = len(self._domains)
            self._domains.append(Domain(merged([range(n, n + 1) for n in numbers]), (), len(set(numbers))))
        self._declared[name] = domain
        self._cells += 1
        self.work.reach(element.sourceline, 10 + len(text) // 64)
        return True

    def domain(self, text: str, kind: str = "integer") -> int:
        key = (text, kind == "symbolic")
        if key not in self._by_text:
            self._domains.append(domain_of(self.work, text, key[1]))
            self._by_text[key] = len(self._domains) - 1
        return self._by_text[key]

    def size_of(self, domain: int) -> int:
        return self._domains[domain].size

    def note(self, name: str, domains: int | Int32s) -> None:
        if name in self._declared:
            raise FormatError(f"{name!r} is declared twice")
        self._declared[name] = domains
        self._cells += 1 if isinstance(domains, int) else domains.size
        within(self.work.limits, "variables", self._cells)

    def _single(self, node: Node, kind: str) -> int:
        if "as" not in node.attributes:
            return self.domain(node.text, kind)
        model = self._declared.get(node.attributes["as"])
        if not isinstance(model, int) or node.text:
            raise unexpected("as= to name an earlier variable, in place of a domain", node.attributes["as"])
        return model

    def _array(self, node: Node, kind: str) -> Int32s:
        model = self._declared.get(node.attributes.get("as", ""))
        if isinstance(model, np.ndarray) and not node.text and not node.children:
            if "size" not in node.attributes or self._shape(node) == model.shape:
                return model
            if model.min() == model.max():
                return np.full(self._shape(node), model.min(), np.int32)
        if not node.children:
            return np.full(self._shape(node), self._single(node, kind), np.int32)
        if "as" in node.attributes:
            raise node.error("expected either as= or <domain> in <array>, found both")
        cells, has_others = np.full(self._shape(node), -1, np.int32), False
        for child in sorted(node.children, key=lambda child: child.attribute("for").strip() == "others"):
            child.allow(attributes=["for"])
            domain = self.domain(child.text, kind)
            if not child.attribute("for").strip():
                raise child.error(f"expected cells of {node.attribute('id')}, found nothing")
            for reference in self.work.each(child.attribute("for").split(), 10):
                compact = COMPACT.fullmatch(reference)
                if reference == "others":
                    if has_others:
                        raise child.error("a second domain for the others is not supported")
                    cells[cells < 0], has_others = domain, True
                    continue
                if not compact or compact[1] != node.attribute("id"):
                    raise child.error(f"expected cells of {node.attribute('id')}, found {reference[:40]!r}")
                part = cells[slices(reference, cells.shape)]
                if (part >= 0).any():
                    raise child.error(f"a cell of {reference!r} has two domains")
                part[...] = domain
        return cells

    def _shape(self, node: Node) -> tuple[int, ...]:
        text = re.sub(r"\s*([\[\]])\s*", r"\1", node.attribute("size"))
        if not re.fullmatch(rf"(\[0*[1-9][0-9]{{0,30}}\]){{1,{_MOST_AXES}}}", text):
            raise unexpected("a size such as [3][4]", text)
        shape = tuple(map(integer, text[1:-1].split("][")))
        within(self.work.limits, "variables", self._cells + math.prod(shape))
        return shape

    def create(self) -> None:
        made: dict[int, tuple[Sequence[int], Sequence[Value] | None]] = {}
        variables = self.model.variables

        def declare(name: str, domain: int) -> int:
            if domain not in made:
                made[domain] = self._numbers_and_labels(self._domains[domain])
            numbers, labels = made[domain]
            x = self.variables[name] = len(variables)
            variables.append(tuple.__new__(Variable, (name, len(numbers), labels, False)))
            self.leaves.append(Leaf(x, numbers))
            if self._domains[domain].symbols:
                self.symbolic.add(x)
            return x

        for name, domains in self.work.each(self._declared.items(), 3):
            if isinstance(domains, int):
                declare(name, domains)
                continue
            names = cell_names(name, [range(size) for size in domains.shape])
            present = list(itertools.compress(self.work.each(names), (domains >= 0).ravel().tolist()))
            if 0 < len(present) < domains.size:
                present[0] = first = FirstCell(present[0])
                first.shape = domains.shape
            self.arrays[name] = np.full(domains.shape, -1, np.int32)
            self.arrays[name][domains >= 0] = list(
                map(declare, self.work.over(present, 2), domains[domains >= 0].tolist())
            )

    def _numbers_and_labels(self, domain: Domain) -> tuple[Sequence[int], Sequence[Value] | None]:
        if domain.symbols:
            return tuple(map(self._number, self.work.each(domain.symbols))), domain.symbols
        numbers = from_spans(domain.spans)
        if isinstance(numbers, Ranges) and domain.size <= _LISTED * len(domain.spans):
            numbers = tuple(numbers)
        return numbers, None if numbers == range(len(numbers)) else numbers

    def _number(self, value: Value) -> int:
        if isinstance(value, int):
            return small(value)
        return self.symbols.setdefault(value, _FIRST_SYMBOL + len(self.symbols))


def slices(reference: str, shape: Sequence[int]) -> tuple[slice, ...]:
    return tuple(slice(span.start, span.stop) for span in axes(reference, shape))
