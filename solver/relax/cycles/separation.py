"""Violated cycle inequalities, by shortest paths (Barahona and Mahjoub; on values, Sontag and Jaakkola).

A cut has an even number of a cycle's edges. So if an odd number of them count as cut, with the length 1 - value, and
the others have their value for length, then the cycle is at least 1 long. A shortest such cycle closes a tree of
shortest paths from any of its vertices, and has an edge whose value is not that of the rounded cut.
"""

import cython
from cython.cimports.berge.native import i32, i64
from cython.cimports.berge.solver.native.memory import f64, push
from cython.cimports.berge.solver.relax.cycles.cut_graph import CutGraph, Link, Vertex_p
from cython.cimports.libc.math import fabs

from berge.solver import tuning

HOP_LENGTH = cython.declare(f64, tuning.HOP_LENGTH)
LEAST_VIOLATION = cython.declare(f64, tuning.LEAST_VIOLATION)
CYCLES_A_SEARCH = cython.declare(i64, tuning.CYCLES_A_SEARCH)


@cython.cfunc
def _write_edge(graph: CutGraph, edge: i32, is_cut: cython.bint) -> i32:
    """Push the literals of an edge's length, and return by how much their sum exceeds it."""
    start, end = graph.term_start.items[edge], graph.term_start.items[edge + 1]
    for k in range(start, end):
        push(cython.address(graph.program.literals), 2 * graph.terms.items[k] + is_cut)
    graph.program.work += 8 * (end - start)
    return end - start - 1 if is_cut else 0


@cython.cfunc
def _add_cycle(graph: CutGraph, one: Vertex_p, other: Vertex_p, edge: i32) -> cython.bint:
    least: i32 = 1 + _write_edge(graph, edge, one.parity == other.parity)
    for end in range(2):
        vertex: Vertex_p = other if end else one
        while vertex.parent >= 0:
            least += _write_edge(graph, vertex.edge, vertex.parity != graph.vertices[vertex.parent].parity)
            vertex = graph.vertices + vertex.parent
    return graph.program.add_cut(max(least, 0))


@cython.cfunc
def _search(graph: CutGraph, source: i32, reach: i64, wanted: i64) -> i64:
    """Add cycles through the source, and count them. Only the root's own search enters the root."""
    found: i64 = 0
    most_literals: i64 = graph.program.written + 8 * cython.cast(i64, graph.terms.count)
    graph.clock += 1
    graph.begin(source)
    while graph.n_heaped and reach:
        reach -= 1
        v: i32 = graph.pop()
        vertex: Vertex_p = graph.vertices + v
        graph.program.work += 6 * (vertex.end - vertex.first)
        for k in range(vertex.first, vertex.end):
            link: Link = graph.links[k]
            other: Vertex_p = graph.vertices + link.other
            value: f64 = graph.value[link.edge]
            if other.seen == graph.clock and other.place < 0:
                length: f64 = vertex.distance + other.distance + (1 - value if vertex.parity == other.parity else value)
                if length < 1 - LEAST_VIOLATION and other.branch != vertex.branch and link.edge != vertex.edge:
                    found += _add_cycle(graph, vertex, other, link.edge)
                    if found >= wanted or graph.program.written > most_literals:
                        return found
                continue
            length = min(value, 1 - value)
            key: f64 = vertex.key + length + HOP_LENGTH
            if link.other and vertex.distance + length < 0.5 and (other.seen != graph.clock or key < other.key):
                other.distance, other.parity = vertex.distance + length, vertex.parity ^ (value > 0.5)
                other.parent, other.edge = v, link.edge
                other.branch = link.other if v == source else vertex.branch
                graph.offer(link.other, key)
    return found


def mark_sources(graph: CutGraph) -> None:
    """Choose an end of each edge that differs from the rounded cut."""
    for v in range(graph.n_vertices):
        graph.vertices[v].is_source = False
    for edge in range(graph.n_edges):
        one, other = graph.vertices + graph.ends.items[2 * edge], graph.vertices + graph.ends.items[2 * edge + 1]
        differs: cython.bint = fabs(graph.value[edge] - (one.side != other.side)) > LEAST_VIOLATION
        if differs and one != graph.vertices and not (one.is_source or other.is_source):
            (one if graph.clock & 1 else other).is_source = True
    graph.program.work += 4 * graph.n_edges


def separate_at_root(graph: CutGraph) -> None:
    _search(graph, 0, graph.n_vertices, graph.n_vertices)


def separate(graph: CutGraph, reach: i64, work: i64) -> tuple[int, int]:
    """Search from the next sources in turn, for about so much work. Returns the searches made, and the cycles added."""
    until: i64 = graph.program.work + work
    n_searches: i64 = 0
    n_found: i64 = 0
    for _ in range(graph.n_vertices):
        if graph.program.work >= until:
            break
        graph.last_source = (graph.last_source + 1) % graph.n_vertices
        if graph.vertices[graph.last_source].is_source:
            graph.vertices[graph.last_source].is_source = False
            n_searches += 1
            n_found += _search(graph, graph.last_source, reach, CYCLES_A_SEARCH)
    return n_searches, n_found
