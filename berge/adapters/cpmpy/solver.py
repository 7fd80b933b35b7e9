"""CPMpy's interface to a solver."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import berge
from berge.adapters.cpmpy.constraints import CONSTRAINTS, Poster
from berge.adapters.cpmpy.functions import FUNCTIONS
from berge.adapters.cpmpy.objective import Cost, cost_of, terms_of
from berge.adapters.cpmpy.pairwise import pairwise_network
from berge.adapters.cpmpy.search import Assignment, Search, Stopped, fixed_values
from berge.adapters.cpmpy.translator import flat
from berge.adapters.cpmpy.variables import Operand

_SETTINGS = ("threads", "seed", "node_limit", "memory_limit", "consistency", "globals", "search", "presolve")
_SOLVE_KEYWORDS = ("gap", "checkpoint", "cluster")
_STATUSES = {
    "optimal": ExitStatus.OPTIMAL,
    "feasible": ExitStatus.FEASIBLE,
    "infeasible": ExitStatus.UNSATISFIABLE,
    "unknown": ExitStatus.UNKNOWN,
}


class _ByIdentity(dict[int, Any]):
    """A set of variables for `get_variables` to fill. A plain one would keep only one of those with equal names."""

    def add(self, variable: Any) -> None:
        self[id(variable)] = variable


class BergeSolver(SolverInterface):
    """Constraints go into a network as they are added. Each solve works on a copy, which gets the objective."""

    supported_global_constraints = frozenset({*CONSTRAINTS, *FUNCTIONS})
    supported_reified_global_constraints = frozenset(FUNCTIONS)

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"berge has no subsolver {subsolver!r}")
        self._poster = Poster()
        self._constraints: list[Any] | None = []  # None once the network may hold others too
        self._variables = _ByIdentity()
        self._objective: list[tuple[Any, Any]] | None = None  # its terms
        self._minimize = True
        self._hint: list[tuple[Any, int]] = []
        self._find_core: Callable[[], list[Any]] | None = None
        super().__init__(name="berge", cpm_model=cpm_model)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return berge.__version__

    @property
    def native_model(self) -> berge.Network:
        """The network of the constraints, without the objective."""
        self._constraints = None
        return self._poster.network

    def solver_var(self, cpm_var: Any) -> Operand:
        return self._poster.operand(cpm_var)

    def add(self, cpm_expr: Any) -> "BergeSolver":
        constraints = toplevel_list(cpm_expr)
        self._collect(constraints)
        if self._constraints is not None:
            self._constraints += constraints
        self._poster.require([each for each in constraints if not isinstance(each, DirectConstraint)])
        for direct in (each for each in constraints if isinstance(each, DirectConstraint)):
            direct.callSolver(self, self.native_model)
        return self

    def objective(self, expr: Any, minimize: bool = True) -> None:
        self._objective, self._minimize = terms_of(expr), minimize
        self._collect([part for _, part in self._objective])

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """These values are tried first, in place of any earlier hint. One outside its variable's bounds is ignored."""
        variables, values = flat(cpm_vars), flat(vals)
        if len(variables) != len(values):
            raise ValueError(f"the hint has {len(variables)} variables and {len(values)} values")
        self._hint = [_literal(x, int(value)) for x, value in zip(variables, values) if value is not None]

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **keywords: Any,
    ) -> bool:
        """Whether a solution was found. `display` shows each better one; the keywords are those of `berge.solve`."""
        extra = {name: keywords.pop(name) for name in _SOLVE_KEYWORDS if name in keywords}
        search = self._begin(time_limit, keywords)
        assumed, literals = self._assumed(assumptions)
        poster, cost = self._with_objective()
        if display is not None:
            extra["callback"] = self._displaying(display, cost)
        status, result = self._best(search, poster, cost, literals, **extra)
        if status == "infeasible":
            self._find_core = lambda: [assumed[k] for k in Search(time_limit, keywords).core(poster.network, literals)]
        self._show_result(result, cost)
        self._end(search, "feasible" if status == "optimal" and cost is None else status)
        return self._solve_return(self.cpm_status)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **keywords: Any,
    ) -> int:
        """The number of solutions found; with an objective, of optimal ones. The solver is left as it was."""
        search = self._begin(time_limit, keywords)
        _, literals = self._assumed(assumptions)
        poster, cost = self._with_objective()
        status, first = self._best(search, poster, cost, literals)
        if first is None or first.assignment is None or (cost is not None and status != "optimal"):
            self._show_result(None, cost)
            self._end(search, "infeasible" if status == "infeasible" else "unknown")
            return 0
        self._show_result(first, cost)
        for name, value in literals:
            poster.network.add_constraint(berge.Expression(name, value))
        if cost is not None:
            poster.network.add_constraint(cost.expression == int(first.cost or 0))
        count, status = 0, "feasible"
        with suppress(Stopped):
            for assignment in search.solutions(poster.network, self._telling(), first.assignment, solution_limit):
                self._show(assignment)
                self.print_display(display)
                count += 1
                if count == solution_limit:
                    break
            else:
                status = "optimal"
        self._end(search, status)
        return count

    def get_core(self) -> list[Any]:
        """Assumptions of the last solve that have no solution together; minimal, unless a limit is reached."""
        if self._find_core is None:
            raise NotSupportedError("there is a core only after a solve that has proved that there is no solution")
        return self._find_core()

    def _collect(self, exprs: Any) -> None:
        """Note the user's variables. They get values even if no constraint of the network comes to hold them."""
        found = get_variables(exprs, collect=_ByIdentity())
        for key, variable in found.items():
            if key not in self._variables:
                self._poster.declare(variable)
                self._variables.add(variable)
                self.user_vars.add(variable)

    def _begin(self, time_limit: float | None, settings: dict[str, Any]) -> Search:
        if time_limit is not None and time_limit <= 0:
            raise ValueError(f"the time limit must be positive, not {time_limit}")
        if unknown := [name for name in settings if name not in _SETTINGS]:
            known = f"{', '.join(_SETTINGS)}, and in solve also {', '.join(_SOLVE_KEYWORDS)}"
            raise berge.ModelError(f"berge does not take the keyword {unknown[0]!r} here; it takes {known}")
        self._find_core = None
        self._collect(sorted((x for x in self.user_vars if id(x) not in self._variables), key=lambda x: x.name))
        return Search(time_limit, settings)

    def _end(self, search: Search, status: str) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = _STATUSES[status]
        self.cpm_status.runtime = self.cpm_status.solve_time = search.seconds

    def _assumed(self, given: Iterable[Any] | None) -> tuple[list[Any], list[tuple[str, int]]]:
        """The assumptions, and the value that each gives to a variable of the network."""
        assumptions = [] if given is None else flat(list(given))
        for assumption in assumptions:
            if not isinstance(assumption, _BoolVarImpl):
                raise NotSupportedError(f"an assumption must be a Boolean variable or its negation, not {assumption}")
        self._collect(assumptions)
        literals = (_literal(assumption, 1) for assumption in assumptions)
        return assumptions, [(self._poster.declare(variable).digits[0], value) for variable, value in literals]

    def _with_objective(self) -> tuple[Poster, Cost | None]:
        """A copy in which the objective is defined, and the cost, which is yet to be added."""
        poster = self._poster.copy()
        return poster, None if self._objective is None else cost_of(poster, self._objective, self._minimize)

    def _best(
        self, search: Search, poster: Poster, cost: Cost | None, literals: list[tuple[str, int]], **keywords: Any
    ) -> tuple[str, berge.Result | None]:
        """The status, and the result unless the literals contradict each other."""
        if (fixed := fixed_values(literals)) is None:
            return "infeasible", None
        network = poster.network if cost is None else self._priced(poster, cost)
        hint: Assignment = self._hinted()
        # berge starts from a hint only if it is whole, so the auxiliary variables need values too.
        if 0 < len(hint) < len(network.variables) and all(name in hint for name in self._telling()):
            hint = search.solve(poster.network, fixed=hint).assignment or hint
        result = search.solve(network, fixed=fixed, hint=hint, **keywords)
        return result.status, result

    def _priced(self, poster: Poster, cost: Cost) -> berge.Network:
        if self._constraints is not None:
            variables = {x.name: poster.declare(x) for x in self._variables.values()}
            if (tables := pairwise_network(variables, self._constraints, cost.terms)) is not None:
                return tables
        network = poster.network.copy()
        network.add_cost(cost.expression)
        return network

    def _hinted(self) -> dict[str, int]:
        known = ((self._poster.declare(x), value) for x, value in self._hint if id(x) in self._variables)
        return dict(pair for x, value in known if x.low <= value <= x.high for pair in x.written(value))

    def _telling(self) -> list[str]:
        """The network's variables that tell the user's solutions apart."""
        return list(dict.fromkeys(name for x in self._variables.values() for name in self._poster.declare(x).digits))

    def _displaying(self, display: Any, cost: Cost | None) -> Callable[[berge.Result], None]:
        shown = set()

        def callback(progress: berge.Result) -> None:
            if progress.assignment is not None and progress.cost not in shown:
                shown.add(progress.cost)
                self._show_result(progress, cost)
                self.print_display(display)

        return callback

    def _show_result(self, result: berge.Result | None, cost: Cost | None) -> None:
        self._show(None if result is None else result.assignment)
        total = None if result is None else result.cost
        self.objective_value_ = None if total is None or cost is None else cost.objective_value(total)

    def _show(self, assignment: Assignment | None) -> None:
        """Give the user's variables their values, or clear them."""
        declared = self._poster.declared
        for variable in self._variables.values():
            value = None if assignment is None else declared[variable.name].read(assignment)
            variable._value = bool(value) if value is not None and variable.is_bool() else value


def _literal(variable: Any, value: int) -> tuple[Any, int]:
    """The same fact, of a variable that is no negation."""
    return (variable._bv, 1 - value) if isinstance(variable, NegBoolView) else (variable, value)
