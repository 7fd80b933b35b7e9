from berge.native cimport i64, u64

cdef struct Rival:
    u64 floor  # no assignment with the value pays less on the variable and its factors
    i64 value

ctypedef Rival* Rival_p
