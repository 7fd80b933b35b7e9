from berge.native cimport i32, i64
from berge.solver.linear.formulation.builder cimport ProgramBuilder

cdef int _relaxed(ProgramBuilder builder, i32 column, i64 low, i64 high) except -1
cdef int _step(ProgramBuilder builder, i64 low, i64 high, i64 penalty) except -1
cdef int _outside(ProgramBuilder builder, i64 low, i64 high, i64 penalty) except -1
cdef int _convex(ProgramBuilder builder, i64 low, i64 high, i64 penalty, i32 shape) except -1
