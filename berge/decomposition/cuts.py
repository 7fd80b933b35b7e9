"""At-most-one constraints that binary tables already imply.

Files carry them as cuts, which help a bound. As chains they would only add variables, and hide the tables' structure.
"""

from collections import defaultdict
from functools import cached_property
from itertools import combinations

import numpy as np

from berge.functions import Among, Function
from berge.model import FORBIDDEN, Model, Table


class Cuts:
    def __init__(self, model: Model) -> None:
        self._model = model

    def __contains__(self, function: Function) -> bool:
        if not isinstance(function, Among) or len(function.scope) < 2:
            return False
        if function.target.gap(0) or function.target.gap(1):
            return False
        pairs = combinations(zip(function.scope, function.sets), 2)
        return all(self._excluded({x: left, y: right}) for (x, left), (y, right) in pairs)

    def _excluded(self, sets: dict[int, frozenset[int]]) -> bool:
        """Whether one table forbids two variables to be both in their sets."""
        tables = (self._model.tables[t] for t in self._binary.get(frozenset(sets), ()))
        return any(self._forbids(table, sets) for table in tables)

    def _forbids(self, table: Table, sets: dict[int, frozenset[int]]) -> bool:
        sizes = self._model.sizes_of(table.scope)
        left, right = ([v for v in sets[x] if 0 <= v < size] for x, size in zip(table.scope, sizes))
        if table.tuples is None:
            return bool((table.to_array(sizes)[np.ix_(left, right)] >= FORBIDDEN).all())
        listed = table.costs[np.isin(table.tuples[:, 0], left) & np.isin(table.tuples[:, 1], right)]
        return bool((listed >= FORBIDDEN).all()) and (
            table.default >= FORBIDDEN or len(listed) == len(left) * len(right)
        )

    @cached_property
    def _binary(self) -> dict[frozenset[int], list[int]]:
        tables, by_pair = self._model.tables, defaultdict(list)
        numbers = np.flatnonzero(tables.arities == 2)
        pairs = tables.scopes[tables.scope_start[numbers, None] + np.arange(2)]
        for t, pair in zip(numbers.tolist(), pairs.tolist()):
            by_pair[frozenset(pair)].append(t)
        return by_pair
