"""The augmented Lagrangian of the relaxation, on a unit vector of few dimensions for each spin.

With X the products of the vectors, the relaxation minimises <C, X> / 2 under the cuts. L-BFGS moves the vectors, and
then the multipliers take a step. Nothing here is exact: it only proposes multipliers to `certificate.py`.
"""

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.berge.native import i64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import f64, filled, scrambled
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
from cython.cimports.berge.solver.relax.sdp.penalties import Penalties
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.string import memcpy


class Lagrangian:
    """`vectors` has a column for each spin, and a multiple of 4 rows. Call `shake` and `set_cuts` first."""

    if TYPE_CHECKING:
        work: int
        estimate: float
        penalty: float
        exclusion: float
        next_exclusion: float
        steps: Any
        changes: Any
        curvatures: Any

    def __init__(self, costs: f32[:, ::1], vectors: f32[:, :], seed: int) -> None:
        self.arena, self.random = Arena(), scrambled(seed % 2**64)
        self.rank, self.n, self.width = vectors.shape[0], vectors.shape[1], (vectors.shape[1] + 15) & ~15
        self.size, area = self.rank * self.width, self.width * self.width
        self.costs, self.weights, self.gram = self._floats(area), self._floats(area), self._floats(area)
        self.vectors, self.old_vectors = self._floats(self.size), self._floats(self.size)
        self.gradient, self.old_gradient = self._floats(self.size), self._floats(self.size)
        self.direction, self.alignments = self._floats(self.size), self._floats(self.rank)
        for slot in range(MEMORY):
            self.steps[slot], self.changes[slot] = self._floats(self.size), self._floats(self.size)
        self.diagonal, self.preconditioner = self._floats(self.width), self._floats(self.width)
        self.scratch, self.excluded = self._floats(self.width), self._floats(self.width)
        for spin in range(self.n):
            memcpy(self.costs + spin * self.width, cython.address(costs[spin, 0]), 4 * self.n)
            for row in range(self.rank):
                self.vectors[row * self.width + spin] = vectors[row, spin]

    def _floats(self, count: i64) -> f32_p:
        address = cython.cast(cython.size_t, self.arena.take(4 * count + 64))
        return cython.cast(f32_p, (address + 63) // 64 * 64)

    def shake(self, noise: f32) -> None:
        """Move the vectors at random. Descent cannot leave a subspace that holds them all."""
        for row in range(self.rank):
            for spin in range(self.n):
                self.random += 1
                draw: f32 = cython.cast(cython.int, scrambled(self.random) >> 48) - 32767.5
                self.vectors[row * self.width + spin] += noise * draw / 32768
        self._normalise()

    def exclude(self, signs: f32[::1]) -> None:
        memcpy(self.excluded, cython.address(signs[0]), 4 * self.n)
        self.exclusion = 0

    def set_cuts(self, cuts: Any, multipliers: Any, n_free: int) -> None:
        """See `Penalties`."""
        self.cuts, self.n_steps = Penalties(cuts, multipliers, n_free, self.width), 0
        memcpy(self.weights, self.costs, 4 * self.n * self.width)
        self.work += 3 * self.cuts.n_terms + self.n * self.n

    def improve(self, iterations: i64, penalty: cython.double, exclusion_penalty: cython.double) -> None:
        """Move the vectors, and then the multipliers. A penalty is also the length of its multipliers' step."""
        with cython.nogil:
            if penalty != self.penalty:
                self.n_steps = 0
            self.penalty, self.exclusion_penalty = penalty, exclusion_penalty
            self._descend(iterations)
            self.cuts.update()
            self.exclusion = self.next_exclusion

    def solution(self) -> Any:
        return filled(np.empty((self.rank, self.width), np.float32), self.vectors)[:, : self.n]

    def duals(self) -> Any:
        return filled(np.empty(self.n, np.float32), self.diagonal)

    def products(self) -> Any:
        """X, with its rows padded to a multiple of 16."""
        multiply(self.vectors, 1, self.width, self.width, self.rank, self.vectors, self.width, False, self.gram)
        return filled(np.empty((self.n, self.width), np.float32), self.gram)

    def _descend(self, iterations: i64) -> cython.void:
        value = self._evaluate()
        if self.n_steps == 0:  # a spin's curvature grows with its dual, and with its cuts
            self.stretch = 0.5
            for spin in range(self.n):
                stiffness = 0.02 * self.penalty * self.cuts.degrees[spin]
                self.preconditioner[spin] = 1 / (fabs(self.diagonal[spin]) + stiffness + 0.1)
        for _ in range(iterations):
            slope = self._choose_direction()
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
                if not rise > 1e-7 * fabs(value) or length < 1e-4:  # a smaller rise may be rounding
                    break
                length *= max(0.1, -slope * length / (2 * (rise - slope * length)))
            value += rise
            self._remember()

    def _choose_direction(self) -> cython.double:
        """The two loops of L-BFGS. Returns the slope."""
        shares = cython.declare(f64[MEMORY])
        direction, size, oldest = self.direction, self.size, max(0, self.n_steps - MEMORY)
        combine(self.gradient, -2, self.gradient, size, direction)
        for step in range(self.n_steps - 1, oldest - 1, -1):
            slot = step % MEMORY
            shares[slot] = dot(self.steps[slot], direction, size) / self.curvatures[slot]
            combine(direction, -shares[slot], self.changes[slot], size, direction)
        for spin in range(self.n):
            self.scratch[spin] = self.preconditioner[spin] * self.stretch
        scale_columns(direction, self.scratch, self.rank, self.width, direction)
        for step in range(oldest, self.n_steps):
            slot = step % MEMORY
            share = shares[slot] - dot(self.changes[slot], direction, size) / self.curvatures[slot]
            combine(direction, share, self.steps[slot], size, direction)
        return dot(direction, self.gradient, size)

    def _remember(self) -> cython.void:
        slot = self.n_steps % MEMORY
        step, change = self.steps[slot], self.changes[slot]
        combine(self.vectors, -1, self.old_vectors, self.size, step)
        combine(self.gradient, -1, self.old_gradient, self.size, change)
        scale_columns(change, self.preconditioner, self.rank, self.width, self.direction)
        curvature, squared = dot(step, change, self.size), dot(change, self.direction, self.size)
        if curvature > 0 and squared > 0:
            self.curvatures[slot], self.stretch = curvature, curvature / squared
            self.n_steps += 1
        else:
            self.n_steps, self.stretch = 0, 1

    def _evaluate(self) -> cython.double:
        """The value at the vectors. Sets the gradient along the spheres, the duals and the next multipliers."""
        n, rank, width = self.n, self.rank, self.width
        if self.cuts.n_cuts:
            multiply(self.vectors, 1, width, (n + 3) & ~3, rank, self.vectors, width, True, self.gram)
        self.cuts.charge(self.gram, self.costs, self.penalty, self.weights)
        multiply(self.vectors, width, 1, rank, n, self.weights, width, False, self.gradient)
        self.estimate = self.cuts.constant
        excess = self.cuts.excess + self._charge_exclusion()
        column_dots(self.vectors, self.gradient, rank, width, self.diagonal)
        subtract_columns(self.gradient, self.vectors, self.diagonal, rank, width)
        for spin in range(n):
            self.estimate += 0.5 * self.diagonal[spin]
        self.work += self.size * (n + 48) // 40 + 2 * self.cuts.n_pairs + self.cuts.n_terms * 3 // 4
        return self.estimate + excess

    def _charge_exclusion(self) -> cython.double:
        """As `Penalties` does, for the cut e'Xe <= (n - 2)^2, which only the excluded signs e and -e violate."""
        if self.excluded[0] == 0:
            return 0
        n, width = self.n, self.width
        constant: cython.double = (n - 2) * (n - 2) / (2.0 * n)
        slack: cython.double = constant
        for row in range(self.rank):
            alignment = dot(self.vectors + row * width, self.excluded, width)
            self.alignments[row] = alignment
            slack -= alignment * alignment / (2 * n)
        old: cython.double = self.exclusion
        new: cython.double = max(0.0, old - self.exclusion_penalty * slack)
        for row in range(self.rank if new else 0):
            line = self.gradient + row * width
            combine(line, new * self.alignments[row] / n, self.excluded, width, line)
        self.next_exclusion = new
        self.estimate -= new * constant
        return new * slack + (new - old) * (new + old) / (2 * self.exclusion_penalty)

    def _normalise(self) -> cython.void:
        column_dots(self.vectors, self.vectors, self.rank, self.width, self.scratch)
        for spin in range(self.n):
            self.scratch[spin] = 1 / sqrt(self.scratch[spin] + 1e-30)
        scale_columns(self.vectors, self.scratch, self.rank, self.width, self.vectors)
