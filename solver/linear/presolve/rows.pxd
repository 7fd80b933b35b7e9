from berge.native cimport i64

cdef struct Activity:  # of a row
    i64 least, most
    i64 divisor  # of all weights
    i64 lightest, second  # the two least sizes of weights
