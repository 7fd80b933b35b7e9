"""Compiled passes over a `TableBlock`."""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8_view


def lookup(block: Any, sizes: i32_view, indices: i32_view) -> Any:
    """Each table's stored cost under a complete assignment."""
    scope_start: i64_view = block.scope_start
    scopes: i32_view = block.scopes
    bodies: i32_view = block.body
    cost_start: i64_view = block.cost_start
    costs: i64_view = block.costs
    sparse: u8_view = block.sparse
    default: i64_view = block.default
    tuple_start: i64_view = block.tuple_start
    tuples: i32_view = block.tuples
    result = np.empty(len(bodies), np.int64)
    found: i64[::1] = result
    row: i64
    k: i64
    with cython.nogil:
        for table in range(bodies.shape[0]):
            body: i32 = bodies[table]
            first: i64 = scope_start[table]
            arity: i64 = scope_start[table + 1] - first
            if not sparse[body]:
                row = 0
                for k in range(first, first + arity):
                    row = row * sizes[scopes[k]] + indices[scopes[k]]
                found[table] = costs[cost_start[body] + row]
                continue
            found[table] = default[body]
            for row in range(cost_start[body + 1] - cost_start[body]):
                k = 0
                while k < arity and tuples[tuple_start[body] + row * arity + k] == indices[scopes[first + k]]:
                    k += 1
                if k == arity:
                    found[table] = costs[cost_start[body] + row]
                    break
    return result


def total(costs: i64_view, forbidden: i64) -> Any:
    """The sum of stored costs, which may pass 64 bits; infinity if one is forbidden."""
    high: i64 = 0
    low: i64 = 0
    for k in range(costs.shape[0]):
        if costs[k] >= forbidden:
            return math.inf
        high += costs[k] >> 32
        low += cython.cast(cython.uint, costs[k])
    return (cython.cast(object, high) << 32) + low


def extents(block: Any, forbidden: i64) -> Any:
    """The least and the greatest finite cost of each body; a sparse body's default always counts."""
    cost_start: i64_view = block.cost_start
    costs: i64_view = block.costs
    sparse: u8_view = block.sparse
    default: i64_view = block.default
    result = np.zeros((2, len(sparse)), np.int64)
    found: i64[:, ::1] = result
    k: i64
    with cython.nogil:
        for body in range(sparse.shape[0]):
            least: i64 = default[body] if sparse[body] else forbidden
            greatest: i64 = least if least < forbidden else -forbidden
            for k in range(cost_start[body], cost_start[body + 1]):
                least = min(least, costs[k])
                greatest = max(greatest, costs[k] if costs[k] < forbidden else -forbidden)
            if least < forbidden:
                found[0, body] = least
                found[1, body] = greatest
    return result
