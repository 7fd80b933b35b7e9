# The loops of `out = sum of first * second` over three dense tables, whatever the order of their axes.
#
# The innermost axes of a large table form a block, which a kernel runs through with one index. Of the other axes, those
# that `out` has number the rows, and those that are summed over number the terms of a row. So that operands stay in the
# cache, a row has few terms, and further sums take several passes over all rows.
from libc.math cimport sqrt

from berge.native cimport i32, i32_p, i64, i64_p

ctypedef double* f64_p
ctypedef double** f64_pp

cdef enum:
    MAX_AXES = 72  # of a product; more would mean over 2^72 tuples
    LONG_BLOCK = 384  # entries; a few blocks fit in the first cache
    SHORT_BLOCK = 32  # entries that still repay the start of a vector loop
    ROW_ENTRIES = 4096  # of one operand, after which a row takes no more terms
    CACHE_ENTRIES = 32768  # of one operand that a thread keeps gathered; at least 8 blocks
    CACHE_SLOTS = 512  # the same, in blocks

cdef enum:  # what moves with an axis: three offsets, and for each operand the number of its block
    FIRST, SECOND, OUT, FIRST_BLOCK, SECOND_BLOCK, N_STRIDES

cdef enum:  # a table's entries along the block
    CONSTANT = 1
    CONTIGUOUS = 2
    SCATTERED = 0

cdef struct Shape:
    i32_p axes  # variables, the innermost first
    i64 arity, entries

cdef struct Axis:
    i64 size
    i64 stride[5]

cdef struct Loops:
    i64 length, terms, rows, passes
    i64 room  # for `length`; at least the largest domain
    i64_p offsets[3]  # of each entry of the block
    int access[3]
    i64 n_blocks[2]  # distinct ones of each operand
    i64 n_outer
    Axis outer[MAX_AXES]  # of the terms, the rows and the passes; the fastest first

cdef struct Cursor:
    i64 at[5]
    i64 digits[MAX_AXES]

ctypedef Shape* Shape_p
ctypedef Loops* Loops_p
ctypedef Cursor* Cursor_p


cdef inline double product_work(double tuples, double entries) noexcept nogil:
    """In scaled doubles, for so many terms in all and so many entries of the result, which may leave the cache."""
    return 80 + tuples * 0.125 + entries * (0.25 if entries <= 1 << 17 else 0.6 if entries <= 1 << 20 else 1.0)


cdef inline void repeat(i64_p offsets, i64 length, i64 size, i64 stride) noexcept nogil:
    """Give some offsets a new outer axis."""
    cdef i64 value, j
    for value in range(1, size):
        for j in range(length):
            offsets[value * length + j] = offsets[j] + value * stride


cdef inline i64 list_axes(Shape* shapes, int lead, i32_p sizes, i32_p place, Axis* axes) noexcept nogil:
    """Those of the leading table come first. `place` is all zeros before and after."""
    cdef i64 count = 0, k, stride
    cdef int turn, table, other
    cdef i32 x
    for turn in range(3):
        table, stride = (lead + turn) % 3, 1
        for k in range(shapes[table].arity):
            x = shapes[table].axes[k]
            if not place[x]:
                axes[count].size = sizes[x]
                for other in range(N_STRIDES):
                    axes[count].stride[other] = 0
                count += 1
                place[x] = count
            axes[place[x] - 1].stride[table] = stride
            stride *= sizes[x]
    for table in range(2):
        for k in range(shapes[table].arity):
            place[shapes[table].axes[k]] = 0
    return count


cdef inline i64 fill_block(Loops_p loops, Axis* axes, i64 count, i64 n_leading) noexcept nogil:
    """Put the first few axes into the block, and return their number."""
    cdef double tuples = 1
    cdef i64 k
    cdef int table
    cdef int[3] access
    for k in range(count):
        tuples *= axes[k].size
    cdef i64 longest = <i64>min(max(2 * sqrt(tuples), <double>SHORT_BLOCK), <double>LONG_BLOCK)
    loops.length = 1
    for table in range(3):
        loops.offsets[table][0], loops.access[table] = 0, CONSTANT | CONTIGUOUS
    for k in range(count):
        if loops.length * axes[k].size > (longest if loops.length >= SHORT_BLOCK else loops.room):
            return k
        for table in range(3):
            access[table] = loops.access[table] & (
                CONSTANT * (axes[k].stride[table] == 0) | CONTIGUOUS * (axes[k].stride[table] == loops.length)
            )
        if loops.length >= SHORT_BLOCK and (k >= n_leading or (loops.access[FIRST] and not access[FIRST])):
            return k
        if loops.length >= 2 * SHORT_BLOCK and loops.access[SECOND] and not access[SECOND]:
            return k
        for table in range(3):
            loops.access[table] = access[table]
            repeat(loops.offsets[table], loops.length, axes[k].size, axes[k].stride[table])
        loops.length *= axes[k].size
    return count


