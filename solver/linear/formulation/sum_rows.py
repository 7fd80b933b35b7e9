"""Sums with their targets and penalties, as rows. A soft one gets an indicator column, or slack columns."""

from typing import Any

import cython
from cython.cimports.berge.native import i32, i32_view, i64, i64_view, u8_view
from cython.cimports.berge.solver.linear.formulation.builder import ProgramBuilder, added, multiplied

from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined

NO_BOUND = cython.declare(i64, 1 << 62)
# How a sum is charged: by the shapes of `Penalty`, or once for lying inside its limits.
SHAPES = ("step", "negated", "linear", "square", "pairs")
STEP = cython.declare(i32, 0)
NEGATED = cython.declare(i32, 1)
LINEAR = cython.declare(i32, 2)
SQUARE = cython.declare(i32, 3)


def add_sums(builder: ProgramBuilder, sums: Any, room: i64) -> None:
    """`sums` is a `SumArrays`. A penalty of `room` or more cannot be paid."""
    start: i64_view = sums.start
    variables: i32_view = sums.variables
    values: i32_view = sums.values
    weights: i64_view = sums.weights
    low: i64_view = sums.low
    high: i64_view = sums.high
    penalties: i64_view = sums.penalties
    shapes: u8_view = sums.shapes
    k: i64
    for row in range(low.shape[0]):
        if row % 16384 == 16383:
            poll()
        for k in range(start[row], start[row + 1]):
            if values[k] < 0:
                builder.add_index(variables[k], weights[k])
            else:
                builder.add_value(variables[k], values[k], weights[k])
        penalty: i64 = penalties[row] if penalties[row] < room else NO_BOUND
        if penalty == 0:
            pass
        elif shapes[row] == NEGATED:
            _outside(builder, low[row], high[row], penalty)
        elif shapes[row] == STEP or penalty == NO_BOUND:
            _step(builder, low[row], high[row], penalty)
        else:
            _convex(builder, low[row], high[row], penalty, shapes[row])
        builder.clear()


def add_objective(builder: ProgramBuilder, terms: Any) -> None:
    for x, value, weight in terms:
        if abs(weight) >= NO_BOUND:
            raise Declined
        if value < 0:
            builder.add_index(x, weight)
        else:
            builder.add_value(x, value, weight)
        builder.charge_sum(1)


def _relaxed(builder: ProgramBuilder, column: i32, low: i64, high: i64) -> int:
    """The measured sum is within its limits, unless the column is 1."""
    shortage: i64 = added(low, -builder.least) if low > builder.least else 0
    excess: i64 = added(builder.most, -high) if high < builder.most else 0
    builder.add_term(column, shortage)
    builder.require(low, NO_BOUND)
    builder.add_term(column, -shortage)
    builder.add_term(column, -excess)
    return builder.require(-NO_BOUND, high)


def _step(builder: ProgramBuilder, low: i64, high: i64, penalty: i64) -> int:
    if penalty == NO_BOUND:
        return builder.require(low, high)
    builder.measure()
    if low <= builder.least and builder.most <= high:
        return 0
    if low > builder.most or high < builder.least or low > high:
        return builder.charge_constant(penalty)
    if builder.n_terms == 1 and builder.columns[builder.terms[0].column].span == 1:  # only a cost
        column: i32 = builder.terms[0].column
        fails_at_0: cython.bint = not low <= builder.constant <= high
        fails_at_1: cython.bint = not low <= builder.constant + builder.terms[0].weight <= high
        builder.clear()
        builder.constant = fails_at_0
        builder.add_term(column, fails_at_1 - fails_at_0)
        return builder.charge_sum(penalty)
    return _relaxed(builder, builder.add_column(1, penalty), low, high)


def _outside(builder: ProgramBuilder, low: i64, high: i64, penalty: i64) -> int:
    """The sum is below `low` or above `high`. If both can be, a column says which."""
    builder.measure()
    if low > high or low > builder.most or high < builder.least:
        return 0
    if low <= builder.least:
        return _step(builder, min(high, builder.most) + 1, NO_BOUND, penalty)
    if high >= builder.most:
        return _step(builder, -NO_BOUND, low - 1, penalty)
    shortage: i64 = added(high + 1, -builder.least)
    excess: i64 = added(builder.most, 1 - low)
    is_below: i32 = builder.add_column(1, 0)
    builder.add_term(is_below, shortage)
    builder.require(high + 1, NO_BOUND)
    builder.add_term(is_below, -shortage)
    builder.add_term(is_below, excess)
    if penalty < NO_BOUND:
        builder.add_term(builder.add_column(1, penalty), -excess)
    return builder.require(-NO_BOUND, added(low - 1, excess))


def _convex(builder: ProgramBuilder, low: i64, high: i64, penalty: i64, shape: i32) -> int:
    """The gap is one slack column if its cost is linear, and else a Boolean for each step, the cheapest first."""
    builder.measure()
    shortage: i64 = added(low, -builder.least) if low > builder.least else 0
    widest: i64 = max(shortage, added(builder.most, -high) if high < builder.most else 0)
    if widest <= 1:
        return _step(builder, low, high, penalty)
    first: i64 = builder.n_columns
    gap: i64
    if shape == LINEAR:
        builder.add_column(widest, penalty)
    elif widest > tuning.MOST_VALUE_COLUMNS:
        raise Declined
    else:
        for gap in range(1, widest + 1):
            builder.add_column(1, multiplied(penalty, 2 * gap - 1 if shape == SQUARE else gap))
    for column in range(first, builder.n_columns):
        builder.add_term(column, 1)
    builder.require(low, NO_BOUND)
    for column in range(first, builder.n_columns):
        builder.add_term(column, -2)
    return builder.require(-NO_BOUND, high)
