cimport cython

from berge.native cimport i32, i32_p, i64, i64_p, u64_p, u8_p
from berge.solver.linear.presolve.state cimport Workspace
from berge.solver.native.arena cimport Arena


@cython.final
cdef class CliqueMerger:
    cdef Workspace s
    cdef Arena arena
    cdef i64 until, latest  # the work at which it stops, and the most that this may rise to
    # The conflict graph, as sets of literals of which at most one is true
    cdef i32 n_sets
    cdef i64_p set_start
    cdef i32_p members
    cdef i32_p source  # of each set: the row that says just this, until a clique covers it; else -1
    cdef i64_p literal_start
    cdef i32_p sets  # those of each literal
    cdef i32_p hits  # scratch, of each set
    # The neighbourhood of one literal
    cdef i32 n_near, n_words
    cdef i32_p near  # its literals
    cdef i32_p place  # of each literal: its place in `near`, plus 1
    cdef u8_p is_built  # of each place: whether it has its two rows of bits
    cdef u64_p matrix  # for each place, its conflicts, and then those of them that are not covered yet
    cdef u64_p clique, candidates
    cdef i32_p literals  # of the clique

    cdef void _add_set(self, i32 side) noexcept
    cdef int _index_sets(self) except -1
    cdef bint _enter(self, i32 literal) noexcept
    cdef u64_p _conflicts(self, i32 place) noexcept
    cdef i32 _best_candidate(self) except -2
    cdef int _extend(self, i32 seed) except -1
    cdef int _cover(self, i32 count, i32 kept) except -1
