"""The methods of `CFN` that state a problem.

A variable is a name or an index. A value is an integer, which for a domain of words is the word's place. `Restore`
takes back every function that came after its `Store`, so `incremental` makes no difference.
"""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from berge.adapters.pytoulbar2 import constraints, files, tables
from berge.adapters.pytoulbar2.errors import UsageError
from berge.adapters.pytoulbar2.keywords import add_keyword
from berge.adapters.pytoulbar2.solver import Solver
from berge.adapters.pytoulbar2.variables import Variable

if TYPE_CHECKING:
    from berge.adapters.pytoulbar2.multi import MultiCFN

Scope = Iterable[int | str]

_ALL_DIFFERENT = ("hungarian", "binary", "salldiff", "salldiffdp", "salldiffkp", "salldiffeq", "salldiffge", "walldiff")
_CARDINALITY = ("hungarian", "sgcc", "sgccdp", "sgcckp", "wgcc")
_MOST_LISTED = 100_000  # values of a domain in a file; a larger one stays a range in `Variables`


class Building:
    def __init__(self, ubinit: float | None) -> None:
        self.CFN = Solver()
        self.UbInit = ubinit
        self.Variables: dict[str, Any] = {}
        self.VariableIndices: dict[str, int] = {}
        self.VariableNames: dict[int, str] = {}
        self._state = self.CFN.model

    @staticmethod
    def flatten(S: Iterable[Any]) -> list[Any]:
        """The items of nested lists."""
        nested = (
            Building.flatten(item) if isinstance(item, Iterable) and not isinstance(item, str) else [item] for item in S
        )
        return [item for items in nested for item in items]

    def AddVariable(self, name: str, values: Iterable[int] | Iterable[str]) -> int:
        """Add a variable of integers or of words, and return its index."""
        return self._list_variable(self._state.add_variable(Variable.of(name, values)), values)

    def AddVariables(self, n_var: int, base_name: str, min_dom: int, max_dom: int) -> int:
        """Add variables whose names end in 0, 1... and return the index of the first."""
        first = self.CFN.wcsp.makeEnumeratedVariableVec(n_var, base_name, min_dom, max_dom)
        values = list(range(min_dom, max_dom + 1))
        for x in range(first, first + n_var):
            self._list_variable(x, values)
        return first

    def AddFunction(self, scope: Scope, costs: Any, incremental: bool = False) -> None:
        """Add a flat table, with the last variable fastest. An integer domain runs from its least to its greatest."""
        tables.add_dense(self._state, scope, costs)

    def AddFunctions(self, scopes: Any, costs: Any, incremental: bool = False) -> None:
        """Add a table for each row of variable indices."""
        tables.add_stack(self._state, scopes, costs, is_shared=False)

    def AddAkinFunctions(self, scopes: Any, costs: Any, incremental: bool = False) -> None:
        """Add the same table on each row of variable indices."""
        tables.add_stack(self._state, scopes, costs, is_shared=True)

    def AddCompactFunction(
        self, scope: Scope, defcost: float, tuples: Any, tcosts: Sequence[float], incremental: bool = False
    ) -> None:
        """Add a table in which the tuples of values that are not listed cost `defcost`."""
        tables.add_compact(self._state, scope, defcost, tuples, tcosts)

    def AddLinearConstraint(self, coefs: Any, scope: Scope, operand: str = "==", rightcoef: int = 0) -> None:
        """Compare a weighted sum of the values with a constant. `coefs` may be one integer for all."""
        scope = list(scope)
        listed = list(coefs) if isinstance(coefs, Iterable) else [coefs] * len(scope)
        constraints.add_linear(self._state, scope, listed, operand, rightcoef)

    def AddSumConstraint(self, scope: Scope, operand: str = "==", rightcoef: int = 0) -> None:
        """Compare the sum of the values with a constant."""
        self.AddLinearConstraint(1, scope, operand, rightcoef)

    def AddGeneralizedLinearConstraint(self, tuples: Iterable[Any], operand: str = "==", rightcoef: int = 0) -> None:
        """Compare with a constant the total weight of the (variable, value, weight) that hold."""
        constraints.add_weighted_values(self._state, tuples, operand, rightcoef)

    def AddAllDifferent(
        self,
        scope: Scope,
        excepted: Iterable[int] | None = None,
        encoding: str = "hungarian",
        incremental: bool = False,
    ) -> None:
        """No value is taken twice, apart from the `excepted`. "hungarian" compares names, and the others integers."""
        if isinstance(excepted, str):  # toulbar2's own tutorials give the encoding in this place
            excepted, encoding = None, excepted
        _require_encoding(encoding, _ALL_DIFFERENT)
        constraints.add_all_different(self._state, scope, () if excepted is None else excepted, encoding == "hungarian")

    def AddGlobalCardinalityConstraint(
        self, scope: Scope, bounds: Iterable[Any], encoding: str = "hungarian", incremental: bool = False
    ) -> None:
        """Each (value, low, high) bounds how often the value is taken. Values compare as in `AddAllDifferent`."""
        _require_encoding(encoding, _CARDINALITY)
        constraints.add_cardinality(self._state, scope, bounds, encoding == "hungarian")

    def AddGlobalFunction(self, scope: Scope, gcname: str, *parameters: Any) -> None:
        """Add a function by its wcsp keyword and parameters. Their costs are whole units of the resolution."""
        add_keyword(self._state, scope, gcname, parameters)

    def AddWeightedCSPConstraint(
        self, problem: "Building", lb: float, ub: float, duplicateHard: bool = False, strongDuality: bool = False
    ) -> None:
        """The total of another model is at least `lb` and less than `ub`. Its variables are added if they are new."""
        problem._apply_initial_bound()
        inner = problem._state
        for x, variable in enumerate(inner.variables):
            if variable.name not in self._state.places:
                self._list_variable(self._state.add_variable(variable), list(inner.left(x)))
        if inner.sign > 0:
            low, high = -math.inf if lb == -math.inf else inner.units(lb), inner.units(ub)
        else:
            low, high = -math.inf if ub == math.inf else inner.units(ub) + 1, inner.units(lb) + 1
        constraints.add_nested(self._state, [variable.name for variable in inner.variables], inner, low, high)

    def Read(self, filename: Any) -> None:
        """Add the problem in a file of any format that berge reads."""
        self.CFN.read(filename)
        self._list_all_variables()

    def Dump(self, filename: Any) -> None:
        """Write a wcsp or a cfn file, as its name says."""
        self._apply_initial_bound()
        suffixes = [suffix for suffix in reversed(str(filename).split(".")[1:]) if suffix in ("wcsp", "cfn")]
        if not suffixes:
            raise UsageError(f"expected a file name with .wcsp or .cfn, found {filename}")
        for note in files.write(self._state, filename, suffixes[0]):
            if suffixes[0] == "wcsp" and "original =" in note:  # the file's costs are not the script's
                print(f"Warning! {note}")

    def InitFromMultiCFN(self, multicfn: "MultiCFN", vars: Any = [], scopes: Any = [], constrs: Any = []) -> None:  # noqa: B006
        """Add a weighted sum of models; if they are given, only its functions within `vars` and on one of `scopes`."""
        multicfn._export(self.CFN.search, vars, scopes, constrs)
        self._list_all_variables()

    def _apply_initial_bound(self) -> None:
        if self.UbInit is not None:
            self.CFN.wcsp.updateDUb(self.UbInit)

    def _list_variable(self, x: int, values: Any) -> int:
        name = self._state.variables[x].name
        self.Variables[name], self.VariableIndices[name], self.VariableNames[x] = values, x, name
        return x

    def _list_all_variables(self) -> None:
        for x in range(len(self._state.variables)):
            values = self._state.left(x)
            self._list_variable(x, list(values) if len(values) <= _MOST_LISTED else values)


def _require_encoding(encoding: str, known: Sequence[str]) -> None:
    if encoding not in known:
        raise UsageError(f"the encoding must be one of {', '.join(known)}, not {encoding!r}")
