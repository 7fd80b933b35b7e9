"""A `Quadratic` as a dense form on spins of 1 and -1, some of which may be merged.

Spin 0 is a reference: bit i is set when spin i + 1 equals it. So fixing a bit is merging it with the reference.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s, Int64s
from berge.solver.pairwise.quadratic import Quadratic
from berge.solver.relax.sdp.contraction import contracted, dominant_merges


class Form(NamedTuple):
    """Eight times the energy of spins s is `constant + s @ matrix @ s`. The matrix has zeros on its diagonal."""

    matrix: Int64s
    constant: int

    def merged(self, names: Int32s) -> "Form":
        matrix, constant = contracted(self.matrix, names)
        return Form(matrix, self.constant + constant)


class Spins(NamedTuple):
    penalised: Form
    finite: Form  # without the penalties of hard pairs; the very same if there are none
    hard: Int32s  # for each hard pair, a triangle that every solution meets with equality
    names: Int32s  # the literal of each spin of the whole problem

    @property
    def n(self) -> int:
        return len(self.finite.matrix)

    def merged(self, names: Int32s) -> "Spins":
        penalised = self.penalised.merged(names)
        finite = self.finite.merged(names) if len(self.hard) else penalised
        hard = np.where(self.hard < 0, self.hard, composed(self.hard, names))
        return Spins(penalised, finite, hard, composed(self.names, names))

    def dominance(self) -> Int32s:
        return compacted(dominant_merges(self.penalised.matrix))

    def bits(self, positive: NDArray[np.bool_]) -> NDArray[np.uint8]:
        whole = positive[self.names >> 1] ^ (self.names & 1)
        return (whole[1:] == whole[0]).view(np.uint8)


def composed(literals: Int32s, names: Int32s) -> Int32s:
    return names[literals >> 1] ^ (literals & 1)


def compacted(names: Int32s) -> Int32s:
    """Number from 0 the spins that are left, which are their own names."""
    numbers = np.cumsum(names == 2 * np.arange(len(names)), dtype=np.int32) - 1
    return composed(names, 2 * numbers)


def spins_of(quadratic: Quadratic) -> Spins:
    n = quadratic.n_bits + 1
    matrix = np.zeros((n, n), np.int64)
    matrix[quadratic.first + 1, quadratic.second + 1] = quadratic.weights
    matrix[0, 1:] = 2 * quadratic.linear + (matrix.sum(axis=0) + matrix.sum(axis=1))[1:]
    penalised = finite = Form(matrix + matrix.T, 4 * int(quadratic.linear.sum()) + 2 * int(quadratic.weights.sum()))
    hard = np.full((len(quadratic.hard), 5), -1, np.int32)
    hard[:, 0], hard[:, 1:3] = 0, 2 * quadratic.hard[:, ::2] + 3 - quadratic.hard[:, 1::2]
    if len(hard):  # the square of a triangle's sum is 9 if its pair holds, and otherwise 1
        squares, one, other = np.zeros((n, n), np.int64), hard[:, :3, None], hard[:, None, :3]
        np.add.at(squares, (one >> 1, other >> 1), 1 - 2 * ((one ^ other) & 1))
        constant = penalised.constant - quadratic.penalty * (int(squares.trace()) - len(hard))
        np.fill_diagonal(squares, 0)
        finite = Form(penalised.matrix - quadratic.penalty * squares, constant)
    return Spins(penalised, finite, hard, 2 * np.arange(n, dtype=np.int32))
