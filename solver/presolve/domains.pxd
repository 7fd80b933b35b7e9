from berge.native cimport i32
from berge.solver.presolve.workspace cimport Workspace

cdef int settle(Workspace net, i32 x) except -1
cdef int shrink(Workspace net, i32 x) except -1
cdef int replace(Workspace net, i32 x, i32 y, i32* image) except -1
