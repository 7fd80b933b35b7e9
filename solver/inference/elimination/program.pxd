cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u8_p
from berge.solver.inference.elimination.loops cimport Shape, f64_p
from berge.solver.inference.elimination.memory_plan cimport Plan
from berge.solver.native.arena cimport Arena

cpdef enum Arithmetic:
    SCALED  # doubles, and one exponent for a table
    EXTENDED  # an exponent for each entry
    INTEGER

cdef struct Step:
    i32 out, first, second  # tables; without operands (-1), `out` is loaded
    float work
    i64 offset  # of `out`, in words

ctypedef Step* Step_p


@cython.final
cdef class Program:
    cdef Arena arena
    cdef readonly Arithmetic arithmetic
    cdef i32 n_nodes, n_variables
    cdef i32_p sizes, children
    cdef i32_p order  # children before their parent
    cdef Shape* shapes  # of the nodes, then of each variable alone
    cdef i32_p words  # of an entry of each node
    cdef Step_p steps
    cdef readonly i64 n_steps
    cdef readonly double work
    cdef readonly double roundings  # that one term of the root can go through
    cdef readonly i64 memory  # bytes
    cdef Plan plan
    cdef i64_p offsets  # of each table, while planning
    cdef i32_p mark  # of each variable

    cdef i32 shape_of(self, i32 table) noexcept nogil
    cdef i64 entry_words(self, i32 table) noexcept nogil
    cdef i64 _length(self, i32 table) noexcept nogil
    cdef void _walk(self, i32_p stack) noexcept nogil
    cdef int _order_nodes(self) except -1
    cdef int _order_axes(self, i64 most_words) except -1
    cdef void _lay_out(self, i32 node, i32 sibling, i32_p summed_at) noexcept nogil
    cdef void _emit(self, i32 out, i32 first, i32 second) noexcept nogil
    cdef void _compute(self, i32 node) noexcept nogil
    cdef void _free(self, i32 table) noexcept nogil
    cdef void _upward(self, i32_p segment) noexcept nogil
    cdef int _cut(self, i32_p segment, i64 memory_limit) except -1
    cdef int _downward(self, i32_p segment) except -1
    cdef void _descend(self, i32 node, u8_p wanted, i32_p source) noexcept nogil
