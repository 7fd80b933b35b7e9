# First-fit allocation of ranges of one array, worked out before the array exists.
from libc.string cimport memmove

from berge.native cimport i64

cdef struct Range:
    i64 start, end

cdef struct Plan:
    Range* gaps  # in order; the last has no end
    i64 n_gaps
    i64 peak


cdef inline void open_plan(Plan* plan, Range* gaps) noexcept nogil:
    """`gaps` has room for one more than the ranges that are ever in use together."""
    plan.gaps, plan.n_gaps, plan.peak = gaps, 1, 0
    gaps[0].start, gaps[0].end = 0, <i64>1 << 62


cdef inline void drop_gap(Plan* plan, i64 k) noexcept nogil:
    plan.n_gaps -= 1
    memmove(plan.gaps + k, plan.gaps + k + 1, (plan.n_gaps - k) * sizeof(Range))


cdef inline i64 allocate(Plan* plan, i64 length) noexcept nogil:
    """Only the last few gaps are tried, which keeps the time linear."""
    cdef i64 k = max(plan.n_gaps - 64, 0)
    while plan.gaps[k].end - plan.gaps[k].start < length:
        k += 1
    cdef i64 start = plan.gaps[k].start
    plan.gaps[k].start += length
    plan.peak = max(plan.peak, start + length)
    if plan.gaps[k].start == plan.gaps[k].end:
        drop_gap(plan, k)
    return start


cdef inline void release(Plan* plan, i64 start, i64 length) noexcept nogil:
    cdef i64 k = plan.n_gaps - 1  # the gap after the range
    while k and plan.gaps[k - 1].start > start:
        k -= 1
    if plan.gaps[k].start != start + length:
        memmove(plan.gaps + k + 1, plan.gaps + k, (plan.n_gaps - k) * sizeof(Range))
        plan.n_gaps += 1
        plan.gaps[k].end = start + length
    plan.gaps[k].start = start
    if k and plan.gaps[k - 1].end == start:
        plan.gaps[k].start = plan.gaps[k - 1].start
        drop_gap(plan, k - 1)
