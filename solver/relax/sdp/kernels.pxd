from berge.native cimport i64
from berge.solver.native.memory cimport vectorised

ctypedef float f32
ctypedef float* f32_p

cdef vectorised multiply(
    f32_p left, i64 row_step, i64 column_step, i64 n_rows, i64 depth, f32_p right, i64 width, bint upper, f32_p out
) noexcept nogil
cdef vectorised dot(f32_p one, f32_p other, i64 count, double* out) noexcept nogil
cdef vectorised combine(f32_p base, f32 factor, f32_p step, i64 count, f32_p out) noexcept nogil
cdef vectorised column_dots(f32_p one, f32_p other, i64 n_rows, i64 width, f32_p out) noexcept nogil
cdef vectorised scale_columns(f32_p matrix, f32_p factors, i64 n_rows, i64 width, f32_p out) noexcept nogil
cdef vectorised subtract_columns(f32_p matrix, f32_p other, f32_p factors, i64 n_rows, i64 width) noexcept nogil
