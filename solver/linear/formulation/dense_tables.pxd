cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.linear.formulation.builder cimport ProgramBuilder
from berge.solver.native.arena cimport Arena


@cython.final
cdef class DenseTable:
    cdef ProgramBuilder builder
    cdef Arena arena
    cdef i64 work_left, costly_left  # the network is declined when either runs out
    cdef const i32* scope
    cdef i64 arity, n_tuples, tuple_room, value_room, position_room
    cdef i64_p costs  # by tuple, the last variable fastest
    cdef u8_p state  # by tuple, while a set of them is being covered
    cdef i64_p sizes, strides, starts, digits, counts  # by position; its values have the slots from `starts`
    cdef i64_p unary  # by slot
    cdef u8_p marked  # by slot: its unary cost is known, or it is in the box
    cdef i32_p box  # by position, from `starts`: its `counts` values in the box

    cdef int spend(self, i64 work, i64 costly) except -1
    cdef int reserve(self, i64 n_tuples) except -1
    cdef int shape(self, const i32* scope, i64 arity, i64 n_tuples) except -1
    cdef int encode(self) except -1
    cdef void _next_tuple(self) noexcept
    cdef bint _fit_unary_costs(self) except -1
    cdef int _project(self) except -1
    cdef int _cover(self, i64 cost) except -1
    cdef int _grow_box(self, i64 seed) except -1
    cdef bint _visit(self, i64 position, i64 index, i64 skipped, bint covering) noexcept
    cdef int _forbid_box(self, i32 unless) except -1
