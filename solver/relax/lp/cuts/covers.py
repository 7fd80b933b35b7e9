"""Lifted cover cuts. Booleans that weigh more than a knapsack holds cannot all be 1; the other items then get weights
from a superadditive function (Letchford and Souli).
"""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.relax.lp.cuts.inequality import Inequality, Item, Item_p
from cython.cimports.libc.stdlib import qsort


def cover_cut(base: Inequality) -> cython.int:
    """Of a closed inequality, which it uses up."""
    items, size = cython.cast(Item_p, base.items.items), _find_cover(base)
    if size < 2 or base.magnitude * size >= 2.0**61:
        return 0
    # The heaviest of the cover are cut down to one level, `room / n_heavy`, at which the cover just fits.
    qsort(items, size, cython.sizeof(Item), _by_weight)
    room: i64 = base.limit
    n_heavy: i64 = size
    while items[n_heavy - 1].weight * n_heavy <= room:
        n_heavy -= 1
        room -= items[n_heavy].weight
    excess: f64 = 1 - size
    for k in range(base.items.count):
        # The most members of the cover, heaviest first, that together weigh less than the item.
        count: i64 = 0
        left: i64 = items[k].weight * n_heavy
        while count < size:
            left -= room if count < n_heavy else items[count].weight * n_heavy
            if left <= 0:
                break
            count += 1
        items[k].rounded = 1 if n_heavy <= k < size else count
        excess += items[k].rounded * items[k].value
        base.simplex.work += 5 + count
    return excess > 1e-3 and base.emit(size - 1)


def _find_cover(base: Inequality) -> i32:
    """Make all weights positive, move a cover of high value to the front, and return its size; 0 for none."""
    items = cython.cast(Item_p, base.items.items)
    count: i32 = 0
    for k in range(base.items.count):
        if items[k].weight < 0:
            base.complement(items + k)
        if items[k].width == 1 and items[k].value > 1e-6:
            items[k], items[count] = items[count], items[k]
            count += 1
    if count < 2 or base.limit <= 0:
        return 0
    qsort(items, count, cython.sizeof(Item), _by_value)
    base.simplex.work += 50 * count
    excess: i64 = -base.limit
    size: i32 = 0
    while size < count and excess <= 0:
        excess += items[size].weight
        size += 1
    for k in range(size - 1, -1, -1):
        if items[k].weight < excess:
            excess -= items[k].weight
            size -= 1
            items[k], items[size] = items[size], items[k]
    return size if excess > 0 else 0


def _by_value(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    """First those that lack the least of 1 for their weight."""
    a, b = cython.cast(Item_p, one), cython.cast(Item_p, other)
    first, second = (1.001 - a.value) / a.weight, (1.001 - b.value) / b.weight
    return (first > second) - (first < second) if first != second else a.variable - b.variable


def _by_weight(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    """The heaviest first."""
    a, b = cython.cast(Item_p, one), cython.cast(Item_p, other)
    return (a.weight < b.weight) - (a.weight > b.weight) if a.weight != b.weight else a.variable - b.variable
