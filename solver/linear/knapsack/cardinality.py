"""A bound on a knapsack from the number of items in a solution (Martello and Toth 1997).

It is tight where profit is weight plus a constant, which the linear bound is not. Floats choose the two multipliers.
"""

import numpy as np

from berge.model.tables import Int64s
from berge.polling import poll


def cardinality_bound(weights: Int64s, profits: Int64s, capacity: int, needed: int) -> int:
    """No solution with the needed profit has more than this."""
    most = int(np.searchsorted(np.cumsum(np.sort(weights)), capacity, "right"))
    fewest = int(np.searchsorted(np.cumsum(np.sort(profits)[::-1]), needed)) + (needed > 0)
    # Each item is charged a price, which is paid back for `most` items; or if it is negative, for `fewest`.
    low, high = -int(max(profits.max(), weights.max())), int(profits.max())
    while high - low > 1:
        price = (low + high) // 2
        too_many = _relaxation(weights, profits, capacity, price)[0] > (most if price >= 0 else fewest)
        low, high = (price, high) if too_many else (low, price)
    return min(_bound(weights, profits, capacity, price, most if price >= 0 else fewest) for price in (low, high))


def _relaxation(weights: Int64s, profits: Int64s, capacity: int, price: int) -> tuple[float, int | None]:
    """The number of items that the linear relaxation takes at this price, and its break item."""
    poll()
    gains = profits - price
    order = np.argsort(-gains / weights)[: np.count_nonzero(gains > 0)]
    sums = np.cumsum(weights[order])
    whole = int(np.searchsorted(sums, capacity, "right"))
    if whole == len(order):
        return whole, None
    return whole + 1 - (int(sums[whole]) - capacity) / int(weights[order[whole]]), int(order[whole])


def _bound(weights: Int64s, profits: Int64s, capacity: int, price: int, count: int) -> int:
    """The Lagrangian bound, exactly. A unit of weight costs `gain / weight`."""
    item = _relaxation(weights, profits, capacity, price)[1]
    gain, weight = (0, 1) if item is None else (int(profits[item]) - price, int(weights[item]))
    excess = sum(max(0, (p - price) * weight - gain * w) for w, p in zip(weights.tolist(), profits.tolist()))
    return price * count + (gain * capacity + excess) // weight
