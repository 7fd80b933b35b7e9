# A node of the search, in which `size` variables and symbols are left and numbered from 0. Its costs are rounded down
# to working units. Every solution that is still of interest, and has the cells (i, a), costs at least
#     floor + the unary costs of its cells + the residual costs of its pairs of cells,
# where the residual cost of (i, a) and (j, b) is
#     binary[i, a, j, b] - row[i, a, j] - column[i, a, b] - row[j, b, i] - column[j, b, a].
# `row` and `column` are the dual values of the assignment problem that is left once i takes a.
#
# The symbols a of one variable are worked on together, in groups of 8 lanes. An index in brackets is the lane.
from berge.native cimport i32, i32_p, i64, i64_p

cdef extern from *:
    """
    #define BERGE_WIDEST_GAP ((int32_t)1 << 22)
    #define BERGE_GREATEST_DUAL ((int32_t)1 << 24)
    #define BERGE_DEAD_PAIR ((int32_t)1 << 29)
    #define BERGE_DEAD_CELL ((int64_t)1 << 50)
    """
    # A dual value is at most GREATEST_DUAL, and so at least -4 times that. No sum of 32 bits can then overflow.
    const i32 WIDEST_GAP "BERGE_WIDEST_GAP"
    const i32 GREATEST_DUAL "BERGE_GREATEST_DUAL"
    const i32 DEAD_PAIR "BERGE_DEAD_PAIR"  # the costs of what no solution of interest has
    const i64 DEAD_CELL "BERGE_DEAD_CELL"

cdef struct Node:
    i32 size, n_groups
    i32_p variable  # their numbers in the problem
    i32_p symbol
    i64 floor
    i64_p unary  # by cell `size * i + a`
    i32_p match  # by symbol, its variable in the last linear assignment

    # The live cells, those of variable j at first[j]..first[j+1], and the symbol of each.
    i32_p first
    i32_p cells
    i32_p symbols

    i32_p binary  # i, group, cell of (j, b), [a]; only for the cells that were live at first
    i32_p row  # i, group, j, [a]
    i32_p column  # i, group, b, [a]; 0 where b is a
    i32_p their_row  # a copy of row[j, b, i] as: i, cell of (j, b)
    i32_p their_column  # a copy of column[j, b, a] as: group, cell of (j, b), [a]

    # What the search knows.
    i64 bound  # the greatest floor so far
    i64_p cell_bound  # by cell, for the solutions that have it
    i32_p children  # cells, the most promising last
    i32 n_children
    bint symmetric[2]  # in its variables, and in its symbols

ctypedef Node* Node_p
