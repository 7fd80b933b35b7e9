"""The part of `model.CFN.wcsp` that reads and narrows domains, and moves the bounds.

A cost is in units, unless the name of its method has a D for decimal.
"""

import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any

from berge.adapters.pytoulbar2.errors import Contradiction, UnsupportedError, UsageError
from berge.adapters.pytoulbar2.search import Search
from berge.adapters.pytoulbar2.units import MAX_COST, Units, saturated, to_units
from berge.adapters.pytoulbar2.variables import Variable


class Inner:
    """An object of toulbar2's compiled module."""

    def __init__(self, search: Search) -> None:
        self.search, self.model = search, search.model

    def __getattr__(self, name: str) -> Any:
        raise UnsupportedError(f"berge does not support {type(self).__name__}.{name}")

    def _ignored(self, *arguments: Any) -> None:
        """This only tunes or tidies toulbar2's own search."""


class Domains(Inner):
    sortConstraints = whenContradiction = preprocessing = initDivVariables = setDACOrder = Inner._ignored
    resetWeightedDegree = resetTightness = resetTightnessAndWeightedDegree = setInfiniteCost = Inner._ignored

    def getName(self, x: int | None = None) -> str:
        return self.model.name if x is None else self.model.variable(x).name

    def setName(self, name: str) -> None:
        self.model.name = name

    def makeEnumeratedVariable(self, name: str, low: int, high: int) -> int:
        if low > high:
            raise UsageError(f"the domain of {name} is empty")
        return self.model.add_variable(Variable(name, range(low, high + 1), range(low, high + 1), []))

    makeIntervalVariable = makeEnumeratedVariable

    def makeEnumeratedVariableVec(self, n: int, base_name: str, iinf: int, isup: int) -> int:
        first = len(self.model.variables)
        for k in range(n):
            self.model.add_variable(Variable.of(f"{base_name}{k}", range(iinf, isup + 1)))
        return first

    def addValueName(self, x: int, name: str) -> None:
        variable = self.model.variable(x)
        if variable.words is None or len(variable.words) == len(variable.values):
            raise UsageError(f"the values of {variable.name} already have names")
        variable.words.append(name)

    def numberOfVariables(self) -> int:
        return len(self.model.variables)

    def numberOfUnassignedVariables(self) -> int:
        return sum(map(self.unassigned, range(len(self.model.variables))))

    def numberOfConstraints(self) -> int:
        """The distinct scopes of two variables or more."""
        return len({frozenset(scope) for scope in self.model.network().scopes() if len(scope) > 1})

    def getVarIndex(self, name: str) -> int:
        return self.model.places.get(name, len(self.model.variables))

    def getDomainInitSize(self, x: int) -> int:
        return len(self.model.variable(x).values)

    def getValueName(self, x: int, value: int) -> str:
        return self.model.variable(x).word(value)

    def toValue(self, x: int, index: int) -> int:
        return self.model.variable(x).values[index]

    def toIndex(self, x: int, value: int | str) -> int:
        return self.model.variable(x).index(value)

    def getEnumDomain(self, x: int) -> list[int]:
        return list(self.model.domain(x))

    def getDomainSize(self, x: int) -> int:
        return len(self.model.domain(x))

    def getInf(self, x: int) -> int:
        return self.model.domain(x)[0]

    getValue = getInf

    def getSup(self, x: int) -> int:
        return self.model.domain(x)[-1]

    def assigned(self, x: int) -> bool:
        return self.getDomainSize(x) == 1

    def unassigned(self, x: int) -> bool:
        return self.getDomainSize(x) > 1

    def canbe(self, x: int, value: int) -> bool:
        return value in self.model.domain(x)

    def cannotbe(self, x: int, value: int) -> bool:
        return value not in self.model.domain(x)

    def assign(self, x: int, value: int) -> None:
        self.model.narrow(x, operator.eq, value)

    def remove(self, x: int, value: int) -> None:
        self.model.narrow(x, operator.ne, value)

    def increase(self, x: int, value: int) -> None:
        self.model.narrow(x, operator.ge, value)

    def decrease(self, x: int, value: int) -> None:
        self.model.narrow(x, operator.le, value)

    def assignLS(self, variables: Sequence[int], values: Sequence[int], force: bool = False) -> None:
        for x, value in zip(variables, values, strict=True):
            self.assign(x, value)
        self.propagate()

    def deconnect(self, variables: Iterable[int]) -> None:
        self.model.detach(variables)

    def propagate(self, fromscratch: bool = False) -> None:
        self.model.propagate(self.search.last)

    def setBestValue(self, x: int, value: int) -> None:
        """The next search tries this value first."""
        self.search.hint[self.model.place(x)] = int(value)

    def getBestValue(self, x: int) -> int:
        return self.search.hint.get(self.model.place(x), self.getSup(x) + 1)

    def getLb(self) -> Units:
        return min(self.model.lower_bound(), MAX_COST)

    def getUb(self) -> Units:
        return min(self.search.ub, MAX_COST)

    def getNegativeLb(self) -> int:
        """Costs are never shifted here."""
        return 0

    def getDDualBound(self) -> float:
        return self.model.total(self.getLb())

    def getDPrimalBound(self) -> float:
        return self.model.total(self.getUb())

    def getDLb(self) -> float:
        return self.getDDualBound() if self.model.sign > 0 else self.getDPrimalBound()

    def getDUb(self) -> float:
        return self.getDPrimalBound() if self.model.sign > 0 else self.getDDualBound()

    def setUb(self, units: Units) -> None:
        self.model.set_ub(saturated(units))
        self.search.to_beat = math.inf

    def updateUb(self, units: Units) -> None:
        self.model.set_ub(min(self.model.ub, saturated(units)))

    def updateDUb(self, total: float) -> None:
        self.updateUb(self.model.units(total))

    def enforceUb(self) -> None:
        if self.model.ub < math.inf and self.model.known_bound() >= self.model.ub:
            raise Contradiction("no solution is below the bound")

    def DoubletoCost(self, cost: float) -> Units:
        return min(to_units(cost, self.model.resolution), MAX_COST)

    def Cost2ADCost(self, units: Units) -> float:
        return self.model.total(units)

    Cost2RDCost = Cost2ADCost
