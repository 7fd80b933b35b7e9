"""A linear program as a network: a variable for each column, a hard sum for each row, and a table for each cost.

If some column has many values, the rows and the objective are whole constraints instead, which list no values.
"""

import math
from decimal import Decimal

import numpy as np

from berge.formats.blocks import dense_block, model_of
from berge.formats.exact_numbers import decimals, scaled
from berge.formats.mip.program import INFINITY, ONE, ZERO, Column, Program, Row
from berge.formats.source import Source, quoted
from berge.functions import HARD, Linear, Target
from berge.model import FORBIDDEN, Model, Table, Units, Variable
from berge.model.domains import MOST_VALUES
from berge.model.expressions import Condition, Leaf, call
from berge.model.tables import offsets

_ENDLESS = Decimal("1e20")  # solvers write an infinite bound as this or more
_MOST_VALUE = 2**62
_MOST_LISTED = 256  # values of a column


def network_of(program: Program) -> Model:
    return _Builder(program).model


class _Builder:
    def __init__(self, program: Program) -> None:
        self.program, self.source = program, program.source
        precision = decimals([program.constant, *program.objective.values()])
        self.model = model_of(self.source, [], Units(precision, program.maximize))
        self._numbers = {column: x for x, column in enumerate(program.columns.values())}
        self._domains: dict[Column, range] = {}
        self._n_values = self._n_entries = 0
        bounds = [_integer_bounds(column, self.source) for column in self.source.paced(program.columns.values())]
        self._is_whole = any(high - low >= _MOST_LISTED for low, high in bounds)
        for column, (low, high) in self.source.paced(zip(program.columns.values(), bounds)):
            self._add_variable(column, low, high)
        self._leaves = {column: Leaf(self._numbers[column], values) for column, values in self._domains.items()}
        priced = {column: coefficient for column, coefficient in program.objective.items() if coefficient}
        self._add_whole_objective(priced) if self._is_whole else self._add_cost_tables(priced)
        if program.constant:
            self.model.add(Table.dense([], [self._cost(program.constant, 1, "the objective's constant", None)]))
        for row in self.source.paced(program.rows, 256):
            self._add_row(row)

    def _count(self, n_entries: int, offset: int) -> None:
        """Against the limit on stored numbers."""
        self._n_entries += n_entries
        self.source.require("table_entries", self._n_entries, offset)

    def _forbid_everything(self, name: str = "") -> None:
        self.model.add(Table.dense([], [FORBIDDEN], name))

    def _add_variable(self, column: Column, low: int, high: int) -> None:
        if low > high:
            cause = f"no whole number lies within the bounds of {quoted(column.name)}, so there is no solution"
            self.source.warn(cause, column.offset)
            self._forbid_everything()
            high = low
        if high - low >= MOST_VALUES:
            raise self.source.error(f"{quoted(column.name)} has over {MOST_VALUES:,} values", column.offset)
        if not self._is_whole:
            self._n_values += high - low + 1
            self.source.require("domain_size", high - low + 1, column.offset)
            self.source.require("values", self._n_values, column.offset)
        values = self._domains[column] = range(low, high + 1)
        self.model.variables.append(Variable(column.name.decode(), len(values), values if low else None))

    def _cost(self, coefficient: Decimal, largest: int, what: str, offset: int | None) -> int:
        """The inner cost of a coefficient, which is multiplied by at most `largest`."""
        precision = self.model.units.precision
        cost = scaled(coefficient, precision) * (-1 if self.program.maximize else 1)
        if abs(cost) * max(largest, 1) >= FORBIDDEN:
            raise self.source.error(f"{what} does not fit in 62 bits with the objective's {precision} decimals", offset)
        return cost

    def _unit_cost(self, column: Column, coefficient: Decimal) -> int:
        values = self._domains[column]
        return self._cost(coefficient, max(-values[0], values[-1]), f"the cost of {quoted(column.name)}", column.offset)

    def _add_whole_objective(self, priced: dict[Column, Decimal]) -> None:
        from berge.constraints import Objective

        sign = -1 if self.program.maximize else 1
        terms = [
            call("mul", sign * self._unit_cost(column, cost), self._leaves[column]) for column, cost in priced.items()
        ]
        if terms:
            self.model.add(Objective("sum", tuple(terms), sign))

    def _add_cost_tables(self, priced: dict[Column, Decimal]) -> None:
        for column in priced:
            self._count(len(self._domains[column]), column.offset)
        starts = offsets([len(self._domains[column]) for column in priced])
        costs = np.empty(starts[-1], np.int64)
        for start, (column, coefficient) in self.source.paced(zip(starts.tolist(), priced.items()), 256):
            values, cost = self._domains[column], self._unit_cost(column, coefficient)
            costs[start : start + len(values)] = cost * np.arange(values.start, values.stop, dtype=np.int64)
        self.model.add(dense_block(np.arange(len(starts)), [self._numbers[column] for column in priced], starts, costs))

    def _add_row(self, row: Row) -> None:
        terms = {column: coefficient for column, coefficient in row.terms.items() if coefficient}
        self._count(len(terms) if self._is_whole else sum(len(self._domains[column]) for column in terms), row.offset)
        if row.low == INFINITY or row.high == -INFINITY:
            self._forbid_everything(row.name.decode())
            return
        # The sum is a whole number of units, so its limits may be rounded inwards.
        precision = decimals(terms.values())
        low = math.ceil(row.low.scaleb(precision)) if row.low.is_finite() else None
        high = math.floor(row.high.scaleb(precision)) if row.high.is_finite() else None
        target = Target(low, high)
        if (low is not None and high is not None and low > high) or (not terms and target.gap(0)):
            self._forbid_everything(row.name.decode())
        elif not terms or target == Target(None, None):
            return
        elif self._is_whole:
            from berge.constraints import LinearForm

            products = (call("mul", scaled(terms[column], precision), self._leaves[column]) for column in terms)
            self.model.add(LinearForm(tuple(products), Condition(target), name=row.name.decode()))
        else:
            weights = tuple(_multiples(self._domains[column], scaled(terms[column], precision)) for column in terms)
            scope, sizes = tuple(self._numbers[column] for column in terms), tuple(map(len, weights))
            self.model.add(Linear(scope, sizes, weights, target=target, penalty=HARD, name=row.name.decode()))


def _multiples(values: range, factor: int) -> range:
    return range(values.start * factor, values.stop * factor, factor)


def _integer_bounds(column: Column, source: Source) -> tuple[int, int]:
    name = quoted(column.name)
    low, high = ZERO if column.low is None else column.low, INFINITY if column.high is None else column.high
    if column.binary:
        if any(ONE < bound < _ENDLESS or -_ENDLESS < bound < ZERO for bound in (low, high)):
            source.warn(f"{name} is listed as binary, so it is 0 or 1 although its bounds go further", column.offset)
        low, high = max(low, ZERO), min(high, ONE)
    # Modelling tools carry a constant in a continuous column that is fixed to a whole number.
    if not column.integer and not (low == high and low == low.to_integral_value()):
        raise source.error(f"the variable {name} is continuous; only bounded integer variables are read", column.offset)
    for side, bound in (("lower", low), ("upper", high)):
        if abs(bound) >= _ENDLESS:
            raise source.error(f"the integer variable {name} has no finite {side} bound; give it one", column.offset)
        if abs(bound) >= _MOST_VALUE:
            raise source.error(f"the {side} bound of {name} does not fit in 62 bits", column.offset)
    return math.ceil(low), math.floor(high)
