# The processor's record, for each thread, of floating-point results that were rounded to fit the range of doubles.
cdef extern from *:
    """
    #include <fenv.h>
    #define berge_clear_flags() feclearexcept(FE_UNDERFLOW | FE_OVERFLOW)
    #define berge_out_of_range() (fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) != 0)
    """
    void clear_flags "berge_clear_flags"() noexcept nogil
    bint out_of_range "berge_out_of_range"() noexcept nogil
