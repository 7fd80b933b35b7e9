"""An integer program in one engine: its objective, and the way between its solutions and the engine's."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from berge.solver import tuning
from berge.solver.learning.elimination import Elimination
from berge.solver.learning.encoding.base import Encoding
from berge.solver.learning.encoding.forms import Form
from berge.solver.learning.encoding.program import define_penalties, load_objective, load_program
from berge.solver.learning.kernel.engine import Engine
from berge.solver.linear.program import Formulation
from berge.solver.run.subsolver import Incumbent


class EncodedProgram(Encoding):
    def __init__(self, formulation: Formulation, tied: bool = True) -> None:
        """Unless it is `tied` to its terms by a row, the objective only holds the bound and the cutoff.

        Raises Unsupported.
        """
        self.formulation, program = formulation, formulation.program
        self.engine = Engine()
        load_program(self.engine, program)
        define_penalties(self.engine, program)
        self.objective = load_objective(self.engine, program, tied)
        self.offset, self.scale = program.offset, program.scale
        self.views = list(range(2, 2 * program.n_columns + 2, 2))
        costly = np.flatnonzero(program.cost)
        self.terms = Form(dict(zip((2 * costly + 2).tolist(), program.cost[costly].tolist())))
        if program.top is not None:
            self.require_below(program.top)
        self._elimination: Elimination | None = None

    def simplify(self) -> None:
        """Once the search has met enough conflicts to gain by it, eliminate variables that bear no cost."""
        engine, program = self.engine, self.formulation.program
        work, _, conflicts = engine.counts
        due = conflicts >= tuning.ELIMINATION_CONFLICTS and work >= tuning.ELIMINATION_START * len(program.columns)
        if self._elimination is None and due and engine.settle(tuning.STEP):
            self._elimination = Elimination(engine, 2 * np.flatnonzero(program.cost == 0) + 2)
            self._elimination.run(tuning.ELIMINATION_WORK * len(program.columns))

    def scopes(self) -> Iterator[list[int]]:
        program = self.formulation.program
        views = (2 * program.columns + 2).tolist()
        return (views[first:end] for first, end in pairwise(program.row_start.tolist()))

    def incumbent(self, lows: Any) -> Incumbent:
        if self._elimination is not None:
            lows = self._elimination.mended(lows)
        return self.formulation.incumbent(lows[2 : self.objective : 2].copy())

    def lows_of(self, best: Incumbent) -> Any:
        if best.space is not self.formulation:
            return None
        values = np.concatenate([[0], best.indices, [(best.cost - self.offset) // self.scale]]).astype(np.int64)
        return np.stack([values, -values], axis=1).ravel()

    def numbers(self, indices: Mapping[int, int]) -> dict[int, int]:
        return {2 * column + 2: int(number) for column, number in self.formulation.carry(indices).items()}
