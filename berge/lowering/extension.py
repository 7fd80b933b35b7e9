"""Constraints given by their tuples."""

from collections.abc import Iterator, Sequence

import numpy as np

from berge.constraints import STAR, CostTable, Extension, HybridTable, Soft
from berge.errors import ModelError
from berge.functions import Diagram
from berge.limits import within
from berge.lowering.automata import automaton
from berge.lowering.blockwise import ranked, ranked_rows, selected_rows
from berge.lowering.builder import Builder, finder
from berge.lowering.posting import Poster
from berge.lowering.terms import Array, TabulatedTerm, counted, variables_of
from berge.lowering.work import WorkCounter
from berge.model import FORBIDDEN
from berge.model.expressions import Expr, OperatorCall
from berge.unfolding import ANY, Layered


def extension(poster: Poster, constraint: Extension, soft: Soft | None = None) -> None:
    variables = [poster.exact(item) for item in poster.work.each(constraint.items, 2)]
    numbers, supports, price = constraint.rows, constraint.supports, FORBIDDEN if soft is None else soft.penalty.weight
    work = poster.work
    scope, tuples, _ = _indexed(work, variables, numbers)
    sizes = poster.model.sizes_of(scope)
    if price >= FORBIDDEN and _expansion(work, tuples, sizes) > poster.STARRED_TABLE + len(tuples):
        (_starred_supports if supports else _starred_conflicts)(poster, scope, tuples)
    else:
        tuples = _expanded(poster, tuples, sizes)[0]
        poster.relation(scope, selected_rows(work, tuples, ranked_rows(work, tuples, sizes)[0]), supports, price)


def cost_table(poster: Poster, constraint: CostTable) -> None:
    variables = [poster.exact(item) for item in poster.work.each(constraint.items, 2)]
    numbers, costs, default = constraint.rows, constraint.costs, constraint.default
    work = poster.work
    scope, tuples, kept = _indexed(work, variables, numbers)
    sizes = poster.model.sizes_of(scope)
    tuples, origin = _expanded(poster, tuples, sizes)
    costs = selected_rows(work, costs[kept], origin)
    first, twin = ranked_rows(work, tuples, sizes)
    first_costs = selected_rows(work, costs, first)
    if (clashes := np.flatnonzero(selected_rows(work, first_costs, twin) != costs)).size:
        shown = ",".join(str(poster.numbers[x][v]) for x, v in zip(scope, tuples[clashes[0]].tolist()))
        raise ModelError(f"the tuple ({shown}) has two costs")
    if default is None and len(first) < poster.width(scope):
        raise ModelError("expected a defaultCost, as not all tuples are listed, found none")
    poster.listed(scope, selected_rows(work, tuples, first), first_costs, default or 0)


def hybrid_table(poster: Poster, constraint: HybridTable) -> None:
    """A diagram with a path for each row, if each cell is on one variable."""
    lines = [_joined("and", row) for row in _joined("or", constraint.expr)]
    cells = {id(cell): cell for line in poster.work.each(lines, 3) for cell in line}
    unary = all(len(variables_of(poster.work, cell)) <= 1 for cell in cells.values())
    if not unary or not constraint.scope or len(lines) * sum(constraint.sizes) > poster.AUTOMATON:
        poster.require(constraint.expr)
        return
    tests = {key: poster.tabulated(cell) for key, cell in cells.items()}
    paths = []  # for each row that can match, the allowed value indices of the variables that it restricts
    for line in poster.work.each(lines, 10):
        allowed: dict[tuple[int, ...], Array] = {}
        for test in (tests[id(cell)] for cell in line):
            allowed[test.scope] = allowed.get(test.scope, True) & (test.values != 0)
        if allowed.pop((), True):
            paths.append({scope[0]: np.flatnonzero(mask).tolist() for scope, mask in allowed.items()})

    def moves(layer: int, row: int | None, _: Sequence[int]) -> Iterator[tuple[int | None, int]]:
        x = constraint.scope[layer]
        return ((v, k) for k in (range(len(paths)) if row is None else [row]) for v in paths[k].get(x, [None]))

    indices = [TabulatedTerm((x,), np.arange(size)) for x, size in zip(constraint.scope, constraint.sizes)]
    automaton(poster, indices, None, moves, lambda _: True)


