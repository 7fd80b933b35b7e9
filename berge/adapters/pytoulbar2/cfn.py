"""`CFN`: the methods that solve, and those that steer a search of the script's own."""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

from berge.adapters.pytoulbar2.building import Building
from berge.adapters.pytoulbar2.errors import Contradiction, SolverOut

Var = int | str


class CFN(Building):
    """A cost function network, with costs that are rounded to `resolution` decimals.

    Only totals below `ubinit` count. `vac`, `configuration` and `vns` tune toulbar2's search, and are ignored. So is
    `init`, since models share nothing.
    """

    def __init__(
        self,
        ubinit: float | None = None,
        resolution: int = 0,
        vac: int = 0,
        configuration: bool = False,
        vns: int | None = None,
        seed: int = 1,
        verbose: int = -1,
        init: bool = True,
    ) -> None:
        super().__init__(ubinit)
        self.Option = options = self._state.options
        options.decimalPoint, options.vac, options.seed, options.verbose = resolution, vac, seed, verbose
        self.configuration = configuration
        self.Contradiction, self.SolverOut = Contradiction, SolverOut
        self.Top = math.inf
        self.Limit: SolverOut | None = None  # what cut the last SolveNext short
        self.Incremental = False  # whether SolveFirst has been called
        self.InternalCFNs: list[CFN] = []

    def Solve(
        self,
        showSolutions: int = 0,
        allSolutions: int = 0,
        diversityBound: int = 0,
        timeLimit: float = 0,
        bestSol: float | None = None,
        writeSolution: str = "",
    ) -> tuple[list[int], float, int] | None:
        """The last solution found, its cost and the number found; None without one.

        It is the best one, unless `allSolutions` asks for up to so many. With `diversityBound`, each of those is the
        best that differs from all earlier ones on so many variables. A cost of `bestSol` or better ends the search.
        """
        options, search = self.Option, self.CFN.search
        options.showSolutions, options.allSolutions = showSolutions, allSolutions
        if writeSolution:
            options.solution_path, options.solution_style = writeSolution, showSolutions or 1
        before = options.divNbSol, options.divBound
        if diversityBound and allSolutions > 0:
            options.divNbSol, options.divBound = allSolutions, diversityBound
        self.Limit = None
        self._apply_initial_bound()
        try:
            is_solved = search.run(timeLimit, -math.inf if bestSol is None else self._state.units(bestSol))
        finally:
            options.divNbSol, options.divBound = before
            if writeSolution:
                options.closeSolution()
        return (self.CFN.solution(), self.CFN.solutionValue(), len(search.solutions)) if is_solved else None

    def SolveFirst(self) -> float | None:
        """Begin incremental solving. Returns the bound, or None if there is found to be no solution."""
        self._apply_initial_bound()
        self.Limit, self.Incremental = None, True
        try:
            self.CFN.wcsp.propagate()
        except Contradiction:
            return None
        return self.GetUB()

    def SolveNext(
        self, showSolutions: int = 0, timeLimit: float = 0, initHeuristics: bool = True
    ) -> tuple[list[int], float, None] | None:
        """The best solution below the bound, with its cost, which becomes the bound; None without one."""
        if not self.Incremental:
            self._apply_initial_bound()
        self.Option.showSolutions = showSolutions
        is_solved = self.CFN.search.improve(timeLimit)
        self.Limit = self.CFN.search.limit
        return (self.CFN.solution(), self.CFN.solutionValue(), None) if is_solved else None

    def GetSolutions(self) -> list[tuple[float, list[int]]]:
        """The cost and the values of each solution found."""
        return self.CFN.solutions()

    def GetLB(self) -> float:
        """What propagation proves."""
        return self.CFN.wcsp.getDDualBound()

    def GetDDualBound(self) -> float:
        """What the last search proved."""
        return self.CFN.getDDualBound()

    def GetUB(self) -> float:
        """The bound, or the best cost found below it."""
        return self.CFN.wcsp.getDPrimalBound()

    def UpdateUB(self, cost: float) -> None:
        """Tighten the bound. Raises Contradiction if no solution is known to be left."""
        self._set_bound(min(self._state.ub, self._state.units(cost)))

    def SetUB(self, cost: float) -> None:
        """Replace the bound, forget the best cost and stop the timer. Raises Contradiction as `UpdateUB` does."""
        self.Limit, self.CFN.search.to_beat = None, math.inf
        self.CFN.timerStop()
        self._set_bound(self._state.units(cost))

    def GetNbNodes(self) -> int:
        return self.CFN.getNbNodes()

    def GetNbBacktracks(self) -> int:
        return self.CFN.getNbBacktracks()

    def GetNbVars(self) -> int:
        return self.CFN.wcsp.numberOfVariables()

    def GetNbConstrs(self) -> int:
        return self.CFN.wcsp.numberOfConstraints()

    def GetName(self) -> str:
        return self._state.name

    def SetName(self, name: str) -> None:
        self._state.name = name

    def Domain(self, var: Var) -> list[int]:
        """The values left. After `SolveFirst` or `Parse`, those that propagation leaves."""
        return list(self._state.domain(var))

    def GetDomainInitSize(self, var: Var) -> int:
        """The number of costs in a unary table, which counts the holes of an integer domain."""
        return len(self._state.variable(var).values)

    def GetValue(self, var: Var, index: int) -> int:
        return self._state.variable(var).values[index]

    def GetValueName(self, var: Var, index: int) -> str:
        return self._state.variable(var).word(self.GetValue(var, index))

    def GetValueIndex(self, var: Var, value: int | str) -> int:
        return self._state.variable(var).index(value)

    def Print(self) -> None:
        """Print the bounds, the domains and the scopes."""
        print(f"Objective: [{self.GetLB()}, {self.GetUB()}]\nVariables:")
        for x, variable in enumerate(self._state.variables):
            print(variable.name, "{", *self.Domain(x), "}")
        print("Functions:", *(f"({', '.join(scope)})" for scope in self._state.network().scopes()), sep="\n")

    def Depth(self) -> int:
        return len(self._state.stored)

    def Store(self) -> None:
        """Keep the functions and the domains for `Restore`, and go one level deeper."""
        self._state.store()

    def Restore(self, depth: int) -> None:
        """Go back to the functions and the domains that were stored at a depth. The bound stays."""
        self._state.restore(depth)

    def Assign(self, var: Var, value: int) -> None:
        self.MultipleAssign([var], [value])

    def MultipleAssign(self, vars: Iterable[Var], values: Iterable[int]) -> None:
        self._narrow(operator.eq, vars, values)

    def Remove(self, var: Var, value: int) -> None:
        self._narrow(operator.ne, [var], [value])

    def Increase(self, var: Var, value: int) -> None:
        """Remove the values below this one."""
        self._narrow(operator.ge, [var], [value])

    def Decrease(self, var: Var, value: int) -> None:
        """Remove the values above this one."""
        self._narrow(operator.le, [var], [value])

    def Parse(self, certificate: str) -> None:
        """Narrow domains by operations such as `,0=1,1#0,2<5,3>0`, where # removes a value."""
        self.CFN.parse_solution(certificate)

    def Deconnect(self, var: Var) -> None:
        self._state.detach([var])

    def MultipleDeconnect(self, vars: Iterable[Var]) -> None:
        """Drop the functions that join these variables to others, and give each its best value by its own costs."""
        self._state.detach(vars)

    def Propagate(self, constraintId: int) -> None:
        """Propagate every function, this one among them."""
        self.CFN.wcsp.propagate()

    def NoPreprocessing(self) -> None:
        """Ignored: berge's presolve never shows in a model."""

    def ClearPropagationQueues(self) -> None:
        """Ignored: a Contradiction leaves nothing to clear."""

    def _set_bound(self, ub: float) -> None:
        lb = -math.inf if ub == math.inf else self._state.known_bound()
        self._state.set_ub(ub)
        if lb >= ub:
            raise Contradiction("no solution is below the bound")

    def _narrow(self, test: Callable[[int, int], bool], variables: Iterable[Var], values: Iterable[Any]) -> None:
        """Until `SolveFirst`, `Domain` does not show the change, since scripts size their tables by it."""
        for variable, value in zip(variables, values, strict=True):
            self._state.narrow(variable, test, value, is_shown=self.Incremental)
        if self.Incremental:
            self.CFN.wcsp.propagate()
