"""Functions of x - y: one binary table, or the digits of the difference when the domains are large."""

from dataclasses import replace

import numpy as np

from berge.decomposition.digits import Number
from berge.decomposition.piece import Piece
from berge.decomposition.terms import Term, charge, narrowed, term
from berge.functions import Difference, Disjunction, Penalty
from berge.model import FORBIDDEN
from berge.model.costs import stored
from berge.model.tables import Int64s

_LARGEST_TABLE = 250_000


def difference(piece: Piece, function: Difference) -> str:
    if _fits_a_table(piece, function):
        piece.dense(function.scope, _by_difference(function))
        return "table"
    _subtracted(piece, function).penalise(function.target, Penalty("linear", 1), function.tolerance)
    return "digits"


def disjunction(piece: Piece, function: Disjunction) -> str:
    running = [np.ones(size, np.int64) for size in function.sizes]
    for x, flags, limit, drop_cost in zip(function.scope, running, function.limits or (), function.drop_costs):
        starts = np.arange(len(flags))
        flags[starts >= limit] = 0
        piece.dense([x], np.select([starts > limit, starts == limit], [FORBIDDEN, drop_cost]))
    if _fits_a_table(piece, function):
        piece.dense(function.scope, _by_difference(replace(function, limits=None)) * np.outer(*running))
        return "table"
    clash = _subtracted(piece, function).within(1 - function.x_length, function.y_length - 1)
    flags_of: list[Term] = [narrowed(piece, term(x, flags)) for x, flags in zip(function.scope, running)]
    charge(piece, lambda clash, x, y: clash * x * y * function.weight, clash, *flags_of)
    return "digits"


def _fits_a_table(piece: Piece, function: Difference | Disjunction) -> bool:
    return function.sizes[0] * function.sizes[1] <= min(_LARGEST_TABLE, piece.room)


def _by_difference(function: Difference | Disjunction) -> Int64s:
    x_size, y_size = function.sizes
    costs = np.array([stored(function.cost((max(d, 0), max(-d, 0)))) for d in range(1 - y_size, x_size)], np.int64)
    return costs[np.subtract.outer(np.arange(x_size), np.arange(y_size)) + y_size - 1]


def _subtracted(piece: Piece, function: Difference | Disjunction) -> Number:
    return Number.of(piece, function.scope, [range(function.sizes[0]), range(0, -function.sizes[1], -1)])
