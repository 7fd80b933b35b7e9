"""Columns that are linear in others."""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.linear.presolve.state import (
    AFFINE,
    STALE,
    Column_p,
    Entry,
    Entry_p,
    Row_p,
    Workspace,
    is_clause,
    is_equation,
    literal_cost,
    literal_of,
    size_of,
)
from cython.cimports.berge.solver.native.arena import Arena


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _n_uses(s: Workspace, j: i32) -> i64:
    return s.use_start[2 * j + 2] - s.use_start[2 * j]


def substitute_pairs(s: Workspace) -> None:
    """An equation on two columns removes one. So does a binary clause that is all that holds a literal back."""
    arena: Arena = Arena()
    is_image = arena.take(s.n_columns)  # so the index lacks some of its uses
    s.work += 3 * s.n_rows
    for i in range(s.n_rows):
        row: Row_p = s.rows + i
        entries: Entry_p = s.entries + row.start
        if row.size != 2 or s.columns[entries[0].column].image >= 0 or s.columns[entries[1].column].image >= 0:
            continue
        rarer: i32 = _n_uses(s, entries[1].column) < _n_uses(s, entries[0].column)
        for k in range(2):
            x, y = entries[rarer ^ k], entries[rarer ^ k ^ 1]
            side: i32 = row.limit[1] < row.limit[0]
            tight = is_equation(row) or (not is_image[x.column] and _is_only_lock(s, row, side, cython.address(x)))
            if tight and size_of(x.weight) == 1:  # the row is at its fixpoint, so every y gives an x within its bounds
                total: i64 = -row.limit[1] if side else row.limit[0]
                s.substitute(x.column, y.column, -y.weight * x.weight, total * x.weight)
                is_image[y.column] = True
                break


@cython.cfunc
@cython.exceptval(check=False)
def _is_only_lock(s: Workspace, row: Row_p, side: i32, entry: Entry_p) -> cython.bint:
    literal: i32 = literal_of(entry, side)
    alone: cython.bint = s.use_start[literal + 1] - s.use_start[literal] == 1
    return alone and is_clause(row, side) and literal_cost(s.columns, literal) <= 0


def remove_slacks(s: Workspace) -> None:
    """A column that is in one equation alone only gives that a range. One with a cost goes from an exactly-one only."""
    for i in range(s.n_rows):
        row: Row_p = s.rows + i
        s.work += 2
        if not is_equation(row):
            continue
        s.work += row.size
        exactly_one: cython.bint = row.unit and min(row.slack[0], row.slack[1]) == 1
        for k in range(row.start, row.start + row.size):
            entry: Entry = s.entries[k]
            if _n_uses(s, entry.column) == 2 and size_of(entry.weight) == 1:
                cost: i64 = s.columns[entry.column].cost
                if cost == 0 or (exactly_one and size_of(cost) <= s.cost_room // row.span):
                    _remove_slack(s, i, s.entries + k)
                    break


@cython.cfunc
def _remove_slack(s: Workspace, i: i32, slack: Entry_p) -> cython.int:
    row: Row_p = s.rows + i
    column: Column_p = s.columns + slack.column
    price: i64 = column.cost * slack.weight  # the equation, times this, is taken from the objective
    for k in range(row.start, row.start + row.size):
        entry: Entry_p = s.entries + k
        s.columns[entry.column].cost -= price * entry.weight
        if entry != slack:
            s.record(entry.column)
            s.record(-entry.weight * slack.weight)
    s.close_record(row.size - 1, row.limit[0] * slack.weight, slack.column, AFFINE)
    s.constant += price * row.limit[0]
    s.cost_room -= size_of(price) * row.span
    row.limit[slack.weight > 0] += column.upper
    column.upper = 0
    s.unlock(i)
    s.index_state = STALE
    return s.queue_row(i)
