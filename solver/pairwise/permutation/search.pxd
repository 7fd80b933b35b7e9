cimport cython

from berge.native cimport i32, i32_p, i64, i64_p
from berge.solver.pairwise.kernel cimport Kernel
from berge.solver.pairwise.permutation.ascent cimport Ascent
from berge.solver.pairwise.permutation.node cimport Node_p
from berge.solver.pairwise.permutation.nodes cimport Nodes
from berge.solver.pairwise.permutation.problem cimport Assignment
from berge.solver.pairwise.permutation.symmetry cimport Symmetry
from berge.solver.pairwise.permutation.tabu cimport SwapTabu


@cython.final
cdef class AssignmentSearch(Kernel):
    cdef Assignment p
    cdef Nodes path
    cdef Ascent ascent
    cdef SwapTabu tabu
    cdef Symmetry of_variables, of_symbols
    cdef Node_p root, node
    cdef i32_p symbol  # by variable: the decisions on the path, and then the node's linear assignment
    cdef i64_p line  # scratch: by position on a row or column of cells, the bound of its child
    cdef i64 first_upper  # for which the working units were chosen; -1 before the start
    cdef bint settled  # the node has its children
    cdef i32 rounds  # of ascent at the node
    cdef double temperature  # of the last round
    cdef bint guided  # False in a test that leaves the finding of solutions to the tree

    cdef void _start(self) noexcept nogil
    cdef void _open(self, Node_p node, bint alive) noexcept nogil
    cdef void _tighten(self) noexcept nogil
    cdef void _try_assignment(self) noexcept nogil
    cdef void _run_tabu(self, i64 patience) noexcept nogil
    cdef bint _is_leaf(self) noexcept nogil
    cdef void _branch(self) noexcept nogil
    cdef double _bound_line(self, i32 first, i32 step, i32_p orbit) noexcept nogil
    cdef void _next_child(self) noexcept nogil
    cdef i64 _open_bound(self) noexcept nogil
