"""One round of all the separators."""

from typing import Any

from berge.solver.relax.lp.cuts.cliques import Cliques
from berge.solver.relax.lp.cuts.inequality import Inequality
from berge.solver.relax.lp.cuts.sums import separate_rows, separate_tableau
from berge.solver.relax.lp.cuts.zero_half import separate_zero_half
from berge.solver.relax.lp.pool import RowPool


class Separator:
    def __init__(self, pool: RowPool) -> None:
        self.base = Inequality(pool)
        self.cliques = Cliques(self.base)

    def separate(self, lower: Any, upper: Any, work: int) -> None:
        """Add to the pool cuts that hold within these bounds. Each separator gets about so much work."""
        self.base.restrict(lower, upper)
        self.cliques.separate(work)
        for separator in (separate_rows, separate_zero_half, separate_tableau):
            separator(self.base, work)