cdef inline void add_outer(Loops_p loops, Axis* axis, i64_p count) noexcept nogil:
    cdef int table
    count[0] *= axis.size
    for table in range(2):
        if axis.stride[table]:
            axis.stride[FIRST_BLOCK + table] = loops.n_blocks[table]
            loops.n_blocks[table] *= axis.size
    loops.outer[loops.n_outer] = axis[0]
    loops.n_outer += 1
    axis.size = 0


cdef inline void order_outer(Loops_p loops, Axis* axes, i64 count) noexcept nogil:
    """After the terms come rows that reuse the blocks of the first operand, then those that do so for the second."""
    cdef i64 k, at, cached = min(CACHE_ENTRIES // loops.length, <i64>CACHE_SLOTS)
    cdef bint constant = loops.access[SECOND] & CONSTANT
    cdef Axis axis
    for k in range(1, count):
        axis, at = axes[k], k
        while at and axes[at - 1].stride[FIRST] > axis.stride[FIRST]:
            axes[at] = axes[at - 1]
            at -= 1
        axes[at] = axis
    loops.terms = loops.rows = loops.passes = loops.n_blocks[FIRST] = loops.n_blocks[SECOND] = 1
    loops.n_outer = 0
    for k in range(count):
        if not axes[k].stride[OUT] and loops.terms * loops.length < ROW_ENTRIES:
            add_outer(loops, axes + k, &loops.terms)
    for k in range(count):
        if axes[k].size and not axes[k].stride[FIRST]:
            if constant or loops.n_blocks[SECOND] * axes[k].size <= cached:
                add_outer(loops, axes + k, &loops.rows)
    for k in range(count):
        if axes[k].size and not axes[k].stride[SECOND] and not constant:
            add_outer(loops, axes + k, &loops.rows)
    for k in range(count):
        if axes[k].size and axes[k].stride[OUT]:
            add_outer(loops, axes + k, &loops.rows)
    for k in range(count):
        if axes[k].size:
            add_outer(loops, axes + k, &loops.passes)


cdef inline void arrange(Loops_p loops, Shape* shapes, i32_p sizes, i32_p place) noexcept nogil:
    """The first operand is the larger one. Each axis is in two of the tables, or in all."""
    cdef Axis[MAX_AXES] axes
    cdef int lead = OUT if 8 * shapes[OUT].entries >= shapes[FIRST].entries else FIRST
    cdef i64 count = list_axes(shapes, lead, sizes, place, axes)
    cdef i64 n_inner = fill_block(loops, axes, count, shapes[lead].arity)
    order_outer(loops, axes + n_inner, count - n_inner)


cdef inline bint opens_row(Loops_p loops, i64 index) noexcept nogil:
    """Whether this is the first term of its entries, so that they hold nothing yet."""
    return index < loops.rows * loops.terms and index % loops.terms == 0


cdef inline void seek(Loops_p loops, Cursor_p cursor, i64 index) noexcept nogil:
    """Terms are counted through all rows and passes."""
    cdef i64 k
    cdef int which
    for which in range(N_STRIDES):
        cursor.at[which] = 0
    for k in range(loops.n_outer):
        cursor.digits[k] = 0
        if index:
            cursor.digits[k], index = index % loops.outer[k].size, index // loops.outer[k].size
            for which in range(N_STRIDES):
                cursor.at[which] += cursor.digits[k] * loops.outer[k].stride[which]


cdef inline void advance(Loops_p loops, Cursor_p cursor) noexcept nogil:
    cdef i64 k
    cdef int which
    for k in range(loops.n_outer):
        cursor.digits[k] += 1
        if cursor.digits[k] < loops.outer[k].size:
            for which in range(N_STRIDES):
                cursor.at[which] += loops.outer[k].stride[which]
            return
        cursor.digits[k] = 0
        for which in range(N_STRIDES):
            cursor.at[which] -= (loops.outer[k].size - 1) * loops.outer[k].stride[which]
