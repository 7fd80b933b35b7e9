"""Tables that wait to be added in bulk, since one call for each would take most of a script's time."""

import math
from array import array
from collections import defaultdict

import numpy as np

import berge
from berge.adapters.pytoulbar2.units import table_units

_BATCH_BYTES = 1 << 23  # of costs that are rounded at once
_SHARED_BYTES = 1 << 10  # of repeated costs, from which equal tables are worth a call of their own


class PendingTables:
    def __init__(self) -> None:
        # By domain sizes and then by costs, the scopes.
        self._scopes: dict[tuple[int, ...], dict[bytes, list[list[int]]]] = defaultdict(dict)

    def __bool__(self) -> bool:
        return bool(self._scopes)

    def add(self, scope: list[int], sizes: tuple[int, ...], costs: "array[float]") -> None:
        self._scopes[sizes].setdefault(costs.tobytes(), []).append(scope)

    def move_to(self, network: berge.Network, resolution: int) -> None:
        """Nothing moves after an error, which the next call then raises again."""
        calls = []
        for sizes, by_costs in self._scopes.items():
            single: list[tuple[list[int], bytes]] = []
            for costs, scopes in by_costs.items():
                if (len(scopes) - 1) * len(costs) >= _SHARED_BYTES:
                    calls.append((scopes, table_units(np.frombuffer(costs)[None], resolution).reshape(sizes)))
                else:
                    single += [(scope, costs) for scope in scopes]
            step = 1 + _BATCH_BYTES // (8 * math.prod(sizes))
            for first in range(0, len(single), step):
                batch = single[first : first + step]
                stack = np.frombuffer(b"".join([costs for _, costs in batch])).reshape(len(batch), -1)
                calls.append(([scope for scope, _ in batch], table_units(stack, resolution).reshape(-1, *sizes)))
        self._scopes.clear()
        for scopes, units in calls:
            network.add_tables(np.array(scopes, np.int64), units)
