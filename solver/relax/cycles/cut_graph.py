"""The graph in which an assignment is a cut, with the heap that its searches share.

Vertex 0 is the root, and each other vertex is a value, which holds if it is not on the root's side. An edge's value is
a sum of columns that is 1 if its ends are on different sides, and else 0. Some edges to the root may be left out.
"""

from typing import Any

import cython
from cython.cimports.berge.native import i32, i32_p
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import f64, push
from cython.cimports.berge.solver.relax.cycles.cut_graph import Link, Link_p, Vertex, Vertex_p
from cython.cimports.berge.solver.relax.cycles.program import Program, f64_p
from cython.cimports.libc.stdlib import free


class CutGraph:
    def __init__(self, sizes: Any, most_tuples: int) -> None:
        self.arena, self.n_variables = Arena(), len(sizes)
        self.sizes, self.first_column = self.arena.copy_ints(sizes), self.arena.ints(len(sizes))
        for x in range(self.n_variables):
            self.first_column[x] = self.n_values
            self.n_values += 1 if self.sizes[x] == 2 else self.sizes[x]
        self.program = Program(self.n_values + most_tuples)
        self.program.n_columns, self.n_vertices = self.n_values, self.n_values + 1
        self.vertices = cython.cast(Vertex_p, self.arena.take(self.n_vertices * cython.sizeof(Vertex)))
        self.heap = self.arena.ints(self.n_vertices)
        push(cython.address(self.term_start), 0)

    def __dealloc__(self) -> None:
        free(self.ends.items)
        free(self.terms.items)
        free(self.term_start.items)

    def literal(self, x: i32, v: i32) -> i32:
        """The one that says x = v. A variable has a column for each value, but a Boolean only for the value 1."""
        return 2 * self.first_column[x] + (1 - v if self.sizes[x] == 2 else 2 * v)

    def add_edge(self, one: i32, other: i32) -> cython.int:
        """With the terms that were pushed since the last edge."""
        push(cython.address(self.ends), one)
        push(cython.address(self.ends), other)
        push(cython.address(self.term_start), self.terms.count)
        self.vertices[one].end += 1
        self.vertices[other].end += 1
        self.n_edges += 1

    def finish(self) -> cython.int:
        self.value = cython.cast(f64_p, self.arena.costs(self.n_edges))
        self.links = cython.cast(Link_p, self.arena.take(self.ends.count * cython.sizeof(Link)))
        count: i32 = 0
        for v in range(self.n_vertices):
            degree: i32 = self.vertices[v].end
            self.vertices[v].first = self.vertices[v].end = count
            count += degree
        for k in range(self.ends.count):
            vertex: Vertex_p = self.vertices + self.ends.items[k]
            self.links[vertex.end] = Link(k >> 1, self.ends.items[k ^ 1])
            vertex.end += 1

    def begin(self, source: i32) -> cython.void:
        """Start a search of the current `clock` from a vertex that it has not seen."""
        vertex: Vertex_p = self.vertices + source
        vertex.distance, vertex.parity, vertex.parent, vertex.edge, vertex.branch = 0, 0, -1, -1, source
        self.n_heaped = 0
        self.offer(source, 0)

    def offer(self, v: i32, key: f64) -> cython.void:
        """Put a vertex in the heap, or lower its key."""
        vertices: Vertex_p = self.vertices
        heap: i32_p = self.heap
        if vertices[v].seen != self.clock:
            vertices[v].seen, vertices[v].place = self.clock, self.n_heaped
            self.n_heaped += 1
        at: i32 = vertices[v].place
        while at and vertices[heap[(at - 1) >> 1]].key > key:
            heap[at] = heap[(at - 1) >> 1]
            vertices[heap[at]].place, at = at, (at - 1) >> 1
        heap[at], vertices[v].place, vertices[v].key = v, at, key

    def pop(self) -> i32:
        vertices: Vertex_p = self.vertices
        heap: i32_p = self.heap
        self.n_heaped -= 1
        first, last = heap[0], heap[self.n_heaped]
        at: i32 = 0
        while 2 * at + 1 < self.n_heaped:
            child: i32 = 2 * at + 1
            child += child + 1 < self.n_heaped and vertices[heap[child + 1]].key < vertices[heap[child]].key
            if vertices[heap[child]].key >= vertices[last].key:
                break
            heap[at] = heap[child]
            vertices[heap[at]].place, at = at, child
        heap[at], vertices[last].place = last, at
        vertices[first].place = -1
        self.program.work += 30
        return first
