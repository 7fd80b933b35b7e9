"""From the program's point to a cut, to an assignment, and to a column to branch on."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.native.memory import data, f64
from cython.cimports.berge.solver.relax.cycles.cut_graph import CutGraph, Link, Vertex_p
from cython.cimports.berge.solver.relax.cycles.program import Program, clipped, f64_p
from cython.cimports.libc.math import fabs


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _column(graph: CutGraph, edge: i32) -> i32:
    """The edge's column, or -1 unless it has just one."""
    start: i32_p = graph.term_start.items + edge
    return graph.terms.items[start[0]] if start[1] == start[0] + 1 else -1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _span(graph: CutGraph, source: i32) -> cython.void:
    """Give sides to a component along its tree of the surest edges (Prim).

    Fixed edges come first, so the vertices that they join get the same `branch`.
    """
    graph.begin(source)
    graph.vertices[source].side = 0
    while graph.n_heaped:
        vertex: Vertex_p = graph.vertices + graph.pop()
        for k in range(vertex.first, vertex.end):
            link: Link = graph.links[k]
            other: Vertex_p = graph.vertices + link.other
            if other.seen != graph.clock or other.place >= 0:
                column: i32 = _column(graph, link.edge)
                value: f64 = graph.value[link.edge] if column < 0 else graph.program.point[2 * column]
                if other.seen != graph.clock or -fabs(value - 0.5) < other.key:
                    other.side = vertex.side ^ (value > 0.5)
                    other.branch = link.other if column < 0 or graph.program.is_free(column) else vertex.branch
                    graph.offer(link.other, -fabs(value - 0.5))


@cython.cfunc
@cython.exceptval(check=False)
def _fix_implied(graph: CutGraph) -> cython.bint:
    """Fix each edge whose ends are joined by fixed edges. False if one was fixed the other way."""
    for edge in range(graph.n_edges):
        one, other = graph.vertices + graph.ends.items[2 * edge], graph.vertices + graph.ends.items[2 * edge + 1]
        column: i32 = _column(graph, edge)
        if column >= 0 and one.branch == other.branch:
            literal: i32 = 2 * column + (one.side == other.side)
            if graph.program.is_free(column):
                graph.program.fix(literal)
            elif not graph.program.holds[literal]:
                return False
    return True


def round_cut(graph: CutGraph) -> bool:
    """Set the values of the edges, and the sides of a cut that is near them. False if no cut has the fixed edges."""
    with cython.nogil:
        for edge in range(graph.n_edges):
            total: f64 = 0
            for k in range(graph.term_start.items[edge], graph.term_start.items[edge + 1]):
                total += clipped(graph.program.point[2 * graph.terms.items[k]])
            graph.value[edge] = clipped(total)
        graph.clock += 1
        for v in range(graph.n_vertices):
            if graph.vertices[v].seen != graph.clock:
                _span(graph, v)
    graph.program.work += graph.terms.count + 14 * graph.n_edges
    return _fix_implied(graph)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _descend(graph: CutGraph) -> cython.void:
    """Start `parity` from the sides, and flip it wherever that gains."""
    vertices: Vertex_p = graph.vertices
    for v in range(graph.n_vertices):
        vertices[v].parity = vertices[v].side
    for _ in range(8):
        n_flips: i64 = 0
        for v in range(1, graph.n_vertices):
            gain: i64 = 0
            for k in range(vertices[v].first, vertices[v].first if vertices[v].is_tied else vertices[v].end):
                cost: i64 = graph.program.cost[_column(graph, graph.links[k].edge)]
                gain += cost if vertices[v].parity != vertices[graph.links[k].other].parity else -cost
            vertices[v].parity ^= gain > 0
            n_flips += gain > 0
        graph.program.work += 4 * graph.n_edges
        if not n_flips:
            break


def assignment(graph: CutGraph) -> Any:
    """Value indices that cost no more than the rounded cut, if that is a solution."""
    result = np.zeros(graph.n_variables, np.int32)
    values = cython.cast(i32_p, data(result))
    point: f64_p = graph.program.point
    with cython.nogil:
        _descend(graph)
        for x in range(graph.n_variables):
            column: i32 = graph.first_column[x]
            if graph.sizes[x] == 2:
                values[x] = graph.vertices[column + 1].parity
                continue
            for v in range(graph.sizes[x]):
                if point[2 * (column + v)] > point[2 * (column + values[x])]:
                    values[x] = v
    return result


def branching_literal(graph: CutGraph) -> int:
    """The likelier literal of the free edge that is most fractional and most priced. -1 if all edges are fixed."""
    program: Program = graph.program
    loads = np.zeros(program.n_columns)
    load = cython.cast(f64_p, data(loads))
    for r in range(program.n_rows):
        row = program.rows + r
        for k in range(row.start, row.start + row.length):
            load[program.literals.items[k] >> 1] += fabs(row.multiplier)
    best: i32 = -1
    best_score: f64 = -1
    for edge in range(graph.n_edges):
        column: i32 = _column(graph, edge)
        if column >= 0 and program.is_free(column):
            value: f64 = clipped(program.point[2 * column])
            score: f64 = (min(value, 1 - value) + 0.001) * load[column]
            if best < 0 or score > best_score:
                best, best_score = 2 * column + (value < 0.5), score
    program.work += program.written + 4 * graph.n_edges
    return best


def fixed_edges(graph: CutGraph) -> list[tuple[int, int, bool]]:
    """The two vertices of each, and whether it is cut."""
    found = []
    for edge in range(graph.n_edges):
        column: i32 = _column(graph, edge)
        if column >= 0 and not graph.program.is_free(column):
            ends: i32_p = graph.ends.items + 2 * edge
            found.append((ends[0], ends[1], graph.program.holds[2 * column] != 0))
    return found
