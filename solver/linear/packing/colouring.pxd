cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u64_p
from berge.solver.linear.packing.graph cimport Graph
from berge.solver.native.arena cimport Arena


@cython.final
cdef class Colouring:
    cdef Arena arena
    cdef Graph graph
    cdef i64 work
    cdef i64_p residual  # of each vertex: the part of its weight that no class covers
    cdef i32 n_classes
    cdef u64_p classes  # cliques of conflicts
    cdef i64_p class_weights
    cdef i32_p members  # scratch: of the class being made
    cdef u64_p open  # scratch: the vertices that may join it, or that propagation has not excluded
    # Propagation from one vertex
    cdef i32_p pending  # the classes that are not known to have a true vertex
    cdef i32_p units  # the classes that were left with one vertex, in order
    cdef u64_p excluded  # for each of those, the vertices that its vertex excluded
    cdef i64_p saved_weights

    cdef i64 cover(self, u64_p vertices, i64 most) noexcept nogil
    cdef void absorb(self, u64_p vertices) noexcept nogil
    cdef i64 _refute(self, i32 vertex, i64 weight) noexcept nogil
    cdef i64 _charge(self, i32 empty, i32 n_units, i64 weight) noexcept nogil
