"""The linear assignment problem, by shortest augmenting paths in exact integers."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.native.arena import Arena

FAR = cython.declare(i64, 1 << 62)


class LinearAssignment:
    def __init__(self, size: i32) -> None:
        self.arena, self.work = Arena(), 0
        self.row_dual, self.column_dual = self.arena.costs(size), self.arena.costs(size)
        self.distance, self.previous = self.arena.costs(size), self.arena.ints(size)
        self.reached = self.arena.take(size)

    def solve(self, costs: i64_p, size: i32, match: i32_p) -> i64:
        """Give each column its row, and return the least total. The costs become the reduced ones, which are >= 0."""
        for column in range(size):
            match[column], self.column_dual[column] = -1, 0
        for row in range(size):
            self._augment(costs, size, match, row)
        total: i64 = 0
        for row in range(size):
            total += self.row_dual[row] + self.column_dual[row]
            for column in range(size):
                costs[row * size + column] -= self.row_dual[row] + self.column_dual[column]
        return total

    def _augment(self, costs: i64_p, size: i32, match: i32_p, start: i32) -> cython.void:
        distance, reached = self.distance, self.reached
        for column in range(size):
            distance[column], reached[column] = FAR, False
        self.row_dual[start] = 0
        row: i32 = start
        last: i32 = -1
        length: i64 = 0
        while row >= 0:
            nearest: i32 = -1
            least: i64 = FAR
            for column in range(size):
                if not reached[column]:
                    through: i64 = length + costs[row * size + column] - self.row_dual[row] - self.column_dual[column]
                    if through < distance[column]:
                        distance[column], self.previous[column] = through, last
                    key: i64 = 2 * distance[column] + (match[column] >= 0)  # a free column ends the path
                    if key < least:
                        least, nearest = key, column
            last, length, row = nearest, distance[nearest], match[nearest]
            reached[last] = True
            self.work += 2 * size
        self.row_dual[start] = length
        for column in range(size):
            if reached[column] and column != last:
                self.row_dual[match[column]] += length - distance[column]
                self.column_dual[column] -= length - distance[column]
        while last >= 0:
            match[last] = start if self.previous[last] < 0 else match[self.previous[last]]
            last = self.previous[last]
