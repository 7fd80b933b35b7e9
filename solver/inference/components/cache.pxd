# The sums of solved components, by fingerprint. The cache is cut into shards, which grow and evict one at a time, so
# that no pause is long. A shard that is full keeps what was recently used or costly to solve.
from libc.math cimport frexp
from libc.stdlib cimport calloc, free

from berge.native cimport i32, i64, u32, u64
from berge.solver.inference.components.keys cimport Key, same
from berge.solver.inference.components.naturals cimport Natural, push_natural
from berge.solver.inference.components.stacks cimport Stack, checked, release
from berge.solver.inference.components.weights cimport Weight

cdef enum:
    N_SHARDS = 64
    N_RANKS = 96

cdef struct Entry:
    Key key
    Weight weight
    u32 used  # the shard's clock at the last use; 0 for a free slot
    float effort  # the branches that it took; at least 1
    i32 node  # of the circuit
    i32 count  # where it ends in the shard's `counts`; 0 for none

ctypedef Entry* Entry_p

cdef struct Shard:  # an open hash table
    Entry* slots
    i64 n_slots, n_entries
    u32 clock  # odd; advances with each entry stored
    Stack counts

cdef struct Cache:
    Shard shards[N_SHARDS]
    i64 shard_bytes  # the limit of each


cdef inline Shard* _shard(Cache* cache, Key key) noexcept nogil:
    return &cache.shards[key.high >> 58]


cdef inline Entry* _slot(Shard* shard, Key key) noexcept nogil:
    cdef i64 at = ((key.low >> 32) * <u64>shard.n_slots) >> 32
    while shard.slots[at].used and not same(shard.slots[at].key, key):
        at = at + 1 if at + 1 < shard.n_slots else 0
    return shard.slots + at


cdef inline Entry* look_up(Cache* cache, Key key) noexcept nogil:
    """NULL if the key is not there."""
    cdef Shard* shard = _shard(cache, key)
    if not shard.n_entries:
        return NULL
    cdef Entry* entry = _slot(shard, key)
    if not entry.used:
        return NULL
    entry.used = shard.clock
    return entry


cdef inline Natural cached_count(Cache* cache, Entry* entry) noexcept nogil:
    return <u32*>_shard(cache, entry.key).counts.items + entry.count


cdef inline int _insert(Shard* shard, Entry entry, Natural count) except -1 nogil:
    cdef Entry* slot = _slot(shard, entry.key)
    shard.n_entries += not slot.used
    entry.count = 0
    if count != NULL:
        push_natural(&shard.counts, count)
        entry.count = shard.counts.count - 1
    slot[0] = entry
    return 0


cdef inline i32 _rank(Shard* shard, Entry* entry) noexcept nogil:
    """The doublings of its age over its effort. Low ranks are kept."""
    cdef int exponent
    frexp((<u32>(shard.clock - entry.used) + 1.0) / entry.effort, &exponent)
    return max(0, min(exponent + N_RANKS // 2, N_RANKS - 1))


cdef inline i64 _rebuild(Shard* shard, i64 n_slots, i32 n_ranks) except -1 nogil:
    """Keep the entries of the first ranks, and return the work."""
    cdef Shard old = shard[0]
    cdef Entry* entry
    cdef i64 k
    shard.slots = <Entry*>checked(calloc(n_slots, sizeof(Entry)))
    shard.n_slots, shard.n_entries, shard.counts = n_slots, 0, Stack(NULL, 0, 0)
    try:
        for k in range(old.n_slots):
            entry = old.slots + k
            if entry.used and (n_ranks == N_RANKS or _rank(shard, entry) < n_ranks):
                _insert(shard, entry[0], <u32*>old.counts.items + entry.count if entry.count else NULL)
    finally:
        free(old.slots)
        release(&old.counts)
    return 25 * n_slots + old.counts.count


cdef inline i64 _count_room(Shard* shard, i64 limit) noexcept nogil:
    """The words that the slots leave to the counts."""
    return max(limit - shard.n_slots * <i64>sizeof(Entry), limit // 8) // 4


cdef inline i32 _ranks_to_keep(Shard* shard, i64 limit) noexcept nogil:
    """As many as fill at most two thirds of the room."""
    cdef i64 entries[N_RANKS]
    cdef i64 words[N_RANKS]
    cdef i64 k, entry_room = shard.n_slots // 2, word_room = _count_room(shard, limit) * 2 // 3
    cdef i32 rank
    for rank in range(N_RANKS):
        entries[rank] = words[rank] = 0
    for k in range(shard.n_slots):
        if shard.slots[k].used:
            rank = _rank(shard, shard.slots + k)
            entries[rank] += 1
            words[rank] += (<u32*>shard.counts.items)[shard.slots[k].count] + 1 if shard.slots[k].count else 0
    for rank in range(N_RANKS):
        entry_room -= entries[rank]
        word_room -= words[rank]
        if entry_room < 0 or word_room < 0:
            return rank
    return N_RANKS


cdef inline i64 _make_room(Shard* shard, i64 limit) except -1 nogil:
    cdef i64 entry_bytes = <i64>sizeof(Entry) + 4 * shard.counts.count // max(shard.n_entries, 1)
    cdef i64 n_slots = max(4, min(2 * shard.n_slots + 8, limit // entry_bytes))
    if 4 * n_slots > 5 * shard.n_slots:
        return _rebuild(shard, n_slots, N_RANKS)
    return 10 * shard.n_slots + _rebuild(shard, shard.n_slots, _ranks_to_keep(shard, limit))


cdef inline i64 store(Cache* cache, Key key, Weight weight, i32 node, Natural count, float effort) except -1 nogil:
    """The count may be NULL. Returns the work of growing or evicting."""
    cdef Shard* shard = _shard(cache, key)
    cdef i64 work = 0
    if 4 * shard.n_entries >= 3 * shard.n_slots or shard.counts.count > _count_room(shard, cache.shard_bytes):
        work = _make_room(shard, cache.shard_bytes)
    shard.clock = (shard.clock + 1) | 1
    cdef Entry entry
    entry.key, entry.weight, entry.node, entry.count = key, weight, node, 0
    entry.used, entry.effort = shard.clock, effort
    _insert(shard, entry, count)
    return work


cdef inline void release_cache(Cache* cache) noexcept nogil:
    cdef int k
    for k in range(N_SHARDS):
        free(cache.shards[k].slots)
        release(&cache.shards[k].counts)
