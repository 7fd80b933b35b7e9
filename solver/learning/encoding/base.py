"""What the methods need to know of a problem that is in an engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from berge.solver.learning.encoding.forms import LARGEST, Form
from berge.solver.learning.kernel.engine import Engine
from berge.solver.run.subsolver import Incumbent


class Encoding(ABC):
    """A solution of the engine costs at most `offset + scale * objective`; for each assignment, one is exact.

    Solutions are given as the lower bounds of all views. Engines that encode one problem number those alike.
    """

    engine: Engine
    objective: int  # a view
    terms: Form  # equal to the objective where that is exact
    offset: int
    scale: int
    views: list[int]  # of the problem's variables
    units = 0  # of work in Python, each about a microsecond
    starts: Sequence[int] = ()  # the views of the tasks' starts
    resources: Sequence[Any] = ()  # for each, its tasks

    @abstractmethod
    def scopes(self) -> Iterator[list[int]]:
        """The views of each function or row."""

    @abstractmethod
    def incumbent(self, lows: Any) -> Incumbent:
        """For a solution of the engine."""

    @abstractmethod
    def lows_of(self, best: Incumbent) -> Any:
        """The way back; None for a solution of another space."""

    @abstractmethod
    def numbers(self, indices: Mapping[int, int]) -> dict[int, int]:
        """For some value indices of the network, the values of some views."""

    def simplify(self) -> None:  # noqa: B027
        """Between two steps. It may go back to level 0, and fix variables that are not terms of the objective."""

    def units_below(self, cost: int) -> int:
        """The greatest objective that is cheaper than a cost."""
        return max(-LARGEST, min((cost - 1 - self.offset) // self.scale, LARGEST))

    def require_below(self, cost: int) -> None:
        self.engine.restrict(self.objective ^ 1, -self.units_below(cost))

    def cost_of(self, units: int) -> int:
        return self.offset + self.scale * units
