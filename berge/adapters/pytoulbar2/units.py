"""Decimal costs as whole units of the resolution, rounded as toulbar2 rounds them."""

import math
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from berge.adapters.pytoulbar2.errors import UsageError

MAX_COST = 512409557603043100  # toulbar2's infinity, in units
_INFINITE = 5 * 10**17  # a little less, so that MAX_COST stays infinite after it has been a float

Units: TypeAlias = int | float  # a whole number, or math.inf


def saturated(units: Units) -> Units:
    return math.inf if units >= _INFINITE else units


def to_units(cost: Any, resolution: int) -> Units:
    if isinstance(cost, Integral):
        return saturated(int(cost) * 10**resolution)
    return table_units([[float(cost)]], resolution).tolist()[0][0]


def table_units(tables: ArrayLike, resolution: int) -> NDArray[Any]:
    """Each row is a table. Its least cost is rounded first, and then each cost's excess over that."""
    costs, scale = np.asarray(tables, np.float64), 10**resolution
    if not (costs > -_INFINITE / scale).all():
        raise UsageError(f"expected a cost, found {costs[~(costs > -_INFINITE / scale)][0]}")
    forbidden = costs >= _INFINITE / scale
    finite = np.where(forbidden, 0, costs)
    if (finite == np.rint(finite)).all():
        units = finite.astype(np.int64) * scale
    else:
        least = np.where(forbidden.all(axis=1), 0, costs.min(axis=1))[:, None].astype(np.longdouble)
        units = _nearest(least * scale) + _nearest((finite - least) * scale)
    if not forbidden.any():
        return units
    # Floats are far quicker than objects, and berge takes them for exact up to 15 digits.
    mixed = units.astype(np.float64 if np.abs(units).max() < 10**15 and units.size > 1 else object)
    mixed[forbidden] = math.inf
    return mixed


def _nearest(numbers: NDArray[np.longdouble]) -> NDArray[np.int64]:
    """Halves go away from zero."""
    return (numbers + np.copysign(0.5, numbers)).astype(np.int64)
