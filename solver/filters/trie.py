"""A table of any arity as an automaton: the tree of its rows' prefixes, so that tables need no filter of their own."""

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.engine.arena import Arena
from cython.cimports.berge.solver.engine.layout import INF
from cython.cimports.berge.solver.filters.automaton import Automaton, Edge
from cython.cimports.berge.solver.filters.trie import Rows_p

FORBIDDEN = cython.declare(i64, 1 << 62)


def in_engine_units(cost: i64, least: i64, top: i64, scale: i64) -> i64:
    return INF if cost >= FORBIDDEN or cost - least >= top else (cost - least) * scale


def _sort_rows(rows: Rows_p, position: i32, state: i32_p, value_of: i32_p, first: i32_p, ranked: i32_p) -> cython.void:
    """List the rows that have a state by their value at `position`; those of value v start at first[v]."""
    size = rows.sizes[position]
    stride: i64 = 1
    for later in range(position + 1, 0 if rows.tuples else rows.arity):
        stride *= rows.sizes[later]
    for value in range(size + 2):
        first[value] = 0
    for row in range(rows.count):
        if state[row] >= 0:
            value_of[row] = rows.tuples[row * rows.arity + position] if rows.tuples else row // stride % size
            first[value_of[row] + 2] += 1
    for value in range(size):
        first[value + 2] += first[value + 1]
    for row in range(rows.count):
        if state[row] >= 0:
            ranked[first[value_of[row] + 1]] = row
            first[value_of[row] + 1] += 1


class TrieBuilder:
    def __init__(self, arena: Arena, top: i64, scale: i64, max_width: i32) -> None:
        self.arena, self.top, self.scale = arena, top, scale
        self.identity = arena.copy_ints(np.arange(max_width))
        self.scratch = np.empty(1024, np.int32)

    def build(self, rows: Rows_p, order: i32_p) -> Automaton:
        """Where unlisted tuples are allowed, they leave the tree for a sink: the first state of each inner layer."""
        n = rows.arity
        default = in_engine_units(rows.default, rows.least, self.top, self.scale) if rows.tuples else INF
        has_sink: i32 = default < INF
        n_edges: i64 = n
        n_leaves: i64 = n
        prefixes: i64 = 1
        widest: i64 = 0
        for layer in range(n):
            size = rows.sizes[order[layer]]
            n_edges += prefixes * size if has_sink else min(prefixes * size, rows.count)
            prefixes = max(1, min(prefixes * size, rows.count))
            n_leaves += size
            widest = max(widest, size)
        made: Automaton = Automaton()
        made.allocate(self.arena, n, n_leaves, n_edges)

        stride: i64 = rows.count + 2
        if self.scratch.shape[0] < 5 * stride + widest + 2:
            self.scratch = np.empty(5 * stride + widest + 2, np.int32)
        state = cython.address(self.scratch[0])  # of each row, within its layer
        value_of, ranked, child, seen = state + stride, state + 2 * stride, state + 3 * stride, state + 4 * stride
        first = state + 5 * stride
        for row in range(rows.count):
            state[row] = 0 if in_engine_units(rows.costs[row], rows.least, self.top, self.scale) != default else -1

        edge, leaf_end = made.edges, made.first_edge + 1
        made.first_state[1] = 1
        for layer in range(n):
            made.order[layer], made.class_of[layer] = order[layer], self.identity
            made.first_leaf[layer + 1] = made.first_leaf[layer] + rows.sizes[order[layer]] + 1
            here, there = made.first_state[layer], made.first_state[layer + 1]
            last: cython.bint = layer == n - 1
            n_children: i32 = has_sink
            _sort_rows(rows, order[layer], state, value_of, first, ranked)
            for source in range(there - here):
                seen[source] = -1
            for value in range(rows.sizes[order[layer]]):
                for k in range(first[value], first[value + 1]):
                    row = ranked[k]
                    source = state[row]
                    if seen[source] != value:
                        seen[source], child[source] = value, 0 if last else n_children
                        n_children += 1
                        cost = in_engine_units(rows.costs[row], rows.least, self.top, self.scale) if last else 0
                        if cost < INF:
                            edge[0] = Edge(here + source, there + child[source], cost)
                            edge += 1
                    state[row] = child[source]
                for source in range(layer > 0, (there - here) * has_sink):
                    if seen[source] != value:
                        edge[0] = Edge(here + source, there, default)
                        edge += 1
                leaf_end[0] = edge - made.edges
                leaf_end += 1
            if has_sink and layer:
                edge[0] = Edge(here, there, 0)
                edge += 1
            leaf_end[0] = edge - made.edges
            leaf_end += 1
            made.first_state[layer + 2] = there + (1 if last else n_children)
        return made
