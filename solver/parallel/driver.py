"""Running a search to its end."""

from collections.abc import Callable

from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.monitor import Monitor
from berge.solver.parallel.crew import Crew
from berge.solver.search.hybrid import Search


def carry_on(
    search: Search, blueprint: Blueprint, method: Method, monitor: Monitor, aside: Callable[[int], object]
) -> None:
    crew = Crew(search, monitor, aside)
    while not monitor.done():
        crew.turn()
