"""The columns and rows of an integer program, from its flat arrays into an engine."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, i64_view
from cython.cimports.berge.solver.learning.kernel.atoms import new_variable, pinned_literal
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause
from cython.cimports.berge.solver.learning.kernel.linear import add_inequality, push_term
from cython.cimports.berge.solver.learning.kernel.state import FAR, high, ints
from cython.cimports.berge.solver.learning.kernel.store import Store
from cython.cimports.libc.stdlib import llabs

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
    at_one: i32[::1] = np.zeros(len(lower), np.int32)  # the literal of each Boolean; 0 for other columns
    words: i32[::1] = np.empty(len(lower) + 1, np.int32)
    for j in range(len(lower)):
        if max(-lower[j], upper[j], lower[j], -upper[j]) >= largest:
            raise Unsupported("a number has more than 60 bits")
        s.refuted |= lower[j] > upper[j]
        view: i32 = new_variable(s, lower[j], max(lower[j], upper[j]))
        if upper[j] - lower[j] == 1:
            at_one[j] = pinned_literal(s, view, upper[j]) * (lower[j] == 0)
    s.work += 50 * len(lower)
    start: i64_view = program.row_start
    columns: i32_view = program.columns
    weights: i64_view = program.weights
    row_low: i64_view = program.row_low
    row_high: i64_view = program.row_high
    next_poll: i64 = s.work + tuning.STEP
    for i in range(len(row_low)):
        size: i32 = 0  # most rows are clauses, which need none of the arithmetic below
        n_negated: i64 = 0
        for k in range(start[i], start[i + 1] if row_high[i] >= FAR else 0):
            if llabs(weights[k]) != 1 or not at_one[columns[k]]:
                break
            words[size] = at_one[columns[k]] ^ (weights[k] < 0)
            size, n_negated = size + 1, n_negated + (weights[k] < 0)
        is_clause: cython.bint = size > 0 and size == start[i + 1] - start[i] and row_low[i] == 1 - n_negated
        if is_clause:
            s.work += 4 * size
            add_clause(s, cython.address(words[0]), size)
        for negated in range(0 if is_clause else 2):
            limit: i64 = -row_low[i] if negated else row_high[i]
            if limit >= FAR or s.refuted:
                continue
            first = s.terms.count
            for k in range(start[i], start[i + 1]):
                push_term(s, 2 * columns[k] + 2 + (negated ^ (weights[k] < 0)), llabs(weights[k]))
            if not add_inequality(s, first, limit):
                raise Unsupported("a sum has more than 60 bits")
        if s.work > next_poll:
            next_poll = s.work + tuning.STEP
            poll()


def load_objective(engine: Store, program: Any, tied: cython.bint) -> int:
    """The view of a new variable with the bounds of `cost @ x`; if `tied`, it is at least that sum.

    Decisions aim at the cheaper end of each column, and take the dearest columns first. Raises Unsupported.
    """
    s = engine.s
    cost: i64_view = program.cost
    first = s.terms.count
    least: i64 = 0
    greatest: i64 = 0
    for j in range(len(cost)):
        view: i32 = 2 * j + 2 + (cost[j] < 0)
        if cost[j]:
            push_term(s, view, llabs(cost[j]))
            least, greatest = least + llabs(cost[j]) * s.low[view], greatest + llabs(cost[j]) * high(s, view)
            s.target[j + 1] = -s.low[view] if view & 1 else s.low[view]
    if max(-least, greatest) >= LARGEST:
        raise Unsupported("the objective has more than 60 bits")
    order: i64_view = np.argsort(-np.abs(program.cost), kind="stable")
    for j in range(len(cost)):
        ints(cython.address(s.order))[j + 1] = order[j] + 1
    objective = new_variable(s, least, greatest)
    push_term(s, objective ^ 1, 1)
    if not tied or s.refuted:
        s.terms.count = first
    elif not add_inequality(s, first, 0):
        raise Unsupported("the objective has more than 60 bits")
    return objective


def define_penalties(engine: Store, program: Any) -> None:
    """A Boolean that bears a cost, and is only in one clause, is true only if the clause needs it.

    That cuts off no optimum. Solutions then have their true cost, and deciding on the Boolean propagates either way.
    """
    s, words = engine.s, cython.declare(i32[2])
    cost: i64_view = program.cost
    start: i64_view = program.row_start
    columns: i32_view = program.columns
    weights: i64_view = program.weights
    row_low: i64_view = program.row_low
    row_high: i64_view = program.row_high
    lower: i64_view = program.lower
    upper: i64_view = program.upper
    n_rows: i32[::1] = np.zeros(len(cost), np.int32)
    for place in range(len(columns)):
        n_rows[columns[place]] += 1
    for i in range(len(row_low)):
        sign: i64 = 1 if row_high[i] >= FAR else -1 if row_low[i] <= -FAR else 0
        penalty: i64 = -1
        for k in range(start[i], start[i + 1] if sign else 0):
            if n_rows[columns[k]] == 1 and cost[columns[k]] and (cost[columns[k]] > 0) == (sign * weights[k] > 0):
                penalty = k
        if penalty < 0:
            continue
        least: i64 = 0
        is_clause: cython.bint = True
        for k in range(start[i], start[i + 1]):
            is_clause &= llabs(weights[k]) == 1 and upper[columns[k]] - lower[columns[k]] == 1
            least += min(sign * weights[k] * lower[columns[k]], sign * weights[k] * upper[columns[k]])
        if not is_clause or least + 1 != (row_low[i] if sign > 0 else -row_high[i]):
            continue
        for k in range(start[i], start[i + 1]):
            for side in range(2 if k != penalty else 0):
                entry: i64 = penalty if side else k
                j = columns[entry]
                words[side] = pinned_literal(s, 2 * j + 2, upper[j]) ^ (sign * weights[entry] > 0)
            if k != penalty:
                add_clause(s, words, 2)
