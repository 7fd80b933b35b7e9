"""The lower bound that one consistency gives at the root."""

from typing import get_args

import numpy as np

from berge.lowering import lowered
from berge.model import Model
from berge.solver.bounds.propagator import Propagator
from berge.solver.compile.compiled_model import ROOM, CompiledModel
from berge.solver.compile.propagation import PropagationConfig
from berge.solver.options import Approach, BoundConsistency, PairwiseBound, require_choice
from berge.solver.presolve.preparation import with_approach


def bound(model: Model, consistency: BoundConsistency = "edgac", approach: Approach = "auto") -> int | None:
    """An inner cost that no solution goes below, or None if there is found to be none."""
    require_choice("consistency", consistency, BoundConsistency)
    require_choice("globals", approach, Approach)
    model = with_approach(lowered(model), approach)
    if consistency in get_args(PairwiseBound):
        from berge.solver.queries.pairwise_bounds import BOUNDS

        return BOUNDS[consistency](model)
    # The paper's theorems ask for exact filters, where "auto" may give a sum a faster one.
    exact = approach == "auto" and consistency in ("tdac", "vac", "osac")
    compiled = CompiledModel(model, "flow" if exact else approach, smooth=consistency == "dual")
    if consistency not in ("vac", "osac"):
        return _established(PropagationConfig(consistency, compiled.order).propagator(compiled, _go_on))
    found = _optimal_bound(compiled) if consistency == "osac" else _established(_thorough_vac(compiled))
    weaker = bound(model, "edgac") if exact and model.functions else found  # its other filters may be luckier
    return None if found is None or weaker is None else max(found, weaker)


def _go_on() -> bool:
    """Being asked at all lets Python hear Ctrl-C."""
    return False


def _thorough_vac(compiled: CompiledModel) -> Propagator:
    from berge.solver.bounds.vac import VAC

    engine = compiled.build(compiled.order, compiled.fine_scale())
    engine.watch(_go_on)
    return VAC(engine, thorough=True)


def _established(propagator: Propagator) -> int | None:
    engine = propagator.engine
    if propagator.establish():
        return engine.bound
    return engine.floor + engine.top if engine.capped else None


def _optimal_bound(compiled: CompiledModel) -> int | None:
    """VAC goes first: a linear program cannot remove values, and may relax a function more than its filter does."""
    from berge.solver.relax.osac import Relaxation

    relaxation, propagator = Relaxation(compiled.model), _thorough_vac(compiled)
    engine, virtual = propagator.engine, _established(propagator)
    if virtual is None:
        return None
    removed = np.zeros(0, bool)
    if not engine.capped:  # else it has removed values against a top that is not the model's
        removed = np.concatenate([removed, *(engine.unary(x) >= 2 * ROOM for x in range(len(compiled.sizes)))])
    linear = relaxation.bound(removed)
    return None if linear is None else max(virtual, linear)
