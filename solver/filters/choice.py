"""Which filter each global function gets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

from berge.errors import LimitError
from berge.functions import Cardinality, Difference, Disjunction, Function, Nested, SpanningTree
from berge.functions.counting import Counting
from berge.functions.sums import Sum
from berge.model import FORBIDDEN
from berge.model.costs import stored
from berge.solver.filters.counters import counters_of, has_flow
from berge.solver.filters.terms import WIDEST, Terms
from berge.solver.options import Approach
from berge.unfolding import Circuit, Layered

Maker = Callable[[Any, Function], Any]  # takes the engine

MOST_EDGES = 50_000_000
# The edges up to which a sum is unfolded: when its automaton is asked for, and when the choice is free.
MOST_SUM_EDGES = 2_000_000
FEW_SUM_EDGES = 100_000


@dataclass
class Choice:
    """The globals of a network, ready to be loaded into any number of engines. They add up to `offset` and the filters."""

    offset: int = 0
    spread: int = 0  # the filters' finite costs add up to no more
    forbidden: bool = False
    unfolded: list[tuple[Layered | Circuit, list[Sequence[int]]]] = field(default_factory=list)  # with its scopes
    special: list[tuple[Maker, Function]] = field(default_factory=list)

    def scopes(self) -> list[Sequence[int]]:
        """Each filter's variables, in the order in which it reads them."""
        read: list[Sequence[int]] = [
            [scope[position] for position in unfolding.order] for unfolding, scopes in self.unfolded for scope in scopes
        ]
        return read + [function.scope for _, function in self.special]

    def add_unfolded(self, function: Function, scopes: list[Sequence[int]]) -> None:
        unfolding = function.unfold()
        self.forbidden |= unfolding.offset >= FORBIDDEN
        self.offset += int(unfolding.offset) * len(scopes)
        self.spread += max(0, function.extent()[1] - int(unfolding.offset)) * len(scopes)
        self.unfolded.append((unfolding, scopes))

    def add_special(self, maker: Maker, functions: Sequence[Function]) -> None:
        least, greatest = functions[0].extent()
        self.offset += least * len(functions)
        self.spread += (greatest - least) * len(functions)
        self.special += [(maker, function) for function in functions]


def choose_filters(functions: Iterable[Function], approach: Approach, smooth: bool = False) -> Choice:
    """With `smooth`, automata are preferred to flows, for they alone can take soft minima."""
    choice = Choice()
    waiting = list(functions)
    while waiting:
        equal: dict[Function, list[Function]] = {}
        for function in waiting:
            equal.setdefault(function, []).append(function)
        waiting = []
        for function, group in equal.items():
            if not function.scope:
                cost = stored(function.cost(()))
                choice.offset += cost * len(group)
                choice.forbidden |= cost >= FORBIDDEN
            elif _is_split(function, approach, smooth):
                waiting += [part for member in group for part in member.parts() or ()]
            elif maker := _special_maker(function, approach):
                choice.add_special(maker, group)
            else:
                choice.add_unfolded(function, [member.scope for member in group])
    return choice


def _is_split(function: Function, approach: Approach, smooth: bool) -> bool:
    """Whether its parts get filters of their own."""
    if not isinstance(function, Counting):
        return False
    if isinstance(function, Cardinality) and function.measure == "var" and not function.penalty.hard:
        return False
    if approach == "dag" or not has_flow(function):
        return True
    return approach == "auto" and smooth and sum(function.sizes) <= 20_000


def _special_maker(function: Function, approach: Approach) -> Maker | None:
    """None for a function that is to be unfolded."""
    size = function.unfolding_size()
    if isinstance(function, Sum):
        assert size is not None
        if size <= (FEW_SUM_EDGES if approach == "auto" else MOST_SUM_EDGES):
            return None
        terms = Terms.of(function)
        if terms.total < WIDEST:
            return partial(_make, "linear.LinearFilter", terms)
        if size > MOST_SUM_EDGES:
            raise LimitError(f"the weights of {function.describe()} do not add up within 61 bits")
    if size is not None and size > MOST_EDGES:
        raise LimitError(f"{function.describe()} is too large for the solver")
    if size is not None:
        return None
    if isinstance(function, Counting) and has_flow(function):
        return partial(_make, "flow.FlowFilter", counters_of(function))
    if isinstance(function, Difference | Disjunction):
        return partial(_make, "arithmetic.ArithmeticFilter", function)
    if isinstance(function, SpanningTree):
        return partial(_make, "tree.TreeFilter", function)
    return partial(_make, "nested.NestedFilter" if isinstance(function, Nested) else "checked.CheckedFilter", function)


def _make(path: str, plan: object, engine: Any, function: Function) -> Any:
    """Equal functions share a plan. A filter's module is imported only when a network needs it."""
    module, name = path.split(".")
    return getattr(import_module(f"berge.solver.filters.{module}"), name)(engine, function.scope, plan)
