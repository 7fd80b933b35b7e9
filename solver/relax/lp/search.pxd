cimport cython

from berge.native cimport i32, i64
from berge.solver.learning.kernel.state cimport Vector
from berge.solver.relax.lp.branching cimport Brancher
from berge.solver.relax.lp.relaxation cimport Relaxation
from berge.solver.relax.lp.tree cimport Tree


@cython.final
cdef class Search:
    cdef Relaxation relaxation
    cdef readonly Brancher brancher
    cdef Tree tree
    cdef i32 node  # the one in hand, or -1
    cdef Vector path  # i32: by level of the engine, the node whose bound was decided there
    cdef Vector wanted  # i32: scratch, the ancestors that are not on the path
    cdef i32 plunge_leaves
    cdef i64 most_nodes  # in memory; past it the search is depth-first
    cdef i64 tree_work
    cdef readonly i64 nodes, leaves

    cdef int _advance(self) except -1 nogil
    cdef i32 _select(self) except -2 nogil
    cdef int _leave_levels(self, i32 level) except -1 nogil
    cdef int _reach(self) except -1 nogil
    cdef int _branch(self) except -1 nogil
