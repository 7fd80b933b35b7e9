cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.linear.formulation.builder cimport ProgramBuilder
from berge.solver.linear.formulation.dense_tables cimport DenseTable


@cython.final
cdef class TableEncoder:
    cdef object kept  # what the pointers point into
    cdef i64 n_tables, room
    cdef i64_p scope_start, cost_start, all_costs, defaults, tuple_start, least
    cdef i32_p sizes, scopes, bodies, all_tuples
    cdef u8_p sparse
    cdef ProgramBuilder builder
    cdef DenseTable dense
    # The selected table. Costs from `cutoff` up are forbidden.
    cdef bint is_sparse
    cdef i32_p scope, tuples
    cdef i64_p costs
    cdef i32[64] values  # one tuple of it
    cdef i64 arity, n_costs, otherwise, cutoff
    # A selected unary table that is affine allows the values low..high, at `base` plus `slope` for each step from low.
    cdef i64 low, high, base, slope

    cdef void _select(self, i64 table) noexcept
    cdef i64 _cost(self, i64 row) noexcept
    cdef bint _is_affine(self) except -1
    cdef int _add_affine(self) except -1
    cdef int _add_unary(self) except -1
    cdef int _add_table(self) except -1
    cdef bint _add_if_clause(self) except -1
    cdef int _add_exceptions(self) except -1
    cdef int _add_tuple(self, i32_p values, i64 extra) except -1
    cdef int _add_choice(self) except -1
