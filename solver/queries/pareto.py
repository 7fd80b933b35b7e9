"""The Pareto front of two networks, in two phases.

An optimum of a sum with positive weights is on the front, also under upper limits on the two totals. The first phase
finds the points that a weighted sum reaches without limits. The second looks between each two neighbours, under limits
that exclude both, and so finds the unsupported points.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from berge.model import Model
from berge.model.costs import Cost
from berge.polling import Halted, polled
from berge.solver.options import Options, Outcome
from berge.solver.queries.rounds import Rounds, SearchLimitError
from berge.solver.queries.two_objectives import Pair, TwoObjectives

_NO_LIMITS = math.inf, math.inf


class FrontPoint(NamedTuple):
    costs: Pair  # inner, and re-costed on the two networks
    indices: tuple[int, ...]  # of the shared variables, in the first network's order
    proved: bool  # no solution dominates it; else none that was found does


class FrontOutcome(NamedTuple):
    points: list[FrontPoint]  # the first cost rises, and the second falls
    complete: bool
    seconds: float
    interrupted: bool = False


Observer = Callable[[FrontOutcome], bool | None]


def pareto(first: Model, second: Model, options: Options, observer: Observer | None = None) -> FrontOutcome:
    """At a limit or Ctrl-C the front is partial. `observer` sees each proved point, and stops the search with True."""
    started = time.perf_counter()
    deadline = math.inf if options.time_limit is None else started + options.time_limit
    search, complete, interrupted = None, False, False

    def outcome() -> FrontOutcome:
        points: list[FrontPoint] = [] if search is None else search.points()
        # Until a point is proved, auxiliary variables may not have their best values, and its costs be too high.
        exact = [point for point in points if point.proved or not (first.n_auxiliary or second.n_auxiliary)]
        return FrontOutcome(exact, complete, time.perf_counter() - started, interrupted)

    try:
        with polled(lambda: time.perf_counter() >= deadline):
            objectives = TwoObjectives(first, second)
        left = None if deadline == math.inf else max(0.0, deadline - time.perf_counter())
        search = _TwoPhases(objectives, replace(options, time_limit=left))
        complete = not any(observer is not None and observer(outcome()) for _ in search.run())
    except (Halted, SearchLimitError):
        pass
    except KeyboardInterrupt:
        interrupted = True
    return outcome()


class _TwoPhases:
    def __init__(self, objectives: TwoObjectives, options: Options) -> None:
        self._objectives = objectives
        self._rounds = Rounds(replace(options, observer=self._observe), "the front was complete")
        self._found: dict[Pair, tuple[int, ...]] = {}  # the solutions met so far that none of the others dominates
        self._proved: set[Pair] = set()

    def points(self) -> list[FrontPoint]:
        return [FrontPoint(costs, indices, costs in self._proved) for costs, indices in sorted(self._found.items())]

    def run(self) -> Iterator[None]:
        """Yields after each point that is proved."""
        first_top, second_top = self._objectives.tops
        if (left := self._best((1, 0), (first_top, second_top))) is None:
            return
        right = self._best((0, 1), (first_top, second_top)) or left
        yield from self._prove(self._best((0, 1), (left[0] + 1, second_top)))
        yield from self._prove(self._best((1, 0), (first_top, right[1] + 1)))
        yield from self._fill_gaps(self._supported)
        yield from self._fill_gaps(self._unsupported)

    def _fill_gaps(self, between: Callable[[Pair, Pair], Pair | None]) -> Iterator[None]:
        """The largest gap goes first, so that a partial front is spread out."""
        gaps = sorted(_gap(*ends) for ends in pairwise(sorted(self._proved)))
        while gaps:
            negated_area, left, right = heapq.heappop(gaps)
            if negated_area and (point := between(left, right)) is not None:
                heapq.heappush(gaps, _gap(left, point))
                heapq.heappush(gaps, _gap(point, right))
                yield from self._prove(point)

    def _supported(self, left: Pair, right: Pair) -> Pair | None:
        weights = self._normal(left, right)
        point = self._best(weights, _NO_LIMITS, min(_total(weights, left), _total(weights, right)))
        # With rounded weights or past a top, the optimum may lie elsewhere. The second phase covers that.
        return point if point is not None and left[0] < point[0] < right[0] else None

    def _unsupported(self, left: Pair, right: Pair) -> Pair | None:
        return self._best(self._normal(left, right), (right[0], left[1]))

    def _normal(self, left: Pair, right: Pair) -> Pair:
        """Weights under which the two points cost the same, or nearly."""
        return self._objectives.fitting((left[1] - right[1], right[0] - left[0]))

    def _best(self, weights: Pair, limits: tuple[Cost, Cost], top: Cost = math.inf) -> Pair | None:
        """The costs of the least weighted total below the limits and the top, if both networks allow that solution."""
        top = min(top, 1 + sum(weight * (limit - 1) for weight, limit in zip(weights, limits) if weight))
        within = (c for c in self._found if c[0] < limits[0] and c[1] < limits[1] and _total(weights, c) < top)
        known = min(within, key=lambda costs: _total(weights, costs), default=None)
        # Where one total is the whole objective, the top does the work of its limit.
        needed = limits[0] if weights[1] else math.inf, limits[1] if weights[0] else math.inf
        model = self._objectives.weighted(weights, needed, top if known is None else _total(weights, known))
        outcome = self._rounds.optimum(model)
        return known if outcome.indices is None else self._record(outcome.indices)

    def _observe(self, outcome: Outcome) -> None:
        if outcome.indices is not None:
            self._record(outcome.indices)

    def _record(self, indices: tuple[int, ...]) -> Pair | None:
        """The costs of a joint assignment, or None if it reaches the top of a network."""
        first, second = self._objectives.costs(indices)
        if math.inf in (first, second):
            return None
        costs = int(first), int(second)
        if not any(a <= first and b <= second for a, b in self._found):
            kept = {other: values for other, values in self._found.items() if other[0] < first or other[1] < second}
            self._found = kept | {costs: indices[: self._objectives.n_shared]}
        return costs

    def _prove(self, point: Pair | None) -> Iterator[None]:
        if point is not None and point not in self._proved:
            self._proved.add(point)
            yield


def _gap(left: Pair, right: Pair) -> tuple[int, Pair, Pair]:
    """First comes the number of pairs of costs strictly between the two points, negated."""
    return -(right[0] - left[0] - 1) * (left[1] - right[1] - 1), left, right


def _total(weights: Pair, costs: Pair) -> int:
    return weights[0] * costs[0] + weights[1] * costs[1]
