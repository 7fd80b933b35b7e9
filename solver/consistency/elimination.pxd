cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.engine.engine cimport Engine
from berge.solver.engine.layout cimport Arc_p, State_p, Var_p


@cython.final
cdef class Eliminator:
    cdef State_p s
    cdef i32_p eliminated
    cdef i64 n_eliminated  # (t)
    cdef i64_p pool  # for the new tables, used as a stack
    cdef i64 pool_size
    cdef i64 pool_used  # (t)

    cdef bint eliminate(self, Var_p y) noexcept nogil
    cdef bint _bridge(self, Arc_p left, Arc_p right) noexcept nogil
    cdef void _turn(self, Arc_p arc, Arc_p twin, i64_p rows, i64_p deltas, bint narrow) noexcept nogil
    cdef void restore_values(self) noexcept nogil


cdef void _repoint(State_p s, void* field, void* target) noexcept nogil
