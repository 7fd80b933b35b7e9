"""Which filter each global function gets."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from berge.errors import LimitError
from berge.functions import Function
from berge.model import FORBIDDEN
from berge.model.costs import stored
from berge.solver.options import Approach
from berge.unfolding import Circuit, Layered

MOST_EDGES = 50_000_000


@dataclass
class Choice:
    """The globals of a network, ready to be loaded into any number of engines. Their sum is `offset` plus the filters."""

    offset: int = 0
    spread: int = 0  # the filters' finite costs add up to no more
    forbidden: bool = False
    unfolded: list[tuple[Layered | Circuit, list[Sequence[int]]]] = field(default_factory=list)  # with its scopes
    special: list[tuple[Callable[[Any, Any], Any], Function]] = field(default_factory=list)  # maker(engine, function)

    def scopes(self) -> list[Sequence[int]]:
        """Each filter's variables, in the order in which it reads them."""
        read: list[Sequence[int]] = [
            [scope[position] for position in unfolding.order] for unfolding, scopes in self.unfolded for scope in scopes
        ]
        return read + [function.scope for _, function in self.special]


def choose_filters(functions: Iterable[Function], approach: Approach) -> Choice:
    choice = Choice()
    equal: dict[Function, list[Sequence[int]]] = defaultdict(list)
    waiting = list(functions)[::-1]
    while waiting:
        function = waiting.pop()
        if not function.scope:
            cost = stored(function.cost(()))
            choice.offset += cost
            choice.forbidden |= cost >= FORBIDDEN
        elif function in equal:
            equal[function].append(function.scope)
        elif (size := function.unfolding_size()) is not None and size <= MOST_EDGES:
            equal[function].append(function.scope)
        elif (parts := function.parts()) is not None:
            waiting += parts[::-1]
        else:
            raise LimitError(f"{function.describe()} is too large for the solver")
    for function, scopes in equal.items():
        unfolding = function.unfold()
        choice.forbidden |= unfolding.offset >= FORBIDDEN
        choice.offset += int(unfolding.offset) * len(scopes)
        choice.spread += max(0, function.extent()[1] - int(unfolding.offset)) * len(scopes)
        choice.unfolded.append((unfolding, scopes))
    return choice
