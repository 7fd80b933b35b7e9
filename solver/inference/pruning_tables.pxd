cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p, u64, u64_p
from berge.solver.native.arena cimport Arena
from berge.solver.native.meter cimport Meter


cdef class Scanner:
    cdef Arena arena
    cdef Meter meter
    cdef object tables
    cdef i64 n_variables, n_tables
    cdef i64_p scope_start, cost_start, costs, default, tuple_start  # with the next two lines, as in `TableBlock`
    cdef i32_p scopes, body, tuples
    cdef u8_p sparse
    cdef i64_p use_start
    cdef i32_p uses


@cython.final
cdef class Draft:
    cdef Arena arena
    cdef i64 arity
    cdef i32_p scope
    cdef i32_p sizes
    cdef bint sparse
    cdef i64 default
    cdef i64 count  # of costs
    cdef i64_p costs
    cdef i32_p rows
    cdef u8_p keep  # by value of one axis: whether `select` keeps it
    cdef i64_p tally  # scratch, by value of one axis
    cdef i32_p slots  # a hash table of the rows, each plus 1
    cdef i64 n_slots  # 0 until it is needed
    cdef u64_p hashes

    cdef i64 stride(self, i64 axis) noexcept
    cdef void select(self, i64 axis, u8_p keep) noexcept
    cdef void mark_supported(self, i64 axis, i64 others) noexcept
    cdef bint depends_on(self, i64 axis) noexcept
    cdef void hash_rows(self) noexcept
    cdef bint has_neighbour(self, i64 row, i64 axis) noexcept
    cdef void drop_idle_axes(self) noexcept
    cdef void project_rows(self) noexcept


@cython.final
cdef class Output:
    cdef Arena arena
    cdef i64 n_tables
    cdef i64 n_bodies
    cdef i64_p scope_start
    cdef i32_p scopes
    cdef i32_p sizes  # beside `scopes`
    cdef i32_p body
    cdef i64_p cost_start
    cdef i64_p costs
    cdef i64 cost_room
    cdef u8_p sparse
    cdef i64_p default
    cdef i64_p tuple_start
    cdef i32_p tuples
    cdef i64 tuple_room
    cdef i32_p recent  # by hash of a body: the last table that had it, plus 1
    cdef u64 n_recent

    cdef void add_table(self, Draft draft, i32 body) noexcept
    cdef bint has_body(self, i64 t, Draft draft) noexcept
    cdef i32 add(self, Draft draft) except -1
    cdef i32 add_body(self, Draft draft, i64 length) except -1
