"""The moves of the local search. Rows that stay violated gain weight, until some move repairs them.

There are two kinds of step. One balances the rows against the objective, which has a weight too (as in NuPBO). The
other keeps the objective within the cutoff by exchanging columns (as in row weighting for set covering). A general
integer jumps to where a violated row holds (as in feasibility jump).
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i64, u64
from cython.cimports.berge.solver.linear.weighting.point import Point, violation
from cython.cimports.berge.solver.native.memory import filled, scrambled
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.stdlib import llabs
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

EPSILON = cython.declare(cython.double, 1e-6)  # a smaller score may be a rounding error
SAMPLED_MOVES = cython.declare(i64, tuning.SAMPLED_MOVES)


class Walk:
    if TYPE_CHECKING:
        column: int
        step: int
        value: float
        cutoff: int
        exchanges: bool
        is_unsaved: bool
        has_news: bool

    def __init__(self, point: Point, seed: int, cutoff: i64) -> None:
        self.point, self.cutoff, self.best = point, cutoff, point.arena.costs(point.n_columns)
        self.random = scrambled(seed % 2**64)

    def set_style(self, style: Any) -> None:
        self.exchanges, self.tenure = style.exchanges, style.tenure
        self.pressure, self.emphasis = style.pressure, style.emphasis

    def run(self, work: i64, after_solution: i64) -> Any:
        """Go on for about so much work, or so much after a better solution. Returns the best new one, if any."""
        until: i64 = self.point.work + work
        with cython.nogil:
            self._note()
            while self.point.work < until and (self.point.n_violated or self.point.n_costly):
                self.point.work += 10
                if self.exchanges:
                    self._exchange()
                else:
                    self._balance()
                if self.has_news:
                    until = min(until, self.improved + after_solution)
        found = None
        if self.has_news:
            found = filled(np.empty(self.point.n_columns, np.int64), self.point.x if self.is_unsaved else self.best)
        self.has_news = self.is_unsaved = False
        return found

    def _balance(self) -> None:
        """Take an improving move. Without one, make what is violated heavier, and repair some of it."""
        self.column, self.value = -1, EPSILON
        self._consider_promising()
        if self.column < 0:
            self._raise_weights()
            if self.point.objective > self.cutoff:
                self._raise_objective()
                self._consider_costly(1, False)
        if self.column < 0:
            self.value = -INFINITY
            if self.point.n_violated:
                self._consider_row()
            else:
                self._consider_costly(1 + self._below(3), False)
        self._take()

    def _exchange(self) -> None:
        """Get within the cutoff at the least loss, or else repair a row. The last loss is the objective's weight."""
        self.column, self.value = -1, -INFINITY
        if self.point.objective > self.cutoff:
            self._consider_costly(1, True)
            if self.column >= 0:
                self.point.price = max(0.0, -self.value)
        if self.column < 0 and self.point.n_violated:
            self._raise_weights()
            self._consider_row()
        self._take()

    def _raise_weights(self) -> None:
        count: i64 = self.point.n_violated
        for k in range(min(count, SAMPLED_MOVES)):
            place: i64 = k if count <= SAMPLED_MOVES else self._below(count)
            self.point.raise_weight(self.point.rows + self.point.violated[place])

    def _raise_objective(self) -> None:
        self.point.price += self.pressure if self.point.n_violated else min(1.0, 4 * self.pressure)
        count: i64 = self.point.n_costly if self.emphasis else 0
        for k in range(min(count, SAMPLED_MOVES)):
            self.point.emphasise(self.point.costly[k if count <= SAMPLED_MOVES else self._below(count)], self.emphasis)

    def _consider(self, j: i32, step: i64, value: cython.double) -> None:
        """Of equal moves, that of the column which has rested longest."""
        columns = self.point.columns
        if value > self.value or (
            value == self.value and self.column >= 0 and columns[j].moved < columns[self.column].moved
        ):
            self.column, self.step, self.value = j, step, value

    def _consider_promising(self) -> None:
        is_sampled: cython.bint = self.point.n_promising > SAMPLED_MOVES
        seen: i64 = 0
        while seen < min(self.point.n_promising, SAMPLED_MOVES):
            place: i64 = self._below(self.point.n_promising) if is_sampled else seen
            j: i32 = self.point.promising[place]
            column = self.point.columns + j
            value: cython.double = column.score + self.point.price * column.gain
            self.point.work += 4
            if value > EPSILON:
                seen += 1
                if column.moved < self.point.moves:
                    self._consider(j, column.direction, value)
            else:
                self.point.n_promising -= 1
                column.is_queued, self.point.promising[place] = False, self.point.promising[self.point.n_promising]

    def _consider_row(self) -> None:
        """The moves that help a random violated row."""
        tenure: i64 = self.tenure + self._below(3 * self.tenure)
        row = self.point.rows + self.point.violated[self._below(self.point.n_violated)]
        sign: i64 = 1 if row.activity < row.low else -1
        gap: i64 = violation(row, row.activity)
        for k in range(row.start, row.end):
            j: i32 = self.point.row_entries[k].other
            weight: i64 = sign * self.point.row_entries[k].weight
            column = self.point.columns + j
            if column.moved > self.point.moves - tenure:
                continue
            if column.direction:
                if weight * column.direction > 0:
                    self._consider(j, column.direction, column.score + self.point.price * column.gain)
                continue
            room: i64 = self.point.upper[j] - self.point.x[j] if weight > 0 else self.point.x[j] - self.point.lower[j]
            step: i64 = min(room, (gap - 1) // llabs(weight) + 1) * (1 if weight > 0 else -1)
            if step:
                self._consider(
                    j,
                    step,
                    self.point.score_of(j, step) - self.point.price * self.point.cost_unit * self.point.cost[j] * step,
                )
        self.point.work += 2 * (row.end - row.start)

    def _consider_costly(self, tenure: i64, by_ratio: cython.bint) -> None:
        """Moves that lower the objective, by their score for each unit of that, or else with it."""
        count: i64 = min(self.point.n_costly, SAMPLED_MOVES)
        for k in range(count):
            j: i32 = self.point.costly[k if count == self.point.n_costly else self._below(self.point.n_costly)]
            column = self.point.columns + j
            if column.moved > self.point.moves - tenure:
                continue
            step: i64 = column.direction
            score: cython.double = column.score
            gain: cython.double = column.gain
            if step == 0:
                step = self._saving_step(j)
                score, gain = self.point.score_of(j, step), -self.point.cost_unit * self.point.cost[j] * step
            self._consider(j, step, score / gain if by_ratio else score + self.point.price * gain)
        self.point.work += 4 * count

    def _saving_step(self, j: i32) -> i64:
        """Towards a general integer's cheaper bound, as far as its rows hold; at least one unit."""
        sign: i64 = -1 if self.point.cost[j] > 0 else 1
        room: i64 = self.point.upper[j] - self.point.x[j] if sign > 0 else self.point.x[j] - self.point.lower[j]
        for k in range(self.point.column_start[j], self.point.column_start[j + 1]):
            row = self.point.rows + self.point.column_entries[k].other
            weight: i64 = sign * self.point.column_entries[k].weight
            room = min(room, (row.high - row.activity if weight > 0 else row.activity - row.low) // llabs(weight))
        return sign * max(room, 1)

    def _take(self) -> None:
        """A run of better solutions is copied once, when a move ends it."""
        if self.column < 0:
            self.point.moves += 1  # so that tenures run out
            return
        self.point.move(self.column, self.step)
        if self.is_unsaved and (self.point.n_violated or self.point.objective > self.cutoff):
            memcpy(self.best, self.point.x, 8 * self.point.n_columns)
            self.best[self.column] -= self.step
            self.is_unsaved = False
            self.point.work += self.point.n_columns // 2
        self._note()

    def _note(self) -> None:
        if self.point.n_violated == 0 and self.point.objective <= self.cutoff:
            self.cutoff, self.improved, self.has_news, self.is_unsaved = (
                self.point.objective - 1,
                self.point.work,
                True,
                True,
            )

    def _below(self, count: i64) -> i64:
        self.random += 1
        return ((scrambled(self.random) >> 32) * cython.cast(u64, count)) >> 32
