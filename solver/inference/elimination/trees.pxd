from berge.native cimport i32, i32_p

cdef struct Node:
    i32 children[2]
    i32 arity
    i32_p scope
    double entries
    double tuples  # of the two children's scopes together

ctypedef Node* Node_p
