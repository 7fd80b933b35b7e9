from berge.native cimport i32
from berge.solver.relax.lp.cuts.inequality cimport Inequality


cdef int cover_cut(Inequality base) except -1 nogil
cdef i32 _find_cover(Inequality base) noexcept nogil
cdef int _by_value(const void* one, const void* other) noexcept nogil
cdef int _by_weight(const void* one, const void* other) noexcept nogil
