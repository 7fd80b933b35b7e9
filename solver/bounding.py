"""The lower bound that one consistency gives at the root."""

from berge.model import Model
from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.options import Approach, BoundConsistency, require_choice
from berge.solver.preparation import with_approach


def bound(model: Model, consistency: BoundConsistency = "edgac", approach: Approach = "auto") -> int | None:
    """An inner cost that no solution goes below, or None if there is found to be none."""
    require_choice("consistency", consistency, BoundConsistency)
    require_choice("globals", approach, Approach)
    propagator = Method(consistency).propagator(Blueprint(with_approach(model, approach), approach), lambda: False)
    engine = propagator.engine
    if propagator.establish():
        return engine.bound
    return engine.floor + engine.top if engine.capped else None
