"""From a model to engines."""

from functools import cached_property

import numpy as np

from berge.model import Model
from berge.model.tables import Int32s, exact_sum
from berge.solver.engine.engine import Engine
from berge.solver.engine.granularity import find_step
from berge.solver.engine.tables import TableLoader
from berge.solver.filters.choice import choose_filters
from berge.solver.filters.unfolded import dag_filters
from berge.solver.options import Approach

ROOM = 1 << 59  # as in layout.pxd
FINEST_SCALE = 1 << 14


class Blueprint:
    """What all the engines of one model have in common. Building from it changes nothing, so threads may share it."""

    def __init__(self, model: Model, approach: Approach = "auto", smooth: bool = False) -> None:
        model.require_range()
        self.model = model
        self.sizes = model.sizes()
        self.choice = choose_filters(model.functions, approach, smooth)
        self._least, self._greatest = model.tables.extents()
        self.floor = exact_sum(self._least) + self.choice.offset
        # Engine costs count from the floor. Every solution lies below the top.
        self.top = exact_sum(self._greatest) - exact_sum(self._least) + self.choice.spread + 1
        if model.top is not None:
            self.top = min(self.top, model.top - self.floor)

    @cached_property
    def mostly_globals(self) -> bool:
        return 2 * sum(len(function.scope) for function in self.model.functions) > len(self.model.tables.scopes)

    def fine_scale(self) -> int:
        """Engine units for one of the model's, where costs are to be split. Large costs leave fewer bits for that."""
        scale = FINEST_SCALE
        while scale > 1 and self.top * scale > ROOM >> 12:
            scale //= 2
        return scale

    def build(self, order: Int32s | None = None, scale: int = 1) -> Engine:
        """`order` lists the variables for directional consistency, which moves costs towards the first."""
        if order is None:
            order = np.arange(len(self.sizes), dtype=np.int32)
        engine = Engine(self.sizes, order, self.floor, max(1, min(self.top, ROOM // scale)), scale)
        engine.refuted = self.top <= 0 or self.choice.forbidden or not self.sizes.all()
        engine.capped = self.top > engine.top and not engine.refuted
        if not engine.refuted:
            TableLoader(engine).load(self.model.tables, self._least, self._greatest)
            for unfolding, scopes in self.choice.unfolded:
                engine.filters.extend(dag_filters(engine, unfolding, scopes))
            engine.filters.extend(make(engine, function) for make, function in self.choice.special)
        engine.finish()
        if not engine.refuted:
            find_step(engine)
        return engine
