cimport cython
from berge.native cimport i32_p, i64, i64_p, u8_p

@cython.final
cdef class Buffer:
    cdef bytearray memory
    cdef i64 width, count, capacity
    # The same memory by item width. Growing moves it.
    cdef u8_p raw
    cdef i32_p narrow
    cdef i64_p wide

    cdef int resize(self, i64 count) except -1
    cdef int push(self, i64 item) except -1
    cdef object array(self)

@cython.final
cdef class TableBuilder:
    cdef Buffer sizes  # of every variable
    cdef Buffer marks  # marks[x] == stamp when x is in the open scope
    cdef i64 stamp
    cdef Buffer scope, scope_sizes
    cdef bint repeats  # the open scope has a variable twice
    cdef i64 volume  # its number of tuples, saturated

    # The open body.
    cdef Buffer row  # the tuple that `put` stores
    cdef i64 first_cost, first_value, fallback, n_rows, dense_from
    cdef bint dense, is_small
    cdef object twice  # a tuple that was listed twice, or None
    cdef Buffer scratch

    # The arrays of a TableBlock.
    cdef Buffer scope_start, scopes, body, cost_start, costs, sparse, defaults, tuple_start, tuples

    cdef int add_variable(self, i64 size) except -1
    cdef int open_scope(self) except -1
    cdef int extend_scope(self, i64 variable) except -1
    cdef int open_listed(self, i64 default) except -1
    cdef int put(self, i64 cost) except -1
    cdef i64 close_listed(self) except -1
    cdef i64 close_body(self, i64 sparse, i64 default) except -1
    cdef i64 add_table(self, i64 body) except -1
    cdef bint share(self, i64 table, i64 owner) noexcept
    cdef int _make_dense(self) except -1
    cdef int _store(self, i32_p row, i64 cost) except -1
    cdef bint _ascending(self) noexcept
    cdef int _merge_equal_rows(self) except -1
    cdef int _note_twice(self, i32_p row) except -1
