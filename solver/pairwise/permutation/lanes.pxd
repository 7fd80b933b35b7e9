from berge.native cimport i32, i32_p, i64
from berge.solver.pairwise.lanewise cimport f32, f32_p, lanewise
from berge.solver.pairwise.permutation.node cimport Node_p

cdef extern from *:
    """
    typedef union { int32_t bits; float number; } berge_single;
    static inline float berge_from_bits(int32_t bits) { berge_single both; both.bits = bits; return both.number; }
    static inline int32_t berge_to_bits(float number) { berge_single both; both.number = number; return both.bits; }
    """
    f32 from_bits "berge_from_bits"(i32 bits) noexcept nogil
    i32 to_bits "berge_to_bits"(f32 number) noexcept nogil

cdef enum:
    OCTAVE = 0x800000  # what doubling adds to the bits of a float
    ONE = 0x3F800000  # the bits of 1


# 2 to the power -cost / temperature, within 6%: the bits of a float are nearly its logarithm. The `rate` is
# OCTAVE // temperature. The limits keep products of two weights away from overflow and from subnormal numbers.
cdef inline f32 weight(i32 cost, i32 temperature, i32 rate) noexcept nogil:
    cdef i32 low = -30 * temperature, high = 80 * temperature
    cost = low if cost < low else cost
    cost = high if cost > high else cost
    return from_bits(ONE - cost * rate)


# The inverse, where `slope` is 1 / rate.
cdef inline i32 cost_of(f32 weight, f32 slope) noexcept nogil:
    return <i32>(<f32>(ONE - to_bits(weight)) * slope)


# Not memcpy, which may copy in halves: loading a whole vector from those stalls the processor.
cdef inline void copy_costs(i32_p out, i32_p costs) noexcept nogil:
    for lane in range(8):
        out[lane] = costs[lane]


cdef inline void copy_weights(f32_p out, f32_p weights) noexcept nogil:
    for lane in range(8):
        out[lane] = weights[lane]


# Eight assignment problems: those of one variable with each symbol of a group.
cdef struct Group:
    Node_p node
    i32 variable, number
    i32_p costs  # live cell, [a]: the residual costs, without the problems' own dual values taken off
    i32_p row
    i32_p column
    i32_p scratch

ctypedef Group* Group_p


cdef lanewise gather(Group_p group, i32_p their_row) noexcept nogil
cdef lanewise balance(Group_p group, i32 temperature) noexcept nogil
cdef lanewise reduce_rows(Group_p group, i32 reach) noexcept nogil
cdef lanewise reduce_columns(Group_p group, i32 reach) noexcept nogil
cdef lanewise add_duals(Group_p group, i64 sign, i64* totals) noexcept nogil
cdef lanewise lower_rows(Group_p group, i32_p amounts, i32 first, i32 last) noexcept nogil
cdef lanewise inherit(Group_p group, Node_p child, i32_p sources, i32 gap, i32_p out) noexcept nogil
