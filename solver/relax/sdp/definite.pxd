from berge.native cimport i64
from berge.solver.native.memory cimport vectorised

cdef vectorised _factor(double* matrix, i64 n, i64* n_pivots) noexcept nogil
