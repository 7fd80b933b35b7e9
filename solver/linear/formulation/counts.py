"""A network of unary tables and counts as a program. Equal counts share the work of listing their terms."""

from collections.abc import Sequence

import numpy as np

from berge.functions import Among
from berge.model import FORBIDDEN, Model
from berge.model.tables import Int32s, offsets
from berge.polling import poll
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.driver import formulation_of
from berge.solver.linear.formulation.statement import Statement, SumArrays
from berge.solver.linear.formulation.sum_rows import SHAPES
from berge.solver.linear.program import NO_BOUND, Formulation


def formulate_counts(model: Model, counts: Sequence[Among]) -> Formulation | None:
    """The `counts`, of which there is at least one, add up to the network's functions."""
    sizes, known = model.sizes(), {count: _row(count) for count in dict.fromkeys(counts)}
    terms, sides = zip(*map(known.__getitem__, counts))
    lengths = [len(some) for some in terms]
    positions, values, weights = np.concatenate(terms).T
    scopes = np.array([x for count in counts for x in count.scope], np.int32)
    variables = scopes[positions + np.repeat(offsets([len(count.scope) for count in counts])[:-1], lengths)]
    low, high, penalties, shapes = np.array(sides, np.int64).T.copy()
    sums = SumArrays(
        offsets(lengths), variables, values.copy(), weights.astype(np.int64), low, high, penalties, shapes.astype("u1")
    )
    try:
        if (penalties[(low >= NO_BOUND) | (high <= -NO_BOUND)] < FORBIDDEN).any():
            raise Declined
        return formulation_of(Statement(model, sizes), sizes, model.tables, [sums], len(sizes))
    except Declined:
        return None


def _row(count: Among) -> tuple[Int32s, tuple[int, int, int, int]]:
    """Its terms as (position, value, weight), and its sides, penalty and shape."""
    poll()
    keys = list(zip(count.sizes, count.sets))
    listed = {key: _fewer(*key) for key in set(keys)}
    chosen = [listed[key] for key in keys]
    terms = [n for p, (values, weight) in enumerate(chosen) for value in values for n in (p, value, weight)]
    constant = sum([weight < 0 for _, weight in chosen])
    target, penalty = count.target, count.penalty
    low = -NO_BOUND if target.low is None else max(-NO_BOUND, min(target.low - constant, NO_BOUND))
    high = NO_BOUND if target.high is None else max(-NO_BOUND, min(target.high - constant, NO_BOUND))
    shape = SHAPES.index("negated" if target.negated else penalty.shape)
    return np.array(terms, np.int32).reshape(-1, 3), (low, high, min(penalty.weight, FORBIDDEN), shape)


def _fewer(size: int, counted: frozenset[int]) -> tuple[list[int], int]:
    """The values that count, each for 1; or if they are most, the others, each for 1 less."""
    inside = [value for value in range(size) if value in counted]
    return (inside, 1) if 2 * len(inside) <= size else ([value for value in range(size) if value not in counted], -1)
