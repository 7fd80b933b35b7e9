"""The order of the steps, and the formulation that they leave."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from berge.solver import tuning
from berge.solver.linear.presolve.cliques import CliqueMerger, disaggregate
from berge.solver.linear.presolve.dominance import fix_dominated_columns, fix_duplicate_columns, merge_binary_digits
from berge.solver.linear.presolve.lifting import redo, undo
from berge.solver.linear.presolve.probing import Prober
from berge.solver.linear.presolve.redundancy import merge_parallel_rows, subsume_clauses
from berge.solver.linear.presolve.rows import settle
from berge.solver.linear.presolve.state import Workspace
from berge.solver.linear.presolve.substitution import remove_slacks, substitute_pairs
from berge.solver.linear.program import NO_BOUND, Formulation, IntegerProgram

Step = Callable[[Workspace], None]


def _budget(space: Workspace, work_an_entry: int) -> int:
    size = space.n_entries + tuning.PROGRAM_PRESOLVE_SPARE_ENTRIES
    return min(tuning.MOST_PRESOLVE_STEP_WORK, work_an_entry * size)


def subsume(space: Workspace) -> None:
    subsume_clauses(space, _budget(space, tuning.SUBSUMPTION_WORK))


def fix_dominated(space: Workspace) -> None:
    fix_dominated_columns(space, _budget(space, tuning.COLUMN_DOMINANCE_WORK))


def probe(space: Workspace) -> None:
    if space.probing_pays:
        Prober(space).run(_budget(space, tuning.PROBING_WORK), _budget(space, tuning.FRUITLESS_PROBING_WORK))


def merge_cliques(space: Workspace) -> None:
    CliqueMerger(space).run(_budget(space, tuning.CLIQUE_MERGING_WORK), tuning.MOST_CLIQUE_MERGING_WORK)


QUICK_STEPS = merge_parallel_rows, substitute_pairs, fix_duplicate_columns, remove_slacks, fix_dominated
ROUND = *QUICK_STEPS, merge_binary_digits, subsume, probe
LAST_STEPS = disaggregate, merge_cliques, *QUICK_STEPS


def presolved(formulation: Formulation, steps: Sequence[Step] | None = None) -> tuple[Formulation, int]:
    """A formulation with the same optimum, and the work spent. `steps` replaces the usual order.

    Its columns all start at 0, unless the program spans too much to be shifted; then it is the one given.
    """
    program = formulation.program
    size = len(program.columns) + program.n_columns + tuning.PROGRAM_PRESOLVE_SPARE_ENTRIES
    space = Workspace(program, tuning.PROGRAM_PRESOLVE_WORK * size)
    if not (space.load_columns(program) and space.load_rows(program)):
        return formulation, space.work
    if settle(space) and (steps is not None or _run_rounds(space)):
        _run(space, LAST_STEPS if steps is None else steps)
    if space.infeasible:
        return Formulation(_infeasible(program), formulation.lift, lambda values: {}), space.work
    return _Reduction(formulation, space).formulation(space), space.work


def _run(space: Workspace, steps: Sequence[Step]) -> bool:
    """Whether more steps may follow."""
    for step in steps:
        step(space)
        if not settle(space):
            return False
    return True


def _run_rounds(space: Workspace) -> bool:
    for _ in range(tuning.PROGRAM_PRESOLVE_ROUNDS):
        before = space.n_entries
        if not _run(space, ROUND):
            return False
        if space.n_entries >= (1 - tuning.PROGRAM_PRESOLVE_GAIN) * before:
            break
    return True


def _infeasible(program: IntegerProgram) -> IntegerProgram:
    none, sides = np.zeros(0, np.int64), np.array([[1], [NO_BOUND]], np.int64)
    matrix = np.zeros(2, np.int64), np.zeros(0, np.int32), none
    return IntegerProgram(none, none, none, *matrix, sides[0], sides[1], program.offset, program.scale, program.top)


class _Reduction:
    """The way between the columns of a formulation and those that presolve has left."""

    def __init__(self, original: Formulation, space: Workspace) -> None:
        self.original, self.records = original, space.record_array()
        self.cost, self.lower, self.upper = space.column_arrays()
        self.kept = np.flatnonzero(self.lower < self.upper)

    def formulation(self, space: Workspace) -> Formulation:
        old, cost = self.original.program, self.cost[self.kept]
        constant = int(old.cost @ old.lower) + space.constant + int(self.cost @ self.lower)
        divisor = int(np.gcd.reduce(cost)) or 1
        columns = cost // divisor, self.lower[self.kept], self.upper[self.kept]
        units = old.cost_of(constant), old.scale * divisor, old.top
        return Formulation(IntegerProgram(*columns, *space.row_arrays(), *units), self.lift, self.carry)

    def lift(self, x: Sequence[int]) -> Sequence[int]:
        values = self.lower.copy()
        values[self.kept] = x
        undo(self.records, values)
        return self.original.lift(values + self.original.program.lower)

    def carry(self, indices: Mapping[int, int]) -> dict[int, int]:
        given, old = self.original.carry(indices), self.original.program
        values, known = old.lower.copy(), np.zeros(old.n_columns, np.bool_)
        values[list(given)], known[list(given)] = list(given.values()), True
        values = values.clip(old.lower, old.upper) - old.lower
        redo(self.records, values, known)
        chosen = np.flatnonzero(known[self.kept])
        return dict(zip(chosen.tolist(), values.clip(0, self.upper)[self.kept[chosen]].tolist()))
