from berge.native cimport i64
from berge.solver.native.memory cimport vectorised

ctypedef float f32
ctypedef float* f32_p

cdef extern from *:
    """
    #if defined(__GNUC__)
    typedef float berge_lanes __attribute__((vector_size(32), aligned(4), may_alias));
    #define berge_clear(sum) ((sum) = (berge_lanes){0})
    #define berge_add_scaled(sum, factor, line) ((sum) += (factor) * *(berge_lanes*)(line))
    #define berge_add_product(sum, one, other) ((sum) += *(berge_lanes*)(one) * *(berge_lanes*)(other))
    #else
    typedef struct { float lane[8]; } berge_lanes;
    #define berge_clear(sum) memset(&(sum), 0, 32)
    #define berge_add_scaled(sum, factor, line) for (int l = 0; l < 8; l++) (sum).lane[l] += (factor) * (line)[l]
    #define berge_add_product(sum, one, other) for (int l = 0; l < 8; l++) (sum).lane[l] += (one)[l] * (other)[l]
    #endif
    #define berge_store(sum, line) (*(berge_lanes*)(line) = (sum))
    """
    # Eight floats in a register. Left to themselves, compilers shuffle such running sums through memory.
    ctypedef struct Lanes "berge_lanes":
        pass
    void clear "berge_clear"(Lanes total) noexcept nogil
    void add_scaled "berge_add_scaled"(Lanes total, f32 factor, f32_p line) noexcept nogil
    void add_product "berge_add_product"(Lanes total, f32_p one, f32_p other) noexcept nogil
    void store "berge_store"(Lanes total, f32_p line) noexcept nogil

cdef vectorised multiply(
    f32_p left, i64 row_step, i64 column_step, i64 n_rows, i64 depth, f32_p right, i64 width, bint upper, f32_p out
) noexcept nogil
cdef double dot(f32_p one, f32_p other, i64 count) noexcept nogil
cdef vectorised _dot(f32_p one, f32_p other, i64 count, double* out) noexcept nogil
cdef vectorised combine(f32_p base, f32 factor, f32_p step, i64 count, f32_p out) noexcept nogil
cdef vectorised column_dots(f32_p one, f32_p other, i64 n_rows, i64 width, f32_p out) noexcept nogil
cdef vectorised scale_columns(f32_p matrix, f32_p factors, i64 n_rows, i64 width, f32_p out) noexcept nogil
cdef vectorised subtract_columns(f32_p matrix, f32_p other, f32_p factors, i64 n_rows, i64 width) noexcept nogil
