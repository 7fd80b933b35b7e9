# Tables as the search reads them: a default cost, and the rows that differ from it.
from berge.native cimport i32, i64, u64
from berge.solver.native.arena cimport Arena
from berge.solver.native.meter cimport Meter

cdef extern from *:
    const i64 FORBIDDEN "((int64_t)1 << 62)"

cdef enum:
    FEW_ROWS = 16  # are read faster than through an index

cdef struct Body:
    i32 arity, n_rows
    u64 salt  # spreads the memos of different bodies
    i64 default
    i64* costs
    i32* rows
    i32* first  # by axis: where its values start, when those of all axes are numbered in turn
    # With more than a few rows, those that have value k are index[index_start[k]:index_start[k + 1]].
    i64* index_start
    i32* index

ctypedef Body* Body_p


cdef inline i32* row_at(Body* body, i64 row) noexcept nogil:
    return body.rows + row * body.arity


cdef inline int shape_body(Body* body, Arena arena, i32* scope, i32 arity, i32* sizes) except -1:
    cdef i32 axis
    body.arity, body.first = arity, arena.ints(arity + 1)
    for axis in range(arity):
        body.first[axis + 1] = body.first[axis] + sizes[scope[axis]]
    return 0


cdef inline i64 _n_other(i64* costs, i64 count, i64 default) noexcept:
    cdef i64 k, n_other = 0
    for k in range(count):
        n_other += min(costs[k], FORBIDDEN) != default
    return n_other


cdef inline i64 usual_cost(i64* costs, i64 count) noexcept:
    """The cost of most entries, by Boyer and Moore's vote, or else the forbidden one."""
    cdef i64 k, candidate = FORBIDDEN, lead = 0
    for k in range(count):
        if not lead:
            candidate = min(costs[k], FORBIDDEN)
        lead += 1 if costs[k] == candidate else -1
    return candidate if 2 * _n_other(costs, count, candidate) < count else FORBIDDEN


cdef inline int fill_body(
    Body* body, Arena arena, Meter meter, i64* costs, i64 count, i32* tuples, i64 default
) except -1:
    """After `shape_body`. A dense table has NULL for its tuples, and any default."""
    cdef i64 k, rest, axis, size, arity = body.arity
    body.default = min(default, FORBIDDEN)
    cdef i64 n_rows = _n_other(costs, count, body.default)
    body.costs, body.rows = arena.costs(n_rows), arena.ints(n_rows * arity)
    for k in range(count):
        if min(costs[k], FORBIDDEN) == body.default:
            continue
        rest = k
        for axis in range(arity - 1, -1, -1):
            size = body.first[axis + 1] - body.first[axis]
            body.rows[body.n_rows * arity + axis] = rest % size if tuples == NULL else tuples[k * arity + axis]
            rest //= size
        body.costs[body.n_rows] = min(costs[k], FORBIDDEN)
        body.n_rows += 1
        meter.spend(5 * arity)
    return _index_body(body, arena, meter) if n_rows > FEW_ROWS else 0


cdef inline int _index_body(Body* body, Arena arena, Meter meter) except -1:
    cdef i64 placing, row, axis, value, arity = body.arity
    body.index_start, body.index = arena.costs(body.first[arity] + 2), arena.ints(body.n_rows * arity)
    for placing in range(2):  # a counting sort
        for row in range(body.n_rows):
            meter.spend(2 * arity)
            for axis in range(arity):
                value = body.first[axis] + body.rows[row * arity + axis]
                if placing:
                    body.index[body.index_start[value + 1]] = row
                body.index_start[value + 2 - placing] += 1
        for value in range(0 if placing else body.first[arity]):
            body.index_start[value + 2] += body.index_start[value + 1]
    return 0
