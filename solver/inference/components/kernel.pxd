cimport cython

from berge.native cimport i32, i32_p, i64
from berge.solver.inference.components.cache cimport Cache
from berge.solver.inference.components.circuit cimport Circuit
from berge.solver.inference.components.keys cimport Key, key_of
from berge.solver.inference.components.network cimport Mark, Network, Variable_p
from berge.solver.inference.components.stacks cimport Stack
from berge.solver.inference.components.weights cimport Weight

ctypedef Component* Component_p
ctypedef Frame* Frame_p

cdef struct Component:
    Key key  # of its domains and residual tables
    double log_size  # of its number of tuples
    Variable_p choice  # the variable to branch on
    i32 start, end  # its variables, in `Search.order`
    bint free  # it is one variable in no table

cdef struct Frame:  # a component that is being solved
    Component component
    Weight total  # of the closed branches
    Weight product  # of the open branch: what its propagation cost, and its solved components
    Mark mark
    i64 first_branch  # `Search.n_branches` when it began
    i64 first_pending, first_child
    i32 first_fixed  # the open branch has fixed the variables from here to the component's end
    i32 n_values, n_untried
    i32 node
    bint is_open  # a branch is under way


@cython.final
cdef class Search:
    cdef Network network
    cdef double scale
    cdef bint counting
    cdef readonly bint recording  # until the circuit outgrows its memory
    cdef i64 circuit_limit
    cdef i64 n_branches
    cdef i64 work
    cdef i64 n_splits
    cdef double bump  # the activity that the next conflict adds
    cdef double* logs  # of each domain size
    cdef i32_p order, reached
    cdef Weight result
    cdef Cache cache
    cdef Circuit circuit
    # Each frame has a part of each of these:
    cdef Stack frames
    cdef Stack untried  # values
    cdef Stack pending  # components of the open branch that are yet to be solved
    cdef Stack children  # the nodes of those that are solved
    cdef Stack counts  # the frame's total, and then its product

    cdef inline i64 _work(self) noexcept nogil
    cdef inline Frame_p _top(self) noexcept nogil
    cdef int _step(self) except -1 nogil
    cdef int _open_frame(self, Component component, i32_p values, i32 n_values) except -1 nogil
    cdef int _close_frame(self, Frame_p frame) except -1 nogil
    cdef int _open_branch(self, Frame_p frame) except -1 nogil
    cdef int _close_branch(self, Frame_p frame) except -1 nogil
    cdef int _record(self, Frame_p frame) except -1 nogil
    cdef int _enter(self, Component component) except -1 nogil
    cdef int _multiply(self, Weight weight, i32 node) except -1 nogil
    cdef void _note_conflict(self) noexcept nogil
    cdef int _split(self, Frame_p frame) except -1 nogil
    cdef Component _gather(self, i32 seed, i32 start) noexcept nogil


cdef inline Component empty_component(i32 start) noexcept nogil:
    cdef Component empty
    empty.key, empty.log_size, empty.choice, empty.free = key_of(0), 0, NULL, False
    empty.start = empty.end = start
    return empty
