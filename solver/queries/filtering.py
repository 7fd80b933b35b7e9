"""The values that EDGAC leaves at the root."""

from collections.abc import Sequence

import numpy as np

from berge.lowering import lowered
from berge.model import Model
from berge.solver.compile.compiled_model import ROOM, CompiledModel
from berge.solver.compile.propagation import PropagationConfig
from berge.solver.options import Options
from berge.solver.presolve.preparation import restricted


def filtered(model: Model, options: Options) -> tuple[int, list[Sequence[int]]] | None:
    """A bound, and the indices that each declared variable may take; None if there is found to be no solution."""
    compiled = CompiledModel(lowered(restricted(model, options)), "auto")
    propagator = PropagationConfig("edgac", compiled.order).propagator(compiled, lambda: False)  # hears Ctrl-C
    engine, is_consistent = propagator.engine, propagator.establish()
    if engine.capped:  # it has removed values against a top that is not the model's
        bound = engine.bound if is_consistent else engine.floor + engine.top
        return bound, [range(variable.size) for variable in model.variables[: model.n_declared]]
    if not is_consistent:
        return None
    return engine.bound, [np.flatnonzero(engine.unary(x) < 2 * ROOM).tolist() for x in range(model.n_declared)]
