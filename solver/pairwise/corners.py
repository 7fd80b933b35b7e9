"""The four costs of each table on at most two Boolean variables."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8_view


def corners(block: Any, sizes: i32_view) -> Any:
    """For each table its two variables, or -1 for a missing one, and its costs at 00, 01, 10 and 11.

    Variables of one value are ignored. A table on a larger domain or on more variables has -2 for its first.
    """
    scope_start: i64_view = block.scope_start
    scopes: i32_view = block.scopes
    bodies: i32_view = block.body
    cost_start: i64_view = block.cost_start
    costs: i64_view = block.costs
    sparse: u8_view = block.sparse
    default: i64_view = block.default
    tuple_start: i64_view = block.tuple_start
    tuples: i32_view = block.tuples
    result = np.full((2, len(bodies)), -1, np.int32), np.zeros((4, len(bodies)), np.int64)
    ends: i32[:, ::1] = result[0]
    found: i64[:, ::1] = result[1]
    k: i64
    row: i64
    corner: i64
    with cython.nogil:
        for table in range(bodies.shape[0]):
            body: i32 = bodies[table]
            first: i64 = scope_start[table]
            arity: i64 = scope_start[table + 1] - first
            n_open: i64 = 0
            for k in range(first, first + arity):
                if sizes[scopes[k]] == 2 and n_open < 2:
                    ends[n_open, table] = scopes[k]
                    n_open += 1
                elif sizes[scopes[k]] != 1:
                    n_open = 3
            if n_open > 2:
                ends[0, table] = -2
                continue
            for corner in range(4):
                found[corner, table] = default[body]
            for row in range(cost_start[body + 1] - cost_start[body]):
                index: i64 = row
                if sparse[body]:
                    index = 0
                    for k in range(arity):
                        index = index * sizes[scopes[first + k]] + tuples[tuple_start[body] + row * arity + k]
                for corner in range(index << (2 - n_open), (index + 1) << (2 - n_open)):
                    found[corner, table] = costs[cost_start[body] + row]
    return result
