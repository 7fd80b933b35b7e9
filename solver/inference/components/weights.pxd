# The weight of a set of solutions, as exp(log - scale * cost).
# The cost is the exact least one of the set, so `log` lies between 0 and the logarithm of the set's size: nothing
# overflows or underflows, and huge costs that differ by 1 are told apart.
from libc.math cimport INFINITY, exp, log1p

from berge.native cimport i64
from berge.solver.native.wide cimport Wide, approximate, is_negative, plus, times, widened

cdef struct Weight:
    Wide cost
    double log  # -inf for the empty set


cdef inline Weight of_log(double log) noexcept nogil:
    cdef Weight weight
    weight.cost, weight.log = widened(0), log
    return weight


cdef inline Weight nothing() noexcept nogil:
    return of_log(-INFINITY)


cdef inline bint is_nothing(Weight a) noexcept nogil:
    return a.log < 0


cdef inline Weight product_of(Weight a, Weight b) noexcept nogil:
    a.cost, a.log = plus(a.cost, b.cost), a.log + b.log
    return a


cdef inline double log_ratio(Weight a, Weight b, double scale) noexcept nogil:
    """Of a to b, whose cost is no greater."""
    return a.log - b.log - scale * approximate(plus(a.cost, times(b.cost, -1)))


cdef inline Weight sum_of(Weight a, Weight b, double scale) noexcept nogil:
    if is_nothing(a) or is_nothing(b):
        return b if is_nothing(a) else a
    if is_negative(plus(b.cost, times(a.cost, -1))):
        a, b = b, a
    cdef double gap = log_ratio(b, a, scale)
    a.log += gap + log1p(exp(-gap)) if gap > 0 else log1p(exp(gap))
    return a


cdef inline object as_integer(Wide cost):
    return (<object><i64>cost.high << 64) + <object>cost.low
