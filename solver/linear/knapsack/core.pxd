cimport cython

from berge.native cimport i32, i64, u32, u64

cdef extern from *:
    """
    #ifdef __SIZEOF_INT128__
    #define berge_product_below(a, b, c, d) ((unsigned __int128)(a) * (b) < (unsigned __int128)(c) * (d))
    #else
    static uint64_t berge_high_product(uint64_t a, uint64_t b) {
        uint64_t middle = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
        return (a >> 32) * (b >> 32) + (middle >> 32) + (((uint32_t)a * (b >> 32) + (uint32_t)middle) >> 32);
    }
    static int berge_product_below(uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
        uint64_t left = berge_high_product(a, b), right = berge_high_product(c, d);
        return left != right ? left < right : a * b < c * d;
    }
    #endif
    """
    bint product_below "berge_product_below"(u64 a, u64 b, u64 c, u64 d) noexcept nogil  # a * b < c * d, exactly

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
