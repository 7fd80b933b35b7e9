"""Booleans that compare with others: duplicates, dominated ones, and the binary digits of one integer."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, u64, u64_p
from cython.cimports.berge.solver.linear.presolve.state import (
    DIGIT,
    OPEN,
    Row_p,
    Use_p,
    Workspace,
    is_boolean,
    literal_cost,
    literal_of,
    slot_of,
    table_mask,
    unsigned_key,
)
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import scrambled

from berge.solver import tuning

LONG_ROW = cython.declare(i64, tuning.LONG_ROW)
FEWEST_BINARY_DIGITS = cython.declare(i32, tuning.FEWEST_BINARY_DIGITS)

# What `_compare` finds
CONTAINED = cython.declare(i32, 1)  # q is in every side of p, with no less weight
EXCLUSIVE = cython.declare(i32, 2)  # and one of those has no room for both
HARMLESS = cython.declare(i32, 4)  # and all those hold once q is false


@cython.cfunc
@cython.exceptval(check=False)
def _compare(s: Workspace, p: i32, q: i32) -> i32:
    found: i32 = CONTAINED | HARMLESS
    other, end = s.uses + s.use_start[q], s.uses + s.use_start[q + 1]
    for k in range(s.use_start[p], s.use_start[p + 1]):
        use: Use_p = s.uses + k
        while other < end and other.side < use.side:
            other += 1
            s.work += 1
        if other == end or other.side != use.side or other.weight < use.weight:
            return 0
        row: Row_p = s.rows + (use.side >> 1)
        if use.weight + other.weight > row.slack[use.side & 1]:
            found |= EXCLUSIVE
        if row.span - other.weight > row.slack[use.side & 1]:
            found &= ~HARMLESS
    return found


@cython.cfunc
def _try_dominance(s: Workspace, p: i32, q: i32) -> cython.int:
    """If literal p can always stand in for q, some optimum has p wherever it has q. That may fix one of them."""
    s.work += 6
    if not (is_boolean(s.columns + (p >> 1)) and is_boolean(s.columns + (q >> 1))):
        return 0
    found: i32 = _compare(s, p, q) if literal_cost(s.columns, p) <= literal_cost(s.columns, q) else 0
    if found & EXCLUSIVE and _compare(s, q ^ 1, p ^ 1):
        s.make_true(q ^ 1)
    elif found & HARMLESS and literal_cost(s.columns, p) <= 0 and _compare(s, q ^ 1, p ^ 1):
        s.make_true(p)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _column_key(s: Workspace, j: i32) -> u64:
    """A hash that is linear in the weights."""
    key: u64 = 0
    for k in range(s.use_start[2 * j], s.use_start[2 * j + 2]):
        term: u64 = scrambled(s.uses[k].side) * cython.cast(u64, s.uses[k].weight)
        key = key + term if k < s.use_start[2 * j + 1] else key - term
    s.work += 10 + 2 * (s.use_start[2 * j + 2] - s.use_start[2 * j])
    return key


def fix_duplicate_columns(s: Workspace) -> None:
    arena: Arena = Arena()
    mask: u64 = table_mask(s.n_columns)
    table, keys = arena.ints(mask + 1), cython.cast(u64_p, arena.costs(s.n_columns))
    literals: i32_p = arena.ints(s.n_columns)  # those with the same key are alike
    for j in range(s.n_columns):
        if not (is_boolean(s.columns + j) and s.may_go_on(OPEN)):
            continue
        key: u64 = _column_key(s, j)
        keys[j], literals[j] = unsigned_key(key), 2 * j + (key != unsigned_key(key))
        slot: i32_p = slot_of(table, mask, keys, keys[j])
        for negated in range(2 if slot[0] else 0):
            _try_dominance(s, literals[slot[0] - 1] ^ negated, literals[j] ^ negated)
            _try_dominance(s, literals[j] ^ negated, literals[slot[0] - 1] ^ negated)
        if is_boolean(s.columns + j):
            slot[0] = j + 1


def fix_dominated_columns(s: Workspace, work: i64) -> None:
    """A literal can only dominate others of its shortest side."""
    arena: Arena = Arena()
    until: i64 = s.work + work
    signatures = cython.cast(u64_p, arena.costs(2 * s.n_columns))
    shortest: i32_p = arena.ints(2 * s.n_columns)
    p: i32
    for p in range(2 * s.n_columns):
        size: i64 = LONG_ROW + 1
        shortest[p] = -1
        for k in range(s.use_start[p], s.use_start[p + 1]):
            side: i32 = s.uses[k].side
            signatures[p] |= cython.cast(u64, 1) << ((side >> 1) & 63)
            if s.rows[side >> 1].size < size:
                size, shortest[p] = s.rows[side >> 1].size, side
    s.work += 2 * s.use_start[2 * s.n_columns]
    for p in range(2 * s.n_columns):
        if shortest[p] >= 0 and s.may_go_on(until):
            row: Row_p = s.rows + (shortest[p] >> 1)
            s.work += 2 * row.size
            for k in range(row.start, row.start + row.size):
                q: i32 = literal_of(s.entries + k, shortest[p])
                if q >> 1 != p >> 1 and not (signatures[p] & ~signatures[q] or signatures[q ^ 1] & ~signatures[p ^ 1]):
                    _try_dominance(s, p, q)


@cython.cfunc
@cython.exceptval(check=False)
def _is_double(s: Workspace, p: i32, q: i32) -> cython.bint:
    """Whether literal q is twice p, in all rows and in the objective."""
    for negated in range(2):
        first, other = s.use_start[p ^ negated], s.use_start[q ^ negated]
        count: i64 = s.use_start[(p ^ negated) + 1] - first
        if s.use_start[(q ^ negated) + 1] - other != count:
            return False
        for k in range(count):
            one, two = s.uses + first + k, s.uses + other + k
            if two.side != one.side or two.weight != 2 * one.weight:
                return False
    return literal_cost(s.columns, q) == 2 * literal_cost(s.columns, p)


def merge_binary_digits(s: Workspace) -> None:
    """The column of the lowest digit becomes the integer."""
    arena: Arena = Arena()
    mask: u64 = table_mask(s.n_columns)
    table, keys = arena.ints(mask + 1), cython.cast(u64_p, arena.costs(s.n_columns))
    double: i32_p = arena.ints(2 * s.n_columns)  # the literal that is twice this one, plus 1
    has_half = arena.take(s.n_columns)
    for j in range(s.n_columns):
        has_uses: cython.bint = s.use_start[2 * j] < s.use_start[2 * j + 2]
        if has_uses and is_boolean(s.columns + j) and not s.rows[s.uses[s.use_start[2 * j]].side >> 1].unit:
            keys[j] = unsigned_key(_column_key(s, j) + scrambled(2 * s.n_rows) * cython.cast(u64, s.columns[j].cost))
            slot_of(table, mask, keys, keys[j])[0] = j + 1
    literal: i32
    for j in range(s.n_columns):
        twice: i32 = slot_of(table, mask, keys, unsigned_key(2 * keys[j]))[0] - 1 if keys[j] else -1
        for literal in range(2 * twice, 2 * twice + 2 if twice >= 0 else 2 * twice):
            if not has_half[twice] and _is_double(s, 2 * j, literal):
                double[2 * j], double[2 * j + 1], has_half[twice] = literal + 1, (literal ^ 1) + 1, True
    for j in range(s.n_columns):
        n_digits: i32 = 1
        literal = 2 * j
        while double[literal] and not has_half[j]:
            literal, n_digits = double[literal] - 1, n_digits + 1
        literal = 2 * j
        for _ in range(n_digits - 1 if n_digits >= FEWEST_BINARY_DIGITS else 0):
            literal = double[literal] - 1
            s.close_record(literal, s.columns[j].upper + 1, j, DIGIT)
            s.columns[j].upper = 2 * s.columns[j].upper + 1
            s.make_true(literal ^ 1)
