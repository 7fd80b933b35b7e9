"""`MultiCFN`: weighted sums of models, whose variables and values are matched by name."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import berge
from berge.adapters.pytoulbar2 import files
from berge.adapters.pytoulbar2.building import Building
from berge.adapters.pytoulbar2.errors import UnsupportedError, UsageError
from berge.adapters.pytoulbar2.hull import supported_points
from berge.adapters.pytoulbar2.search import Search


class MultiCFN:
    def __init__(self) -> None:
        self._criteria: list[berge.Network] = []
        self._weights: list[float] = []
        self._words: dict[str, Any] = {}  # the names of each variable's values
        self._search: Search | None = None  # of the model that was last made from this
        self.MultiCFN = _Inner(self)

    def PushCFN(self, CFN: Building, weight: float = 1.0) -> None:
        """Add a model as it is now. Its bound does not limit the sum, but a cost that reaches it alone forbids."""
        CFN._apply_initial_bound()
        pushed = files.with_words(CFN._state)
        criterion = berge.Network(pushed.name, precision=pushed.precision)
        for variable in CFN._state.variables:
            words = self._words.get(variable.name) or variable.all_words()
            if set(words) != set(variable.all_words()):
                raise UsageError(f"the models give {variable.name} different values")
            criterion.add_variable(variable.name, words)
        criterion.add_network(pushed)
        self._words.update((variable.name, variable.values) for variable in criterion.variables)
        self._criteria.append(criterion)
        self._weights.append(weight)

    def SetWeight(self, cfn_index: int, weight: float) -> None:
        self._weights[cfn_index] = weight

    def GetNbCFN(self) -> int:
        return len(self._criteria)

    def GetVariableIndex(self, name: str) -> int:
        """-1 for an unknown name."""
        return list(self._words).index(name) if name in self._words else -1

    def GetSolution(self) -> dict[str, str]:
        """The names of the values in the last solution of the model that `InitFromMultiCFN` made."""
        if self._search is None or not self._search.solutions:
            raise UsageError("no model that was made from this MultiCFN has been solved")
        pairs = zip(self._search.model.variables, self._search.last)
        return {each.name: each.word(value) or f"v{value}" for each, value in pairs if each.name in self._words}

    def GetSolutionCosts(self) -> list[float]:
        """That solution's total in each model, without the weights."""
        return self._costs(self.GetSolution())

    def ApproximateParetoFront(
        self,
        first_criterion: int,
        first_direction: str,
        second_criterion: int,
        second_direction: str,
        showSolutions: int = 0,
        timeLimit: float = 0,
        timeLimit_per_solution: float = 0,
        max_sol_count: int = 0,
    ) -> tuple[list[dict[str, str]], list[tuple[float, float]]]:
        """The solutions on the convex hull of the trade-off between two models, and their totals, by the first total.

        Of any other model, only what it forbids counts.
        """
        base = berge.Network()
        for name, words in self._words.items():
            base.add_variable(name, words)
        for number, criterion in enumerate(self._criteria):
            if number not in (first_criterion, second_criterion):
                base.add_network(criterion, 0)
        first, second = (
            self._to_minimise(base, *pair)
            for pair in ((first_criterion, first_direction), (second_criterion, second_direction))
        )
        front = []
        for solution in supported_points(first, second, timeLimit, timeLimit_per_solution, max_sol_count):
            costs = self._costs(solution)
            front.append(((costs[first_criterion], costs[second_criterion]), solution))
        front.sort(key=lambda point: point[0])
        for totals, solution in front if showSolutions else ():
            shown = [f"{name}={word}" if showSolutions > 2 else word for name, word in solution.items()]
            indices = [self._words[name].index(word) for name, word in solution.items()]
            print(f"New solution: {totals}\n", *(shown if showSolutions > 1 else indices))
        return [solution for _, solution in front], [totals for totals, _ in front]

    def Print(self) -> None:
        """Print the variables, and each model's weight and size."""
        for name, words in self._words.items():
            print(f"{name}: {{{', '.join(words)}}}")
        for criterion, weight in zip(self._criteria, self._weights):
            print(f"{weight} x {criterion!r}")

    def _costs(self, solution: Mapping[str, str]) -> list[float]:
        return [
            float(
                criterion.cost(
                    {each.name: solution[each.name] for each in criterion.variables if each.name in solution}
                )
            )
            for criterion in self._criteria
        ]

    def _to_minimise(self, base: berge.Network, number: int, direction: str) -> berge.Network:
        """In whole units."""
        if direction not in ("min", "max"):
            raise UsageError(f"a direction must be 'min' or 'max', not {direction!r}")
        network, criterion = base.copy(), self._criteria[number]
        network.add_network(criterion, (1 if direction == "min" else -1) * 10**criterion.precision)
        return network

    def _export(self, search: Search, variables: Iterable[Any], scopes: Iterable[Any], numbers: Iterable[int]) -> None:
        if list(numbers):
            raise UnsupportedError("berge does not support constrs, which are toulbar2's own numbers; give scopes")
        model, order = search.model, list(self._words)

        def named(listed: Iterable[Any]) -> frozenset[str]:
            names = frozenset(each if isinstance(each, str) else order[each] for each in listed)
            if strangers := names - self._words.keys():
                raise UsageError(f"there is no variable {min(strangers)!r}")
            return names

        within, chosen = named(variables), set(map(named, scopes))
        kept = (within or frozenset(order)) & (frozenset().union(*chosen) if chosen else frozenset(order))

        def is_kept(scope: tuple[str, ...]) -> bool:
            return kept.issuperset(scope) and (frozenset(scope) in chosen if chosen else bool(scope))

        resolution = files.adopt_units(model, max((each.precision for each in self._criteria), default=0), 1)
        for name in filter(kept.__contains__, order):
            files.declare(model, name, self._words[name])
        for criterion, weight in zip(self._criteria, self._weights):
            files.include(
                model, criterion, Decimal(str(weight)).scaleb(resolution), is_kept if within or chosen else None
            )
        self._search = search


class _Inner:
    """`multicfn.MultiCFN`."""

    def __init__(self, outer: MultiCFN) -> None:
        self.setWeight, self.nbNetworks = outer.SetWeight, outer.GetNbCFN
        self.getVariableIndex, self.print = outer.GetVariableIndex, outer.Print
        self.getSolution, self.getSolutionValues = outer.GetSolution, outer.GetSolutionCosts
        self.computeSolutionValues = outer._costs
        self.nbVariables = lambda: len(outer._words)
        self.getNetworkName = lambda number: outer._criteria[number].name

    def __getattr__(self, name: str) -> Any:
        raise UnsupportedError(f"berge does not support MultiCFN.{name}")
