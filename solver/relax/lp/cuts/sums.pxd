from berge.native cimport i32, i64
from berge.solver.native.memory cimport f64
from berge.solver.relax.lp.cuts.inequality cimport Inequality


cdef bint _is_knapsack(Inequality base, i32 number) noexcept nogil
cdef f64 _multiplier(Inequality base, i32 place) noexcept nogil
cdef f64 _common_denominator(Inequality base) noexcept nogil
cdef f64 _denominator(f64 number, f64 largest) noexcept nogil
