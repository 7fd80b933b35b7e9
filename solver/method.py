"""One way to search a network: a consistency and its settings."""

from collections.abc import Callable
from dataclasses import dataclass

from berge.model.tables import Int32s
from berge.solver.consistency.propagator import Propagator
from berge.solver.consistency.soft_ac import SoftAC
from berge.solver.engine.loading import Blueprint


@dataclass(frozen=True, eq=False)
class Method:
    """A plain value, so that other threads and machines can set up the same propagation."""

    consistency: str
    order: Int32s | None = None
    dominance: bool = False  # keeps an optimal solution, but not all solutions

    def propagator(self, blueprint: Blueprint, poller: Callable[[], bool] | None = None) -> Propagator:
        """On a new engine, and not yet established."""
        engine = blueprint.build(self.order)
        if poller is not None:
            engine.watch(poller)
        propagator = SoftAC(engine, self.consistency)
        propagator.dominance = self.dominance
        return propagator
