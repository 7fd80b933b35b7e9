"""The keywords of alldifferent, gcc and same."""

from collections.abc import Sequence
from typing import Any

from berge.formats.keywords.call import (
    COST,
    COUNT,
    GAP_METRICS,
    SIGNED_COST,
    UNBOUNDED,
    VALUE,
    VARIABLE,
    Call,
    Pieces,
)
from berge.functions import HARD, AllDifferent, Among, Cardinality, Function, Penalty, Same, Target
from berge.model import FORBIDDEN, Table


class Symbols:
    """What `alldiff` and `gcc` compare: the names of values, which only in cfn can disagree with their indices."""

    def __init__(self, call: Call) -> None:
        self.rows: tuple[tuple[int, ...], ...] | None = None
        self._n_names = 0
        if call.syntax == "wcsp":
            return
        call.scanner.portable = False
        variables = [call.model.variables[x] for x in call.scope]
        if all(variable.labels is variables[0].labels for variable in variables):
            return
        call.scanner.reserve(sum(call.sizes))
        numbers: dict[object, int] = {}
        names = [variable.labels or [f"v{k}" for k in range(variable.size)] for variable in variables]
        rows = tuple(tuple(numbers.setdefault(name, len(numbers)) for name in row) for row in names)
        if any(row != tuple(range(len(row))) for row in rows):
            self.rows, self._n_names = rows, len(numbers)

    def of(self, index: int) -> int:
        """The symbol of a value index in the parameters: its name in the first variable that has it."""
        if self.rows is None:
            return index
        return next((row[index] for row in self.rows if index < len(row)), self._n_names + index)


def _hard_cost(call: Call, metrics: Sequence[str]) -> None:
    call.word("metric", metrics)
    if call.read("cost", COST) < FORBIDDEN:
        raise call.scanner.unexpected(f"{'inf' if call.syntax == 'cfn' else 'the top'} as the cost of {call.keyword}")


def _distinct(call: Call, rows: tuple[Any, ...]) -> tuple[Any, ...]:
    if len({row[0] for row in rows}) < len(rows):
        raise call.error("expected each value once in the bounds, found one twice")
    return rows


def _bounds(call: Call) -> tuple[Any, ...]:
    return _distinct(call, call.rows("bounds", VALUE, COUNT, COUNT))


def _delta_costs(call: Call) -> tuple[Any, ...]:
    # A wcsp delta is multiplied by 0 or more, so that one at the top must not become forbidden.
    return (
        () if call.exhausted() else call.rows("deltacosts", VALUE, UNBOUNDED if call.syntax == "wcsp" else SIGNED_COST)
    )


def soft_all_different(call: Call) -> Pieces:
    if call.keyword == "salldiffdp":
        return [call.make(AllDifferent, penalty=call.penalty({"var": "linear"}))]
    return [call.make(AllDifferent, penalty=call.penalty({"var": "linear", "dec": "pairs", "decbi": "pairs"}))]


def gap_all_different(call: Call) -> Pieces:
    return [call.make(AllDifferent, penalty=call.penalty())]


def hard_all_different(call: Call) -> Pieces:
    _hard_cost(call, ("hard", "hardeq", "hardge"))
    return [call.make(AllDifferent, penalty=HARD)]


def all_different(call: Call) -> Pieces:
    symbols = Symbols(call)
    with call.one_line():
        excepted = frozenset(map(symbols.of, call.items("exceptedvalues", VALUE)))
        rows = _delta_costs(call)
    function = call.make(AllDifferent, excepted, penalty=HARD, symbols=symbols.rows)
    deltas: dict[int, int] = {}
    for value, cost in rows:
        deltas[symbols.of(value)] = deltas.get(symbols.of(value), 0) + cost
    if not deltas:
        return [function]
    # A delta is paid for each time that its symbol could have been taken, and was not.
    constant = sum(cost * (len(call.scope) if symbol in excepted else 1) for symbol, cost in deltas.items())
    call.scanner.reserve(sum(call.sizes))
    refunds = [[-call.fitting(deltas.get(symbol, 0)) for symbol in row] for row in function.symbol_rows()]
    tables = [Table.dense([x], row) for x, row in zip(call.scope, refunds) if any(row)]
    return [function, Table.dense((), [call.fitting(constant)]), *tables]


def soft_cardinality(call: Call) -> Pieces:
    metric, penalty = call.word("metric", ("var", "dec", "wdec")), Penalty("linear", call.read("cost", COST))
    if metric != "wdec":
        return [call.make(Cardinality, _bounds(call), "var" if metric == "var" else "val", penalty=penalty)]
    rows = _distinct(call, call.rows("bounds", VALUE, COUNT, COUNT, COST, COST))
    bounds, weights = tuple(row[:3] for row in rows), tuple(row[3:] for row in rows)
    return [call.make(Cardinality, bounds, "val", weights, penalty=Penalty("linear", 1))]


def value_cardinality(call: Call) -> Pieces:
    """Its metric is spelled `var`, but toulbar2 computes the measure on values."""
    penalty = call.penalty({"var": "linear"})
    return [call.make(Cardinality, _bounds(call), penalty=penalty)]


def hard_cardinality(call: Call) -> Pieces:
    _hard_cost(call, ("hard",))
    return [call.make(Cardinality, _bounds(call), penalty=HARD)]


def cardinality(call: Call) -> Pieces:
    symbols = Symbols(call)
    with call.one_line():
        bounds = _distinct(call, tuple((symbols.of(value), low, high) for value, low, high in _bounds(call)))
        if _delta_costs(call):
            raise call.error("expected no deltacosts, whose meaning in gcc is not defined")
    return [call.make(Cardinality, bounds, penalty=HARD, symbols=symbols.rows)]


def _gap_rows(call: Call, scope: Sequence[int], bounds: tuple[Any, ...], penalty: Penalty) -> list[Function]:
    """A row whose bounds cross pays for the greater of its shortage and its excess, which Cardinality would add."""
    plain = tuple(row for row in bounds if row[1] <= row[2])
    crossed = [
        call.on(scope, Among, (frozenset([value]),) * len(scope), target=Target(low, high), penalty=penalty)
        for value, low, high in bounds
        if low > high
    ]
    return [call.on(scope, Cardinality, plain, penalty=penalty), *crossed]


def gap_cardinality(call: Call) -> Pieces:
    penalty = call.penalty()
    return _gap_rows(call, call.scope, _bounds(call), penalty)


def soft_same(call: Call) -> Pieces:
    half, penalty = call.half(), Penalty("linear", call.read("cost", COST))
    if call.syntax == "wcsp":
        lengths = call.read("vars1", COUNT), call.read("vars2", COUNT)
        first, second = (call.scanner.items(VARIABLE, length) for length in lengths)
    else:
        first, second = call.items("vars1", VARIABLE), call.items("vars2", VARIABLE)
    if len(first) != half or sorted(first + second) != sorted(call.scope):
        raise call.error("expected two lists of equal length that split the scope")
    return [call.on(first + second, Same, "var", penalty=penalty)]


def gap_same(call: Call) -> Pieces:
    call.half()
    return [call.make(Same, "val", penalty=call.penalty())]


def same_cardinality(call: Call) -> Pieces:
    half, penalty = call.half(), call.penalty({metric: GAP_METRICS[metric] for metric in ("hard", "lin", "quad")})
    bounds = _bounds(call)
    first, second = (_gap_rows(call, scope, bounds, penalty) for scope in (call.scope[:half], call.scope[half:]))
    return [call.make(Same, "val", penalty=penalty), *first, *second]
