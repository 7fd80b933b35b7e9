from berge.native cimport i32, i64, i64_p, u64, u64_p
from berge.solver.inference.elimination.loops cimport CACHE_SLOTS, Loops, f64_p
from berge.solver.native.wide cimport Wide

cdef struct Extended:  # mantissa * 2^exponent
    double mantissa
    Wide exponent

ctypedef Extended* Extended_p

cdef struct Product:
    Loops loops
    u64_p tables[3]
    i64 words[3]  # of an entry
    double factor  # on the result, in scaled doubles

cdef struct Scratch:  # of one thread
    f64_p sums  # one block
    bint started  # the sums hold something
    f64_p cache[2]
    i64 slots[2]  # a power of two
    i64 cached[2][CACHE_SLOTS]  # the offset of the block in each slot
    i32 peak  # the greatest upper half of the doubles written

ctypedef Product* Product_p
ctypedef Scratch* Scratch_p

cdef void multiply_scaled(Product_p product, Scratch_p scratch, i64 first, i64 last) noexcept nogil
cdef void multiply_extended(Product_p product, i64 first, i64 last) noexcept nogil
cdef void multiply_integers(Product_p product, i64 first, i64 last) noexcept nogil
cdef void add_extended(Extended_p total, double mantissa, Wide exponent) noexcept nogil
cdef double relative(Extended_p number, Wide exponent) noexcept nogil
