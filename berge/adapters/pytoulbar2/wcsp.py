"""`model.CFN.wcsp`: the functions that scripts post on it, and its solutions.

As in toulbar2, the costs of small tables are decimals and all others are units. A method returns None where toulbar2
returns the number of the new function.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from berge.adapters.pytoulbar2 import constraints, tables
from berge.adapters.pytoulbar2.domains import Domains, Inner
from berge.adapters.pytoulbar2.errors import UnsupportedError
from berge.adapters.pytoulbar2.keywords import add_keyword
from berge.adapters.pytoulbar2.search import Search
from berge.adapters.pytoulbar2.units import MAX_COST, Units, saturated

Scope = Sequence[int]


@dataclass
class WeightedObjInt:
    val: int
    weight: int = 0


@dataclass
class BoundedObjValue:
    val: int
    upper: int
    lower: int = 0


@dataclass
class DFATransition:
    start: int
    symbol: int
    end: int
    weight: int = 0


class WCSP(Domains):
    initSolutionCost = Inner._ignored  # setUb forgets the best cost

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._open: list[tuple[list[int], Units, list[tuple[Any, Units]]]] = []  # tables whose tuples are coming

    def getSolution(self) -> list[int]:
        return list(self.search.last)

    def getSolutionCost(self) -> int:
        return self.search.solutions[-1].cost if self.search.solutions else MAX_COST

    def getSolutionValue(self) -> float:
        return self.model.total(self.getSolutionCost())

    def getSolutions(self) -> list[tuple[float, list[int]]]:
        return [(self.model.total(cost), list(values)) for cost, values in self.search.solutions]

    def postNullaryConstraint(self, cost: float) -> None:
        tables.add_constant(self.model, cost)

    def postUnaryConstraint(self, xIndex: int, costs: Any, incremental: bool = False) -> None:
        tables.add_dense(self.model, [xIndex], costs)

    def postBinaryConstraint(self, xIndex: int, yIndex: int, costs: Any, incremental: bool = False) -> None:
        tables.add_dense(self.model, [xIndex, yIndex], costs)

    def postTernaryConstraint(
        self, xIndex: int, yIndex: int, zIndex: int, costs: Any, incremental: bool = False
    ) -> None:
        tables.add_dense(self.model, [xIndex, yIndex, zIndex], costs)

    def postUnaryVecConstraints(self, scopes: Any, costs: Any, incremental: bool = False) -> None:
        tables.add_stack(self.model, scopes, costs, is_shared=False)

    def postBinaryVecConstraints(self, scopes: Any, costs: Any, incremental: bool = False) -> None:
        tables.add_stack(self.model, scopes, costs, is_shared=True)

    postMultBinaryVecConstraints = postMultTernaryVecConstraints = postUnaryVecConstraints
    postTernaryVecConstraints = postBinaryVecConstraints

    def postNaryConstraintBegin(self, scope: Scope, defval: int, nbtuples: int = 0, forcenary: bool = False) -> int:
        self._open.append((self.model.scope(scope), saturated(defval), []))
        return len(self._open) - 1

    def postNaryConstraintTuple(self, number: int, values: Sequence[int], cost: int) -> None:
        self._open[number][2].append((tuple(values), saturated(cost)))

    def postNaryConstraintEnd(self, number: int) -> None:
        tables.add_listed_units(self.model, *self._open[number])
        self._open[number] = [], 0, []

    def postGlobalFunction(self, scope: Scope, keyword: str, parameters: str) -> None:
        add_keyword(self.model, scope, keyword, parameters)

    def postKnapsackConstraint(
        self, scope: Scope, arguments: str, isclique: bool = False, kp: int = 0, conflict: bool = False
    ) -> None:
        """With `conflict`, the weights are followed by groups of values, of which at most one each is taken."""
        keyword = "clique" if isclique else "knapsack" + ("", "p", "v")[kp]
        add_keyword(self.model, scope, keyword, arguments, has_groups=conflict and not isclique)

    def postCliqueConstraint(self, scope: Scope, parameters: str) -> None:
        add_keyword(self.model, scope, "clique", parameters)

    def postAllDifferentConstraint(self, scope: Scope, parameters: str) -> None:
        add_keyword(self.model, scope, "alldiff", parameters)

    def postGlobalCardinalityConstraint(self, scope: Scope, parameters: str) -> None:
        add_keyword(self.model, scope, "gcc", parameters)

    def postSupxyc(self, x: int, y: int, constant: int, delta: int) -> None:
        add_keyword(self.model, [x, y], ">=", constant, delta)

    def postDisjunction(self, x: int, y: int, x_length: int, y_length: int, penalty: int) -> None:
        add_keyword(self.model, [x, y], "disj", x_length, y_length, penalty)

    def postSpecialDisjunction(self, x: int, y: int, *parameters: int) -> None:
        add_keyword(self.model, [x, y], "sdisj", parameters)

    def postWAllDiff(self, scope: Scope, metric: str, propagator: str, cost: int) -> None:
        add_keyword(self.model, scope, _keyword("alldiff", propagator), metric, cost)

    def postWGcc(
        self, scope: Scope, metric: str, propagator: str, cost: int, bounds: Sequence[BoundedObjValue]
    ) -> None:
        rows = [(bound.val, bound.lower, bound.upper) for bound in bounds]
        add_keyword(self.model, scope, _keyword("gcc", propagator), metric, cost, len(rows), rows)

    def postWAmong(
        self, scope: Scope, metric: str, propagator: str, cost: int, values: Sequence[int], low: int, high: int
    ) -> None:
        add_keyword(self.model, scope, "wamong", metric, cost, len(values), values, low, high)

    def postWVarAmong(self, scope: Scope, metric: str, cost: int, values: Sequence[int]) -> None:
        add_keyword(self.model, scope, "wvaramong", metric, cost, len(values), values)

    def postWDivConstraint(self, scope: Scope, distance: int, values: Sequence[int], method: int = 0) -> None:
        same = [(x, value, 1) for x, value in zip(scope, values, strict=True)]
        constraints.add_weighted_values(self.model, same, "<=", len(scope) - distance)

    def postWRegular(
        self,
        scope: Scope,
        metric: str,
        propagator: str,
        cost: int,
        n_states: int,
        starts: Sequence[WeightedObjInt],
        ends: Sequence[WeightedObjInt],
        transitions: Sequence[DFATransition],
    ) -> None:
        """Only the propagator "network" counts the weights, and only the others the metric and the cost."""
        is_weighted = propagator == "network"
        lists: list[Sequence[tuple[int, ...]]]
        lists = [[(each.val, each.weight) for each in states] for states in (starts, ends)]
        lists.append([(arc.start, arc.symbol, arc.end, arc.weight) for arc in transitions])
        counted = [(len(rows), rows if is_weighted else [row[:-1] for row in rows]) for rows in lists]
        measure = () if is_weighted else (metric, cost)
        add_keyword(self.model, scope, _keyword("regular", propagator), measure, n_states, counted)


def _keyword(kind: str, propagator: str) -> str:
    keywords = {"flow": f"s{kind}", "DAG": f"s{kind}dp", "network": f"w{kind}", "knapsack": f"s{kind}kp"}
    if propagator not in keywords:
        raise UnsupportedError(f"the propagator must be one of {', '.join(keywords)}, not {propagator!r}")
    return keywords[propagator]
