"""The globals that berge takes only on distinct variables, whose values it lists."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from berge import Expression
from berge.adapters.cpmpy.variables import Operand

if TYPE_CHECKING:
    from berge.adapters.cpmpy.translator import Translator

of = Expression.of

_MOST_LISTED = 10_000  # values of one variable


def all_different_except(translator: Translator, expr: Any) -> bool:
    items, excepted = translator.operands(expr.args[0]), translator.integers(expr.args[1])
    if any(high - low >= _MOST_LISTED for low, high in map(translator.bounds, items)):
        return False
    scope = _scope(translator, items)
    translator.network.add_all_different(scope, excepted=_possible(translator, scope, excepted))
    return True


def automaton(translator: Translator, expr: Any) -> None:
    """A regular constraint, or a decision diagram."""
    start, ends, moves = _automaton_of(expr)
    letters = {letter for _, letter in moves}
    if not (scope := _scope(translator, translator.operands(expr.args[0]), letters)):
        translator.network.add_constraint(start in ends)
        return
    letters = _possible(translator, scope, letters)
    transitions = [(state, letter, following) for (state, letter), following in moves.items() if letter in letters]
    translator.network.add_regular(scope, [start], ends, transitions)


def is_accepted(translator: Translator, expr: Any) -> Operand:
    """The automaton gets a move for every letter, and then reads a flag that says whether it has accepted."""
    start, ends, moves = _automaton_of(expr)
    if not (items := translator.operands(expr.args[0])):
        return int(start in ends)
    letters = sorted({letter for _, letter in moves})
    stray = letters[-1] + 1  # stands for any other value
    scope = [_copy(translator, of("if", of("in", item, *letters), item, stray), [*letters, stray]) for item in items]
    flag, rejected, done = translator.auxiliary_among([0, 1]), object(), object()
    states = dict.fromkeys([start, *moves.values(), rejected])
    transitions = [(q, letter, moves.get((q, letter), rejected)) for q in states for letter in (*letters, stray)]
    transitions += [(q, int(q in ends), done) for q in states]
    translator.network.add_regular([*scope, flag], [start], [done], transitions)
    return flag


def _automaton_of(expr: Any) -> tuple[Hashable, list[Hashable], dict[tuple[Hashable, int], Hashable]]:
    """The start, the ends, and the state that each state and letter lead to."""
    if expr.name == "regular":
        return expr.args[2], expr.args[3], {(q, int(letter)): r for (q, letter), r in expr.trans_dict.items()}
    moves = {(q, int(letter)): r for q, arcs in expr.mapping.items() for letter, r in arcs.items()}
    return expr.root_node, [expr.sink_node], moves


def _scope(translator: Translator, items: list[Operand], among: set[int] | None = None) -> list[str]:
    """Distinct variables that equal the items. If the items must be `among` some values, they may be wide."""
    names: dict[str, None] = {}
    for item in items:
        low, high = translator.bounds(item)
        if isinstance(item, str) and item not in names and high - low < _MOST_LISTED:
            names[item] = None
        else:
            names[_copy(translator, item, among or range(low, high + 1))] = None
    return list(names)


def _copy(translator: Translator, item: Operand, values: Iterable[int]) -> str:
    variable = translator.auxiliary_among(values)
    translator.network.add_constraint(Expression(variable) == item)
    return variable


def _possible(translator: Translator, scope: list[str], values: Iterable[int]) -> set[int]:
    """Those that some variable can take. berge refuses the others."""
    return {value for value in values if any(value in translator.domains[name] for name in scope)}
