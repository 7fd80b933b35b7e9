# The costs of a network's tables as dense arrays, under an assignment of some variables.
from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.inference.elimination.loops cimport repeat
from berge.solver.native.memory cimport data

cdef struct Source:  # the arrays of a `TableBlock`
    i64 n_tables
    i64_p scope_start, cost_start, costs, defaults, tuple_start
    i32_p sizes, scopes, body, tuples
    u8_p sparse

ctypedef Source* Source_p


cdef inline int open_source(Source_p source, object factors) except -1:
    """The caller keeps `factors` alive."""
    tables = factors.tables
    source.n_tables, source.sizes = len(tables), <i32_p>data(factors.sizes)
    source.scope_start, source.scopes = <i64_p>data(tables.scope_start), <i32_p>data(tables.scopes)
    source.cost_start, source.costs = <i64_p>data(tables.cost_start), <i64_p>data(tables.costs)
    source.tuple_start, source.tuples = <i64_p>data(tables.tuple_start), <i32_p>data(tables.tuples)
    source.body, source.sparse = <i32_p>data(tables.body), <u8_p>data(tables.sparse)
    source.defaults = <i64_p>data(tables.default)
    return 0


cdef inline void read_dense(Source_p source, i64 table, i32_p values, i64_p out) noexcept nogil:
    cdef i64 k, length = 1, stride = 1, first = source.cost_start[source.body[table]]
    cdef i32 x
    out[0] = 0
    for k in range(source.scope_start[table + 1] - 1, source.scope_start[table] - 1, -1):
        x = source.scopes[k]
        if values[x] < 0:
            repeat(out, length, source.sizes[x], stride)
            length *= source.sizes[x]
        else:
            first += values[x] * stride
        stride *= source.sizes[x]
    for k in range(length):
        out[k] = source.costs[first + out[k]]


cdef inline void read_sparse(Source_p source, i64 table, i32_p values, i64_p out, i64 entries) noexcept nogil:
    cdef i64 body = source.body[table], arity = source.scope_start[table + 1] - source.scope_start[table]
    cdef i32_p scope = source.scopes + source.scope_start[table]
    cdef i64 k, row, index
    cdef i32 value
    for k in range(entries):
        out[k] = source.defaults[body]
    for row in range(source.cost_start[body + 1] - source.cost_start[body]):
        index = 0
        for k in range(arity):
            value = source.tuples[source.tuple_start[body] + row * arity + k]
            if values[scope[k]] < 0:
                index = index * source.sizes[scope[k]] + value
            elif values[scope[k]] != value:
                break
        else:
            out[index] = source.costs[source.cost_start[body] + row]


cdef inline void read_costs(Source_p source, i64 table, i32_p values, i64_p out, i64 entries) noexcept nogil:
    """A value of -1 leaves a variable free, and the last free one runs fastest. Tables past the last cost nothing."""
    cdef i64 k
    if table >= source.n_tables:
        for k in range(entries):
            out[k] = 0
    elif source.sparse[source.body[table]]:
        read_sparse(source, table, values, out, entries)
    else:
        read_dense(source, table, values, out)
