# The loops of `out = sum of first * second` over three dense tables, whatever the order of their axes.
#
# The innermost axes of a large table form a block, which a kernel runs through with one index. Of the other axes, those
# that `out` has number the rows, and those that are summed over number the terms of a row.
from libc.math cimport sqrt

from berge.native cimport i32, i32_p, i64, i64_p

ctypedef double* f64_p

cdef enum:
    MAX_AXES = 72  # of a product; more would mean over 2^72 tuples
    LONG_BLOCK = 512  # entries; a few blocks fit in the first cache
    SHORT_BLOCK = 32  # entries that still repay the start of a vector loop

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
    i64 length, rows, terms
    i64 room  # for `length`; at least the largest domain
    i64_p offsets[3]  # of each entry of the block
    int access[3]
    i64 n_blocks[2]  # distinct ones of each operand
    i64 n_outer
    Axis outer[MAX_AXES]  # of the terms, then of the rows; the fastest first

cdef struct Cursor:
    i64 at[5]
    i64 digits[MAX_AXES]

ctypedef Loops* Loops_p
ctypedef Cursor* Cursor_p


cdef inline double product_work(double tuples, double entries) noexcept nogil:
    """In scaled doubles, for so many terms in all and so many entries of the result."""
    return 80 + tuples / 12 + entries / 4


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
    cdef double enough = min(max(sqrt(2 * tuples), <double>SHORT_BLOCK), <double>LONG_BLOCK)
    loops.length = 1
    for table in range(3):
        loops.offsets[table][0], loops.access[table] = 0, CONSTANT | CONTIGUOUS
    for k in range(count):
        if loops.length >= enough or loops.length * axes[k].size > loops.room:
            return k
        for table in range(3):
            access[table] = loops.access[table] & (
                CONSTANT * (axes[k].stride[table] == 0) | CONTIGUOUS * (axes[k].stride[table] == loops.length)
            )
        if loops.length >= SHORT_BLOCK and (k >= n_leading or (loops.access[FIRST] and not access[FIRST])):
            return k
        for table in range(3):
            loops.access[table] = access[table]
            repeat(loops.offsets[table], loops.length, axes[k].size, axes[k].stride[table])
        loops.length *= axes[k].size
    return count


cdef inline void arrange(Loops_p loops, Shape* shapes, i32_p sizes, i32_p place) noexcept nogil:
    """The first operand is the larger one, and each axis of the result is in an operand."""
    cdef Axis[MAX_AXES] axes
    cdef int lead = OUT if 8 * shapes[OUT].entries >= shapes[FIRST].entries else FIRST
    cdef i64 count = list_axes(shapes, lead, sizes, place, axes)
    cdef i64 k, n_inner = fill_block(loops, axes, count, shapes[lead].arity)
    cdef int group, table
    loops.rows = loops.terms = loops.n_blocks[FIRST] = loops.n_blocks[SECOND] = 1
    loops.n_outer = 0
    for group in range(3):  # terms; rows that read the same blocks of the first operand again; other rows
        for k in range(n_inner, count):
            if group != (0 if not axes[k].stride[OUT] else 1 if not axes[k].stride[FIRST] else 2):
                continue
            if group:
                loops.rows *= axes[k].size
            else:
                loops.terms *= axes[k].size
            for table in range(2):
                if axes[k].stride[table]:
                    axes[k].stride[FIRST_BLOCK + table] = loops.n_blocks[table]
                    loops.n_blocks[table] *= axes[k].size
            loops.outer[loops.n_outer] = axes[k]
            loops.n_outer += 1


cdef inline void seek(Loops_p loops, Cursor_p cursor, i64 index) noexcept nogil:
    """Go to the term `index % terms` of the row `index // terms`."""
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
