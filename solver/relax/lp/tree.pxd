cimport cython

from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.native.memory cimport f64

cdef struct Node:  # its parent's bounds, and view >= low
    i64 low
    i64 bound  # exact
    f64 value  # of its parent's relaxation
    f64 estimate  # of its own
    f64 distance  # by which the new bound moves the parent's point
    i32 view, parent, depth
    i32 holds  # its children, and one more while it is open or on the engine's path

ctypedef Node* Node_p


@cython.final
cdef class Tree:
    cdef Vector nodes, unused
    cdef Vector heap  # i32: open nodes, the least bound first
    cdef Vector stack  # i32: open nodes of the present plunge, the latest last

    cdef i32 add(self, i32 parent) except -1 nogil
    cdef int release(self, i32 number) except -1 nogil
    cdef bint _precedes(self, i32 one, i32 other) noexcept nogil
    cdef i32 take_latest(self) noexcept nogil
    cdef i32 take_best(self) except -2 nogil
    cdef i64 least_bound(self) noexcept nogil


cdef inline Node_p node_at(Tree tree, i32 number) noexcept nogil:
    return <Node_p>tree.nodes.items + number
