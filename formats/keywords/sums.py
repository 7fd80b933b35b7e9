"""The keywords that compare a count or a weighted sum with a target."""

from collections.abc import Iterable

from berge.formats.keywords.call import (
    COMPARATORS,
    COUNT,
    INTEGER,
    OWN_VALUE,
    UNBOUNDED,
    VALUE,
    VARIABLE,
    Call,
    Pieces,
    compared,
)
from berge.formats.scanning.scanner import Column
from berge.functions import HARD, Among, Function, Linear, Overlap, Penalty, Target

_ONE = Column("a right-hand side", 1, 1)


def _range(call: Call) -> Target:
    return Target(call.read("min", INTEGER), call.read("max", INTEGER))


def _sets(call: Call) -> tuple[frozenset[int], ...]:
    return (frozenset(call.items("values", VALUE)),) * len(call.scope)


def _comparison(call: Call) -> Target:
    return compared(call.word("comparator", COMPARATORS), call.read("to", INTEGER))


def _minus_last(call: Call) -> range:
    call.require_arity(len(call.scope) > 0, "at least one variable")
    return range(0, -call.sizes[-1], -1)


def soft_among(call: Call) -> Pieces:
    penalty, target = call.penalty({"var": "linear"}), _range(call)
    return [call.make(Among, _sets(call), target=target, penalty=penalty)]


def gap_among(call: Call) -> Pieces:
    penalty, sets = call.penalty(), _sets(call)
    return [call.make(Among, sets, target=_range(call), penalty=penalty)]


def variable_among(call: Call) -> Pieces:
    last, penalty = _minus_last(call), Penalty("step", call.penalty().weight)
    chosen = set(call.items("values", VALUE))
    call.scanner.reserve(sum(set(call.sizes[:-1])))
    rows = {size: tuple(int(value in chosen) for value in range(size)) for size in set(call.sizes[:-1])}
    return [call.make(Linear, (*map(rows.get, call.sizes[:-1]), last), target=Target(0, 0), penalty=penalty)]


def total(call: Call) -> Pieces:
    penalty = call.penalty()
    return [call.make(Linear, tuple(map(range, call.sizes)), target=_comparison(call), penalty=penalty)]


def variable_total(call: Call) -> Pieces:
    weights, penalty = (*map(range, call.sizes[:-1]), _minus_last(call)), call.penalty()
    return [call.make(Linear, weights, target=compared(call.word("comparator", COMPARATORS), 0), penalty=penalty)]


def overlap(call: Call) -> Pieces:
    call.half()
    penalty = call.penalty()
    return [call.make(Overlap, target=_comparison(call), penalty=penalty)]


def diverse(call: Call) -> Pieces:
    most_equal = len(call.scope) - call.read("distance", INTEGER)
    values = call.each("values", VALUE)
    for value, size in zip(values, call.sizes):
        if value >= size:
            raise call.error(f"expected a value index from 0 to {size - 1}, found {value}")
    sets = tuple(frozenset([value]) for value in values)
    return [call.make(Among, sets, target=Target(None, most_equal), penalty=HARD)]


def clique(call: Call) -> Pieces:
    call.read("rhs", _ONE)
    return [call.make(Among, tuple(map(frozenset, call.value_lists("values"))), target=Target(None, 1), penalty=HARD)]


def _at_least(call: Call, capacity: int, terms: Iterable[tuple[int, int, int]]) -> Function:
    """The weights of the (variable, value, weight) that are taken add up to the capacity, or more."""
    rows = call.zero_rows()
    for x, value, weight in terms:
        rows[x][value] += weight
    weights, target = tuple(map(tuple, rows.values())), Target(capacity, None)
    if len(rows) == len(call.scope):
        return call.make(Linear, weights, target=target, penalty=HARD)
    return call.on(list(rows), Linear, weights, target=target, penalty=HARD)


def knapsack(call: Call) -> Pieces:
    capacity, weights = call.read("capacity", UNBOUNDED), call.each("weights", UNBOUNDED)
    return [_at_least(call, capacity, [(x, 1, w) for x, size, w in zip(call.scope, call.sizes, weights) if size > 1])]


def knapsack_of_triples(call: Call) -> Pieces:
    capacity = call.read("capacity", UNBOUNDED)
    return [_at_least(call, capacity, call.rows("weightedvalues", VARIABLE, OWN_VALUE, UNBOUNDED))]


def knapsack_of_lists(call: Call) -> Pieces:
    capacity = call.read("capacity", UNBOUNDED)
    lists = [call.rows("weights", call.value_of(size), UNBOUNDED) for size in call.sizes]
    return [_at_least(call, capacity, [(x, v, w) for x, pairs in zip(call.scope, lists) for v, w in pairs])]


def knapsack_with_conflicts(call: Call) -> Pieces:
    pieces = list(knapsack_of_lists(call))
    for _ in range(call.read("groups", COUNT)):
        group: dict[int, frozenset[int]] = {}
        for x, value in call.rows("group", VARIABLE, OWN_VALUE):
            group[x] = group.get(x, frozenset()) | {value}
        pieces.append(call.on(list(group), Among, tuple(group.values()), target=Target(None, 1), penalty=HARD))
    return pieces
