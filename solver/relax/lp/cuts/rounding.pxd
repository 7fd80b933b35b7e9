from berge.native cimport i32, i64
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.cuts.inequality cimport Inequality


cdef int rounding_cut(Inequality base, i64 divisor) except -1 nogil
cdef i32 _gather_inner(Inequality base) noexcept nogil
cdef i64 _best_divisor(Inequality base, i32 n_inner) noexcept nogil
cdef f64 _efficacy(Inequality base, i32 n_inner, i64 divisor) noexcept nogil
cdef i64 _rounded(i64 weight, i64 divisor, i64 remainder) noexcept nogil
