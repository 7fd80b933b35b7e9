from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport State_p


cdef int open_level(State_p s) except -1 nogil
cdef int backtrack(State_p s, i32 level) except -1 nogil
cdef int restrict(State_p s, i32 view, i64 low) except -1 nogil
cdef void forget_root_events(State_p s) noexcept nogil
cdef void _empty_queues(State_p s) noexcept nogil
