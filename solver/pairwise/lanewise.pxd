# For modules whose hot loops have a short, fixed length. At -O3, GCC unrolls those first, and they then stay scalar.
# It would also turn their copies into memcpy.
cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(__clang__) && !BERGE_CHECKED
    #pragma GCC optimize("O2", "tree-vectorize", "vect-cost-model=dynamic", "no-trapping-math", "no-strict-aliasing")
    #pragma GCC optimize("no-tree-loop-distribute-patterns")
    #endif
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #pragma GCC diagnostic ignored "-Wattributes"  /* other modules declare pointers to such functions */
    #define BERGE_LANEWISE __attribute__((target_clones("avx2", "default"))) void
    #else
    #define BERGE_LANEWISE void
    #endif
    """
    ctypedef void lanewise "BERGE_LANEWISE"  # as `vectorised` in memory.pxd, for vectors of 8 lanes

ctypedef float f32
ctypedef float* f32_p
