"""Programs for the tests of the branch and cut."""

from dataclasses import replace

import numpy as np

from berge.solver.linear.program import NO_BOUND


def scaled_down(program, n_bits):
    """A like program, in which the costs and each row with huge weights have lost so many bits."""
    largest = np.zeros(program.n_rows, np.int64)
    np.maximum.at(largest, program.entry_rows, np.abs(program.weights))
    shifts = np.where(largest >> 30, n_bits, 0)
    weights = program.weights >> shifts[program.entry_rows]
    return replace(
        program,
        cost=program.cost >> n_bits,
        weights=np.where(weights, weights, 1),
        row_low=np.where(program.row_low > -NO_BOUND, program.row_low >> shifts, -NO_BOUND),
        row_high=np.where(program.row_high < NO_BOUND, program.row_high >> shifts, NO_BOUND),
    )
