"""Large-neighbourhood search: keep most of the best solution by assumptions, and search the rest for a moment.

What the engine learns under assumptions holds without them, so it is kept. Each kind of neighbourhood grows while it is
searched to the end, and shrinks while it is not. Moves to equally good solutions cross plateaus.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from berge.solver import tuning
from berge.solver.learning.subsolver import LearningSubsolver, Plan, fixing

_GROWTH = 1.12  # factor of the free fraction after each try


@dataclass
class Kind:
    assumptions: Callable[[float], list[tuple[int, int]]]  # for a free fraction
    free: float = 0.15
    credit: float = 1  # its recent successes, and the weight with which it is drawn


class Neighbourhoods(LearningSubsolver):
    name = "learning, neighbourhoods"
    allows_ties = True
    simplifies = False

    def plan(self) -> Plan:
        engine, encoding = self.engine, self.encoding
        self.random = random.Random(self.options.seed)
        self._orders: dict[tuple[int, int, int], int] = {}  # the literal of view + gap <= view, by those three
        yield from self.solve((), 0)
        self._connect()
        kinds = [Kind(self._scattered), Kind(self._consecutive), Kind(self._connected), Kind(self._in_use)]
        if encoding.resources:
            kinds += [Kind(self._time_window), Kind(self._some_tasks)]
        engine.configure(guided=True)
        failures = 0
        while not engine.refuted:
            (kind,) = self.random.choices(kinds, [tuning.LEAST_CREDIT + kind.credit for kind in kinds])
            engine.assume(())
            kept = [] if self.lows is None else kind.assumptions(kind.free)
            encoding.units += 20 + len(self.decisions) // 2
            conflicts = tuning.NEIGHBOURHOOD_CONFLICTS + failures // tuning.FAILURES_A_CONFLICT
            cheaper = [] if self.best is None else [(encoding.objective ^ 1, -encoding.units_below(self.best.cost))]
            outcome = yield from self.solve(cheaper + kept, conflicts)
            if outcome == "solved":
                yield from self.leap(kept, tuning.NEIGHBOURHOOD_CONFLICTS)
            elif outcome == "core" and cheaper and engine.core() == [0]:  # nothing is cheaper at all
                engine.restrict(*cheaper[0])
            elif kept and self.random.random() < tuning.SIDEWAYS:
                yield from self._move_sideways(kept)
            failures = 0 if outcome == "solved" else failures + 1
            kind.credit = 0.9 * kind.credit + (outcome == "solved")
            kind.free = min(1, kind.free * {"core": _GROWTH, "paused": 1 / _GROWTH}.get(outcome, 1))

    def _move_sideways(self, kept: list[tuple[int, int]]) -> Plan:
        """Look for a solution that is as good, and differs on some free variable."""
        held = {view & ~1 for view, _ in kept}
        if free := [view for view in self.decisions if view not in held]:
            view = self.random.choice(free) ^ self.random.getrandbits(1)
            view ^= int(self.lows[view]) >= -self.engine.root_low(view ^ 1)
            yield from self.solve([(view, int(self.lows[view]) + 1), *kept], tuning.NEIGHBOURHOOD_CONFLICTS // 2)

    def bound(self) -> None:
        """It is a heuristic, and takes no part in the ranking by bounds."""

    def _connect(self) -> None:
        """The variables to keep or free, and the scopes that each is in. Those that bear the cost follow the others."""
        encoding = self.encoding
        movable = {view for view in encoding.views if len(set(self.engine.bounds(view))) > 1}
        movable -= {encoding.objective & ~1}
        costless = movable - encoding.terms.terms.keys()
        movable = costless if 2 * len(costless) >= len(movable) else movable
        self.decisions = sorted(movable)
        self._scopes: dict[int, list[list[int]]] = {view: [] for view in movable}
        for views in encoding.scopes():
            scope = [view for view in views if view in movable]
            for view in scope if len(scope) > 1 else ():
                self._scopes[view].append(scope)
            encoding.units += 2 + len(scope) // 2

    def _keeping_all_but(self, free: set[int]) -> list[tuple[int, int]]:
        kept = [view for view in self.decisions if view not in free]
        self.random.shuffle(kept)
        return fixing(dict(zip(kept, self.lows[kept].tolist())))

    def _count(self, fraction: float, items: Sequence[int]) -> int:
        return min(len(items), int(fraction * len(items)) + 2)

    def _scattered(self, fraction: float) -> list[tuple[int, int]]:
        return self._keeping_all_but(set(self.random.sample(self.decisions, self._count(fraction, self.decisions))))

    def _consecutive(self, fraction: float) -> list[tuple[int, int]]:
        """One or two runs in the order of declaration, which often follows time or place."""
        n, runs = len(self.decisions), self.random.randint(1, 2)
        starts = [self.random.randrange(n or 1) for _ in range(runs)]
        length = self._count(fraction / runs, self.decisions)
        return self._keeping_all_but({self.decisions[(start + k) % n] for start in starts for k in range(length)})

    def _connected(self, fraction: float) -> list[tuple[int, int]]:
        """Grow a set through the scopes of its members; a small scope is the likelier."""
        wanted = self._count(fraction, self.decisions)
        free: list[int] = []
        members: set[int] = set()
        for _ in range(2 * wanted):
            if len(free) >= wanted:
                break
            scopes = self._scopes[self.random.choice(free)] if free else []
            scope = min(self.random.choices(scopes, k=2), key=len) if scopes else [self.random.choice(self.decisions)]
            new = [view for view in dict.fromkeys(scope) if view not in members]
            free += self.random.sample(new, min(len(new), wanted - len(free)))
            members.update(free[len(members) :])
            self.encoding.units += 4 + len(scope) // 16
        return self._keeping_all_but(members)

    def _in_use(self, fraction: float) -> list[tuple[int, int]]:
        """Keep only variables above their least value: in a packing or a cover, any unused item may then come in."""
        used = [view for view in self.decisions if self.lows[view] > self.engine.root_low(view)]
        kept = self.random.sample(used, len(used) - self._count(fraction, used))
        return fixing(dict(zip(kept, self.lows[kept].tolist())))

    def _time_window(self, fraction: float) -> list[tuple[int, int]]:
        starts = sorted(self.encoding.starts, key=self.lows.__getitem__)
        count = self._count(fraction, starts)
        first = max(0, self.random.randint(-count // 2, len(starts) - count // 2))
        return list(self._keeping_order(set(starts[first : first + count])))

    def _some_tasks(self, fraction: float) -> list[tuple[int, int]]:
        starts = self.encoding.starts
        return list(self._keeping_order(set(self.random.sample(starts, self._count(fraction, starts)))))

    def _keeping_order(self, free: set[int]) -> Iterator[tuple[int, int]]:
        """On each resource, a task that is not free stays after those that end before it starts, but may shift."""
        engine, lows = self.engine, self.lows.tolist()
        for resource in self.encoding.resources:
            tasks = [task for task in resource if task[0][0] & ~1 not in free]
            times = [
                (lows[start] + first, lows[end] + last, start, first, end, last)
                for (start, first), (end, last) in tasks
            ]
            times.sort()
            by_end, done = sorted(times, key=lambda task: task[1]), 0
            for starts_at, _, start, first, _, _ in times:
                while done < len(by_end) and by_end[done][1] <= starts_at:
                    done += 1
                latest = None  # start of a predecessor; one that ends by then precedes this task through it
                for place in range(done - 1, -1, -1):
                    began, ended, _, _, end, last = by_end[place]
                    if latest is not None and ended <= latest:
                        break
                    latest = began if latest is None else max(latest, began)
                    if end >> 1 != start >> 1:
                        yield engine.bound_of(self._order(end, last - first, start))
                    self.encoding.units += 2

    def _order(self, source: int, gap: int, target: int) -> int:
        if (literal := self._orders.get((source, gap, target))) is None:
            literal = self._orders[source, gap, target] = self.engine.boolean()
            self.engine.difference(source, gap, target, literal)
        return literal
