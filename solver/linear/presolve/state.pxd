# Row i has two sides: side 2i is "sum <= limit[0]", and side 2i + 1 is "-sum <= limit[1]". Column j has two literals:
# 2j stands for raising it, and 2j + 1 for lowering it; for a Boolean they are "is 1" and "is 0". A literal is *in* the
# sides whose sums it raises.
cimport cython

from berge.native cimport i32, i32_p, i64, u64, u64_p
from berge.solver.native.memory cimport IntList, scrambled

cdef extern from *:
    """
    #define BERGE_OPEN ((int64_t)1 << 62)
    """
    const i64 OPEN "BERGE_OPEN"  # the limit of a side that does not bind: NO_BOUND

cdef enum:  # the state of the index of uses
    EXACT
    LOOSE  # it may have old weights, and sides or columns that are gone; that will do for propagation
    STALE  # it must be rebuilt first

cdef enum:  # the kinds of record; see `lifting`
    AFFINE
    DIGIT

cdef struct Entry:
    i64 weight
    i32 column

cdef struct Use:  # a literal in a side
    i64 weight  # above 0
    i32 side

cdef struct Row:  # a deleted one has no entries and no limit
    i64 start
    i64 limit[2]
    # `rows._simplify` measures the next four. Fixing columns afterwards leaves them too large, which is safe.
    i64 slack[2]  # the limit less the least sum; OPEN without a limit
    i64 span  # the greatest sum less the least
    i64 largest  # the span of the widest term
    i32 size
    bint boolean, unit  # all its columns are Booleans; and all weights are 1 or -1 too
    bint queued

cdef struct Column:  # one that is gone has lower == upper
    i64 lower, upper, cost
    i64 factor, shift  # until the rows are rewritten, it stands for factor * image + shift
    i32 image  # or -1
    i32 place  # scratch: its entry in the row at hand, else -1
    bint queued

ctypedef Entry* Entry_p
ctypedef Use* Use_p
ctypedef Row* Row_p
ctypedef Column* Column_p


@cython.final
cdef class Workspace:
    cdef Column* columns
    cdef Row* rows
    cdef Entry* entries
    cdef i32 n_columns, n_rows
    cdef i64 row_room, entry_count, entry_room
    cdef Use* uses  # those of literal l are use_start[l]:use_start[l + 1], by ascending side
    cdef i64* use_start
    cdef i32 index_state
    cdef IntList short_rows, long_rows, unlocked  # the queues; the last has columns that have lost a side
    cdef IntList substituted  # the columns that have an image, in the order of getting it
    cdef i64* records
    cdef i64 record_count, record_room
    cdef i64 cost_room  # by how much the span of the objective may still grow
    cdef readonly i64 constant  # of the objective
    cdef readonly i64 n_entries  # when the index was built
    cdef readonly i64 work
    cdef i32 next_probe  # the column at which probing goes on
    cdef readonly bint probing_pays  # until a round of it finds nothing
    cdef i64 budget, next_poll
    cdef readonly bint infeasible

    cdef bint may_go_on(self, i64 until) except -1
    cdef int queue_row(self, i32 i) except -1
    cdef int unlock(self, i32 i) except -1
    cdef int narrow(self, i32 j, i64 lower, i64 upper) except -1
    cdef int make_true(self, i32 literal) except -1
    cdef int delete_row(self, i32 i) except -1
    cdef Row* add_row(self, i32 size) except NULL
    cdef int add_at_most_one(self, i32* literals, i32 count) except -1
    cdef void compact(self, Row* row) noexcept
    cdef int record(self, i64 number) except -1
    cdef int close_record(self, i64 first, i64 second, i32 j, i32 kind) except -1
    cdef int substitute(self, i32 j, i32 image, i64 factor, i64 shift) except -1
    cdef int rewrite(self) except -1
    cdef int _rewrite_row(self, i32 i) except -1
    cdef int index(self) except -1


cdef inline i64 size_of(i64 number) noexcept nogil:
    return -number if number < 0 else number


cdef inline i32 literal_of(Entry* entry, i32 side) noexcept nogil:
    return 2 * entry.column + ((entry.weight < 0) ^ (side & 1))


cdef inline bint is_boolean(Column* column) noexcept nogil:
    return column.lower == 0 and column.upper == 1


cdef inline i64 literal_cost(Column* columns, i32 literal) noexcept nogil:
    return -columns[literal >> 1].cost if literal & 1 else columns[literal >> 1].cost


cdef inline bint is_equation(Row* row) noexcept nogil:
    return row.limit[0] == -row.limit[1]


cdef inline i32 only_side(Row* row) noexcept nogil:
    """0 or 1; -1 if it has both sides, or is deleted."""
    return -1 if (row.limit[0] == OPEN) == (row.limit[1] == OPEN) else row.limit[0] == OPEN


cdef inline bint is_clause(Row* row, i32 side) noexcept nogil:
    """Whether the side says that not all its literals are true."""
    return row.unit and row.slack[side & 1] == row.size - 1


cdef inline void move_constant(Row* row, i64 constant) noexcept nogil:
    """Take a constant term out of the sum."""
    if row.limit[0] != OPEN:
        row.limit[0] = max(-OPEN, min(OPEN, row.limit[0] - constant))
    if row.limit[1] != OPEN:
        row.limit[1] = max(-OPEN, min(OPEN, row.limit[1] + constant))


cdef inline u64 unsigned_key(u64 key) noexcept nogil:
    """The same for a sum of hashed terms and for its negation."""
    return min(key, ~key + 1)


cdef inline u64 table_mask(i64 count) noexcept nogil:
    cdef u64 mask = 1
    while mask < <u64>(2 * count):
        mask = 2 * mask + 1
    return mask


cdef inline i32_p slot_of(i32_p table, u64 mask, u64_p keys, u64 key) noexcept nogil:
    """In a hash table that holds indices of `keys`, plus 1: the slot with this key, or else an empty one."""
    cdef u64 place = scrambled(key) & mask
    while table[place] and keys[table[place] - 1] != key:
        place = (place + 1) & mask
    return table + place
