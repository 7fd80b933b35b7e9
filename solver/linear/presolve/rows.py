"""The steps that read one row or one column, run to a fixpoint between all the others."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.linear.presolve.rows import Activity
from cython.cimports.berge.solver.linear.presolve.state import (
    EXACT,
    LOOSE,
    OPEN,
    STALE,
    Column_p,
    Entry_p,
    Row_p,
    Workspace,
    is_boolean,
    literal_cost,
    literal_of,
    move_constant,
    only_side,
    size_of,
)
from cython.cimports.berge.solver.native.divisors import gcd
from cython.cimports.berge.solver.native.memory import IntList_p


def settle(s: Workspace) -> bool:
    """Whether other steps may follow. If so, the rows are measured, the index is exact, and columns start at 0."""
    while s.index_state != EXACT and not s.infeasible:
        if s.index_state == STALE:
            s.rewrite()
            s.index()
        _propagate(s)
        if s.index_state != EXACT:
            s.rewrite()
        if not s.may_go_on(OPEN):
            break
        if s.index_state == LOOSE:
            s.index()
    return s.may_go_on(OPEN)


@cython.cfunc
def _propagate(s: Workspace) -> cython.int:
    while s.may_go_on(OPEN):
        if s.short_rows.count:
            _simplify_queued(s, cython.address(s.short_rows))
        elif s.unlocked.count:
            s.unlocked.count -= 1
            _fix_unlocked(s, s.unlocked.items[s.unlocked.count])
        elif s.long_rows.count:
            _simplify_queued(s, cython.address(s.long_rows))
        else:
            break
    return 0


@cython.cfunc
def _simplify_queued(s: Workspace, queue: IntList_p) -> cython.int:
    """Those that are queued meanwhile stay for the next call."""
    count: i64 = queue.count
    for k in range(count):
        s.rows[queue.items[k]].queued = False
        if s.may_go_on(OPEN):
            _simplify(s, queue.items[k])
    queue.count -= count
    for k in range(queue.count):
        queue.items[k] = queue.items[k + count]
    return 0


@cython.cfunc
def _fix_unlocked(s: Workspace, j: i32) -> cython.int:
    """Dual fixing: a column goes all the way in a direction that raises neither a side nor the cost."""
    column: Column_p = s.columns + j
    column.queued = False
    literal: i32
    for literal in range(2 * j + 1, 2 * j - 1, -1):
        if column.lower < column.upper and literal_cost(s.columns, literal) <= 0:
            k: i64 = s.use_start[literal]
            while k < s.use_start[literal + 1] and s.rows[s.uses[k].side >> 1].limit[s.uses[k].side & 1] == OPEN:
                k += 1
            s.work += 4 + k - s.use_start[literal]
            if k == s.use_start[literal + 1]:
                value: i64 = column.lower if literal & 1 else column.upper
                s.narrow(j, value, value)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _measure(s: Workspace, row: Row_p) -> Activity:
    activity: Activity = Activity(0, 0, 0, OPEN, OPEN)
    largest: i64 = 0
    boolean: cython.bint = True
    for k in range(row.start, row.start + row.size):
        column: Column_p = s.columns + s.entries[k].column
        weight: i64 = s.entries[k].weight
        activity.least += min(weight * column.lower, weight * column.upper)
        activity.most += max(weight * column.lower, weight * column.upper)
        weight = size_of(weight)
        largest, boolean = max(largest, weight * (column.upper - column.lower)), boolean & is_boolean(column)
        activity.second = min(activity.second, max(activity.lightest, weight))
        activity.lightest = min(activity.lightest, weight)
        if activity.divisor != 1:
            activity.divisor = gcd(activity.divisor, weight)
    row.span, row.largest = activity.most - activity.least, largest
    row.boolean, row.unit = boolean, boolean and largest == 1
    return activity


@cython.cfunc
def _simplify(s: Workspace, i: i32) -> cython.int:
    row: Row_p = s.rows + i
    size: i32 = row.size
    s.work += 12 + 4 * size
    s.compact(row)
    s.index_state = max(s.index_state, LOOSE if row.size < size else EXACT)
    activity: Activity = _measure(s, row)
    if row.limit[0] < activity.least or row.limit[1] < -activity.most or row.limit[0] < -row.limit[1]:
        s.infeasible = True
        return 0
    if row.limit[0] >= activity.most and row.limit[1] >= -activity.least:
        return s.delete_row(i)
    side: i32
    for side in range(2):
        least: i64 = -activity.most if side else activity.least
        if row.limit[side] != OPEN and row.limit[side] - least >= row.span:
            row.limit[side] = OPEN
            s.unlock(i)
        row.slack[side] = OPEN if row.limit[side] == OPEN else row.limit[side] - least
    side = only_side(row)
    if activity.divisor > 1:
        _divide(s, row, activity.divisor)
    elif row.largest > min(row.slack[0], row.slack[1]):
        return _narrow_columns(s, row, row.slack[1] < row.slack[0])
    elif side < 0 or row.unit or not (_make_cardinality(s, row, side, activity) or _tighten(s, row, side)):
        return 0
    s.index_state = max(s.index_state, LOOSE)
    return s.queue_row(i)


@cython.cfunc
@cython.exceptval(check=False)
def _divide(s: Workspace, row: Row_p, divisor: i64) -> cython.void:
    for k in range(row.start, row.start + row.size):
        s.entries[k].weight //= divisor
    for side in range(2):
        if row.limit[side] != OPEN:
            row.limit[side] = row.limit[side] // divisor - (row.limit[side] % divisor < 0)  # C rounds towards 0


@cython.cfunc
def _narrow_columns(s: Workspace, row: Row_p, side: i32) -> cython.int:
    for k in range(row.start, row.start + row.size):
        entry: Entry_p = s.entries + k
        column: Column_p = s.columns + entry.column
        if size_of(entry.weight) * (column.upper - column.lower) > row.slack[side]:
            steps: i64 = row.slack[side] // size_of(entry.weight)
            if literal_of(entry, side) & 1:
                s.narrow(entry.column, column.upper - steps, column.upper)
            else:
                s.narrow(entry.column, column.lower, column.lower + steps)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _make_cardinality(s: Workspace, row: Row_p, side: i32, activity: Activity) -> cython.bint:
    """If any `count` literals fit and no more do, their weights do not matter."""
    count: i64 = row.slack[side] // row.largest
    if not row.boolean or activity.lightest + count * activity.second <= row.slack[side]:
        return False
    row.limit[side] = count
    for k in range(row.start, row.start + row.size):
        s.entries[k].weight = 1 if s.entries[k].weight > 0 else -1
        row.limit[side] -= literal_of(s.entries + k, side) & 1
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _tighten(s: Workspace, row: Row_p, side: i32) -> cython.bint:
    """No weight need be greater than the most by which the side can be violated."""
    excess: i64 = row.span - row.slack[side]
    constant: i64 = 0
    changed: cython.bint = False
    for k in range(row.start, row.start + row.size if row.largest > excess else row.start):
        entry: Entry_p = s.entries + k
        if size_of(entry.weight) > excess:
            column: Column_p = s.columns + entry.column
            weight: i64 = excess if entry.weight > 0 else -excess
            constant += (entry.weight - weight) * (column.lower if literal_of(entry, side) & 1 else column.upper)
            entry.weight, changed = weight, True
    move_constant(row, constant)
    return changed
