"""A function given directly by its layered automaton."""

from collections.abc import Sequence
from dataclasses import dataclass

from berge.functions.base import Function
from berge.model.costs import Cost
from berge.unfolding import Layered


@dataclass(frozen=True)
class Diagram(Function):
    """A weighted decision diagram: what mdd, lex and the like become, and what merged functions are."""

    layered: Layered

    def cost(self, values: Sequence[int]) -> Cost:
        return self.layered.cost(values)

    def extent(self) -> tuple[int, int]:
        return self.layered.extent()

    def unfolding_size(self) -> int:
        return len(self.layered.edges)

    def unfold(self) -> Layered:
        return self.layered
