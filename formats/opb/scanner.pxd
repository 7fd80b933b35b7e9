cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p, u64

cdef struct Name:
    i64 start, length  # where it is first written
    i64 place  # that of its literal, which may start with `~`
    i64 number  # for x12, 12; for a name of another kind, -1
    u64 hash

ctypedef Name* Name_p

cdef void* _resized(void* block, i64 n_bytes) except NULL


@cython.final
cdef class OpbScanner:
    cdef object source
    cdef bytes data
    cdef u8_p text  # `data`, which a zero byte follows
    cdef i64 at, next_report
    cdef readonly list names  # in order of appearance; terms hold places in this list
    cdef Name_p entries  # by name
    cdef i64_p last_terms  # by name: the last term that it was in
    cdef object numbered  # the array of `by_number`
    cdef i32_p by_number  # x0, x1... below `n_numbers`: each one's name plus 1, or 0
    cdef i32_p slots  # the same for the other names, as a hash table
    cdef i64 n_names, n_numbers, n_slots
    cdef readonly i64 n_rows
    cdef i64 n_terms
    cdef object term_fields, row_fields  # the arrays that these point into
    cdef i32_p variables
    cdef i64_p start, if_false, if_true, low, high, penalties, penalty_places
    cdef u8_p negated
    # The last number, and the last term's literal.
    cdef i64 value
    cdef i32 name
    cdef bint positive

    cdef bint _row(self, bint is_soft) except -1
    cdef bint _terms(self, bint merging) except -1
    cdef bint _literal(self) except -1
    cdef bint _relation(self) noexcept
    cdef bint _signed(self) noexcept
    cdef bint _unsigned(self) noexcept
    cdef void _skip_space(self) noexcept
    cdef void _skip_comments(self) noexcept
    cdef i32 _find(self, i64 start, i64 stop, i64 place) except -1
    cdef i32 _add(self, i64 start, i64 stop, i64 place, i64 number, u64 key) except -1
    cdef i64 _number_in(self, i64 start, i64 stop) noexcept
    cdef int _grow(self) except -1
