"""Keeps improving the best solution beside the search for a proof."""

from dataclasses import replace

from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.monitor import Monitor
from berge.solver.search.neighbourhoods import Neighbourhoods

QUIET_START = 40_000_000  # work that a search may do by itself
ANNEALING = 24  # rounds, where there is no root to take over; a neighbourhood is far from the root anyway
LEAST_TURN = 1_000_000
LEAST_SHARE, FIRST_SHARE, GREATEST_SHARE = 0.03, 0.15, 0.6


class Improver:
    """Large-neighbourhood search gets a share of the work, which grows while it finds better solutions."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self._followed: tuple[Blueprint, Method] | None = None
        self.share = FIRST_SHARE
        self.credit = -QUIET_START * FIRST_SHARE
        self._neighbourhoods: Neighbourhoods | None = None

    def follow(self, blueprint: Blueprint, method: Method) -> None:
        """Propagate as the leading search does."""
        if self._followed != (blueprint, method):
            self._followed, self._neighbourhoods = (blueprint, method), None

    def __call__(self, work: int) -> None:
        """Take a turn, if it is due, after the search has done this much more work."""
        monitor = self.monitor
        if monitor.cost is None or self._followed is None:
            return
        self.credit += work * self.share
        if self.credit < LEAST_TURN or monitor.done():
            return
        if self._neighbourhoods is None:
            blueprint, method = self._followed
            method = replace(method, annealing=min(method.annealing, ANNEALING))
            propagator = method.propagator(blueprint, monitor.should_stop)
            propagator.engine.improve(monitor.cost)
            if not propagator.establish():
                monitor.proved = True
                return
            self._neighbourhoods = Neighbourhoods(propagator, monitor.options.seed)
        engine = self._neighbourhoods.search.engine
        before = engine.work
        found = self._neighbourhoods.run(int(self.credit), monitor.cost, monitor.best)
        self.credit -= engine.work - before
        self.share = min(2 * self.share, GREATEST_SHARE) if found else max(0.97 * self.share, LEAST_SHARE)
        if found:
            monitor.offer(*found)
