"""Rows that others imply: parallel rows, and subsumed clauses."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64, u64_p
from cython.cimports.berge.solver.linear.presolve.state import (
    OPEN,
    STALE,
    Entry_p,
    Row_p,
    Workspace,
    is_clause,
    literal_of,
    move_constant,
    only_side,
    slot_of,
    table_mask,
    unsigned_key,
)
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import scrambled


def merge_parallel_rows(s: Workspace) -> None:
    """Rows have been divided by their divisors, so parallel ones are equal or opposite."""
    arena: Arena = Arena()
    mask: u64 = table_mask(s.n_rows)
    table, keys = arena.ints(mask + 1), cython.cast(u64_p, arena.costs(s.n_rows))
    for i in range(s.n_rows):
        row: Row_p = s.rows + i
        if row.size == 0 or not s.may_go_on(OPEN):
            continue
        s.work += 12 + 2 * row.size
        for k in range(row.start, row.start + row.size):
            keys[i] += scrambled(s.entries[k].column) * cython.cast(u64, s.entries[k].weight)
        keys[i] = unsigned_key(keys[i])
        slot: i32_p = slot_of(table, mask, keys, keys[i])
        if slot[0] == 0:
            slot[0] = i + 1
            continue
        kept: Row_p = s.rows + slot[0] - 1
        sign: i64 = _ratio(s, kept, row)
        for side in range(2 if sign else 0):
            if row.limit[side ^ (sign < 0)] < kept.limit[side]:
                kept.limit[side], s.index_state = row.limit[side ^ (sign < 0)], STALE
        if sign:
            s.queue_row(slot[0] - 1)
            s.delete_row(i)


@cython.cfunc
@cython.exceptval(check=False)
def _ratio(s: Workspace, one: Row_p, other: Row_p) -> i64:
    """1 if their entries are equal, -1 if they are opposite, and else 0."""
    equal: cython.bint = one.size == other.size
    opposite: cython.bint = equal
    entries: Entry_p = s.entries + one.start
    for k in range(one.size):
        s.columns[entries[k].column].place = k
    for e in range(other.start, other.start + other.size):
        place: i32 = s.columns[s.entries[e].column].place
        equal &= place >= 0 and entries[place].weight == s.entries[e].weight
        opposite &= place >= 0 and entries[place].weight == -s.entries[e].weight
    for k in range(one.size):
        s.columns[entries[k].column].place = -1
    return 1 if equal else -1 if opposite else 0


@cython.cfunc
@cython.exceptval(check=False)
def _signature(s: Workspace, row: Row_p) -> u64:
    bits: u64 = 0
    for k in range(row.start, row.start + row.size):
        bits |= cython.cast(u64, 1) << (s.entries[k].column & 63)
    return bits


def subsume_clauses(s: Workspace, work: i64) -> None:
    """A clause deletes those that contain it, and shortens those that contain it with one literal negated."""
    arena: Arena = Arena()
    until: i64 = s.work + work
    signatures = cython.cast(u64_p, arena.costs(s.n_rows))  # of the clauses of three literals or more; else 0
    start: i64_p = arena.costs(s.n_columns + 1)  # of each column's list of those
    for i in range(s.n_rows):
        row: Row_p = s.rows + i
        if row.size > 2 and only_side(row) >= 0 and is_clause(row, only_side(row)):
            signatures[i] = _signature(s, row)
            for k in range(row.start, row.start + row.size):
                start[s.entries[k].column] += 1
    for j in range(s.n_columns):
        start[j + 1] += start[j]
    clauses: i32_p = arena.ints(start[s.n_columns])
    for i in range(s.n_rows):
        for k in range(s.rows[i].start, s.rows[i].start + (s.rows[i].size if signatures[i] else 0)):
            start[s.entries[k].column] -= 1
            clauses[start[s.entries[k].column]] = i
    s.work += 3 * (s.n_rows + start[s.n_columns])
    side: i32
    for side in range(2 * s.n_rows if start[s.n_columns] else 0):
        row = s.rows + (side >> 1)
        if not (is_clause(row, side) and s.may_go_on(until)):
            continue
        rarest: i32 = s.entries[row.start].column
        for k in range(row.start, row.start + row.size):
            column: i32 = s.entries[k].column
            if start[column + 1] - start[column] < start[rarest + 1] - start[rarest]:
                rarest = column
        signature: u64 = _signature(s, row)
        s.work += 4 + 2 * row.size + start[rarest + 1] - start[rarest]
        for k in range(start[rarest], start[rarest + 1]):
            if not signature & ~signatures[clauses[k]] and clauses[k] != side >> 1:
                _subsume(s, side, clauses[k])


@cython.cfunc
def _subsume(s: Workspace, side: i32, target: i32) -> cython.int:
    short, long = s.rows + (side >> 1), s.rows + target
    if long.size < max(2, short.size):
        return 0
    s.work += 2 * short.size + long.size
    for k in range(short.start, short.start + short.size):
        s.columns[s.entries[k].column].place = literal_of(s.entries + k, side)
    long_side: i32 = only_side(long)
    shared: i32 = 0
    negated: Entry_p = cython.NULL
    for k in range(long.start, long.start + long.size):
        literal: i32 = literal_of(s.entries + k, long_side)
        shared += s.columns[literal >> 1].place == literal
        if s.columns[literal >> 1].place == literal ^ 1:
            negated = s.entries + k
    for k in range(short.start, short.start + short.size):
        s.columns[s.entries[k].column].place = -1
    if shared == short.size:
        s.delete_row(target)
    elif shared == short.size - 1 and negated:
        s.unlock(target)
        s.index_state = STALE
        move_constant(long, 0 if literal_of(negated, long_side) & 1 else negated.weight)
        long.size -= 1
        long.slack[long_side] -= 1
        negated[0] = s.entries[long.start + long.size]
        s.queue_row(target)
    return 0
