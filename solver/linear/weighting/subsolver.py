"""The rounds of the local search. One ends when it has long found nothing; the next has another style."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from berge.model.tables import Int64s
from berge.solver import tuning
from berge.solver.linear.program import Formulation
from berge.solver.linear.weighting.point import Point
from berge.solver.linear.weighting.walk import Walk
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent, Progress


class _Style(NamedTuple):
    exchanges: bool = False  # which of the two kinds of step it takes
    pressure: float = 1  # what the objective's weight gains at a local minimum, where a violated row's gains 1
    emphasis: float = 0  # what a costly column's own factor gains there
    tenure: int = 1  # moves for which a column that has moved repairs no row; up to four times as many
    from_best: bool = True  # or else from every column's cheaper bound


_STYLES = _Style(), _Style(exchanges=True), _Style(pressure=0.03, emphasis=0.003), _Style(tenure=4, from_best=False)


class WeightingSearch:
    """It proves only what needs no search: that no objective within the columns' bounds would be better."""

    width = 1

    def __init__(self, formulation: Formulation, options: Options) -> None:
        self.formulation, program = formulation, formulation.program
        self.point = Point(program)
        self.walk = Walk(self.point, options.seed, program.cutoff(None))
        self._hint = options.hint
        self._cheapest = np.where(program.cost < 0, program.upper, program.lower)
        self._least = int(program.cost @ self._cheapest)
        self._patience = tuning.WEIGHTING_PATIENCE + tuning.WEIGHTING_PATIENCE_AN_ENTRY * len(program.columns)
        self._rounds = self._round_start = self._reported = 0

    def __str__(self) -> str:
        return "constraint weighting"

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        walk, point = self.walk, self.point
        walk.cutoff = min(walk.cutoff, self.formulation.program.cutoff(best))
        if not self._rounds or point.work - max(walk.improved, self._round_start) > self._patience:
            self._start_round(best)
        found = walk.run(work, work if best else tuning.FIRST_DESCENT_WORK) if walk.cutoff >= self._least else None
        spent, self._reported = point.work - self._reported, point.work
        solution = None if found is None else self.formulation.incumbent(found)
        return Progress(spent, solution=solution, state="running" if walk.cutoff >= self._least else "proved")

    def _start_round(self, best: Incumbent | None) -> None:
        style = _STYLES[self._rounds % len(_STYLES)]
        if self._rounds:
            self._patience = int(self._patience * tuning.WEIGHTING_PATIENCE_GROWTH)
        if best is None or not style.from_best:
            start = self._with(self._cheapest, self.formulation.carry(self._hint) if self._hint else {})
        elif best.space is self.formulation:
            start = np.ascontiguousarray(best.indices, np.int64)
        else:
            start = self._with(self._cheapest, best.seen_from(self.formulation))
            self.point.work += tuning.CARRYING_WORK * (len(start) + len(best.values))
        self.walk.set_style(style)
        self.point.restart(start, 0 if style.from_best else 1)
        self._rounds, self._round_start = self._rounds + 1, self.point.work

    def _with(self, values: Int64s, changes: Mapping[int, int]) -> Int64s:
        changed = values.copy()
        changed[list(changes)] = list(changes.values())
        return np.clip(changed, self.formulation.program.lower, self.formulation.program.upper)
