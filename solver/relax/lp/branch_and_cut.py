"""The plan of a branch and cut: rounds of cuts at the root, then the tree, with dives and neighbourhoods in between.

When the cutoff has fixed many columns at the root, the program is presolved again with its cuts, and the plan restarts.
"""

import random
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from berge.solver import tuning
from berge.solver.linear.presolve import presolved
from berge.solver.linear.program import NO_BOUND, Formulation, IntegerProgram
from berge.solver.options import Options
from berge.solver.relax.lp.cuts.separation import Separator
from berge.solver.relax.lp.diving import Dive
from berge.solver.relax.lp.relaxation import Relaxation
from berge.solver.relax.lp.search import Search
from berge.solver.run.subsolver import Incumbent, Progress, better

Plan: TypeAlias = Generator[None, None, Any]  # yields where a step may end


@dataclass
class _Heuristic:
    """It gets a share of all the work, which follows its rate of success."""

    run: Callable[[int], Plan]
    work: int = 0
    n_calls: int = 0
    n_successes: int = 0

    def is_due(self, all_work: int) -> bool:
        rate = (self.n_successes + 1) / (self.n_calls + 1)
        return self.work <= max(tuning.LP_HEURISTICS * rate, tuning.LEAST_SHARE) * all_work

    def record(self, work: int, succeeded: bool) -> None:
        self.work, self.n_calls, self.n_successes = self.work + work, self.n_calls + 1, self.n_successes + succeeded


