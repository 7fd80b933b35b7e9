"""Constraints given by an expression or by their tuples."""

import re
from collections.abc import Sequence

import numpy as np

from berge.errors import FormatError
from berge.formats.xcsp.builder import Builder, places
from berge.formats.xcsp.constraints.softness import softness
from berge.formats.xcsp.context import Context
from berge.formats.xcsp.declarations import spans_of
from berge.formats.xcsp.document import Node, cost, rows, same_length, small, within
from berge.formats.xcsp.expressions import Array, Term, any_of, call
from berge.functions import Diagram
from berge.model import FORBIDDEN
from berge.unfolding import ANY, Layered

STAR = FORBIDDEN  # among numbers, which are all smaller; among value indices it is ANY
_FIELD = r"\s*+(?:[+-]?[0-9]{1,18}+|\*)\s*+"
_SPACED = str.maketrans("(),", "   ")


def intension(context: Context, node: Node) -> None:
    soft, expr = softness(context, node, ["val"], ()), context.expression(node.main("function"))
    if soft.hard:
        context.require(expr)
    elif soft.flat:
        context.prefer(expr, soft.penalty.weight)
    else:
        context.charge(soft.penalty.weight, expr)


def clause(context: Context, node: Node) -> None:
    context.require(any_of(context.items(node.main())))


def instantiation(context: Context, node: Node) -> None:
    items, values = context.items(node.one("list").text), context.words(node.one("values").text)
    same_length("values", values, len(items))
    for item, value in zip(items, values):
        if value != "*":
            context.require(call("eq", item, context.value(value)))


def extension(context: Context, node: Node) -> None:
    soft = softness(context, node, ["val"], ())
    variables = [context.exact(item) for item in context.items(node.one("list").text)]
    bodies = [child for child in node.children if child.tag != "list"]
    if soft.measure:
        if "violationParameters" in node.attributes or len(bodies) != len(node.all("tuples")):
            raise node.error("expected a violationCost, or else only <tuples cost=...>, in a soft <extension>")
        if all(body.text.startswith("(") and body.text.endswith(")") for body in bodies):  # one parse for all costs
            lists = [_numbers(context, "".join(body.text for body in bodies), variables)]
            lengths = [body.text.count("(") for body in bodies]
        else:
            lists = [_numbers(context, body.text, variables) for body in bodies]
            lengths = [len(part) for part in lists]
        costs = np.repeat([cost(body.attribute("cost")) for body in bodies], np.array(lengths, np.int64))
        default = cost(node.attributes["defaultCost"]) if "defaultCost" in node.attributes else None
        numbers = np.concatenate([np.zeros((0, len(variables)), np.int64), *lists])
        post_costs(context, variables, numbers, costs.astype(np.int64), default)
    elif len(bodies) != 1 or bodies[0].tag == "tuples" or "defaultCost" in node.attributes:
        raise node.error("expected either <supports> or <conflicts> in <extension>")
    else:
        numbers = _numbers(context, bodies[0].text, variables)
        post_relation(context, variables, numbers, bodies[0].tag == "supports", soft.penalty.weight)


def post_relation(builder: Builder, variables: Sequence[Term], numbers: Array, supports: bool, price: int) -> None:
    scope, tuples, _ = _indexed(variables, numbers)
    sizes = builder.model.sizes_of(scope)
    if (
        (tuples == ANY).any()
        and price >= FORBIDDEN
        and _expansion(tuples, sizes).sum() > builder.STARRED_TABLE + len(tuples)
    ):
        (_starred_supports if supports else _starred_conflicts)(builder, scope, tuples)
    else:
        tuples = _expanded(builder, tuples, sizes)[0]
        builder.relation(scope, tuples[_distinct(builder, scope, tuples)[0]], supports, price)


def post_costs(builder: Builder, variables: Sequence[Term], numbers: Array, costs: Array, default: int | None) -> None:
    """Without a default, every tuple must be listed."""
    scope, tuples, kept = _indexed(variables, numbers)
    tuples, origin = _expanded(builder, tuples, builder.model.sizes_of(scope))
    costs = costs[kept][origin]
    first, twin = _distinct(builder, scope, tuples)
    if (clashes := np.flatnonzero(costs[first][twin] != costs)).size:
        shown = ",".join(str(builder.numbers[x][v]) for x, v in zip(scope, tuples[clashes[0]].tolist()))
        raise FormatError(f"the tuple ({shown}) has two costs")
    if default is None and len(first) < builder.width(scope):
        raise FormatError("expected a defaultCost, as not all tuples are listed, found none")
    builder.listed(scope, tuples[first], costs[first], default or 0)


