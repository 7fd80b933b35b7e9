from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.native.memory cimport vectorised

cdef vectorised _keep_least(i64_p totals, i32 v, i64 length, i64_p costs, i32_p choices) noexcept nogil
