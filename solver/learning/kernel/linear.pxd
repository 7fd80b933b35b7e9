from berge.native cimport i32, i32_p, i64
from berge.solver.learning.kernel.state cimport State_p, Term, Term_p, appended, high


cdef inline int push_term(State_p s, i32 view, i64 weight) except -1 nogil:
    """A term with a positive weight, for the row that is being built at the end of `s.terms`."""
    cdef Term_p term = <Term_p>appended(&s.terms, sizeof(Term))
    term.view, term.weight, term.span = view, weight, weight * (high(s, view) - s.low[view])
    return 0


cdef int add_inequality(State_p s, i32 first, i64 limit) except -1 nogil
cdef int _add_on_literals(State_p s, i32 first, bint is_clause) except -1 nogil
cdef int _add_divided_row(State_p s, i32 first, i64 limit) except -1 nogil
cdef int add_row(State_p s, i32 first, i64 limit, i32 enforcer) except -1 nogil
cdef void remove_row(State_p s, i32 number) noexcept nogil
cdef int add_group(State_p s, i32_p literals, i32 size) except -1 nogil
cdef int add_difference(State_p s, i32 source, i64 gap, i32 target, i32 enforcer) except -1 nogil
cdef int _widest_first(const void* left, const void* right) noexcept nogil
