"""A program of one inequality as a 0-1 knapsack, and that as a method."""

import numpy as np

from berge.model.tables import Int64s
from berge.solver import tuning
from berge.solver.linear.knapsack.cardinality import cardinality_bound
from berge.solver.linear.knapsack.core import Core
from berge.solver.linear.program import NO_BOUND, Formulation
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent, Progress


def knapsack_search(formulation: Formulation, options: Options) -> "KnapsackSearch | None":
    """None unless the program has one row, of which one side binds and can hold."""
    program = formulation.program
    if program.n_rows != 1 or (program.lower > program.upper).any():
        return None
    weights = np.zeros(program.n_columns, np.int64)
    weights[program.columns] = program.weights
    ends = weights * program.lower, weights * program.upper
    least, most = int(np.minimum(*ends).sum()), int(np.maximum(*ends).sum())
    low, high = int(program.row_low[0]), int(program.row_high[0])
    if (low > least and high < most) or low > most or high < least:
        return None
    cost_span = sum(abs(program.cost * program.upper - program.cost * program.lower).tolist())
    if max(most - least, cost_span) >= NO_BOUND:
        return None
    capacity = min(high, most) - least if low <= least else most - low
    return KnapsackSearch(formulation, weights if low <= least else -weights, capacity, options.memory_limit)


def _split(counts: Int64s) -> tuple[Int64s, Int64s]:
    """Each count as parts of 1, 2, 4... and a rest. Returns the index of each part's count, and the part's size."""
    owners, sizes = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    size, left = 1, np.flatnonzero(counts)
    while len(left):
        owners.append(left)
        sizes.append(np.minimum(size, counts[left] - (size - 1)))
        size, left = 2 * size, left[counts[left] >= 2 * size]
    return np.concatenate(owners), np.concatenate(sizes)


class KnapsackSearch:
    """Each column starts where it weighs least. An item moves it some steps from there, for a profit."""

    width = 1

    def __init__(self, formulation: Formulation, row: Int64s, capacity: int, memory_limit: int) -> None:
        program = formulation.program
        self.formulation = formulation
        self.empty = np.where(np.where(row == 0, program.cost, row) < 0, program.upper, program.lower)
        self.base = int(program.cost @ self.empty)
        gains = -program.cost * np.sign(row)
        counts = np.minimum(program.upper - program.lower, capacity // np.maximum(1, abs(row)))
        self.columns, sizes = _split(np.where(gains > 0, counts, 0))
        self.moves = sizes * np.sign(row[self.columns])
        weights, profits = self.moves * row[self.columns], sizes * gains[self.columns]
        divisor, self.unit = int(np.gcd.reduce(weights)) or 1, int(np.gcd.reduce(profits)) or 1
        self.knapsack = weights // divisor, profits // self.unit, capacity // divisor
        self.core = Core(*self.knapsack, int(min(memory_limit, NO_BOUND)))
        self.bound, self.needed = self.core.linear_bound(), 0  # profits
        self.cardinality_work = tuning.KNAPSACK_CARDINALITY_WORK * len(sizes)  # 0 once that bound is known
        self.counted = 0  # of the core's work

    def __str__(self) -> str:
        return "knapsack by dynamic programming"

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        program, core = self.formulation.program, self.core
        self.needed = max(self.needed, -((program.cutoff(best) - self.base) // self.unit))
        if nodes > 0 and self.needed <= self.bound:
            self._advance(work)
        solution = self._solution() if core.best_profit >= self.needed else None
        self.needed = max(self.needed, core.best_profit + 1)
        proved = core.is_solved() or self.bound < self.needed
        spent, self.counted = core.work - self.counted, core.work
        bound = program.cost_of(self.base - self.unit * self.bound)
        progress = Progress(spent, min(1, nodes), 0, solution, bound)
        return progress._replace(state="proved" if proved else "gave_up" if core.is_full else "running")

    def _advance(self, work: int) -> None:
        core = self.core
        core.run(min(work, self.cardinality_work or work), self.needed, self.bound)
        is_open = core.best_profit < self.bound and not core.is_solved()
        if is_open and self.cardinality_work and (core.is_full or core.work >= self.cardinality_work):
            needed = max(self.needed, core.best_profit + 1)
            self.bound = min(self.bound, max(needed - 1, cardinality_bound(*self.knapsack, needed)))
            self.counted, self.cardinality_work = self.counted - self.cardinality_work, 0

    def _solution(self) -> Incumbent:
        x = self.empty.copy()
        np.add.at(x, self.columns, self.moves * self.core.best())
        return self.formulation.incumbent(x)
