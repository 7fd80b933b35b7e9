"""Passes over eight assignment problems at once. Each loop over `lane` becomes a few vector instructions.

A result goes to a local array first, so that the compiler knows that storing it changes no operand.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.pairwise.lanewise import f32, f32_p, lanewise
from cython.cimports.berge.solver.pairwise.permutation.lanes import (
    OCTAVE,
    Group_p,
    copy_costs,
    copy_weights,
    cost_of,
    weight,
)
from cython.cimports.berge.solver.pairwise.permutation.node import DEAD_PAIR, GREATEST_DUAL, Node_p


def gather(group: Group_p, their_row: i32_p) -> lanewise:
    """Fill `costs`. The problems take all that the other cells' problems have left of each pair's cost."""
    node, out = group.node, group.costs
    n_cells: i64 = node.size * node.size
    binary = node.binary + 8 * n_cells * (group.variable * node.n_groups + group.number)
    their_column, cells = node.their_column + 8 * n_cells * group.number, node.cells
    costs = cython.declare(i32[8])
    for k in range(node.first[node.size]):
        cell: i64 = cells[k]
        own, theirs, shift = binary + 8 * cell, their_column + 8 * cell, their_row[cell]
        for lane in range(8):
            costs[lane] = own[lane] - theirs[lane] - shift
        copy_costs(out + 8 * k, costs)


def balance(group: Group_p, temperature: i32) -> lanewise:
    """One step of Sinkhorn's scaling: the weights of each row, and then of each column, come to add up to 1."""
    node, costs, columns, symbols = group.node, group.costs, group.column, group.node.symbols
    column_sums = cython.cast(f32_p, group.scratch)
    weights = column_sums + 8 * node.size
    rate: i32 = OCTAVE // temperature
    slope: f32 = 1.0 / rate
    least: f32 = weight(DEAD_PAIR, temperature, rate)
    one: f32 = 1
    duals, sums, found = cython.declare(i32[8]), cython.declare(f32[8]), cython.declare(f32[8])
    k: i64
    for k in range(8 * node.size):
        column_sums[k] = least
    for j in range(node.size):
        if j == group.variable:
            continue
        first: i64 = node.first[j]
        count: i64 = node.first[j + 1] - first
        copy_costs(duals, group.row + 8 * j)
        for lane in range(8):
            sums[lane] = least
        for k in range(count):
            cost, column = costs + 8 * (first + k), columns + 8 * symbols[first + k]
            for lane in range(8):
                found[lane] = weight(cost[lane] - duals[lane] - column[lane], temperature, rate)
                sums[lane] += found[lane]
            copy_weights(weights + 8 * k, found)
        for lane in range(8):
            duals[lane] = max(-GREATEST_DUAL, min(duals[lane] + cost_of(sums[lane], slope), GREATEST_DUAL))
            sums[lane] = one / sums[lane]
        copy_costs(group.row + 8 * j, duals)
        for k in range(count):
            total, part = column_sums + 8 * symbols[first + k], weights + 8 * k
            for lane in range(8):
                found[lane] = total[lane] + part[lane] * sums[lane]
            copy_weights(total, found)
    for k in range(8 * node.size):
        columns[k] = max(-GREATEST_DUAL, min(columns[k] + cost_of(column_sums[k], slope), GREATEST_DUAL))


def reduce_rows(group: Group_p, reach: i32) -> lanewise:
    """Each row's dual value becomes its least cost, and half the way to the next, as far as that is within `reach`."""
    node, costs, columns, symbols = group.node, group.costs, group.column, group.node.symbols
    least, second = cython.declare(i32[8]), cython.declare(i32[8])
    for j in range(node.size):
        if j == group.variable:
            continue
        for lane in range(8):
            least[lane] = second[lane] = DEAD_PAIR
        for k in range(node.first[j], node.first[j + 1]):
            cost, column = costs + 8 * k, columns + 8 * symbols[k]
            for lane in range(8):
                reduced: i32 = cost[lane] - column[lane]
                second[lane] = min(second[lane], max(least[lane], reduced))
                least[lane] = min(least[lane], reduced)
        for lane in range(8):
            least[lane] = min(least[lane] + (min(second[lane] - least[lane], reach) >> 1), GREATEST_DUAL)
        copy_costs(group.row + 8 * j, least)


def reduce_columns(group: Group_p, reach: i32) -> lanewise:
    """The same for the columns."""
    node, costs, columns, symbols = group.node, group.costs, group.column, group.node.symbols
    leasts, seconds = group.scratch, group.scratch + 8 * node.size
    duals, least, second = cython.declare(i32[8]), cython.declare(i32[8]), cython.declare(i32[8])
    k: i64
    for k in range(16 * node.size):
        leasts[k] = DEAD_PAIR
    for j in range(node.size):
        copy_costs(duals, group.row + 8 * j)
        for k in range(node.first[j], node.first[j + (j != group.variable)]):
            cost, low, next_low = costs + 8 * k, leasts + 8 * symbols[k], seconds + 8 * symbols[k]
            for lane in range(8):
                reduced: i32 = cost[lane] - duals[lane]
                second[lane] = min(next_low[lane], max(low[lane], reduced))
                least[lane] = min(low[lane], reduced)
            copy_costs(low, least)
            copy_costs(next_low, second)
    for k in range(8 * node.size):
        columns[k] = min(leasts[k] + (min(seconds[k] - leasts[k], reach) >> 1), GREATEST_DUAL)


def add_duals(group: Group_p, sign: i64, totals: i64_p) -> lanewise:
    """Add the value of each problem's dual solution to its total, or take it off."""
    rows, columns = group.row, group.column
    sums = cython.declare(i64[8])
    for lane in range(8):
        sums[lane] = 0
    for j in range(group.node.size):
        row, column = rows + 8 * j, columns + 8 * j
        for lane in range(8):
            sums[lane] += row[lane] + column[lane]
    for lane in range(8):
        totals[lane] += sign * sums[lane]


def lower_rows(group: Group_p, amounts: i32_p, first: i32, last: i32) -> lanewise:
    """Give each problem's amount back to the pairs with each of the variables `first`..`last`, but its own."""
    lowered = cython.declare(i32[8])
    for j in range(first, last):
        if j != group.variable:
            row = group.row + 8 * j
            for lane in range(8):
                lowered[lane] = row[lane] - amounts[lane]
            copy_costs(row, lowered)


def inherit(group: Group_p, child: Node_p, sources: i32_p, gap: i32, out: i32_p) -> lanewise:
    """Write the residual costs at the child's live cells. `sources` has the parent's variable and symbol of each."""
    node, rows, columns, cells = group.node, group.row, group.column, child.cells
    size: i64 = node.size
    binary = node.binary + 8 * size * size * (group.variable * node.n_groups + group.number)
    their_row = node.their_row + size * size * group.variable
    their_column = node.their_column + 8 * size * size * group.number
    costs = cython.declare(i32[8])
    for k in range(child.first[child.size]):
        cell: i64 = size * sources[2 * k] + sources[2 * k + 1]
        own, theirs, shift = binary + 8 * cell, their_column + 8 * cell, their_row[cell]
        row, column = rows + 8 * sources[2 * k], columns + 8 * sources[2 * k + 1]
        for lane in range(8):
            cost: i32 = max(own[lane] - theirs[lane] - shift - row[lane] - column[lane], 0)
            costs[lane] = cost if cost < gap else DEAD_PAIR
        copy_costs(out + 8 * cells[k], costs)
