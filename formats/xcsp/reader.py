"""An XCSP document, from its root down to each constraint."""

import os
from typing import Any

from berge.errors import FormatError, located
from berge.formats.source import Source
from berge.formats.xcsp.constraints import element_for
from berge.formats.xcsp.constraints.dialect import target_of
from berge.formats.xcsp.context import Context
from berge.formats.xcsp.document import Node, cost, elements, integer, parse
from berge.formats.xcsp.finishing import finished
from berge.formats.xcsp.metadata import Metadata, refuse_misplaced
from berge.formats.xcsp.objectives import declare_objective
from berge.formats.xcsp.repeats import Repeats
from berge.formats.xcsp.templates import Template, windows
from berge.formats.xcsp.version2 import read_version2
from berge.formats.xcsp.work import ReadingWork
from berge.functions import Nested
from berge.limits import within
from berge.lowering import is_whole
from berge.model import Model

_SECTIONS = ("variables", "constraints", "objectives", "annotations")


def read(source: Source) -> Model:
    work = ReadingWork(source)
    root = parse(work)
    with located(source.path, root.tag, root.sourceline):
        if root.tag != "instance":
            raise FormatError(f"expected <instance>, found <{root.tag}>", line=root.sourceline)
        if root.find("presentation") is not None:
            return read_version2(work, root)
        refuse_misplaced(root, source)
        return _Version3(work, root, 0).read()


class _Version3:
    def __init__(self, work: ReadingWork, root: Any, depth: int) -> None:
        self.work, self.source, self.root, self.depth = work, work.source, root, depth
        self.context = Context(work)
        self.metadata = Metadata(root)
        self.repeats = Repeats(self.context, self.metadata.function_name)

    def read(self) -> Model:
        head, context = Node.head(self.root), self.context
        head.allow(attributes=["format", "type"])
        kind = head.attribute("type")
        if head.attribute("format") != "XCSP3":
            raise head.error(f"expected the format XCSP3, found {head.attribute('format')[:40]!r}")
        if kind not in ("CSP", "COP", "WCSP"):
            raise head.error(f"instances of type {kind[:40]!r} are not supported")
        context.weighted_dialect = kind == "WCSP"
        sections: dict[str, Any] = {}
        for section in elements(self.root):
            if section.tag not in _SECTIONS or sections.setdefault(section.tag, section) is not section:
                raise Node.head(section).error(f"<{section.tag}> is not supported here in <instance>")
        if "variables" not in sections:
            raise head.error("expected <variables> in <instance>, found none")
        if (kind == "COP") != ("objectives" in sections):
            raise head.error(f"expected {'' if kind == 'COP' else 'no '}<objectives> in an instance of type {kind}")
        Node.head(sections["variables"]).allow()
        context.names.read(elements(sections["variables"]), self.source.path)
        context.names.create()
        self.metadata.label(context.model, context.names.leaves, self.work)
        if "constraints" in sections:
            self._bounds(Node.head(sections["constraints"]))
            self._container(sections["constraints"], self.depth)
        context.name = context.spelling = ""
        maximize = self._objective(self._node(sections["objectives"])) if kind == "COP" else None
        context.model.name = head.attributes.get("id", "" if self.metadata.line else _stem(self.source.path))
        self.metadata.finish(context.model, self.work, maximize)
        return finished(context, context.weighted_dialect)

    def _node(self, element: Any) -> Node:
        return Node.of(element, self.work)

    def _bounds(self, head: Node) -> None:
        head.allow(attributes=["lb", "ub"] if self.context.weighted_dialect else [])
        with located(self.source.path, head.tag, head.line):
            self.context.declare_constant(cost(head.attributes.get("lb", "0")), head)
            if (top := head.attributes.get("ub", "infinity")).strip().removeprefix("+") != "infinity":
                self.context.model.top = integer(top)

    def _container(self, parent: Any, depth: int) -> None:
        children = elements(parent)
        if depth <= self.source.limits.nesting:  # otherwise the first is refused
            children = self.repeats.others(children)
        for element in self.work.each(children, 10):
            with located(self.source.path, element.tag, element.sourceline):
                within(self.source.limits, "nesting", depth)
                if element.tag == "block":
                    Node.head(element).allow()
                    self._container(element, depth + 1)
                elif element.tag == "group":
                    self._group(element)
                elif element.tag == "slide":
                    self._slide(self._node(element))
                elif element.tag == "weightedDialect" and self.context.weighted_dialect:
                    (marker := self._node(element)).allow()
                    marker.allow_no_text()
                elif element.tag == "nested":
                    self._nested(element, depth + 1)
                else:
                    node = self._node(element)
                    self._name(node)
                    self.context.begin(node.tag, node.line)
                    element_for(node).post(self.context, node)

    def _name(self, node: Node) -> None:
        context = self.context
        context.name = self.metadata.function_name(node.attributes.get("id", ""))
        context.spelling = node.attributes.get("class", "") if context.weighted_dialect else ""

    def _group(self, group: Any) -> None:
        Node.head(group).allow()
        children = elements(group)
        if (head := next(children, None)) is None:
            raise FormatError("expected a template, found none")
        first = self._node(head)
        with located(self.source.path, first.tag, first.line):
            template = Template(self.context, first)
        for args in map(self._node, self.repeats.other_arguments(template, children)):
            if args.tag != "args":
                raise args.error(f"expected <args> in <group>, found <{args.tag}>")
            args.allow()
            self._name(args)
            with located(self.source.path, first.tag, args.line):
                template.post(self.context.words(args.text), args.line)

    def _slide(self, slide: Node) -> None:
        others = [child for child in slide.children if child.tag != "list"]
        if len(others) != 1:
            raise FormatError(f"expected one template, found {len(others)}")
        slide.allow(["list", others[0].tag], ["circular"])
        template = Template(self.context, others[0])
        self._name(slide)
        for words in windows(self.context, slide, template.width):
            template.post(words, slide.line)

    def _nested(self, element: Any, depth: int) -> None:
        """A constraint on the cost of a whole inner instance."""
        inner = element.findall("instance")
        head = Node.head(element)
        parts = tuple(self._node(child) for child in elements(element) if child.tag != "instance")
        node = Node(head.tag, head.attributes, "", parts, head.line)
        node.allow(["list", "condition"])
        for part in parts:
            part.allow()
        scope, sizes = self.context.scope(node.one("list").text)
        low, high, negated = target_of(self.context, node)
        if len(inner) != 1 or low is None or high is None or negated:
            raise FormatError("expected a <condition> with a range, and one <instance>")
        model = _Version3(self.work, inner[0], depth).read()
        if model.sizes_of(range(model.n_declared)) != sizes:
            raise FormatError("expected inner variables with the domain sizes of the <list>")
        if is_whole(model):
            from berge.lowering.driver import lower

            model = lower(model, self.work)
        self._name(node)
        self.context.declare(Nested, scope, sizes, model, low, high + 1)

    def _objective(self, objectives: Node) -> bool:
        objectives.allow(["minimize", "maximize"])
        if len(objectives.children) != 1:
            raise objectives.error(f"{len(objectives.children)} objectives are not supported: expected one")
        node = objectives.children[0]
        with located(self.source.path, node.tag, node.line):
            self.context.begin(node.tag, node.line)
            declare_objective(self.context, node)
        return node.tag == "maximize"


def _stem(path: str) -> str:
    return "" if path.startswith("<") else os.path.basename(path).partition(".")[0]
