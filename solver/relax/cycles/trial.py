"""The first steps of branch and cut among other methods, which a comparison after equal work would cut short."""

from collections.abc import Callable

from berge.solver import tuning
from berge.solver.relax.cycles.search import CycleSearch
from berge.solver.run.subsolver import Incumbent, Progress


class CycleTrial:
    """It steps the search while its gap closes quickly, or is well under the other methods'. Then it gives up."""

    width = 1

    def __init__(self, search: CycleSearch, others_bound: Callable[[], float]) -> None:
        self.search, self.others_bound = search, others_bound
        self.is_over = self.is_ahead = False

    def __str__(self) -> str:
        return str(self.search)

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        search, progress = self.search, self.search.step(work, nodes, best)
        if progress.bound is None:
            return progress
        others = self.others_bound()
        to_beat = others if search.nodes else min(others, search.earlier_bound())
        self.is_over = search.top - progress.bound > tuning.TRIAL_GAP * (search.top - to_beat)
        self.is_ahead = progress.bound > others
        bound = progress.bound if self.is_ahead else None  # a weak one would blur the others' differences
        return progress._replace(bound=bound, state="gave_up" if self.is_over else "running")
