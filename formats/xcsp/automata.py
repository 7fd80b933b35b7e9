"""Constraints that read a list once, with little memory, as decision diagrams."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from berge.formats.xcsp.builder import Builder, numbers_in
from berge.formats.xcsp.expressions import Term
from berge.functions import Diagram
from berge.model import FORBIDDEN
from berge.model.costs import evaluated
from berge.unfolding import ANY, Layered

# From (place, state, the numbers that the item there can take) to pairs of a number, or None for any, and a state.
Moves: TypeAlias = Callable[[int, Any, Sequence[int]], Iterable[tuple[int | None, Hashable]]]


def automaton(
    builder: Builder,
    views: Sequence[Term],
    start: Hashable,
    moves: Moves,
    accepts: Callable[[Any], bool],
    price: int = FORBIDDEN,
) -> None:
    """Charge the words that lead to no accepted state. With a finite price, every word must have a path."""
    if not views:
        builder.allow((), np.array(accepts(start)), price)
        return
    views = builder.distinct(views)
    choices, labels = zip(*(np.unique(view.values, return_inverse=True) for view in views))
    numbers = [row.tolist() for row in choices]
    label_of = [{None: ANY} | {number: label for label, number in enumerate(row)} for row in numbers]
    edges = 0

    def labelled(place: int, state: Hashable) -> Iterator[tuple[int, Hashable, int]]:
        nonlocal edges
        for number, following in moves(place, state, numbers[place]):
            if number in label_of[place]:
                edges += 1
                yield label_of[place][number], following, 0
        builder.afford(5 * edges, "numbers in an automaton")

    rows = [row.astype(np.int32) for row in labels]
    layered = Layered.explore(rows, start, labelled, lambda state: 0 if accepts(state) else evaluated(price))
    builder.spend(layered.edges.size)
    builder.add(Diagram(*builder.scope_of(views), layered))


def counts(views: Sequence[Term]) -> list[int]:
    """How many numbers each view can take."""
    return [len(numbers_in([view])) for view in views]
