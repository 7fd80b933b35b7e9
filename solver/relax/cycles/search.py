"""Depth-first branch and cut, as a subsolver. Globals stay out of the program, and are enforced by branching."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from berge.model import Model
from berge.model.tables import Int64s, exact_sum
from berge.solver import tuning
from berge.solver.relax.cycles.loading import load
from berge.solver.relax.cycles.remainder import remainder
from berge.solver.relax.cycles.rounding import assignment, branching_literal, fixed_edges, round_cut
from berge.solver.relax.cycles.separation import mark_sources, separate, separate_at_root
from berge.solver.run.subsolver import Incumbent, Progress, Space

ROOM = 1 << 56  # for the spread of each table's costs times its size, in all


def fits(model: Model, entries: Int64s) -> bool:
    """Whether the costs leave room for exact bounds in 64 bits."""
    least, greatest = model.tables.extents()
    return bool(((greatest - least) * entries.astype(float)).sum() < ROOM)


class _Node(NamedTuple):
    bound: int
    n_fixed: int  # at its parent
    literal: int


class CycleSearch:
    """The network `fits` and has no empty domain. `entries` are its tables' numbers of tuples."""

    width = 1

    def __init__(
        self,
        model: Model,
        entries: Int64s,
        space: Space | None = None,
        memory_limit: int = 1 << 31,
        presolve: Callable[[Model], Any] | None = None,
    ) -> None:
        self.model, self._presolve = model, None if model.functions else presolve
        self.tables, self.sizes, self.space = model.tables, model.sizes(), space
        least, greatest = self.tables.extents()
        extents = [function.extent() for function in model.functions]
        self._globals = [(function, low) for function, (low, _) in zip(model.functions, extents)]
        tied = {x for function in model.functions for x in function.scope}
        self.graph, constant, self._unit = load(self.tables, self.sizes, entries, least, tied)
        self.program: Any = self.graph.program
        self.program.finish(tuning.PROXIMAL_STEP)
        self._most_literals = self.program.n_literals + min(memory_limit // 64, 1 << 28)

        self._globals_floor = sum(low for low, _ in extents)
        self.bound = exact_sum(least) + self._globals_floor  # of the node in hand
        self._offset = self._root_offset = self.bound + constant  # what a solution costs beside its columns
        self.top = exact_sum(greatest) + sum(high for _, high in extents) + 1  # only cheaper solutions are wanted
        self.top = self.top if model.top is None else min(self.top, model.top)
        self.nodes = self.backtracks = self._reported = 0
        self._root_bounds: list[tuple[int, int]] = []  # with the work until then
        self._last_remainder = self.program.n_columns, 0  # the free columns and the work then
        self._open: list[_Node] = []
        self._reach = tuning.FIRST_REACH
        self._root_patience = int(tuning.CYCLES_ROOT_PATIENCE * (len(self.sizes) ** 0.5 + 8))
        self._found: Incumbent | None = None
        self._suspects: list[int] = []  # literals of the globals that alone kept the last rounding from being better
        self._is_proved = False
        self._run = self._search()

    def __str__(self) -> str:
        return "cycles, branch and cut"

    def root_bound(self) -> int | None:
        """Instead of searching. None if there is no solution."""
        top = self.top
        for _ in self._tighten(self._root_patience, tuning.BOUND_GAIN):
            pass
        return bound if (bound := min(self.bound, self.top)) < top else None

    def earlier_bound(self) -> float:
        """The root's bound after half of the work so far; minus infinity while it has had too few rounds to tell."""
        if len(self._root_bounds) < tuning.TRIAL_ROUNDS:
            return -math.inf
        return self._root_bounds[max(0, bisect_right(self._root_bounds, (self.program.work // 2, math.inf)) - 1)][1]

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        program, before = self.program, (self.nodes, self.backtracks)
        self.top, self._found = self.top if best is None else min(self.top, best.cost), None
        while program.work < self._reported + work and self.nodes < before[0] + nodes:
            if next(self._run, False) is not None:  # it has ended, or a limit has cut it short
                break
        spent, self._reported = program.work - self._reported, program.work
        counts = spent, self.nodes - before[0], self.backtracks - before[1]
        if self._is_proved:
            return Progress(*counts, self._found, None, "proved")
        bound = self._open[0].bound if self._open else self.bound  # bounds rise along the stack
        return Progress(*counts, self._found, min(bound, self.top))

    def _search(self) -> Iterator[None]:
        """It pauses after each piece of work."""
        program = self.program
        yield from self._tighten(self._root_patience, tuning.ROOT_GAIN)
        self._try_remainder(1)
        while True:
            literal = self._branching_literal() if self.bound < self.top else -1
            if literal >= 0:
                self._open.append(_Node(self.bound, program.n_fixed, literal ^ 1))
            elif self._open:
                self.bound, n_fixed, literal = self._open.pop()
                program.release(n_fixed)
                self.backtracks += 1
            else:
                self._is_proved = True
                return
            program.fix(literal)
            self.nodes += 1
            yield
            yield from self._tighten(tuning.NODE_PATIENCE, tuning.NODE_GAIN)

    def _branching_literal(self) -> int:
        """-1 if the node holds no other assignment than the last rounding."""
        literal = self.program.first_free(self._suspects)
        return literal if literal >= 0 else branching_literal(self.graph)

    def _tighten(self, patience: int, least_gain: float) -> Iterator[None]:
        """Raise the node's bound while that pays. Unless the node is refuted, its last point has been rounded."""
        program, bounds = self.program, [self._evaluate()]
        while self.bound < self.top:
            n_sweeps, started = tuning.CYCLE_SWEEPS, program.work
            while n_sweeps:
                n_sweeps -= program.ascend(n_sweeps, tuning.STEP)
                yield
            bounds.append(max(bounds[-1], self._evaluate()))
            if self.bound >= self.top or not round_cut(self.graph):
                self.bound = max(self.bound, self.top)
                return
            self._try_rounding()
            self._try_remainder(tuning.REMAINDER_SHRINK)
            gap = max(0, self._limit() + 1 - bounds[-1])
            has_stalled = len(bounds) > patience and bounds[-1] - bounds[-1 - patience] <= least_gain * gap
            if has_stalled or self.bound >= self.top:
                return
            yield from self._add_cycles(tuning.SEPARATION_SHARE * (program.work - started))

    def _limit(self) -> int:
        """The greatest cost in the program of a solution that is still wanted."""
        return 2 * self._unit * ((self.top - 1 - self._offset) // self._unit)

    def _evaluate(self) -> int:
        """Update `bound`, and return that of the program."""
        program, unit, excess = self.program, self._unit, self._fixed_excess()
        if excess == math.inf or not program.propagate():
            self.bound = max(self.bound, self.top)
            return 0
        self._offset = self._root_offset + int(excess)
        doubled = program.bound(max(-program.weight - 1, min(self._limit(), program.weight)))
        self.bound = max(self.bound, self._offset - unit * (-doubled // (2 * unit)))
        if not self.nodes:
            self._root_bounds.append((program.work, self.bound))
        return doubled

    def _fixed_excess(self) -> float:
        """What the globals whose variables are all fixed cost above their least."""
        excess: float = 0
        for function, low in self._globals:
            indices = list(takewhile(lambda v: v >= 0, map(self.graph.fixed_value, function.scope)))
            if len(indices) == len(function.scope):
                excess += function.cost(indices) - low
        return excess

    def _try_rounding(self) -> None:
        values = assignment(self.graph)
        cost, self._suspects = self.tables.total(self.sizes, values) + self._globals_floor, []
        self.program.work += 10 * len(self.tables) + tuning.ROUND_WORK
        for function, low in self._globals if cost < self.top else ():
            indices = values[list(function.scope)].tolist()
            self.program.work += tuning.PYTHON_WORK * (10 + len(indices))
            if excess := function.cost(indices) - low:
                cost += excess
                self._suspects += [self.graph.literal(x, v) for x, v in zip(function.scope, indices)]
        if cost < self.top:
            self._keep(cost, values.tolist())

    def _try_remainder(self, shrink: float) -> None:
        """At the root, if the free columns are down to this fraction since the last try, and within a share of work."""
        program, price = self.program, tuning.REMAINDER_WORK * len(self.tables)
        n_free, (n_before, when) = program.n_columns - program.n_fixed, self._last_remainder
        if self._presolve is None or self.nodes or self.bound >= self.top or n_free >= shrink * n_before:
            return
        if program.work < max(tuning.REMAINDER_START, when + price):
            return
        program.work += price
        self._last_remainder = n_free, program.work
        presolved = self._presolve(remainder(self.model, self.sizes, fixed_edges(self.graph), self.top))
        if not presolved.model.variables:
            if presolved.model.cost([]) < math.inf:
                values = presolved.lift([])
                self._keep(self.tables.total(self.sizes, np.array(values, np.int32)), values)
            self.bound = self.top

    def _keep(self, cost: float, values: list[int]) -> None:
        self.top, self._found = int(cost), Incumbent(int(cost), values, self.space)

    def _add_cycles(self, work: float) -> Iterator[None]:
        """For about so much work. Searches go further when few of them find a cycle."""
        program, graph = self.program, self.graph
        program.drop_idle(tuning.IDLE_ROUNDS)
        if program.n_literals >= self._most_literals:
            return
        yield
        separate_at_root(graph)
        yield
        mark_sources(graph)
        until, n_searches, n_found = program.work + int(work), 0, 0
        while (counts := separate(graph, self._reach, min(tuning.STEP, until - program.work)))[0]:
            n_searches, n_found = n_searches + counts[0], n_found + counts[1]
            yield
        if n_found < tuning.FEW_CYCLES * n_searches:
            self._reach = min(2 * self._reach, tuning.LONGEST_REACH)
        elif n_found > 2 * tuning.FEW_CYCLES * n_searches:
            self._reach = max(self._reach // 2, tuning.FIRST_REACH)
