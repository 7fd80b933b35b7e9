cimport cython

from berge.native cimport i32, i64, u32, u64
from berge.solver.native.wide cimport high_word

cdef struct Item:
    i64 weight, profit
    i32 index  # as it was given

cdef struct Path:  # how a state differs from the break solution
    u32 flips  # a bit for each stage of the current block of 32
    i32 earlier  # the saved path of the blocks before, or -1

cdef struct State:
    i64 weight, profit
    Path path

ctypedef Item* Item_p
ctypedef Path* Path_p
ctypedef State* State_p


cdef inline bint product_below(u64 a, u64 b, u64 c, u64 d) noexcept nogil:
    """Whether a * b < c * d, exactly."""
    cdef u64 left = high_word(a, b), right = high_word(c, d)
    return left < right if left != right else a * b < c * d


@cython.final
cdef class Core:
    cdef Item* items  # by falling profit for their weight
    cdef i32 n_items
    cdef i32 n_greedy  # the break solution takes the items before this one, which does not fit
    cdef i32 first, end  # the core is first:end; every state has the items before it, and none after it
    cdef i64 capacity, greedy_weight, greedy_profit
    cdef State* states  # by rising weight and profit
    cdef State* merged
    cdef readonly i64 n_states
    cdef i64 state_room
    cdef Path* paths
    cdef i64 n_paths, most_bytes
    cdef i32* stage_items
    cdef i32 n_stages
    cdef readonly i64 best_profit
    cdef Path best_path
    cdef i32 best_stages, best_extra  # the stages that its path spans, and one more item to flip, or -1
    cdef i64 needed  # the least profit that is of use
    cdef readonly i64 work
    cdef i64 next_pairing
    cdef readonly bint is_full  # the states have outgrown the memory

    cdef bint _may_flip(self, i32 k) noexcept nogil
    cdef bint _reserve(self) except -1
    cdef void _merge(self, i32 k) noexcept nogil
    cdef void _keep(self, i64 profit, Path path, i32 extra) noexcept nogil
    cdef void _pair(self) noexcept nogil
