"""An exact bound from multipliers that the simplex proposes, and the values that it rules out.

For any multipliers y, cost @ x = y @ (A @ x) + (cost - y @ A) @ x. The first term is bounded by the rows' sides,
and the second by the columns' bounds. So poor multipliers give a poor bound, but never a wrong one. They are
rounded to fixed point, and the rest is done in integers of 128 bits.
"""

import cython
from cython.cimports.berge.native import i32, i64, i64_p
from cython.cimports.berge.solver.learning.kernel.state import DECISION, FAR, State_p, ints, raise_low
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.native.wide import (
    Wide,
    Wide_p,
    approximate,
    ceiling,
    is_negative,
    plus,
    times,
    widened,
)
from cython.cimports.berge.solver.relax.lp.pool import RowPool, Term_p, row_at
from cython.cimports.libc.math import fabs, ilogb, ldexp


class Certificate:
    def __init__(self, pool: RowPool) -> None:
        self.pool, self.simplex = pool, pool.simplex
        self.reduced = cython.cast(Wide_p, pool.arena.take(pool.n_columns * cython.sizeof(Wide)))
        self.anchor = pool.arena.costs(pool.n_columns)

    def bound(self, of_ray: bool) -> int:
        """`prove`, within the program's own bounds."""
        return self.prove(self.pool.box, of_ray)

    def prove(self, box: i64_p, of_ray: cython.bint) -> i64:
        """A bound on the objective within the box, from the duals. From a ray, a bound on 0: above it, nothing fits."""
        reduced, terms = self.reduced, cython.cast(Term_p, self.pool.terms.items)
        active = ints(cython.address(self.pool.active))
        largest: f64 = 1
        magnitude: f64 = 1 + self.pool.cost_magnitude
        for place in range(self.pool.active.count):
            size: f64 = fabs(self._multiplier(place, of_ray))
            largest = max(largest, size)
            magnitude += size * row_at(self.pool, active[place]).magnitude
        self.shift = min(60 - ilogb(largest), 121 - ilogb(magnitude))
        in_range: cython.bint = self.shift >= 0
        self.shift = max(self.shift, 0)
        one: i64 = 0 if of_ray else cython.cast(i64, 1) << self.shift
        unit: f64 = ldexp(1, self.shift)
        least = widened(0)
        for j in range(self.pool.n_columns):
            reduced[j] = times(widened(self.pool.cost[j]), one)
        for place in range(self.pool.active.count if in_range else 0):
            multiplier, row = cython.cast(i64, self._multiplier(place, of_ray) * unit), row_at(self.pool, active[place])
            if multiplier:
                least = plus(least, times(widened(multiplier), row.low if multiplier > 0 else row.high))
                negated = widened(-multiplier)
                for e in range(row.first, row.last):
                    reduced[terms[e].column] = plus(reduced[terms[e].column], times(negated, terms[e].weight))
                self.simplex.work += 5 + row.last - row.first
        for j in range(self.pool.n_columns):
            self.anchor[j] = -box[2 * j + 1] if is_negative(reduced[j]) else box[2 * j]
            if self.anchor[j]:
                least = plus(least, times(reduced[j], self.anchor[j]))
        self.least = least
        self.simplex.work += 3 * (self.pool.n_columns + self.pool.active.count)
        return ceiling(least, self.shift, FAR)

    def _multiplier(self, place: i32, of_ray: cython.bint) -> f64:
        """Of the exact row, in the program's costs; 0 for a NaN or an infinity."""
        scaled: f64 = self.simplex.inverse_row[place]
        if not of_ray:
            scaled = -self.simplex.variables[self.pool.n_columns + place].reduced / self.pool.cost_scale
        return (
            scaled * row_at(self.pool, ints(cython.address(self.pool.active))[place]).scale
            if fabs(scaled) < 1e30
            else 0
        )

    def fix(self, s: State_p, cutoff: i64) -> cython.int:
        """Remove from an engine, whose bounds lie within the box, the values that would cost more than the cutoff.

        Returns 0 if none is left.
        """
        excess = plus(self.least, times(widened(-cutoff), cython.cast(i64, 1) << self.shift))
        if is_negative(times(excess, -1)):
            return 0
        gap: f64 = approximate(times(excess, -1))
        for j in range(self.pool.n_columns):
            down: cython.bint = is_negative(self.reduced[j])
            view: i32 = 2 * j + 2 + down  # on which the cost rises
            origin: i64 = -self.anchor[j] if down else self.anchor[j]
            width: i64 = -s.low[view ^ 1] - origin
            if not width:
                continue
            slope = times(self.reduced[j], -1) if down else self.reduced[j]
            if approximate(slope) * width * (1 + 1e-12) > gap:
                steps: i64 = min(cython.cast(i64, gap / approximate(slope)), width - 1)
                proved: cython.bint = is_negative(times(plus(excess, times(slope, steps + 1)), -1))
                if proved and not raise_low(s, view ^ 1, -(origin + steps), DECISION, 0, 0):
                    return 0
        self.simplex.work += 3 * self.pool.n_columns
        return 1
