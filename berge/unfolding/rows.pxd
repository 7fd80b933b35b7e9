# An edge of a layered automaton, as one row of its array.
from berge.native cimport i64

cdef struct Row:
    i64 source, label, target, cost

ctypedef Row* Row_p
