"""What the methods on a learning engine share: the engine, the cutoff, and a way to pause in the middle of a plan."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from berge.errors import LimitError
from berge.model import Model
from berge.solver import tuning
from berge.solver.learning.encoding.base import Encoding
from berge.solver.learning.encoding.forms import LARGEST
from berge.solver.linear.program import Formulation
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent, Progress

Plan: TypeAlias = Generator[None, None, Any]  # yields where a step may end
Bounds: TypeAlias = Iterable[tuple[int, int]]  # (view, low)


class LearningSubsolver(ABC):
    """A subclass gives a `plan`, which calls `solve` for each search that it wants."""

    width = 1
    name = "learning"
    allows_ties = False  # solutions as good as the best are not cut off
    simplifies = True  # it needs no variables but those of the objective
    ties_objective = True  # in a program, the cutoff is a row

    def __init__(self, problem: Model | Formulation, options: Options) -> None:
        self.problem, self.options = problem, options
        self.encoding_work = 0
        self.best: Incumbent | None = None  # the cutoff
        self.lows: Any = None  # its bounds in this engine, if they are known
        self._offered: Incumbent | None = None  # by the scheduler
        self._trap_cost: int | None = None  # of the known optimum
        self._plan: Plan | None = None
        self._limits, self._reported = (0, 0), (0, 0, 0)

    def __str__(self) -> str:
        return self.name

    @abstractmethod
    def plan(self) -> Plan:
        """Runs until the engine is refuted."""

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        if self._plan is None:
            self._plan = self._start()
        engine = self.engine
        self._offered, (spent, decisions, _) = best, self._counts()
        self._limits = spent + work, decisions + nodes
        if self.simplifies and not engine.refuted:
            self.encoding.simplify()
        if not engine.refuted:
            next(self._plan, None)
        if engine.memory > max(self.options.memory_limit, tuning.LEAST_LEARNING_MEMORY):
            raise LimitError("the learning engine needs more than the memory limit")
        before, self._reported = self._reported, self._counts()
        spent, decisions, conflicts = (now - then for now, then in zip(self._reported, before))
        if engine.refuted:
            return Progress(spent, decisions, conflicts, self.best, state="proved")
        return Progress(spent, decisions, conflicts, self.best, self.bound())

    def bound(self) -> int | None:
        return self.encoding.cost_of(self.engine.root_low(self.encoding.objective))

    def _start(self) -> Plan:
        encoding = self.encoding = self._encoded()
        self.engine = encoding.engine
        self.encoding_work = self._counts()[0]
        if self.options.known_optimum is not None and isinstance(self.problem, Model):
            self._set_trap(self.problem, self.options.known_optimum)
        return self._hinted(encoding.numbers(self.options.hint) if self.options.hint else {})

    def _encoded(self) -> Encoding:
        if isinstance(self.problem, Formulation):
            from berge.solver.learning.encoding.formulation import EncodedProgram

            return EncodedProgram(self.problem, self.ties_objective)
        from berge.solver.learning.encoding.network import EncodedNetwork

        return EncodedNetwork(self.problem)

    def _hinted(self, numbers: Mapping[int, int]) -> Plan:
        """The plan, after a short search that takes each hinted value where it still fits."""
        for view, number in numbers.items():
            self.engine.aim(view, number)
        if numbers and self._offered is None:
            yield from self.solve([(0, 0), *fixing(numbers)], tuning.ADOPTING_CONFLICTS, lenient=True)
            self.engine.assume(())
        yield from self.plan()

    def _counts(self) -> tuple[int, int, int]:
        work, decisions, conflicts = self.engine.counts
        return work + tuning.PYTHON_WORK * self.encoding.units, decisions, conflicts

    def _set_trap(self, model: Model, known: Sequence[int]) -> None:
        """A second engine extends the known optimum to the variables that the encoding added."""
        twin = self._encoded()
        cost = self._trap_cost = int(model.cost(known))
        twin.require_below(cost + 1)
        twin.engine.assume(fixing(twin.numbers(dict(enumerate(known)))))
        if twin.engine.search(1 << 60) != "solved":
            raise AssertionError("the encoding cut off the known optimum")
        self.engine.set_trap(twin.engine.lows()[::2])

    def is_outdated(self) -> bool:
        """Whether another method has found a better solution."""
        return self._offered is not None and (self.best is None or self._offered.cost < self.best.cost)

    def solve(self, assumptions: Bounds, conflicts: int, lenient: bool = False) -> Plan:
        """Search under assumptions. A solution becomes the cutoff, and the target of decisions.

        Returns "solved", "core", "refuted", or "paused" after so many conflicts or on news of a better solution.
        """
        if self.is_outdated():
            yield from self.adopt()
        outcome = yield from self._search(assumptions, conflicts, lenient)
        if outcome == "solved":
            self.keep_solution()
        return outcome

    def keep_solution(self) -> None:
        """The engine's solution becomes the cutoff, and the target of decisions."""
        lows = self.engine.lows()
        found, most = self.encoding.incumbent(lows), -self.engine.root_low(self.encoding.objective ^ 1)
        if found.cost <= self.encoding.cost_of(most):  # an objective that is not tied to its terms does not see to this
            self._cut_off(found, lows)
        self.encoding.units += 10

    def allowance(self) -> tuple[int, int]:
        """The work and the decisions that are left in this step."""
        (work, decisions, _), (work_limit, decision_limit) = self._counts(), self._limits
        return work_limit - work, decision_limit - decisions

    def leap(self, assumptions: Bounds, conflicts: int) -> Plan:
        """While solutions come easily, ask for twice the last gain; a wide domain would take a step for each value."""
        engine, objective = self.engine, self.encoding.objective
        gain = 1
        while gain and not engine.refuted:
            least, most = engine.bounds(objective)
            gain = min(gain, (most - least) // 2)
            outcome = yield from self.solve([(objective ^ 1, gain - most), *assumptions], conflicts)
            engine.assume(())
            if outcome == "solved":
                gain = 2 * (most - engine.bounds(objective)[1])
            elif outcome != "core" or assumptions:
                gain //= 8

    def _search(self, assumptions: Bounds, conflicts: int, lenient: bool) -> Plan:
        engine, offered = self.engine, self._offered
        engine.assume(assumptions, lenient)
        self.encoding.units += 10
        conflicts += engine.counts[2]
        while True:
            outcome = engine.search(*self.allowance(), conflicts - engine.counts[2])
            # It ends only at a fixed point, so that the lengths of steps do not change the search.
            if outcome != "paused" or (engine.counts[2] >= conflicts and self.allowance()[0] >= 0):
                return outcome
            yield
            if self._offered is not offered and self.is_outdated():
                return "paused"

    def adopt(self) -> Plan:
        """Take over another method's solution, with the values that it gives the variables of the encoding."""
        best, engine = self._offered, self.engine
        assert best is not None
        lows = self.encoding.lows_of(best)
        if lows is None:
            numbers = self.encoding.numbers(dict(enumerate(best.values)))
            if (yield from self._search(fixing(numbers), tuning.ADOPTING_CONFLICTS, False)) == "solved":
                lows = engine.lows()
            for view, number in numbers.items():
                engine.aim(view, number)
        self._cut_off(best, lows)

    def _cut_off(self, best: Incumbent, lows: Any) -> None:
        self.best, self.lows = best, lows
        if lows is not None:
            self.engine.aim_at(lows)
        self.engine.aim(self.encoding.objective, -LARGEST)
        if self._trap_cost is not None and best.cost <= self._trap_cost:
            self.engine.set_trap(None)
        self.encoding.require_below(best.cost + self.allows_ties)


def fixing(numbers: Mapping[int, int]) -> list[tuple[int, int]]:
    """The bounds that give views these values."""
    return [bound for view, number in numbers.items() for bound in ((view, number), (view ^ 1, -number))]
