"""Groups and slides: one template, posted for many lists of arguments."""

import re
from collections.abc import Callable, Iterator, Sequence

from berge.errors import FormatError
from berge.formats.xcsp import expressions
from berge.formats.xcsp.constraints import REIFYING, element_for
from berge.formats.xcsp.constraints.extension import declare_expression
from berge.formats.xcsp.constraints.softness import softness
from berge.formats.xcsp.context import Context
from berge.formats.xcsp.document import Node, same_length, unexpected
from berge.formats.xcsp.repeats import REPEATABLE
from berge.model.expressions import Expr, Leaf

_PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")
_MARK = re.compile(r"[()]|%([0-9]{1,9}|\.\.\.)")
# A parameter that touches a name, a number or another parameter. In `0x%1` and `%0x3`, the x repeats a value.
_GLUED = re.compile(r"(?<=\w)(?<![0-9*]x)%[0-9.]+|%(?:[0-9]++|\.\.\.)(?:[%\[]|(?!x[0-9%])\w)")
_PUNCTUATION = re.compile(r"[(){},]")
_WORD = re.compile(r"[^\W\d][^\s()\[\],%]*")


class Template:
    """An element with parameters. An expression is parsed once; other texts get the arguments pasted in."""

    def __init__(self, context: Context, node: Node) -> None:
        self.context, self.node, self.element = context, node, element_for(node)
        self._reifying = [name for name in REIFYING if name in node.attributes]
        texts = [node.text, *(child.text for child in node.children), *map(node.attribute, self._reifying)]
        parameters = {found for text in texts if "%" in text for found in _PARAMETER.findall(text)}
        for text in texts:
            if "%" in text and (glued := _GLUED.search(text)):
                raise unexpected("a parameter that stands alone", text[max(0, glued.start() - 5) : glued.end() + 5])
        self.variadic = "..." in parameters
        self._used = set(map(int, parameters - {"..."}))
        self.width = 1 + max(self._used, default=-1)
        words = {word for text in texts for part in context.work.pieces(text, ")") for word in _WORD.findall(part)}
        self.closed = not any(word in context.names.variables or word in context.names.arrays for word in words)
        self.expression = self._compiled() if node.tag == "intension" and not self._reifying else None
        self._soft = softness(context, node, ["val"], ()) if self.expression else None
        self.positions = self._positions() if node.tag in REPEATABLE else None
        self.units = len(node.main("function")) // 4 if self.expression else 0  # of work, to fill the expression

    def _positions(self) -> list[int | None] | None:
        """The argument for each item of a first `<list>` that holds all parameters and no more. None is `%...`."""
        node = self.node
        holder, *others = node.children or [node]
        if (node.children and holder.tag != "list") or self._reifying or any("%" in other.text for other in others):
            return None
        found = [_PARAMETER.fullmatch(word) for word in self.context.work.words(holder.text)]
        if not all(found):
            return None
        return [None if each[1] == "..." else int(each[1]) for each in found if each]

    def _compiled(self) -> Callable[[Sequence[Expr]], Expr] | None:
        """The expression as a function of the arguments; None unless each parameter is one operand."""
        leaves = {f"%{place}": Leaf(place, ()) for place in self._used}
        context, text = self.context, self.node.main("function")
        try:
            expr = expressions.parse(text, lambda word: leaves.get(word) or context.leaf(word), context.work)
        except FormatError:
            return None  # if it is an error, pasting the arguments shows it
        return expressions.compiled(expr, {leaf: leaf.x for leaf in leaves.values()})

    def post(self, words: Sequence[str], line: int) -> None:
        context = self.context
        if not self.variadic or len(words) < self.width:
            same_length("arguments", words, self.width)
        plain = "(" not in "".join(words)
        context.begin(self.node.tag, line, *(context.pattern_of(self, words) if self.closed and plain else ()))
        try:
            arguments = context.meanings(words[: self.width])
            if self.variadic:
                context.remember(" ".join(rest := words[self.width :]), rest)
        except FormatError:  # some argument is no expression, and may be a range, a set or a state
            for place, word in enumerate(context.work.each(words, 3)):
                if place < self.width and place not in self._used:
                    context.expression(word)
                _check_argument(word)
        else:
            if self.expression and self._soft:
                declare_expression(context, self._soft, self.expression(arguments))
                return
        self.element.post(context, self._filled(words))

    def _filled(self, words: Sequence[str]) -> Node:
        node = self.node
        children = [
            Node(child.tag, child.attributes, self._pasted(child.text, words), child.children, child.line)
            if "%" in child.text
            else child
            for child in node.children
        ]
        attributes = node.attributes | {name: self._pasted(node.attributes[name], words) for name in self._reifying}
        return Node(node.tag, attributes, self._pasted(node.text, words), tuple(children), node.line)

    def _pasted(self, text: str, words: Sequence[str]) -> str:
        if text == "%...":
            return " ".join(words[self.width :])
        depth = length = 0

        def filling(found: re.Match[str]) -> str:
            nonlocal depth, length
            self.context.work.add(1)
            if not found[1]:
                depth += 1 if found[0] == "(" else -1
                return found[0]
            part = ("," if depth else " ").join(words[self.width :]) if found[1] == "..." else words[int(found[1])]
            length += len(part)
            self.context.afford(length // 10, "items in a list")
            return part

        return _MARK.sub(filling, text) if "%" in text else text


def _check_argument(word: str) -> None:
    """An argument must be one item: pasted into the template, anything else could change its shape."""
    depth = 0
    for mark in _PUNCTUATION.findall(word):
        depth += (mark in "({") - (mark in ")}")
        if depth < 0 or (depth == 0 and mark == ","):
            raise unexpected("arguments with spaces between them", word)
    if depth:
        raise unexpected("a whole argument", word)


def windows(context: Context, slide: Node, width: int) -> Iterator[list[str]]:
    """The arguments of each step of a slide, whose template has `width` parameters."""
    holders, circular = slide.all("list"), slide.flag("circular")
    for holder in holders:
        holder.allow(attributes=["offset", "collect"])
    lists = [context.words(holder.text) for holder in holders]
    offsets = [holder.number("offset", 1) for holder in holders]
    widths = [holder.number("collect", width if len(holders) == 1 else 1) for holder in holders]
    if len(holders) == 1 and widths[0] < width:
        widths = [width]
    if not holders or min(*offsets, *widths) < 1:
        raise FormatError("expected a <list> with a positive offset and collect, and a template with parameters")
    spare = [len(items) - (1 if circular else taken) for items, taken in zip(lists, widths)]
    steps = {max(0, room // offset + 1) for room, offset in zip(spare, offsets)}
    if len(steps) > 1:
        raise FormatError(f"expected lists that slide for equally many steps, found {min(steps)} and {max(steps)}")
    context.afford(max(steps) * sum(widths), "arguments")
    for step in range(max(steps)):
        yield [
            items[(step * offset + k) % len(items)]
            for items, offset, taken in zip(lists, offsets, widths)
            for k in context.work.each(range(taken))
        ]