def _joined(op: str, expr: Expr) -> tuple[Expr, ...]:
    return expr.args if isinstance(expr, OperatorCall) and expr.op == op else (expr,)


def _indexed(
    work: WorkCounter, variables: Sequence[TabulatedTerm], numbers: Array
) -> tuple[tuple[int, ...], Array, Array]:
    """The distinct variables, the rows of value indices that can be taken, and which rows those were."""
    place_of = {x: place for place, x in enumerate(dict.fromkeys(variable.scope[0] for variable in variables))}
    tuples, kept = np.full((len(numbers), len(place_of)), ANY, np.int32), np.ones(len(numbers), bool)
    seen = set()
    for variable, column in zip(counted(work, variables), numbers.T):
        places, x = finder(variable.values), variable.scope[0]
        for block in work.blocks(len(numbers)):
            index = places(column[block])  # ANY for a star, as for a value that is outside
            kept[block] &= (index >= 0) | (column[block] == STAR)
            if x in seen:
                earlier = tuples[block, place_of[x]]
                kept[block] &= (earlier == index) | (earlier == ANY) | (index == ANY)
                index = np.maximum(earlier, index)
            tuples[block, place_of[x]] = index
        seen.add(x)
    return tuple(place_of), tuples if kept.all() else selected_rows(work, tuples, np.flatnonzero(kept)), kept


def _expansion(work: WorkCounter, tuples: Array, sizes: Sequence[int]) -> int:
    """How many tuples the rows stand for, roughly if that is huge. 0 if they have no star."""
    if tuples.min(initial=0) != ANY:
        return 0
    logs = ((tuples[block] == ANY) @ np.log(sizes) for block in work.blocks(*tuples.shape))
    return sum(int(np.exp(np.minimum(part, 60)).round().sum()) for part in logs)


def _expanded(builder: Builder, tuples: Array, sizes: Sequence[int]) -> tuple[Array, Array]:
    """The rows without stars, and the row that each comes from."""
    work, origin = builder.work, np.arange(len(tuples))
    if count := _expansion(work, tuples, sizes):
        within(builder.limits, "decomposition_entries", count * len(sizes), "numbers in starred tuples")
        for column, size in enumerate(sizes):
            star = tuples[:, column] == ANY
            plain, starred = np.flatnonzero(~star), np.flatnonzero(star)
            chosen = np.concatenate([plain, np.repeat(starred, size)])
            tuples, origin = selected_rows(work, tuples, chosen), selected_rows(work, origin, chosen)
            tuples[len(plain) :, column] = np.tile(np.arange(size, dtype=np.int32), len(starred))
    return tuples, origin


def _starred_supports(builder: Builder, scope: tuple[int, ...], tuples: Array) -> None:
    """The prefix tree of the rows, in which a star is one more label."""
    sizes = builder.model.sizes_of(scope)
    layers, states = [], np.zeros(len(tuples), np.int64)
    for column, size in zip(tuples.T, sizes):
        first, following = ranked(builder.work, states * (size + 1) + column + 1)
        layers.append(np.column_stack([states[first], column[first], following[first], np.zeros_like(first)]))
        states = following
    labels = [np.arange(size, dtype=np.int32) for size in sizes]
    layered = Layered.build(labels, layers, ends=np.zeros(len(layers[-1]), np.int64))
    builder.spend(layered.edges.size)
    builder.add(Diagram(scope, sizes, layered))


def _starred_conflicts(builder: Builder, scope: tuple[int, ...], tuples: Array) -> None:
    """One table for each pattern of stars, on the variables that it names."""
    work, named = builder.work, tuples != ANY
    firsts, pattern_of = ranked_rows(work, named, [2] * len(scope))
    for number, first in enumerate(firsts.tolist()):
        work.add_entries(len(tuples))
        part = np.array(scope)[named[first]].tolist()
        chosen = selected_rows(work, tuples, np.flatnonzero(pattern_of == number))[:, named[first]]
        distinct = ranked_rows(work, chosen, builder.model.sizes_of(part))[0]
        builder.relation(part, selected_rows(work, chosen, distinct), supports=False)