class BranchAndCut:
    """One that is `brief`, as for a neighbourhood, has fewer rounds of cuts and no neighbourhoods of its own."""

    width = 1

    def __init__(self, formulation: Formulation, options: Options, brief: bool = False) -> None:
        """Raises Unsupported."""
        self.options, self.brief = options, brief
        self.best: Incumbent | None = None  # of any method
        self._past = np.zeros(3, np.int64)  # work, nodes and leaves outside the present search
        self._reported, self._limits = self._past.copy(), self._past.copy()
        self._bound: int | None = None
        self._random = random.Random(options.seed)
        self._fixing = 1.0  # fraction of the open columns that a neighbourhood may fix
        self._n_found = 0  # solutions
        self._heuristics = [_Heuristic(run) for run in (self._neighbourhood, self._any_dive)[brief:]]
        self._load(formulation)
        self._plan: Plan | None = self._run()

    def __str__(self) -> str:
        return "branch and cut"

    def _load(self, formulation: Formulation) -> None:
        self.formulation, self.program = formulation, formulation.program
        self.relaxation = Relaxation(self.program)
        self.search = Search(self.relaxation, self.options.memory_limit // 4)
        self._count_python(200)

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        self.best = best = better(best, self.best)
        self._limits = self._counts() + np.array([work, nodes, 0])
        self._allow()
        if self._plan is not None and next(self._plan, True):
            self._plan = None
        self._collect()
        before, self._reported = self._reported, self._counts()
        spent, searched, leaves = (self._reported - before).tolist()
        found = None if self.best is best else self.best
        if self._plan is None:
            return Progress(spent, searched, leaves, found, state="proved")
        root = self.relaxation.root_bound
        bound = self.program.cost_of(min(max(root, self.search.bound), self.relaxation.cutoff + 1))
        self._bound = bound if self._bound is None else max(bound, self._bound)
        return Progress(spent, searched, leaves, found, self._bound)

    def _counts(self) -> Any:
        return self._past + np.array([self.relaxation.work, self.search.nodes, self.search.leaves])

    def _work(self) -> int:
        return int(self._past[0]) + self.relaxation.work

    def _count_python(self, microseconds: int) -> None:
        self._past[0] += tuning.PYTHON_WORK * microseconds

    def _allow(self) -> None:
        self.relaxation.allow(int(self._limits[0]) - self._work(), self.program.cutoff(self.best))

    def _collect(self) -> bool:
        x = self.relaxation.take_solution()
        if x is not None:
            self.best, self._n_found = self.formulation.incumbent(x), self._n_found + 1
        return x is not None

    def _pause(self) -> Plan:
        """If there is a solution to report, or the step's work is done."""
        if self._collect() or self._work() >= self._limits[0]:
            yield

    # The plan

    def _run(self) -> Plan:
        n_rounds = tuning.BRIEF_CUT_ROUNDS if self.brief else tuning.CUT_ROUNDS
        while (yield from self._root(n_rounds)) and (yield from self._tree()):
            self._restart()
            n_rounds = max(tuning.BRIEF_CUT_ROUNDS, n_rounds // 2)

    def _solve_root(self) -> Plan:
        """Returns whether it is still open."""
        self.search.leave()
        while (outcome := self.relaxation.solve_root()) == "paused":
            yield
        if outcome == "open":
            yield from self._pause()
        return outcome == "open"

    def _root(self, n_rounds: int) -> Plan:
        relaxation, pool = self.relaxation, self.relaxation.pool
        if not (yield from self._solve_root()):
            return False
        if self.best is None:
            yield from self._dive("sure", self._work() + tuning.STEP)
            if not (yield from self._solve_root()):
                return False
        separator, first, n_stalled = Separator(pool), relaxation.value, 0
        for _ in range(n_rounds):
            if n_stalled >= tuning.STALLED_ROUNDS or self._is_mostly_fixed():
                break
            last = relaxation.value
            separator.separate(*relaxation.root_bounds(), tuning.SEPARATION_WORK)
            self._count_python(150)
            if not pool.activate_violated(tuning.ROOT_IDLE_SOLVES):
                break
            if not (yield from self._solve_root()):
                return False
            pool.drop_cuts(tuning.ROOT_IDLE_SOLVES)
            gain = relaxation.value - last
            has_stalled = gain <= tuning.CUT_GAIN * max(relaxation.value - first, self._gap() or 0, 0.1)
            n_stalled = n_stalled + 1 if has_stalled else 0
        pool.drop_cuts(0)
        relaxation.patience = tuning.TREE_IDLE_SOLVES
        return True

    def _gap(self) -> float | None:
        cutoff = self.relaxation.cutoff
        return None if cutoff >= NO_BOUND else cutoff - self.relaxation.value

    def _tree(self) -> Plan:
        """Returns whether it is to be restarted."""
        start, cutoff = self._work(), None
        while True:
            if cutoff != self.relaxation.cutoff and self._work() <= tuning.RESTART_ROOTS * start:
                cutoff = self.relaxation.cutoff
                if not (yield from self._solve_root()):
                    return False
                if self._is_mostly_fixed():
                    return True
            if (heuristic := next((h for h in self._heuristics if h.is_due(self._work())), None)) is not None:
                if not (yield from self._solve_root()):
                    return False
                before, n_found = self._work(), self._n_found
                yield from heuristic.run(tuning.STEP + int(tuning.LP_HEURISTIC_CALL * before))
                heuristic.record(self._work() - before, self._n_found > n_found)
            elif self.search.run(int(self._limits[1] - self._counts()[1])):
                return False
            else:
                self._collect()
                yield

    def _is_mostly_fixed(self) -> bool:
        lower, upper = self.relaxation.root_bounds()
        n_fixed = np.count_nonzero((lower == upper) & (self.program.lower < self.program.upper))
        return self.options.presolve and int(n_fixed) > tuning.RESTART_FIXED * len(lower)

    def _narrowed(self, program: IntegerProgram, lower: Any, upper: Any) -> Formulation:
        formulation = replace(self.formulation, program=replace(program, lower=lower, upper=upper))
        formulation, work = presolved(formulation) if self.options.presolve else (formulation, 0)
        self._past[0] += work
        return formulation

    def _restart(self) -> None:
        self._collect()
        formulation = self._narrowed(self.relaxation.pool.with_cuts(self.program), *self.relaxation.root_bounds())
        self._past = self._counts()
        self._load(formulation)
        self._allow()

    # Heuristics. Each starts from the solved root, and stops after about so much work.

    def _guide(self) -> Any:
        """The best solution's columns, and the root's point where those are not known."""
        guide = np.rint(self.relaxation.pool.solution()).astype(np.int64)
        values = {} if self.best is None else self.best.seen_from(self.formulation)
        guide[list(values)] = list(values.values())
        self._count_python(20 + len(values) // 4)
        return guide

    def _any_dive(self, work: int) -> Plan:
        yield from self._dive(self._random.choice(("sure", "covering", "guided")), work)

    def _dive(self, rule: str, work: int) -> Plan:
        dive, end = Dive(self.search.brancher, rule, self._guide() if rule == "guided" else None), self._work() + work
        while not dive.run() and self._work() < end:
            yield from self._pause()
        self.search.leave()
        yield from self._pause()

    def _neighbourhood(self, work: int) -> Plan:
        """Fix the columns on which the root's point and the best solution agree (RINS; without a solution, RENS).

        While such neighbourhoods are searched to the end, more and more of those columns are left free, at random.
        """
        (lower, upper), point, guide = self.relaxation.root_bounds(), self.relaxation.pool.solution(), self._guide()
        is_open = lower < upper
        agree = is_open & (np.abs(point - guide) < 1e-3) & (lower <= guide) & (guide <= upper)
        keep = self._fixing * is_open.sum() / max(1, agree.sum())
        fixed = agree & (np.random.default_rng(self._random.getrandbits(32)).random(len(point)) < keep)
        narrowed = self._narrowed(self.program, np.where(fixed, guide, lower), np.where(fixed, guide, upper))
        nested, end = BranchAndCut(narrowed, self.options, brief=True), self._work() + work
        while True:
            progress = nested.step(int(self._limits[0]) - self._work(), 1 << 60, self.best)
            self._past[0] += progress.work
            if progress.solution is not None:
                self.best, self._n_found = progress.solution, self._n_found + 1
                self._allow()
            if progress.solution is not None or self._work() >= self._limits[0]:
                yield
            if progress.state == "proved" or self._work() >= end:
                break
        share = fixed.sum() / max(1, is_open.sum())
        self._fixing = share * 0.85 if progress.state == "proved" else (1 + 2 * share) / 3
