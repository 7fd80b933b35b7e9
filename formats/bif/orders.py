"""The order of the entries in a table that lists them all without naming the parents' states.

In BIF and XMLBIF 0.2 the variable's own state changes slowest, and in XMLBIF 0.3 fastest. Files mix these up, and the
sums of the rows tell. They tell nothing about the parents, of which the last changes fastest in every version.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.formats.bif.probabilities import NOISE, ROUNDING, distance_from_one
from berge.formats.source import Source

_CLEARLY_BETTER = 5


class WholeTable(NamedTuple):
    start: int  # among the network's entries
    n_rows: int
    n_states: int
    place: int

    def rows(self, entries: NDArray[np.float64], own_slowest: bool) -> NDArray[np.float64]:
        """A view with one row for each choice of the parents' states."""
        listed = entries[self.start : self.start + self.n_rows * self.n_states]
        return listed.reshape(self.n_states, -1).T if own_slowest else listed.reshape(-1, self.n_states)


def put_in_rows(source: Source, entries: NDArray[np.float64], tables: Sequence[WholeTable], own_slowest: bool) -> None:
    """Reorder the tables so that each row's entries are neighbours. `own_slowest` is what the format says."""
    if tables and _is_own_slowest(source, entries, tables, own_slowest):
        for table in source.paced(tables):
            table.rows(entries, False)[:] = table.rows(entries, True).copy()


def _is_own_slowest(source: Source, entries: NDArray[np.float64], tables: Sequence[WholeTable], stated: bool) -> bool:
    def distances(own_slowest: bool) -> NDArray[np.float64]:
        with np.errstate(over="ignore"):
            sums = [table.rows(entries, own_slowest).sum(axis=1) for table in source.paced(tables)]
        firsts = np.cumsum([0, *(table.n_rows for table in tables[:-1])])
        return np.maximum.reduceat(distance_from_one(np.concatenate(sums)), firsts)

    by_table = distances(stated)
    error = by_table.max()
    if error <= NOISE and not stated:  # XMLBIF 0.3 is doubted only where its own order fails
        return stated
    other_error = distances(not stated).max()
    pace, other_pace = ("slowest", "fastest") if stated else ("fastest", "slowest")
    if other_error <= ROUNDING and error > max(NOISE, _CLEARLY_BETTER * other_error):
        source.warn(
            f"the tables are read with the variable's own state changing {other_pace}, not {pace} as the format says, "
            "since only then do their rows sum to 1; of the parents, the last is taken to change fastest",
            tables[int(by_table.argmax())].place,
        )
        return not stated
    if other_error <= min(ROUNDING, max(NOISE, _CLEARLY_BETTER * error)):
        unequal = (t for t in source.paced(tables) if not np.array_equal(t.rows(entries, True), t.rows(entries, False)))
        if table := next(unequal, None):
            source.warn(
                f"this table is read with the variable's own state changing {pace}, as the format says, but its rows "
                f"also sum to 1 if that changes {other_pace}; BIF rows that name the parents' states settle it",
                table.place,
            )
    return stated
