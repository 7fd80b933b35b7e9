"""Compiled passes over a network's variables and its `RowBlock`."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8, u8_view

if TYPE_CHECKING:
    from cython.cimports.berge.model.assignments import PyObject_GC_UnTrack


def sizes_of(variables: list) -> Any:
    result = np.empty(len(variables), np.int32)
    sizes: i32[::1] = result
    for x in range(len(variables)):
        sizes[x] = cython.cast(tuple, variables[x])[1]
    return result


def first_misfit(sizes: i32_view, indices: Any, checked: i32[::1]) -> int:
    """Copies value indices to `checked`, up to the first that is none of its variable. Returns its place, or -1."""
    x: i64 = 0
    for index in indices:
        if type(index) is not int and not isinstance(index, int | np.integer):
            return x
        try:
            checked[x] = index
        except OverflowError:
            return x
        if not 0 <= checked[x] < sizes[x]:
            return x
        x += 1
    return -1


def violated(rows: Any, indices: i32_view) -> Any:
    """Which rows cost their penalty under a complete assignment."""
    start: i64_view = rows.start
    variables: i32_view = rows.variables
    if_false: i64_view = rows.if_false
    if_true: i64_view = rows.if_true
    low: i64_view = rows.low
    high: i64_view = rows.high
    negated: u8_view = rows.negated
    result = np.empty(len(low), np.uint8)
    found: u8[::1] = result
    k: i64
    with cython.nogil:
        for row in range(low.shape[0]):
            total: i64 = 0
            for k in range(start[row], start[row + 1]):
                total += if_true[k] if indices[variables[k]] else if_false[k]
            found[row] = (low[row] <= total <= high[row]) == negated[row]
    return result.view(bool)


def pairs(first: i64_view, second: i64_view) -> list[tuple[int, int]]:
    """Like `zip`, but equal neighbours are one object."""
    found = []
    last: Any = None
    for k in range(first.shape[0]):
        if k == 0 or first[k] != first[k - 1] or second[k] != second[k - 1]:
            last = first[k], second[k]
        found.append(last)
    return found


def booleans(kind: Any, names: Any, labels: Any) -> list:
    """A `kind` of named tuple for each name, without the cost of its constructor."""
    new, found = tuple.__new__, []
    for name in names:
        variable = new(kind, (name, 2, labels, False))
        PyObject_GC_UnTrack(cython.cast(cython.p_void, variable))  # it is in no cycle, and collections take time
        found.append(variable)
    return found


def numbered(prefix: str, first: i64, stop: i64) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, stop)]
