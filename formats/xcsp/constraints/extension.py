"""Constraints given by an expression or by their tuples."""

import re
from collections.abc import Sequence

import numpy as np

from berge.constraints import STAR, Charge, Clause, CostTable, Extension, HybridTable, Intension
from berge.constraints.connecting import inside
from berge.formats.xcsp.constraints.hybrid import hybrid_table
from berge.formats.xcsp.constraints.softness import Softness, softness
from berge.formats.xcsp.context import Context
from berge.formats.xcsp.declarations import spans_of
from berge.formats.xcsp.document import Node, cost, rows, same_length, shown
from berge.limits import within
from berge.lowering.blockwise import stacked
from berge.lowering.builder import as_array
from berge.model.costs import small
from berge.model.expressions import Expr, Leaf, any_of, bounds, call
from berge.model.tables import Int64s

_FIELD = r"\s*+(?:[+-]?[0-9]{1,18}+|\*)\s*+"
_SPACED = str.maketrans("(),", "   ")


def intension(context: Context, node: Node) -> None:
    soft = softness(context, node, ["val"], ())
    declare_expression(context, soft, context.expression(node.main("function")))


def declare_expression(context: Context, soft: Softness, expr: Expr) -> None:
    if soft.measure:
        context.declare(Charge, expr, soft.penalty.weight)
    else:
        soft.declare(context, Intension, expr)


def clause(context: Context, node: Node) -> None:
    context.declare(Clause, context.items(node.main()))


def instantiation(context: Context, node: Node) -> None:
    items, values = context.items(node.one("list").text), context.words(node.one("values").text)
    same_length("values", values, len(items))
    for item, value in zip(items, values):
        if value != "*":
            context.declare(Intension, call("eq", item, context.value(value)))


def extension(context: Context, node: Node) -> None:
    soft = softness(context, node, ["val"], ())
    items = context.items(node.one("list").text)
    bodies = [child for child in node.children if child.tag != "list"]
    if soft.measure:
        if "violationParameters" in node.attributes or len(bodies) != len(node.all("tuples")):
            raise node.error("expected a violationCost, or else only <tuples cost=...>, in a soft <extension>")
        if all(body.text.startswith("(") and body.text.endswith(")") for body in bodies):  # one parse for all costs
            lists = [_numbers(context, "".join(body.text for body in bodies), items)]
            lengths = [sum(part.count("(") for part in context.work.pieces(body.text, ")")) for body in bodies]
        else:
            lists = [_numbers(context, body.text, items) for body in bodies]
            lengths = [len(part) for part in lists]
        costs = np.repeat(
            [cost(body.attribute("cost")) for body in context.work.each(bodies, 2)], np.array(lengths, np.int64)
        )
        default = cost(node.attributes["defaultCost"]) if "defaultCost" in node.attributes else None
        numbers = stacked(context.work, lists or [np.zeros((0, len(items)), np.int64)])
        context.declare(CostTable, items, numbers, costs.astype(np.int64), default)
    elif len(bodies) != 1 or bodies[0].tag == "tuples" or "defaultCost" in node.attributes:
        raise node.error("expected either <supports> or <conflicts> in <extension>")
    elif node.attributes.get("type", "").startswith("hybrid"):
        listed = hybrid_table(context, items, bodies[0].text, node.attributes["type"] == "hybrid-2")
        context.declare(*((HybridTable, listed) if bodies[0].tag == "supports" else (Intension, call("not", listed))))
    elif _is_wide_unary(context, items, bodies[0].text):
        spans = spans_of(context.work, context.work.words(bodies[0].text))
        listed = any_of([inside(items[0], span.start, len(span)) for span in context.work.each(spans, 3)])
        soft.declare(context, Intension, listed if bodies[0].tag == "supports" else call("not", listed))
    else:
        soft.declare(context, Extension, items, _numbers(context, bodies[0].text, items), bodies[0].tag == "supports")


def _is_wide_unary(context: Context, items: Sequence[Expr], text: str) -> bool:
    """Whether a table has ranges of values, which may be too many to list."""
    if len(items) != 1 or text.startswith("(") or ".." not in text:
        return False
    context.n_unrepeatable += 1
    if isinstance(items[0], Leaf):
        return len(items[0].numbers) > context.work.limits.domain_size
    low, high = bounds(items[0])
    return high - low >= context.work.limits.domain_size


def _numbers(context: Context, text: str, items: Sequence[Expr]) -> Int64s:
    """The tuples as rows of numbers and stars."""
    if not text:
        return np.zeros((0, len(items)), np.int64)
    if len(items) == 1 and not text.startswith("("):
        return _values(context, text, items[0])[:, None]
    return context.once("tuples", (text, len(items)), lambda: _tuples(context, text, items))


def _values(context: Context, text: str, item: Expr) -> Int64s:
    """Of the values in ranges, only those that the item may take."""
    work = context.work
    listed = np.fromiter((_number(context, word, item) for word in work.words(text) if ".." not in word), np.int64)
    if ".." not in text:
        return listed
    context.n_unrepeatable += 1
    spans = spans_of(work, (word for word in work.words(text) if ".." in word))
    if isinstance(item, Leaf) and len(item.numbers) < sum(map(len, spans)):
        within(work.limits, "domain_size", len(item.numbers))
        edges = np.array([bound for span in work.each(spans) for bound in (span.start, span.stop)], np.int64)
        values = as_array(item.numbers)
        return np.concatenate([listed, values[np.searchsorted(edges, values, "right") % 2 == 1]])
    low, high = bounds(item)
    spans = [range(max(low, span.start), min(high + 1, span.stop)) for span in work.each(spans)]
    within(work.limits, "domain_size", sum(map(len, spans)))
    return np.concatenate([listed, *(as_array(span) for span in work.each(spans, 2) if span)])


def _tuples(context: Context, text: str, items: Sequence[Expr]) -> Int64s:
    work, arity = context.work, len(items)
    plain = re.compile(rf"\s*+(?:\({_FIELD}(?:,{_FIELD}){{{max(0, arity - 1)}}}\)\s*+)++", re.ASCII)
    parts = []
    for piece in work.pieces(text, ")"):
        if arity and plain.fullmatch(piece):
            flat = np.fromstring(piece.translate(_SPACED).replace("*", str(STAR)), np.int64, sep=" ")
        else:
            words = (pair for row in rows(work, piece, arity) for pair in zip(row, items))
            flat = np.fromiter((_number(context, *pair) for pair in work.each(words)), np.int64)
        parts.append(flat.reshape(-1, arity))
    return stacked(work, parts)


def _number(context: Context, word: str, item: Expr) -> int:
    if word == "*":
        return STAR
    names = context.names
    if word.isidentifier() and word not in names.symbols and isinstance(item, Leaf) and item.x in names.symbolic:
        context.warn(f"the value {shown(word)} is in no domain, so its tuples are left out", context.work.line)
        return -STAR
    return small(context.value(word))
