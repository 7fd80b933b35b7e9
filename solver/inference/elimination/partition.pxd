# The split of each bucket into mini-buckets, which depends on the scopes alone.
from berge.native cimport i32, i32_p, i64
from berge.solver.inference.elimination.loading cimport Source_p
from berge.solver.inference.elimination.loops cimport MAX_AXES, f64_p
from berge.solver.native.arena cimport Arena

cdef enum:
    RECENT = 8  # mini-buckets of a bucket that may still take a table

cdef struct Table:  # one of the network's, or the message of a mini-bucket
    i32_p axes  # the innermost first
    i64 arity, entries
    f64_p logs
    Table* members  # the first table of the mini-bucket
    i64 n_members
    Table* sibling  # the next table of the same bucket, and later of the same mini-bucket
    Table* next_message  # of the same bucket

ctypedef Table* Table_p

cdef struct Bucket:
    i32 variable
    Table_p tables  # until they are split
    Table_p messages
    i64 n_messages

ctypedef Bucket* Bucket_p

cdef struct Partition:
    i64 n_buckets
    Bucket_p buckets
    i32_p sizes, position, mark  # of each variable
    i64 limit  # on the tuples of a mini-bucket
    double entries  # of all tables
    Table_p recent[RECENT]
    i32 scopes[RECENT][MAX_AXES]  # of their messages, while those grow

ctypedef Partition* Partition_p


cdef inline void place(Partition_p partition, Table_p table) noexcept:
    """Constants go to the last bucket."""
    cdef i64 k, first = partition.n_buckets - 1
    for k in range(table.arity):
        first = min(first, partition.position[table.axes[k]])
    table.sibling, partition.buckets[first].tables = partition.buckets[first].tables, table
    partition.entries += table.entries


cdef inline int add_table(Partition_p partition, Arena arena, Source_p source, i64 index, Table_p table) except -1:
    cdef i64 k, first = source.scope_start[index], last = source.scope_start[index + 1]
    table.axes, table.entries = arena.ints(last - first), 1
    for k in range(last - 1, first - 1, -1):
        if partition.sizes[source.scopes[k]] > 1:
            table.axes[table.arity] = source.scopes[k]
            table.arity += 1
            table.entries *= partition.sizes[source.scopes[k]]
    place(partition, table)
    return 0


cdef inline i64 growth(Partition_p partition, Table_p message, i32 variable, Table_p table, bint extend) noexcept:
    """The factor by which the table would enlarge the message; with `extend`, it does."""
    cdef i64 k, factor = 1
    for k in range(message.arity):
        partition.mark[message.axes[k]] = True
    for k in range(table.arity):
        if table.axes[k] != variable and not partition.mark[table.axes[k]]:
            factor *= partition.sizes[table.axes[k]]
            if extend:
                message.axes[message.arity] = table.axes[k]
                message.arity += 1
    for k in range(message.arity):
        partition.mark[message.axes[k]] = False
    message.entries *= factor if extend else 1
    return factor


cdef inline int close_message(Partition_p partition, Arena arena, Table_p message) except -1:
    cdef i32_p axes = arena.ints(message.arity)
    cdef i64 k
    for k in range(message.arity):
        axes[k] = message.axes[k]
    message.axes = axes
    place(partition, message)
    return 0


cdef inline Table_p open_message(Partition_p partition, Arena arena, Bucket_p bucket) except NULL:
    cdef i64 slot = bucket.n_messages % RECENT
    if bucket.n_messages >= RECENT:
        close_message(partition, arena, partition.recent[slot])
    cdef Table_p message = <Table_p>arena.take(sizeof(Table))
    message.axes, message.entries, message.next_message = partition.scopes[slot], 1, bucket.messages
    partition.recent[slot] = bucket.messages = message
    bucket.n_messages += 1
    return message


cdef inline int split(Partition_p partition, Arena arena, Bucket_p bucket) except -1:
    """Each table joins the mini-bucket that it enlarges least. Messages, which are the largest, come first."""
    cdef Table_p table, best
    cdef i64 k, factor, least, rows = max(partition.limit // partition.sizes[bucket.variable], 1)
    open_message(partition, arena, bucket)
    while bucket.tables != NULL:
        table, bucket.tables = bucket.tables, bucket.tables.sibling
        best, least = NULL, rows + 1
        for k in range(min(bucket.n_messages, <i64>RECENT)):
            factor = growth(partition, partition.recent[k], bucket.variable, table, False)
            if factor < least and factor <= rows // partition.recent[k].entries:
                best, least = partition.recent[k], factor
        if best == NULL:
            best = open_message(partition, arena, bucket) if bucket.messages.n_members else bucket.messages
        growth(partition, best, bucket.variable, table, True)
        table.sibling, best.members = best.members, table
        best.n_members += 1
    if bucket != partition.buckets + partition.n_buckets - 1:
        for k in range(min(bucket.n_messages, <i64>RECENT)):
            close_message(partition, arena, partition.recent[k])
    return 0
