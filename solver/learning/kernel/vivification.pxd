from berge.native cimport i32
from berge.solver.learning.kernel.state cimport State_p


cdef int vivify(State_p s) except -1 nogil
cdef int _copy_by_activity(State_p s, i32 place) except -1 nogil
cdef int _find_subclause(State_p s) except -1 nogil
cdef int _shorten(State_p s, i32 place) except -1 nogil
