"""The columns and rows of an integer program, from its flat arrays into an engine."""

from typing import Any

import cython
from cython.cimports.berge.native import i32, i32_view, i64, i64_view
from cython.cimports.berge.solver.learning.kernel.atoms import new_variable, pinned_literal
from cython.cimports.berge.solver.learning.kernel.linear import add_inequality, push_term
from cython.cimports.berge.solver.learning.kernel.state import FAR
from cython.cimports.berge.solver.learning.kernel.store import Store

from berge.polling import poll
from berge.solver import tuning
from berge.solver.learning.encoding.forms import LARGEST, Unsupported


def load_program(engine: Store, program: Any) -> None:
    """On a fresh engine, column j becomes variable j + 1, whose view is 2j + 2. The objective is left out.

    Nothing is propagated yet. Raises Unsupported.
    """
    s, largest = engine.s, cython.cast(i64, LARGEST)
    lower: i64_view = program.lower
    upper: i64_view = program.upper
    for j in range(len(lower)):
        if max(-lower[j], upper[j], lower[j], -upper[j]) >= largest:
            raise Unsupported("a number has more than 60 bits")
        s.refuted |= lower[j] > upper[j]
        view: i32 = new_variable(s, lower[j], max(lower[j], upper[j]))
        if upper[j] - lower[j] == 1:
            pinned_literal(s, view, upper[j])
    s.work += 50 * len(lower)
    start: i64_view = program.row_start
    columns: i32_view = program.columns
    weights: i64_view = program.weights
    row_low: i64_view = program.row_low
    row_high: i64_view = program.row_high
    next_poll: i64 = s.work + tuning.STEP
    for i in range(len(row_low)):
        for negated in range(2):
            limit: i64 = -row_low[i] if negated else row_high[i]
            if limit >= FAR or s.refuted:
                continue
            first = s.terms.count
            for k in range(start[i], start[i + 1]):
                push_term(s, 2 * columns[k] + 2 + (negated ^ (weights[k] < 0)), abs(weights[k]))
            if not add_inequality(s, first, limit):
                raise Unsupported("a sum has more than 60 bits")
        if s.work > next_poll:
            next_poll = s.work + tuning.STEP
            poll()
