"""The tables' part of `linear_share`."""

from typing import Any

import cython
from cython.cimports.berge.native import i32_view, i64, i64_view, u8_view

FORBIDDEN = cython.declare(i64, 1 << 62)


def table_weights(block: Any, n_samples: i64, few: i64) -> tuple[int, int]:
    """The weight of the tables that forbid something and single out `few` tuples at most, and the weight of all."""
    scope_start: i64_view = block.scope_start
    bodies: i32_view = block.body
    cost_start: i64_view = block.cost_start
    costs: i64_view = block.costs
    sparse: u8_view = block.sparse
    default: i64_view = block.default
    n_joint: i64 = 0
    for table in range(bodies.shape[0]):
        n_joint += scope_start[table + 1] - scope_start[table] > 1
    stride: i64 = n_joint // n_samples + 1
    skipped: i64 = stride // 2
    hard: i64 = 0
    total: i64 = 0
    for table in range(bodies.shape[0]):
        arity: i64 = scope_start[table + 1] - scope_start[table]
        skipped += arity > 1
        if skipped < stride:
            continue
        skipped = 0
        body = bodies[table]
        first: i64 = cost_start[body]
        n_singled: i64 = cost_start[body + 1] - first
        forbids: cython.bint = sparse[body] and default[body] >= FORBIDDEN
        if n_singled <= few * few * few:
            least: i64 = default[body] if sparse[body] else FORBIDDEN
            for k in range(first, cost_start[body + 1]):
                least, forbids = min(least, costs[k]), forbids or costs[k] >= FORBIDDEN
            if not sparse[body] or default[body] == least:
                for k in range(first, cost_start[body + 1]):
                    n_singled -= costs[k] == least
        hard += arity * (forbids and n_singled <= few)
        total += arity * (n_singled if n_singled > few else min(1, n_singled + forbids))
    return stride * hard, stride * total
