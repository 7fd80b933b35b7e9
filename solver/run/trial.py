"""A method that has a short try alone, before others that are slow to prepare."""

from collections.abc import Callable

from berge.errors import BergeError
from berge.solver.run.subsolver import Incumbent, Listing, Progress, Subsolver


class Trial:
    """It ends after so much work or on a failure, and then lists its successors."""

    width = 1

    def __init__(self, start: Callable[[], Subsolver], work: int, then: Listing) -> None:
        self.start, self.work_left, self.then = start, work, then
        self.subsolver: Subsolver | None = None

    def __str__(self) -> str:
        return str(self.subsolver)

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        if self.work_left <= 0:
            return Progress(0, state="gave_up", successors=list(self.then()))
        try:
            self.subsolver = self.subsolver or self.start()
            progress = self.subsolver.step(min(work, self.work_left), nodes, best)
        except BergeError:
            progress = Progress(0, state="gave_up")
        self.work_left = 0 if progress.state == "gave_up" else self.work_left - progress.work
        return progress._replace(state="running") if progress.state == "gave_up" else progress