def _numbers(context: Context, text: str, variables: Sequence[Term]) -> Array:
    """The tuples as rows of numbers and stars."""
    arity = len(variables)
    if context.last_tuples and context.last_tuples[0] is text and context.last_tuples[1].shape[1] == arity:
        return context.last_tuples[1]
    if not text:
        return np.zeros((0, arity), np.int64)
    symbolic = bool(context.names.symbols)
    if arity == 1 and not text.startswith("("):
        listed = np.array([_number(context, word, symbolic) for word in text.split() if ".." not in word], np.int64)
        spans = spans_of(" ".join(word for word in text.split() if ".." in word))
        edges = np.array([bound for span in spans for bound in (span.start, span.stop)], np.int64)
        values = variables[0].values
        return np.concatenate([listed, values[np.searchsorted(edges, values, "right") % 2 == 1]])[:, None]
    if arity and re.fullmatch(rf"(?:\({_FIELD}(?:,{_FIELD}){{{arity - 1}}}\)\s*+)++", text, re.ASCII):
        numbers = np.fromstring(text.translate(_SPACED).replace("*", str(STAR)), np.int64, sep=" ").reshape(-1, arity)
    else:
        numbers = np.array([[_number(context, word, symbolic) for word in row] for row in rows(text, arity)], np.int64)
    context.last_tuples = text, numbers
    return numbers


def _number(context: Context, word: str, symbolic: bool) -> int:
    if word == "*":
        return STAR
    if symbolic and word.isidentifier():
        return context.names.symbols.get(word, -STAR)  # a symbol of no domain matches no value
    return small(context.value(word))


def _indexed(variables: Sequence[Term], numbers: Array) -> tuple[tuple[int, ...], Array, Array]:
    """The distinct variables, the rows of value indices that can be taken, and which rows those were."""
    columns: dict[int, Array] = {}
    kept = np.ones(len(numbers), bool)
    for variable, column in zip(variables, numbers.T):
        index = places(variable.values, column)  # ANY for a star, as for a value that is outside
        kept &= (index >= 0) | (column == STAR)
        if (earlier := columns.get(variable.scope[0])) is not None:
            kept &= (earlier == index) | (earlier == ANY) | (index == ANY)
            index = np.maximum(earlier, index)
        columns[variable.scope[0]] = index
    tuples = np.array([column[kept] for column in columns.values()], np.int32).reshape(len(columns), kept.sum())
    return tuple(columns), tuples.T, kept


def _expansion(tuples: Array, sizes: Sequence[int]) -> Array:
    """How many tuples each row stands for, roughly if that is huge."""
    return np.exp(np.minimum((tuples == ANY) @ np.log(sizes), 60)).round()


def _expanded(builder: Builder, tuples: Array, sizes: Sequence[int]) -> tuple[Array, Array]:
    """The rows without stars, and the row that each comes from."""
    origin = np.arange(len(tuples))
    if (tuples == ANY).any():
        entries = int(_expansion(tuples, sizes).sum()) * len(sizes)
        within(builder.limits, "decomposition_entries", entries, "numbers in starred tuples")
        for column, size in enumerate(sizes):
            star = tuples[:, column] == ANY
            filled = np.repeat(tuples[star], size, axis=0)
            filled[:, column] = np.tile(np.arange(size), star.sum())
            tuples = np.concatenate([tuples[~star], filled])
            origin = np.concatenate([origin[~star], np.repeat(origin[star], size)])
    return tuples, origin


def _distinct(builder: Builder, scope: Sequence[int], tuples: Array) -> tuple[Array, Array]:
    """Where each distinct row first is, and each row's place among those."""
    if builder.width(scope) >= FORBIDDEN:
        _, first, twin = np.unique(tuples, return_index=True, return_inverse=True, axis=0)
        return first, twin.reshape(-1)
    keys = np.zeros(len(tuples), np.int64)
    for column, size in zip(tuples.T, builder.model.sizes_of(scope)):
        keys = keys * size + column
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _starred_supports(builder: Builder, scope: tuple[int, ...], tuples: Array) -> None:
    """The prefix tree of the rows, in which a star is one more label."""
    sizes = builder.model.sizes_of(scope)
    layers, states = [], np.zeros(len(tuples), np.int64)
    for column, size in zip(tuples.T, sizes):
        _, first, following = np.unique(states * (size + 1) + column + 1, return_index=True, return_inverse=True)
        layers.append(np.column_stack([states[first], column[first], following[first], np.zeros_like(first)]))
        states = following
    labels = [np.arange(size, dtype=np.int32) for size in sizes]
    layered = Layered.build(labels, layers, ends=np.zeros(len(layers[-1]), np.int64))
    builder.spend(layered.edges.size)
    builder.add(Diagram(scope, sizes, layered))


def _starred_conflicts(builder: Builder, scope: tuple[int, ...], tuples: Array) -> None:
    """One table for each pattern of stars, on the variables that it names."""
    patterns, pattern_of = np.unique(tuples != ANY, return_inverse=True, axis=0)
    for number, named in enumerate(patterns):
        part, chosen = np.array(scope)[named].tolist(), tuples[pattern_of.reshape(-1) == number][:, named]
        builder.relation(part, chosen[_distinct(builder, part, chosen)[0]], supports=False)
