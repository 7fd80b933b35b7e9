"""Adding automata and grammars, which read the values of the scope as a word."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from berge import functions
from berge.api import checks
from berge.api.base import Alphabet, Scope, Variables
from berge.api.checks import Number
from berge.api.normal_form import Letter, Rule, normal_form
from berge.api.relabelled import Relabelled
from berge.errors import ModelError
from berge.model import FORBIDDEN, Value


class Languages(Variables):
    def add_regular(
        self,
        scope: Scope,
        starts: Iterable[Hashable],
        ends: Iterable[Hashable],
        transitions: Iterable[tuple[Hashable, Value, Hashable]],
        *,
        weight: Number = math.inf,
        measure: Literal["var", "edit"] = "var",
        name: str = "",
    ) -> None:
        """An automaton accepts the word. It may be partial and non-deterministic, and its states have any names.

        The weight is paid for each step of the Hamming (var) or edit distance to the nearest accepted word.
        """
        places, sizes, alphabet = self._word(scope)
        rows = [checks.sequence("a transition", row, 3) for row in checks.items("the transitions", transitions)]
        states = _States(rows)
        function = functions.Regular(
            places,
            sizes,
            len(states),
            tuple(dict.fromkeys(states[state] for state in _ordered("the start states", starts))),
            tuple(dict.fromkeys(states[state] for state in _ordered("the end states", ends))),
            tuple(dict.fromkeys((states[q], alphabet.number(value), states[r]) for q, value, r in rows)),
            checks.choice("the measure", measure, ("var", "edit")),
            checks.weight(self._model.units, weight),
        )
        self._post_on_letters(function, alphabet, name)

    def add_automaton(
        self,
        scope: Scope,
        starts: Iterable[Hashable] | Mapping[Any, Number],
        ends: Iterable[Hashable] | Mapping[Any, Number],
        transitions: Iterable[tuple[Hashable, Value, Hashable] | tuple[Hashable, Value, Hashable, Number]],
        *,
        name: str = "",
    ) -> None:
        """Add the cost of the cheapest path that spells the word; without a path, the word is forbidden.

        A transition is (state, value, state) and an optional cost. `starts` and `ends` list states, or price them.
        """
        places, sizes, alphabet = self._word(scope)
        rows = [checks.sequence("a transition", row, 3, 4) for row in checks.items("the transitions", transitions)]
        states, units = _States(rows), self._model.units

        def priced(what: str, given: object) -> tuple[tuple[int, int], ...]:
            pairs = given.items() if isinstance(given, Mapping) else ((state, 0) for state in _ordered(what, given))
            return tuple({states[state]: checks.cost(units, cost) for state, cost in pairs}.items())

        arcs: dict[tuple[int, int, int], int] = {}
        for q, value, r, *cost in rows:
            key = states[q], alphabet.number(value), states[r]
            arcs[key] = min(arcs.get(key, FORBIDDEN), checks.cost(units, cost[0]) if cost else 0)
        first, last = priced("the start states", starts), priced("the end states", ends)
        moves = tuple((*key, cost) for key, cost in arcs.items())
        self._post_on_letters(functions.WeightedRegular(places, sizes, len(states), first, last, moves), alphabet, name)

    def add_grammar(
        self,
        scope: Scope,
        rules: Iterable[tuple[Value, Sequence[Value]] | tuple[Value, Sequence[Value], Number]],
        *,
        start: Value | None = None,
        weight: Number = math.inf,
        name: str = "",
    ) -> None:
        """Add the cost of the cheapest derivation of the word in any context-free grammar.

        A rule is (head, body) with an optional cost. A body lists heads and values, or is a string of them between
        spaces; it may be empty. `start` is by default the first head. The weight is paid for each value that differs
        from the word derived.
        """
        places, sizes, alphabet = self._word(scope)
        rows = [checks.sequence("a rule", row, 2, 3) for row in checks.sequence("the rules", rules)]
        heads = dict.fromkeys(checks.symbol("a rule's head", row[0]) for row in rows)
        if clashes := [head for head in heads if head in alphabet.numbers]:
            raise ModelError(f"{clashes[0]!r} is both the head of a rule and a value")
        start = next(iter(heads), "") if start is None else checks.symbol("the start symbol", start)
        if start not in heads:
            raise ModelError(f"the start symbol {start!r} has no rule" if rows else "a grammar needs a rule")

        def known(given: object) -> Hashable:
            symbol = checks.symbol("a symbol", given)
            if symbol not in heads and symbol not in alphabet.numbers:
                raise ModelError(f"{symbol!r} is neither the head of a rule nor a value of a variable in the scope")
            return symbol if symbol in heads else Letter(alphabet.number(symbol))

        units = self._model.units
        listed: list[Rule] = []
        for head, body, *cost in rows:
            symbols = body.split() if isinstance(body, str) else checks.sequence("a rule's body", body)
            price = checks.weight(units, cost[0], "a rule's cost") if cost else 0
            listed.append((head, tuple(map(known, symbols)), price))
        form = normal_form([rule for rule in listed if rule[2] < FORBIDDEN], start)
        self._post_on_letters(functions.Grammar(places, sizes, *form, checks.weight(units, weight)), alphabet, name)

    def _word(self, scope: Scope) -> tuple[tuple[int, ...], tuple[int, ...], Alphabet]:
        places, sizes = self._scope(scope)
        if not places:
            raise ModelError("an automaton or a grammar needs at least one variable")
        return places, sizes, self._alphabet(places)

    def _post_on_letters(self, function: functions.Function, alphabet: Alphabet, name: str) -> None:
        if alphabet.symbols is not None:
            inner = replace(function, sizes=(len(alphabet.numbers),) * len(function.scope))
            function = Relabelled(function.scope, function.sizes, inner, alphabet.symbols)
        self._post(function, name)


class _States:
    """Numbers the states that the transitions name."""

    def __init__(self, transitions: list[list[Any]]) -> None:
        try:
            names = dict.fromkeys(state for row in transitions for state in (row[0], row[2]))
        except TypeError:
            raise ModelError("a state must be hashable, like a string, a number or a tuple") from None
        self._numbers = {state: number for number, state in enumerate(names)}

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, state: object) -> int:
        try:
            return self._numbers[state]
        except (KeyError, TypeError):
            raise ModelError(f"the state {state!r} is in no transition") from None


def _ordered(what: str, states: object) -> list[Any]:
    """Sorted, since the order of a set would differ from run to run."""
    listed = checks.items(what, states)
    if not listed:
        raise ModelError(f"{what} are missing")
    return sorted(listed, key=repr)
