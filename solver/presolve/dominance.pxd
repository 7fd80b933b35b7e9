from berge.native cimport i64, u64

cdef struct Rival:
    u64 floor  # no assignment with the value pays less on the variable and its factors
    i64 value

cdef struct Line:  # the entries of one factor in which the variable has one value
    u64 least
    i64 witness  # where the value last showed dearest against another, counted from its first entry

ctypedef Rival* Rival_p
ctypedef Line* Line_p
