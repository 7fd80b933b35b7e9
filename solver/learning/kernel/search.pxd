from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Bound_p, State_p


cdef int search(State_p s, i64 decision_limit, i64 conflict_limit) except -1 nogil
cdef int take_assumption(State_p s) except -1 nogil
cdef int assume(State_p s, Bound_p bounds, i32 count) except -1 nogil
cdef i32 _repeated_levels(State_p s) except -1 nogil
cdef int _restart(State_p s) except -1 nogil
cdef i64 _luby(i64 index) noexcept nogil
