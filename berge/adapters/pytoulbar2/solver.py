"""`model.CFN`: the solver inside a model."""

import math
import operator
import re
import time
from typing import Any

from berge.adapters.pytoulbar2 import files
from berge.adapters.pytoulbar2.domains import Inner
from berge.adapters.pytoulbar2.errors import InternalError
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.search import Search
from berge.adapters.pytoulbar2.units import MAX_COST, Units
from berge.adapters.pytoulbar2.wcsp import WCSP

_OPERATION = re.compile(r"(.+?)([=#<>])(.+)")
_TESTS = {"=": operator.eq, "#": operator.ne, "<": operator.lt, ">": operator.gt}


class Solver(Inner):
    def __init__(self, ub: int = MAX_COST) -> None:
        super().__init__(Search(Model()))
        self.wcsp = WCSP(self.search)
        self.wcsp.setUb(ub)

    def timer(self, seconds: float) -> None:
        """Stop any search so many seconds from now."""
        if seconds > 0:
            self.search.deadline = time.monotonic() + seconds

    def timerStop(self) -> None:
        self.search.deadline = math.inf

    def read(self, filename: Any) -> Units:
        files.read(self.model, filename)
        return self.wcsp.getUb()

    def dump_wcsp(self, filename: Any, original: bool = True, format: int = 1) -> None:
        """Format 1 is wcsp, and 2 is cfn."""
        files.write(self.model, filename, {1: "wcsp", 2: "cfn"}[format])

    def parse_solution(self, certificate: str, updateValueHeuristic: bool = True) -> None:
        """Apply operations such as `,0=1,x#red,2<5,3>0`."""
        for x, sign, value in [self._operation(text) for text in certificate.split(",") if text.strip()]:
            self.model.narrow(x, _TESTS[sign], value)
        self.wcsp.propagate()

    def solve(self, first: bool = True) -> bool:
        return self.search.run()

    def solution(self) -> list[int]:
        return self.wcsp.getSolution()

    def solutionCost(self) -> int:
        return self.wcsp.getSolutionCost()

    def solutionValue(self) -> float:
        return self.wcsp.getSolutionValue()

    def solutions(self) -> list[tuple[float, list[int]]]:
        return self.wcsp.getSolutions()

    def getDDualBound(self) -> float:
        return self.wcsp.getDDualBound() if self.search.bound is None else self.model.total(self.search.bound)

    def getNbNodes(self) -> int:
        return self.search.nodes

    def getNbBacktracks(self) -> int:
        return self.search.backtracks

    def _operation(self, text: str) -> tuple[int, str, int]:
        if parts := _OPERATION.fullmatch(text.strip()):
            name, sign, word = (part.strip() for part in parts.groups())
            x = int(name) if name.isdecimal() else self.wcsp.getVarIndex(name)
            if x < len(self.model.variables):
                variable = self.model.variables[x]
                if not word.isdecimal() and (index := variable.index(word)) < len(variable.values):
                    return x, sign, variable.values[index]
                if word.removeprefix("-").isdecimal():
                    return x, sign, int(word)
        raise InternalError(f"expected a variable, one of = # < > and a value, found {text!r}")
