cimport cython

from berge.native cimport i32, i64, u8
from berge.solver.native.arena cimport Arena
from berge.solver.native.memory cimport IntList, f64
from berge.solver.relax.cycles.program cimport Program

cdef struct Link:  # an edge, as seen from one end
    i32 edge, other

cdef struct Vertex:
    f64 distance  # from the source
    f64 key  # in the heap
    i64 seen  # the search that last reached it
    i32 first, end  # of its links
    i32 parent, edge  # in the tree of that search
    i32 branch  # its ancestor next to the source
    i32 place  # in the heap; -1 once it has left
    u8 side  # of the rounded cut
    u8 parity  # of the edges on its path that count as cut
    u8 is_tied  # permanent rows read its column, so it cannot be flipped alone
    u8 is_source

ctypedef Link* Link_p
ctypedef Vertex* Vertex_p


@cython.final
cdef class CutGraph:
    cdef Arena arena
    cdef readonly Program program
    cdef readonly i32 n_vertices, n_edges
    cdef i32 n_variables
    cdef i32* sizes
    cdef i32* first_column  # of each variable
    cdef i32 n_values  # the columns of values come first, and column j is vertex j + 1
    cdef IntList ends  # two for each edge
    cdef IntList terms  # the columns that add up to an edge's value, from `term_start[edge]`
    cdef IntList term_start
    cdef f64* value  # of each edge
    cdef Vertex* vertices
    cdef Link* links
    cdef i32* heap
    cdef i32 n_heaped
    cdef i32 last_source  # of a search for cycles
    cdef i64 clock  # counts the searches

    cpdef i32 literal(self, i32 x, i32 v) noexcept
    cdef int add_edge(self, i32 one, i32 other) except -1
    cdef int finish(self) except -1
    cdef void begin(self, i32 source) noexcept nogil
    cdef void offer(self, i32 v, f64 key) noexcept nogil
    cdef i32 pop(self) noexcept nogil
