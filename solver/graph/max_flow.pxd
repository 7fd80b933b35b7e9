cimport cython

from berge.native cimport i32, i64
from berge.solver.native.arena cimport Arena
from berge.solver.native.meter cimport Meter

cdef struct Arc:  # arcs 2k and 2k + 1 are each other's reverse; 0 ends a list
    i64 capacity  # what is left of it
    i32 head
    i32 next  # with the same tail

ctypedef Arc* Arc_p


@cython.final
cdef class FlowNetwork:
    cdef Arena arena
    cdef i32 n, n_arcs
    cdef Arc* arcs
    cdef i32* first  # arc of each node
    cdef i64* excess  # capacity left from the source if positive, and to the sink if negative
    cdef i32* label  # at most the distance to a deficit; n if there is no path
    cdef i32* current  # no arc before it leads to a lower label
    cdef i32* queue  # a ring of n places
    cdef i32 front, n_queued

    cdef void connect(self, i32 tail, i32 head, i64 capacity, i64 flow) noexcept
    cdef bint maximise(self, Meter meter) except -1
    cdef i64 _relabel_all(self) noexcept
    cdef void _enqueue(self, i32 v) noexcept
    cdef i64 _discharge(self, i32 v) noexcept
    cdef int sort_components(self, i32* order, i32* component) except -1
    cdef i32 _explore(self, i32 root, i32* order, i32* component, i32* path, i32 n_sorted) noexcept
