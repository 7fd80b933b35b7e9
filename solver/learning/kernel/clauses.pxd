from berge.native cimport i32, i32_p
from berge.solver.learning.kernel.state cimport State_p


cdef int add_clause(State_p s, i32_p literals, i32 size) except -1 nogil
cdef i32 attach(State_p s, i32_p literals, i32 size, i32 glue) except -2 nogil
cdef void discard(i32_p clause) noexcept nogil
cdef int reduce_clauses(State_p s) except -1 nogil
cdef int _median_score(State_p s) except -1 nogil
cdef i32 _score(State_p s, i32_p clause) noexcept nogil
cdef int _free_unused_atoms(State_p s) except -1 nogil
