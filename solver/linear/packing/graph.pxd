cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u64_p
from berge.solver.native.arena cimport Arena


@cython.final
cdef class Graph:
    cdef Arena arena
    cdef readonly i32 n
    cdef i32 n_words  # of a set of vertices
    cdef u64_p conflicts  # a set for each vertex, without the vertex itself
    cdef i64_p weights  # above 0, with a sum below 2^62
    cdef i32_p literals  # of the program: 2j if the vertex stands for x[j] = 1, and 2j + 1 for x[j] = 0
    cdef u64_p best  # the heaviest independent set so far
    cdef readonly i64 best_weight

    cdef int add_clique(self, i32_p vertices, i32 count, u64_p scratch) except -1
    cdef int _renumber(self, i32_p order) except -1
