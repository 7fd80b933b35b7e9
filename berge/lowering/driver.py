"""Lowers the constraints of a model in their order, each by the method of its class."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, cast

from berge import constraints as whole
from berge.constraints import Constraint, Place
from berge.errors import LimitError, located
from berge.functions import Function
from berge.lowering import comparing, connecting, counting, extension, languages, logic, objectives, packing
from berge.lowering.builder import moved
from berge.lowering.plain import PlainPoster
from berge.lowering.posting import Poster
from berge.lowering.terms import Array
from berge.lowering.work import WorkCounter
from berge.model import Model, Table
from berge.model.expressions import Expr, Leaf, leaves_in, substituted


def _soft(poster: Poster, soft: whole.Soft) -> None:
    SOFT_METHODS.get(type(soft.constraint), logic.flat)(poster, soft.constraint, soft)


# A method gets the constraint with tabulated terms for leaves. A hard class without one is lowered as its expression.
METHODS: dict[type, Callable[[Poster, Any], None]] = {
    whole.Intension: logic.required,
    whole.Clause: logic.required,
    whole.Extreme: logic.required,
    whole.Charge: logic.charge,
    whole.Extension: extension.extension,
    whole.HybridTable: extension.hybrid_table,
    whole.CostTable: extension.cost_table,
    whole.LinearForm: counting.linear_form,
    whole.Count: counting.count,
    whole.Distinct: counting.distinct,
    whole.DistinctLists: counting.distinct_lists,
    whole.NValues: counting.n_values,
    whole.Occurrences: counting.cardinality,
    whole.Permutation: counting.permutation,
    whole.AllEqual: comparing.all_equal,
    whole.Ordered: comparing.ordered,
    whole.Lex: comparing.lex,
    whole.Precedence: comparing.precedence,
    whole.ArgExtreme: comparing.arg_extreme,
    whole.Element: connecting.element,
    whole.MatrixElement: connecting.matrix_element,
    whole.Channel: connecting.channel,
    whole.ChannelValue: connecting.channel_value,
    whole.Tour: connecting.tour,
    whole.BinPacking: packing.bin_packing,
    whole.NoOverlap: packing.no_overlap,
    whole.Cumulative: packing.cumulative,
    whole.Automaton: languages.regular,
    whole.Mdd: languages.mdd,
    whole.Word: languages.word,
    whole.Soft: _soft,
    whole.Objective: objectives.objective,
}
# By the class of the constraint within a Soft. Without a method, its expression gets a flat price.
SOFT_METHODS: dict[type, Callable[[Poster, Any, whole.Soft], None]] = {
    whole.Intension: logic.flat_intension,
    whole.Extension: extension.extension,
    whole.LinearForm: counting.linear_form,
    whole.Count: counting.count,
    whole.Distinct: counting.soft_distinct,
    whole.Occurrences: counting.cardinality,
    whole.Permutation: counting.permutation,
    whole.Automaton: languages.flat_regular,
}


def lower(model: Model, work: WorkCounter, keep: Callable[[Constraint], bool] | None = None) -> Model:
    constraints = cast(list[Constraint], [function for function in model.functions if function.whole])
    kept = set() if keep is None else set(filter(keep, constraints))
    if kept and len(kept) == len(constraints):
        return model
    leaves = (each.leaves for each in work.each(constraints) if each not in kept)
    poster = Poster(model, work, itertools.chain.from_iterable(leaves))
    if not kept:
        _admit_all(poster, constraints)
    posted: dict[Hashable, list[tuple[Table | Function, list[int]]]] = {}
    for run in PlainPoster(poster).others(model.functions, kept):
        element = []
        for k, function in enumerate(run):
            if not isinstance(function, Constraint):
                poster.name, poster.spelling = function.name, function.spelling
                poster.journal.clear()
                poster.add(function)
            elif function in kept:
                poster.model.add(function)
            else:
                element.append((k, function))
        if element:
            with _at(element[0][1].place):
                _post(poster, dict(element), posted)
    return poster.finished()


def _admit_all(poster: Poster, constraints: Sequence[Constraint]) -> None:
    """The result is for engines that list every domain, so refuse it now if they are too large."""
    if poster.admit_all():
        return
    try:
        for x in poster.work.each(range(len(poster.numbers))):
            poster.admit(x)
    except LimitError:
        with _at(next((each.place for each in constraints if x in each.scope), None)):
            raise


def _at(place: Place | None) -> AbstractContextManager[None]:
    return nullcontext() if place is None else located(*place[:3])


def _post(
    poster: Poster, element: dict[int, Constraint], posted: dict[Hashable, list[tuple[Table | Function, list[int]]]]
) -> None:
    """Lower the constraints of one element, or copy the functions of an earlier element with the same pattern."""
    first, key = next(iter(element.values())), None
    poster.work.add(20)
    poster.journal.clear()
    arguments = () if first.place is None else first.place.arguments
    if first.place is not None and first.place.pattern is not None:
        key = (first.place.path, first.place.pattern, *element, *(id(poster.numbers[x]) for x in arguments))
    if key in posted:
        poster.name, poster.spelling = first.name, first.spelling
        for function, places in posted[key]:
            poster.add(moved(function, tuple([arguments[place] for place in places])))
        return
    before = len(poster.numbers), poster.reuses
    for constraint in element.values():
        poster.name, poster.spelling = constraint.name, constraint.spelling
        terms = {leaf: poster.term_of(leaf) for leaf in poster.work.each(constraint.leaves, 4)}
        METHODS.get(type(constraint), logic.by_expression)(poster, constraint.substituted(terms))
    if key is not None and before == (len(poster.numbers), poster.reuses):
        place_of = {x: place for place, x in enumerate(arguments)}
        posted[key] = [(function, [place_of[x] for x in function.scope]) for function in poster.journal]


def possible_values(model: Model, work: WorkCounter, items: Iterable[Expr]) -> list[Array]:
    """For each item, the numbers that its lowered form can take, ascending."""
    items = list(items)
    leaves = leaves_in(items)
    poster = Poster(model.emptied(), work, leaves)
    terms: dict[Leaf, Expr] = {leaf: poster.term_of(leaf) for leaf in leaves}
    return [poster.numbers_in([poster.view(substituted(item, terms))]) for item in items]
