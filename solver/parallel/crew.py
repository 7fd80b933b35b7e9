"""The calling thread's part in a search, which is all of it when there is one thread."""

from collections.abc import Callable

from berge.solver.monitor import Monitor
from berge.solver.search.hybrid import Search

SLICE = 2_000_000  # work between two looks at the rest of the world


class Crew:
    """Those who hold the open subproblems. Between calls, every solution that beats the monitor's lies in one of them."""

    def __init__(self, search: Search, monitor: Monitor, aside: Callable[[int], object]) -> None:
        self.search, self.monitor, self.aside = search, monitor, aside
        search.memory_limit = min(monitor.options.memory_limit, 1 << 60)

    def turn(self) -> None:
        """Search for a moment, and bring the monitor up to date."""
        self.run_slice(self.monitor.nodes_left())
        self.prove(bound_of(self.search))

    def run_slice(self, most_nodes: int) -> None:
        search, monitor = self.search, self.monitor
        self.tighten()
        nodes, backtracks, work = search.nodes, search.backtracks, search.engine.work
        search.node_limit = nodes + min(most_nodes, 1 << 60)
        try:
            found = search.run(SLICE)
        finally:
            monitor.nodes += search.nodes - nodes
            monitor.backtracks += search.backtracks - backtracks
        if found:
            monitor.offer(*found)
        if not search.finished and not monitor.done():
            self.aside(search.engine.work - work)
            self.tighten()

    def tighten(self) -> None:
        if self.monitor.cost is not None:
            self.search.engine.improve(self.monitor.cost)

    def prove(self, *bounds: int | None) -> None:
        """`bounds` cover all that is open; None stands for nothing."""
        least = min((bound for bound in bounds if bound is not None), default=None)
        if least is None:
            self.monitor.proved = True
        else:
            self.monitor.raise_bound(least)


def bound_of(search: Search) -> int | None:
    return None if search.finished else search.bound
