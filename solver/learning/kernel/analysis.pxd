from berge.native cimport i32, i32_p, i64
from berge.solver.learning.kernel.state cimport Event_p, State_p


cdef int learn(State_p s) except -1 nogil
cdef int find_core(State_p s, i32 view, i64 low) except -1 nogil
cdef int find_decisions(State_p s) except -1 nogil
cdef i32 _resolve(State_p s, i32 time, i32 level) except -1 nogil
cdef i32 _size(State_p s, Event_p event) noexcept nogil
cdef i32_p _read_clause(State_p s, Event_p event) noexcept nogil
cdef i32 _mark_reason(State_p s, i32 level) except -1 nogil
cdef int _mark(State_p s, i32 time, i64 need, i32 level) except -1 nogil
cdef int _bump_bound(State_p s, i32 view, i64 low) except -1 nogil
cdef int _minimise(State_p s, i32 asserting) except -1 nogil
cdef int _is_implied(State_p s, i32 time, i64 need, i32 depth) except -1 nogil
cdef int _is_covered(State_p s, i32 time, i64 need, i32 depth) except -1 nogil
cdef int _add_learnt(State_p s, i32 asserting) except -1 nogil
cdef void _unmark(State_p s) noexcept nogil
