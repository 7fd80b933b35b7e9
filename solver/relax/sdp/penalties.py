"""The cuts' part of the augmented Lagrangian. The slack of a cut with the signs b is (b'Xb - 1) / 2."""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.native.memory import data
from cython.cimports.berge.solver.relax.sdp.cuts import LONGEST, size_of
from cython.cimports.berge.solver.relax.sdp.kernels import f32, f32_p
from cython.cimports.libc.math import fabsf
from cython.cimports.libc.string import memcpy, memset


class Penalties:
    """Triangles come before pentagons, and the first `n_free` are equations. `multipliers` is updated in place."""

    if TYPE_CHECKING:
        n_triangles: int
        n_pairs: int
        n_terms: int

    def __init__(self, cuts: Any, multipliers: Any, n_free: i64, width: i64) -> None:
        self.n_free, self.n_cuts = n_free, len(cuts)
        most_pairs: i64 = min(10 * self.n_cuts, width * (width + 1) // 2)
        ints = np.empty(10 * self.n_cuts + 2 * most_pairs + 1, np.int32)
        floats = np.zeros(2 * self.n_cuts + 4 * most_pairs + width, np.float32)
        numbers = np.zeros(width * width, np.int32)
        self.arrays = ints, floats, multipliers
        self.places, self.products = cython.cast(i32_p, data(ints)), cython.cast(f32_p, data(floats))
        self.terms, self.loads = self.places + 2 * most_pairs, self.products + 2 * most_pairs
        self.multipliers, self.next_multipliers = cython.cast(f32_p, data(multipliers)), self.loads + 2 * most_pairs
        self.slacks, self.degrees = self.next_multipliers + self.n_cuts, self.next_multipliers + 2 * self.n_cuts
        self._list_terms(cython.cast(i32_p, data(cuts)), width, cython.cast(i32_p, data(numbers)))

    def _list_terms(self, cuts: i32_p, width: i64, numbers: i32_p) -> cython.void:
        """Only the pairs in some cut get a number, in the order of the matrix."""
        for cut in range(self.n_cuts):
            literals = cuts + LONGEST * cut
            size = size_of(literals)
            self.n_triangles += size == 3
            for k in range(size):
                self.degrees[literals[k] >> 1] += 6.0 / size
                for j in range(k):
                    one, other = literals[j], literals[k]
                    place: i32 = (min(one, other) >> 1) * width + (max(one, other) >> 1)
                    numbers[place], self.terms[self.n_terms] = 1, 2 * place + ((one ^ other) & 1)
                    self.n_terms += 1
        for row in range(width):
            for column in range(row, width):
                if numbers[row * width + column]:
                    numbers[row * width + column] = self.n_pairs
                    self.places[2 * self.n_pairs] = row * width + column
                    self.places[2 * self.n_pairs + 1] = column * width + row
                    self.n_pairs += 1
        for k in range(self.n_terms):
            self.terms[k] = 2 * numbers[self.terms[k] >> 1] + (self.terms[k] & 1)

    def charge(self, gram: f32_p, costs: f32_p, penalty: cython.double, weights: f32_p) -> cython.void:
        """Find the next multipliers for these products. The weights become the costs less the cuts times those."""
        products, loads, places, n_triangles = self.products, self.loads, self.places, self.n_triangles
        pentagons, n_pentagons = self.terms + 3 * n_triangles, self.n_cuts - n_triangles
        for pair in range(self.n_pairs):
            product = gram[places[2 * pair]]
            products[2 * pair], products[2 * pair + 1] = product, -product
        _gather(self.terms, 3, n_triangles, products, self.slacks)
        _gather(pentagons, 10, n_pentagons, products, self.slacks + n_triangles)
        self.constant = self.excess = 0
        self._step(0, self.n_free, 3, penalty, True)
        self._step(self.n_free, n_triangles, 3, penalty, False)
        self._step(n_triangles, self.n_cuts, 5, penalty * 3 / 10, False)
        memset(loads, 0, 8 * self.n_pairs)
        _scatter(self.terms, 3, n_triangles, self.next_multipliers, loads)
        _scatter(pentagons, 10, n_pentagons, self.next_multipliers + n_triangles, loads)
        for pair in range(self.n_pairs):
            above, below = places[2 * pair], places[2 * pair + 1]
            load = loads[2 * pair] - loads[2 * pair + 1]
            weights[above] = weights[below] = costs[above] - (load + load if above == below else load)

    def _step(self, first: i64, last: i64, size: i64, penalty: cython.double, free: cython.bint) -> cython.void:
        length: f32 = penalty
        constant: f32 = size // 2
        half: f32 = 0.5
        inverse: f32 = 0.5 / penalty
        total: cython.double = 0
        excess: cython.double = 0
        for cut in range(first, last):
            slack: f32 = self.slacks[cut] + constant
            old: f32 = self.multipliers[cut]
            new: f32 = old - length * slack
            new = new if free else (new + fabsf(new)) * half  # the positive part, without a branch
            self.next_multipliers[cut] = new
            total += new
            excess += new * slack + (new - old) * (new + old) * inverse
        self.constant -= constant * total
        self.excess += excess

    def update(self) -> cython.void:
        memcpy(self.multipliers, self.next_multipliers, 4 * self.n_cuts)


def _gather(terms: i32_p, n_terms: i64, count: i64, products: f32_p, out: f32_p) -> cython.void:
    for cut in range(count):
        total: f32 = products[terms[cut * n_terms]]
        for k in range(1, n_terms):
            total += products[terms[cut * n_terms + k]]
        out[cut] = total


def _scatter(terms: i32_p, n_terms: i64, count: i64, multipliers: f32_p, loads: f32_p) -> cython.void:
    for cut in range(count):
        multiplier = multipliers[cut]
        for k in range(n_terms):
            loads[terms[cut * n_terms + k]] += multiplier
