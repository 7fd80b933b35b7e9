from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport State_p


cdef i32 new_variable(State_p s, i64 least, i64 greatest) except -1 nogil
cdef i32 literal_for(State_p s, i32 view, i64 low) except -1 nogil
cdef i32 pinned_literal(State_p s, i32 view, i64 low) except -1 nogil
cdef i32 new_atom(State_p s, i32 view, i64 low, i32 before, i32 after) except -1 nogil
cdef int free_atom(State_p s, i32 atom) except -1 nogil
cdef void _link(State_p s, i32 view, i32 before, i32 after) noexcept nogil
