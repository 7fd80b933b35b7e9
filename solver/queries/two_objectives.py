"""Two networks on the same variables as one: a weighted sum of their totals, with a limit on each total."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from berge.errors import CostOverflowError, ModelError
from berge.functions import HARD, Function, Linear, Nested, Target
from berge.functions.hardening import hardened_at_top
from berge.model import FORBIDDEN, Model, Table, Variable
from berge.model.costs import Cost
from berge.model.expressions import Condition, Expr, Leaf, bounds, is_partial
from berge.model.tables import exact_sum
from berge.model.variables import same_values
from berge.solver.graph.scopes import renumbered_tables
from berge.solver.queries.plain_costs import with_plain_costs

Pair: TypeAlias = tuple[int, int]  # something for each network: inner costs, or weights

_ROOM = 1 << 57  # for a weighted total, so that every engine holds it


class TwoObjectives:
    """The joint variables are the shared ones, in the first network's order, and then each network's own."""

    def __init__(self, first: Model, second: Model) -> None:
        self.n_shared = first.n_telling
        self._frame = Model(first.name)
        self._frame.origin = first.origin._replace(format=None, appearance_order=None)
        self._frame.variables = first.variables[: self.n_shared]
        places = _places(self._frame.variables, second.variables[: second.n_telling])
        self._objectives = _Objective(first, range(self.n_shared), self._frame), _Objective(second, places, self._frame)
        self.tops = self._objectives[0].top, self._objectives[1].top

    def costs(self, indices: Sequence[int]) -> tuple[Cost, Cost]:
        """The totals of a joint assignment, on the original networks."""
        return self._objectives[0].cost(indices), self._objectives[1].cost(indices)

    def fitting(self, weights: Pair) -> Pair:
        """Positive weights in about the same ratio, whose weighted total fits the solver."""
        divisor = math.gcd(*weights)
        size = sum(weight // divisor * objective.magnitude for weight, objective in zip(weights, self._objectives))
        divisor *= 1 + size // _ROOM
        return max(1, weights[0] // divisor), max(1, weights[1] // divisor)

    def weighted(self, weights: Pair, limits: tuple[Cost, Cost], top: Cost) -> Model:
        """The weighted total must be below `top`, and each total below its limit."""
        model = self._frame.emptied()
        model.top = None if top == math.inf else int(top)
        for objective, weight, limit in zip(self._objectives, weights, limits):
            objective.add_to(model, weight, limit)
        return model


class _Objective:
    """One network on the joint variables: hard functions, and a total of tables and perhaps an expression."""

    def __init__(self, model: Model, shared: Sequence[int], frame: Model) -> None:
        """The variables that are not `shared` are added to `frame`."""
        self._original, self.top = model, math.inf if model.top is None else model.top
        plain, expression = with_plain_costs(hardened_at_top(model))
        self._frame, own = frame, plain.variables[len(shared) :]
        self._numbers = [*shared, *range(len(frame.variables), len(frame.variables) + len(own))]
        frame.variables += own
        tables = renumbered_tables(plain.tables, np.arange(len(plain.tables)), np.array(self._numbers, np.int32))
        self._tables = tables
        self._hard = [function.renumbered(self._numbers) for function in plain.functions]
        self._expression = None if expression is None else self._renumbered(expression)
        least, greatest = tables.extents()
        for t in np.flatnonzero((tables.arities == 0) & (least < greatest)).tolist():  # an unused default widens these
            least[t] = greatest[t] = min(tables[t].to_array(()), greatest[t])
        self._varying = np.flatnonzero(least < greatest)  # the tables whose finite costs differ
        self._constant = exact_sum(least[least == greatest])
        low, high = (0, 0) if expression is None else bounds(expression)
        self._least, self._greatest = exact_sum(least) + low, exact_sum(greatest) + high
        self.magnitude = exact_sum(np.maximum(-least, greatest)) + max(-low, high)  # no total is further from 0

    def cost(self, indices: Sequence[int]) -> Cost:
        return self._original.cost([indices[x] for x in self._numbers[: self._original.n_declared]])

    def add_to(self, model: Model, weight: int, limit: Cost) -> None:
        tables = self._tables
        model.add(replace(tables, costs=_times(tables.costs, weight), default=_times(tables.default, weight)))
        model.functions += self._hard
        if self._expression is not None and (weight or is_partial(self._expression)):
            from berge.constraints import Charge

            model.add(Charge(self._expression, weight))
        if limit <= self._least:
            model.add(Table.dense([], [FORBIDDEN]))
        elif limit <= self._greatest:
            model.add(self._below(int(limit)))

    def _below(self, limit: int) -> Function:
        """The total is below the limit. A linear row serves more of the solver's methods, so it is preferred."""
        if (self._tables.arities[self._varying] > 1).any():
            return self._nested(limit)
        rows: dict[int, NDArray] = {}
        for table in (self._tables[t] for t in self._varying.tolist()):
            costs = table.to_array(self._frame.sizes_of(table.scope))
            finite = np.where(costs < FORBIDDEN, costs, costs.min())  # the table itself forbids the others
            rows[table.scope[0]] = rows.get(table.scope[0], 0) + finite.astype(object)
        target = Target(None, limit - 1 - self._constant)
        if self._expression is None:
            weights = tuple(tuple(row) for row in rows.values())
            return Linear(tuple(rows), self._frame.sizes_of(rows), weights, target=target, penalty=HARD)
        from berge.constraints import LinearForm

        terms = [Leaf(x, tuple(row), own=False) for x, row in rows.items()]
        return LinearForm((self._expression, *terms), Condition(target))

    def _nested(self, limit: int) -> Nested:
        """The inner network has the hard tables too, which raise its bound."""
        scope = np.unique(self._tables.scopes)
        inner, places = Model(), np.zeros(len(self._frame.variables), np.int32)
        inner.variables = [self._frame.variables[x] for x in scope.tolist()]
        places[scope] = np.arange(len(scope))
        inner.add(replace(self._tables, scopes=places[self._tables.scopes]))
        return Nested(tuple(scope.tolist()), tuple(inner.sizes().tolist()), inner, self._least, limit)

    def _renumbered(self, expression: Expr) -> Expr:
        from berge.constraints import Charge

        return Charge(expression).renumbered(self._numbers).expr


def _times(costs: NDArray[np.int64], weight: int) -> NDArray[np.int64]:
    finite = costs < FORBIDDEN
    if int(np.abs(costs).max(where=finite, initial=0)) * weight >= FORBIDDEN:
        raise CostOverflowError("a weighted sum of the two networks does not fit in 62 bits")
    return np.where(finite, costs * finite * weight, FORBIDDEN)


def _places(first: Sequence[Variable], second: Sequence[Variable]) -> list[int]:
    """Where each variable of the second network is in the first."""
    places = {variable.name: x for x, variable in enumerate(first)}
    names = {variable.name for variable in second}
    for own, others, which in ((first, names, "first"), (second, places, "second")):
        for variable in own:
            if variable.name not in others:
                raise ModelError(f"only the {which} network has a variable {variable.name!r}; both must have the same")
    for variable in second:
        if not same_values(first[places[variable.name]], variable):
            raise ModelError(f"the variable {variable.name!r} must have the same values, in order, in both networks")
    return [places[variable.name] for variable in second]
