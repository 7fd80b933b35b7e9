"""Depth-first branch and cut, as a subsolver."""

import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np

from berge.errors import CostOverflowError
from berge.model import Model
from berge.model.tables import Int64s, exact_sum
from berge.solver import tuning_sparse as tuning
from berge.solver.relax.cycles.loading import load
from berge.solver.relax.cycles.rounding import assignment, branching_literal, round_cut
from berge.solver.relax.cycles.separation import mark_sources, separate
from berge.solver.run.subsolver import Incumbent, Progress, Space

ROOM = 1 << 56  # for the spread of each table's costs times its size, in all


class _Node(NamedTuple):
    bound: int
    n_fixed: int  # at its parent
    literal: int


class CycleSearch:
    """The network has only tables, with these numbers of `entries`, and no empty domain."""

    width = 1

    def __init__(self, model: Model, entries: Int64s, space: Space | None = None, memory_limit: int = 1 << 30) -> None:
        self.tables, self.sizes, self.space = model.tables, model.sizes(), space
        least, greatest = self.tables.extents()
        if ((greatest.astype(float) - least) * entries).sum() >= ROOM or (greatest - least).min(initial=0) < 0:
            raise CostOverflowError("the costs are too large for the bound from cycles")
        self.graph, constant, self.unit = load(self.tables, self.sizes, entries, least)
        self.program: Any = self.graph.program
        self.program.finish(tuning.PROXIMAL_STEP)
        self.program.momentum = tuning.MOMENTUM
        self.program.work = 20 * self.program.n_columns + 10 * self.program.n_literals
        self.bound = exact_sum(least)  # of the node in hand
        self.offset = self.bound + constant
        self.top = min(exact_sum(greatest) + 1, math.inf if model.top is None else model.top)  # of what is wanted
        self.most_literals = self.program.n_literals + min(memory_limit // 64, 1 << 28)
        self.open: list[_Node] = []
        self.nodes = self.backtracks = self._reported = 0
        self._reach = tuning.FIRST_REACH
        self._found: Incumbent | None = None
        self._may_branch = False
        self._run = self._search()

    def __str__(self) -> str:
        return "cycles, branch and cut"

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        program, before = self.program, (self.nodes, self.backtracks)
        self.top, self._found = self.top if best is None else min(self.top, best.cost), None
        running = True
        while running and program.work < self._reported + work and self.nodes < before[0] + nodes:
            running = next(self._run, False) is None
        spent, self._reported = program.work - self._reported, program.work
        counts = spent, self.nodes - before[0], self.backtracks - before[1]
        if not running:
            return Progress(*counts, self._found, None, "proved")
        return Progress(*counts, self._found, min([self.bound, *(node.bound for node in self.open[:1])]))

    def _search(self) -> Iterator[None]:
        """It pauses after each piece of work. Bounds rise along `open`, so the first is the least."""
        program = self.program
        yield from self.tighten(tuning.ROOT_PATIENCE, tuning.ROOT_GAIN)
        while True:
            literal = branching_literal(self.graph) if self.bound < self.top else -1
            if literal >= 0:
                self.open.append(_Node(self.bound, program.n_fixed, literal ^ 1))
            elif self.open:
                self.bound, n_fixed, literal = self.open.pop()
                program.release(n_fixed)
                self.backtracks += 1
            else:
                return
            program.fix(literal)
            self.nodes += 1
            yield from self.tighten(tuning.NODE_PATIENCE, tuning.NODE_GAIN)

    def tighten(self, patience: int, least_gain: float) -> Iterator[None]:
        """Raise the node's bound while that pays. Unless it is refuted, its last point has been rounded."""
        program, bounds = self.program, [self._evaluate()]
        while self.bound < self.top:
            for _ in range(tuning.CYCLE_SWEEPS // tuning.SWEEPS_A_CENTRE // (batch := self._batch())):
                program.ascend(batch, tuning.SWEEPS_A_CENTRE)
                yield
            bounds.append(max(bounds[-1], self._evaluate()))
            if self.bound >= self.top:
                return
            self._round()
            gap = 2 * (self.top - self.offset) - bounds[-1]
            if len(bounds) > patience and bounds[-1] - bounds[-1 - patience] <= least_gain * gap:
                return
            yield from self._add_cycles()

    def _batch(self) -> int:
        return tuning.CYCLE_SWEEPS // tuning.SWEEPS_A_CENTRE if self.program.n_literals < 100_000 else 1

    def _evaluate(self) -> int:
        """Update `bound`, and return that of the program."""
        program, unit = self.program, self.unit
        limit = 2 * unit * ((self.top - 1 - self.offset) // unit)
        doubled = program.bound(max(-program.weight - 1, min(limit, program.weight)))
        self.bound = max(self.bound, self.offset - unit * (-doubled // (2 * unit)))
        return doubled

    def _round(self) -> None:
        round_cut(self.graph)
        values = assignment(self.graph, self.sizes)
        cost = self.tables.total(self.sizes, values)
        self.program.work += 15 * len(self.tables) + 15_000
        if cost < self.top:
            self.top, self._found = cost, Incumbent(int(cost), values.tolist(), self.space)

    def _add_cycles(self) -> Iterator[None]:
        """Searches go further when few of them find a cycle."""
        program, graph = self.program, self.graph
        program.drop_idle(tuning.IDLE_ROUNDS)
        n_sources, first, n_found = mark_sources(graph), 0, 0
        while first < graph.n_vertices and program.n_literals < self.most_literals:
            first, count = separate(graph, first, self._reach, tuning.STEP)
            n_found += count
            yield
        if n_found < tuning.FEW_CYCLES * n_sources:
            self._reach = min(2 * self._reach, tuning.LONGEST_REACH)
        elif n_found > 2 * tuning.FEW_CYCLES * n_sources:
            self._reach = max(self._reach // 2, tuning.FIRST_REACH)
