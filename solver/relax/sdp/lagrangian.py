"""The augmented Lagrangian of the relaxation, on one short unit vector for each spin (Burer and Monteiro's factors).

With X the products of the vectors, it minimises <C, X> / 2 under cuts (b'Xb - 1) / 2 >= 0. L-BFGS moves the vectors,
and then the multipliers take a step. Nothing here is exact: it only proposes multipliers to `certificate.py`.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import data, filled, scrambled
from cython.cimports.berge.solver.relax.sdp.kernels import (
    column_dots,
    combine,
    dot,
    f32,
    f32_p,
    multiply,
    scale_columns,
    subtract_columns,
)
from cython.cimports.berge.solver.relax.sdp.lagrangian import MEMORY
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.string import memcpy, memset


class Lagrangian:
    if TYPE_CHECKING:
        pass

    def __init__(self, costs: Any, vectors: f32[:, :], seed: int) -> None:
        """`vectors` has a column for each spin, and a multiple of 4 rows."""
        self.arena = Arena()
        self.rank, self.n, self.random = vectors.shape[0], vectors.shape[1], scrambled(seed % 2**64)
        self.width = (self.n + 15) & ~15
        self.size = self.rank * self.width
        area = self.width * self.width
        self.costs, self.weights, self.gram = self._floats(area), self._floats(area), self._floats(area)
        self.vectors, self.old_vectors = self._floats(self.size), self._floats(self.size)
        self.gradient, self.old_gradient = self._floats(self.size), self._floats(self.size)
        self.direction = self._floats(self.size)
        for slot in range(MEMORY):
            self.steps[slot], self.changes[slot] = self._floats(self.size), self._floats(self.size)
        self.diagonal, self.preconditioner = self._floats(self.width), self._floats(self.width)
        self.scratch, self.excluded = self._floats(self.width), self._floats(self.width)
        self.pair_numbers = self.arena.ints(area)
        memset(self.pair_numbers, 255, 4 * area)
        padded = np.zeros((self.n, self.width), np.float32)
        padded[:, : self.n] = costs
        memcpy(self.costs, data(padded), padded.nbytes)
        for row in range(self.rank):
            for spin in range(self.n):
                self.vectors[row * self.width + spin] = vectors[row, spin]

    def _floats(self, count: i64) -> f32_p:
        address = cython.cast(cython.size_t, self.arena.take(4 * count + 64))
        return cython.cast(f32_p, (address + 63) // 64 * 64)

    def shake(self, noise: f32) -> None:
        """Move the vectors at random, so that they can leave a subspace."""
        for row in range(self.rank):
            for spin in range(self.n):
                self.random += 1
                draw: f32 = scrambled(self.random) >> 48
                self.vectors[row * self.width + spin] += noise * (draw / 32768 - 1)
        self._normalise()

    def exclude(self, signs: f32[::1], multiplier: float) -> None:
        memcpy(self.excluded, cython.address(signs[0]), 4 * self.n)
        self.exclusion = multiplier

    def set_cuts(self, cuts: i32[:, ::1], multipliers: Any, n_free: i64) -> None:
        """The cuts are by ascending size. The first `n_free` are equations. `multipliers` is updated in place."""
        self.n_free, self.n_cuts, self.n_pairs = n_free, cuts.shape[0], 0
        most_pairs = min(21 * self.n_cuts, self.n * self.n)
        ints = np.empty(21 * self.n_cuts + 2 * most_pairs + 1, np.int32)
        floats = np.empty(self.n_cuts + 4 * most_pairs + 1, np.float32)
        self.arrays = ints, floats, multipliers
        self.places = cython.cast(i32_p, data(ints))
        self.terms = term = self.places + 2 * most_pairs
        self.products = cython.cast(f32_p, data(floats))
        self.loads, self.next_multipliers = self.products + 2 * most_pairs, self.products + 4 * most_pairs
        self.multipliers = cython.cast(f32_p, data(multipliers))
        self.ends[0] = self.ends[1] = self.ends[2] = 0
        size: i64
        for cut in range(self.n_cuts):
            size = 3 if cuts[cut, 3] < 0 else 5 if cuts[cut, 5] < 0 else 7
            for group in range(size // 2 - 1, 3):
                self.ends[group] = cut + 1
            for k in range(size):
                for j in range(k):
                    one, other = cuts[cut, j], cuts[cut, k]
                    low, high = min(one, other) >> 1, max(one, other) >> 1
                    place = low * self.width + high
                    if self.pair_numbers[place] < 0:
                        self.pair_numbers[place] = self.n_pairs
                        self.places[2 * self.n_pairs] = place
                        self.places[2 * self.n_pairs + 1] = high * self.width + low
                        self.n_pairs += 1
                    term[0] = 2 * self.pair_numbers[place] + ((one ^ other) & 1)
                    term += 1
        for pair in range(self.n_pairs):
            self.pair_numbers[self.places[2 * pair]] = -1
        memcpy(self.weights, self.costs, 4 * self.n * self.width)
        self.n_steps = 0
        self.work += 3 * (term - self.terms) + self.n * self.n // 8

    def improve(self, updates: i64, iterations: i64) -> None:
        """So many times, move the vectors for some iterations and then update the multipliers."""
        with cython.nogil:
            for _ in range(updates):
                self._descend(iterations)
                moved: cython.double = 0
                for cut in range(self.n_cuts):
                    moved += (self.next_multipliers[cut] - self.multipliers[cut]) ** 2
                    self.multipliers[cut] = self.next_multipliers[cut]
                self.exclusion, self.infeasibility = self.next_exclusion, sqrt(moved) / self.penalty

    def solution(self) -> Any:
        return filled(np.empty((self.rank, self.width), np.float32), self.vectors)[:, : self.n]

    def duals(self) -> Any:
        """The multipliers of the unit lengths."""
        return filled(np.empty(self.n, np.float32), self.diagonal)

    def products_of_vectors(self) -> Any:
        """X, with its rows padded to a multiple of 16."""
        multiply(self.vectors, 1, self.width, self.width, self.rank, self.vectors, self.width, False, self.gram)
        return filled(np.empty((self.n, self.width), np.float32), self.gram)

    def _descend(self, iterations: i64) -> cython.void:
        value = self._evaluate()
        if self.n_steps == 0:
            self._precondition()
        for _ in range(iterations):
            slope = self._choose_direction()
            self.residual = -slope
            if not slope < -1e-11:
                self.n_steps = 0
                break
            self.vectors, self.old_vectors = self.old_vectors, self.vectors
            self.gradient, self.old_gradient = self.old_gradient, self.gradient
            length: cython.double = 1
            while True:
                combine(self.old_vectors, length, self.direction, self.size, self.vectors)
                self._normalise()
                rise = self._evaluate() - value
                if rise <= 1e-7 * fabs(value) or length < 1e-4:  # less is lost in rounding
                    break
                length *= max(0.1, -slope * length / (2 * (rise - slope * length)))
            value += rise
            self._remember()

    def _choose_direction(self) -> cython.double:
        """The two loops of L-BFGS. Returns the slope."""
        shares = cython.declare(cython.double[MEMORY])
        direction, oldest = self.direction, max(0, self.n_steps - MEMORY)
        combine(self.gradient, -2, self.gradient, self.size, direction)
        for step in range(self.n_steps - 1, oldest - 1, -1):
            slot = step % MEMORY
            shares[slot] = self._dot(self.steps[slot], direction) / self.curvatures[slot]
            combine(direction, -shares[slot], self.changes[slot], self.size, direction)
        for spin in range(self.n):
            self.scratch[spin] = self.preconditioner[spin] * self.stretch
        scale_columns(direction, self.scratch, self.rank, self.width, direction)
        for step in range(oldest, self.n_steps):
            slot = step % MEMORY
            share = shares[slot] - self._dot(self.changes[slot], direction) / self.curvatures[slot]
            combine(direction, share, self.steps[slot], self.size, direction)
        return self._dot(direction, self.gradient)

    def _remember(self) -> cython.void:
        slot = self.n_steps % MEMORY
        step, change = self.steps[slot], self.changes[slot]
        combine(self.vectors, -1, self.old_vectors, self.size, step)
        combine(self.gradient, -1, self.old_gradient, self.size, change)
        scale_columns(change, self.preconditioner, self.rank, self.width, self.direction)
        curvature, squared = self._dot(step, change), self._dot(change, self.direction)
        if curvature > 0 and squared > 0:
            self.curvatures[slot], self.stretch = curvature, curvature / squared
            self.n_steps += 1
        else:
            self.n_steps, self.stretch = 0, 1

    def _precondition(self) -> cython.void:
        """A spin's curvature grows with its dual, and with the number of its cuts."""
        for spin in range(self.n):
            self.scratch[spin] = 0
        for term in range(3 * self.ends[0] + 10 * (self.ends[1] - self.ends[0]) + 21 * (self.ends[2] - self.ends[1])):
            place = self.places[self.terms[term] & ~1]
            share: f32 = 1 if term < 3 * self.ends[0] else 0.3
            self.scratch[cython.cast(i32, place) // cython.cast(i32, self.width)] += share
            self.scratch[cython.cast(i32, place) % cython.cast(i32, self.width)] += share
        for spin in range(self.n):
            curvature = fabs(self.diagonal[spin]) + self.damping * self.penalty * self.scratch[spin]
            self.preconditioner[spin] = 1 / (curvature + 0.05)
        self.stretch = 0.5

    def _evaluate(self) -> cython.double:
        """The value at the vectors. Sets the gradient along the spheres, the duals and the next multipliers."""
        n, rank, width = self.n, self.rank, self.width
        if self.n_cuts:
            multiply(self.vectors, 1, width, (n + 3) & ~3, rank, self.vectors, width, True, self.gram)
        self.estimate = 0
        value = self._charge_cuts()
        multiply(self.vectors, width, 1, rank, n, self.weights, width, False, self.gradient)
        value += self._charge_exclusion()
        column_dots(self.vectors, self.gradient, rank, width, self.diagonal)
        subtract_columns(self.gradient, self.vectors, self.diagonal, rank, width)
        for spin in range(n):
            self.estimate += 0.5 * self.diagonal[spin]
        self.work += self.size * (n + 48) // 40 + 2 * self.n_pairs
        return self.estimate + value

    def _charge_cuts(self) -> cython.double:
        """Bring the cuts into the weights. Returns what the value has over the estimate."""
        products, loads, places, ends = self.products, self.loads, self.places, self.ends
        for pair in range(self.n_pairs):
            product = self.gram[places[2 * pair]]
            products[2 * pair], products[2 * pair + 1] = product, -product
        memset(loads, 0, 8 * self.n_pairs)
        pentagons = self.terms + 3 * ends[0]
        heptagons = pentagons + 10 * (ends[1] - ends[0])
        value = _charge(self, 0, self.n_free, self.terms, 3, -1e9)
        value += _charge(self, self.n_free, ends[0], self.terms + 3 * self.n_free, 3, 0)
        value += _charge(self, ends[0], ends[1], pentagons, 5, 0)
        value += _charge(self, ends[1], ends[2], heptagons, 7, 0)
        for pair in range(self.n_pairs):
            above, below = places[2 * pair], places[2 * pair + 1]
            load = loads[2 * pair] - loads[2 * pair + 1]
            self.weights[above] = self.weights[below] = self.costs[above] - (2 * load if above == below else load)
        self.work += (heptagons - self.terms + 21 * (ends[2] - ends[1])) * 3 // 4
        return value

    def _charge_exclusion(self) -> cython.double:
        """Likewise for the cut ((n - 2)^2 - e'Xe) / 2n >= 0, which only the excluded signs e and -e violate."""
        if self.excluded[0] == 0:
            return 0
        n, width = self.n, self.width
        total: cython.double = 0
        sums = cython.declare(cython.double[128])
        for row in range(self.rank):
            along: cython.double = 0
            for spin in range(n):
                along += self.vectors[row * width + spin] * self.excluded[spin]
            sums[row] = along
            total += along * along
        penalty = self.exclusion_penalty
        self.next_exclusion = max(0, self.exclusion - penalty * ((n - 2) * (n - 2) - total) / (2 * n))
        for row in range(self.rank if self.next_exclusion else 0):
            line = self.gradient + row * width
            combine(line, self.next_exclusion * sums[row] / n, self.excluded, width, line)
        self.estimate -= self.next_exclusion * (n - 2) * (n - 2) / (2 * n)
        slack = ((n - 2) * (n - 2) - total) / (2 * n)
        return self.next_exclusion * slack + (self.next_exclusion**2 - self.exclusion**2) / (2 * penalty)

    def _normalise(self) -> cython.void:
        column_dots(self.vectors, self.vectors, self.rank, self.width, self.scratch)
        for spin in range(self.n):
            self.scratch[spin] = 1 / sqrt(self.scratch[spin] + 1e-30)
        scale_columns(self.vectors, self.scratch, self.rank, self.width, self.vectors)

    def _dot(self, one: f32_p, other: f32_p) -> cython.double:
        total: cython.double = 0
        dot(one, other, self.size, cython.address(total))
        return total


def _charge(self: Lagrangian, first: i64, last: i64, terms: i32_p, size: i64, floor: f32) -> cython.double:
    """Step the multipliers of some cuts of one size, and add them to the loads of their terms."""
    n_terms, products, loads = size * (size - 1) // 2, self.products, self.loads
    penalty: f32 = self.penalty * 3 / n_terms
    constant: f32 = size // 2
    total: cython.double = 0
    crossed: cython.double = 0
    squares: cython.double = 0
    for cut in range(first, last):
        slack: f32 = constant
        for k in range(n_terms):
            slack += products[terms[k]]
        old: f32 = self.multipliers[cut]
        new: f32 = old - penalty * slack
        new = new if new > floor else floor
        self.next_multipliers[cut] = new
        for k in range(n_terms):
            loads[terms[k]] += new
        total += new
        crossed += new * slack
        squares += (new - old) * (new + old)
        terms += n_terms
    self.estimate -= constant * total
    return crossed + squares / (2 * penalty)
