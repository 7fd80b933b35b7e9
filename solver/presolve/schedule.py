"""Which steps run, in what order, and for how long."""

from collections import Counter
from collections.abc import Callable, Collection

import numpy as np

from berge.model import Model
from berge.polling import poll
from berge.solver import tuning
from berge.solver.presolve.conflicts import merge_cliques
from berge.solver.presolve.domains import enforce_arcs, substitute_functional
from berge.solver.presolve.dominance import remove_dominated
from berge.solver.presolve.elimination import eliminate_cheap
from berge.solver.presolve.loading import Loaded, load
from berge.solver.presolve.presolved import Lifter, Presolved
from berge.solver.presolve.reshaping import merge_covered, split_pairwise
from berge.solver.presolve.roof import fix_persistent
from berge.solver.presolve.thin_parts import eliminate_thin_parts

KEEPING_STEPS = ("implied", "arcs", "functional", "split", "merge")
# A version 1 checkpoint names the network that these steps give, so they never change. A better step gets a new name.
V1_STEPS = ("implied", "arcs", "functional", "split", "merge", "elimination", "thin parts", "dominance", "cliques")
STEPS = (*V1_STEPS, "roof")


def presolve(
    model: Model,
    *,
    keep_solutions: bool = False,
    effort: int = 1,
    should_stop: Callable[[], object] | None = None,
    steps: Collection[str] = STEPS,
    frozen: Collection[int] = (),
) -> Presolved:
    """A smaller model with the same optimum or, with `keep_solutions`, the same solutions at the same costs.

    The work is in proportion to `effort` and to the size of the tables. Once `should_stop` says so, the result is what
    has been done so far. Tables on one scope are merged whatever the `steps`. A `frozen` variable keeps all its values.
    """
    n = len(model.variables)
    n_telling = model.n_telling if model.n_auxiliary else n
    chosen = set(steps).intersection(KEEPING_STEPS if keep_solutions else STEPS)
    has_tables = model.tables.arities.max(initial=0) > 1
    loaded = load(model, should_stop, "implied" in chosen, frozen) if has_tables else None
    if loaded is None:
        same = model.copy()
        same.n_hidden, same.n_auxiliary = 0, n - n_telling
        return Presolved(same, Lifter(n, n, np.arange(n, dtype=np.int32), np.zeros(0, np.int32)), {}, {}, should_stop)

    schedule = _Schedule(loaded, chosen, effort, n_telling if keep_solutions else 0)
    schedule.run()
    poll()
    small, survivors, values = loaded.unloaded()
    if keep_solutions:
        small.n_auxiliary = int(np.count_nonzero(survivors >= n_telling))
    stack = loaded.net.records() if loaded.net.limit else np.zeros(0, np.int32)
    return Presolved(small, Lifter(n, loaded.net.n, survivors, stack), dict(+schedule.counts), values, should_stop)


class _Schedule:
    def __init__(self, loaded: Loaded, steps: set[str], effort: int, n_telling: int) -> None:
        self.loaded, self.net, self.effort, self.n_telling = loaded, loaded.net, effort, n_telling
        self.counts = Counter(implied=len(loaded.model.functions) - len(loaded.functions))
        self.limit_seen = self.net.limit
        # The work that each step may still do, in passes over the network.
        passes = {"elimination": 128, "thin parts": 12, "dominance": 24, "roof": 64}
        self.budgets = {step: effort * passes.get(step, 16) * (loaded.volume + 10_000) for step in steps}

    def run(self) -> None:
        self.attempt("roof", fix_persistent, self.net)
        self.settle()
        if self.attempt("cliques", merge_cliques, self.net):  # before the plan: k Booleans have 2^k tuples, not k + 1
            self.settle()
        if self.attempt("thin parts", eliminate_thin_parts, self.loaded, self.effort):
            self.settle()
        if self.attempt("merge", merge_covered, self.net):
            self.arcs()

    def settle(self) -> None:
        """Repeat the local steps. Each looks only at the variables that changed since its last turn."""
        for _ in range(tuning.PRESOLVE_ROUNDS):
            progress = self.arcs()
            progress += self.attempt("functional", substitute_functional, self.net, self.n_telling)
            progress += self.attempt("split", split_pairwise, self.net)
            progress += self.attempt("elimination", eliminate_cheap, self.net, self.effort)
            progress += self.attempt("dominance", remove_dominated, self.net)
            if not progress:
                break

    def arcs(self) -> int:
        afresh = self.net.limit < self.limit_seen - self.limit_seen // 16
        if afresh:
            self.limit_seen = self.net.limit
        return self.attempt("arcs", enforce_arcs, self.net, afresh)

    def attempt(self, step: str, action: Callable[..., int], *arguments: object) -> int:
        meter = self.net.meter
        if self.budgets.get(step, 0) <= 0 or meter.stopped or not self.net.limit:
            return 0
        start = meter.work
        meter.budget = start + self.budgets[step]
        count = action(*arguments)
        self.budgets[step] -= meter.work - start
        self.counts[step] += count
        return count
