"""Finds a set packing in a program: every row is an at-most-one, and all have the same literal of each column."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_p, u64_p
from cython.cimports.berge.solver.linear.packing.graph import Graph
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data

from berge.polling import poll
from berge.solver import tuning

MOST_VERTICES = cython.declare(i32, tuning.MOST_PACKING_VERTICES)


def packed_signs(program: Any) -> Any:
    """For each column, 1 if the rows pack x, -1 if they pack 1 - x, and 0 if it is in none; or else None."""
    start, columns = cython.cast(i64_p, data(program.row_start)), cython.cast(i32_p, data(program.columns))
    low, high = cython.cast(i64_p, data(program.row_low)), cython.cast(i64_p, data(program.row_high))
    lower, upper = cython.cast(i64_p, data(program.lower)), cython.cast(i64_p, data(program.upper))
    weights = cython.cast(i64_p, data(program.weights))
    signs = np.zeros(program.n_columns, np.int64)
    sign = cython.cast(i64_p, data(signs))
    for i in range(cython.cast(i64, program.n_rows)):
        least: i64 = 0
        for k in range(start[i], start[i + 1]):
            if (weights[k] != 1 and weights[k] != -1) or lower[columns[k]] != 0 or upper[columns[k]] != 1:
                return None
            least -= weights[k] < 0
        most: i64 = least + start[i + 1] - start[i]
        side: i64 = 1 if low[i] <= least and high[i] == least + 1 else -1 if low[i] == most - 1 else 0
        if side == 0 or (side < 0 and high[i] < most):
            return None
        for k in range(start[i], start[i + 1]):
            if sign[columns[k]] == -side * weights[k]:
                return None
            sign[columns[k]] = side * weights[k]
    return signs


@cython.cfunc
@cython.exceptval(check=False)
def _root(parent: i32_p, j: i32) -> i32:
    while parent[j] != j:
        parent[j] = parent[parent[j]]
        j = parent[j]
    return j


def components(program: Any, signs: Any, most_bytes: i64) -> list[Any] | None:
    """The graphs on the packed literals that lower the cost. None if they are too large."""
    start, columns = cython.cast(i64_p, data(program.row_start)), cython.cast(i32_p, data(program.columns))
    cost, sign = cython.cast(i64_p, data(program.cost)), cython.cast(i64_p, data(signs))
    n_columns, n_rows = cython.cast(i32, program.n_columns), cython.cast(i64, program.n_rows)
    arena: Arena = Arena()
    parent, size, vertex = arena.ints(n_columns), arena.ints(n_columns), arena.ints(n_columns)
    for j in range(n_columns):
        parent[j] = j
    for i in range(n_rows):
        first: i32 = -1
        for k in range(start[i], start[i + 1]):
            if cost[columns[k]] * sign[columns[k]] < 0:
                first = _root(parent, columns[k]) if first < 0 else first
                parent[_root(parent, columns[k])] = first
    for j in range(n_columns):
        parent[j] = _root(parent, j)
        vertex[j] = size[parent[j]] if cost[j] * sign[j] < 0 else -1
        size[parent[j]] += vertex[j] >= 0
    for j in range(n_columns):
        most_bytes -= cython.cast(i64, size[j]) * (size[j] + 64)  # the matrix, and the sets of its search
        if size[j] > MOST_VERTICES or most_bytes < 0:
            return None
    graphs: list = [Graph(size[j], arena) if size[j] else None for j in range(n_columns)]
    graph: Graph
    for j in range(n_columns):
        if vertex[j] >= 0:
            graph = graphs[parent[j]]
            graph.weights[vertex[j]], graph.literals[vertex[j]] = -cost[j] * sign[j], 2 * j + (sign[j] < 0)
    members, scratch = arena.ints(n_columns), cython.cast(u64_p, arena.costs(MOST_VERTICES // 64 + 1))
    for i in range(n_rows):
        count: i32 = 0
        for k in range(start[i], start[i + 1]):
            if vertex[columns[k]] >= 0:
                members[count], first, count = vertex[columns[k]], parent[columns[k]], count + 1
        if count > 1:
            graph = graphs[first]
            graph.add_clique(members, count, scratch)
        if i % 4096 == 4095:
            poll()
    return [each for each in graphs if each is not None]
