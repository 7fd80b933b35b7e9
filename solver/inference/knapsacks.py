"""The sum of one hard linear constraint and unary tables, by dynamic programming over the partial sums.

A chain of tables gives the same answer, but lists every edge between two partial sums.
"""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.functions import sums
from berge.model import FORBIDDEN, Model
from berge.polling import poll
from berge.solver import tuning
from berge.solver.inference.interface import NO_SOLUTION, Estimate, Sum, Summation, Task
from berge.solver.inference.magnitudes import log_assignments


class _Choice(NamedTuple):
    value: int
    term: int  # above the least of its variable, in units of the terms' common divisor
    log_weight: float  # relative to the variable's cheapest value


def sum_of_knapsack(model: Model, task: Task) -> Summation:
    """Of a `simplified` model with one function and unary tables. It ends without a sum if it does not suit."""
    function, sizes = model.functions[0], model.sizes().tolist()
    if not (isinstance(function, sums.Sum) and function.penalty.hard) or sum(sizes) > tuning.KNAPSACK_VALUES:
        return
    terms = dict(zip(function.scope, function.terms()))
    step = math.gcd(*(term - row[0] for row in terms.values() for term in row)) or 1
    choices, least_sum, least_cost = [], 0, 0
    for x, costs in enumerate(_unary_costs(model, sizes)):
        allowed = {v: cost for v, cost in enumerate(costs) if cost < math.inf}
        if not allowed:
            yield Estimate(0, exact=NO_SOLUTION)
            return
        row = terms.get(x, [0] * len(costs))
        base, cheapest = min(row[v] for v in allowed), min(allowed.values())
        choices.append([_Choice(v, (row[v] - base) // step, (cheapest - c) * task.scale) for v, c in allowed.items()])
        least_sum, least_cost = least_sum + base, least_cost + cheapest
    if sum(min(choice.log_weight for choice in row) for row in choices) < -tuning.KNAPSACK_LOG_RANGE:
        return
    low, high, negated = function.target
    spread = sum(max(choice.term for choice in row) for row in choices)
    first = 0 if low is None else max(0, -((least_sum - low) // step))
    end = spread + 1 if high is None else min(max(0, (high - least_sum) // step + 1), spread + 1)
    width = spread + 1 if negated else max(1, end)
    program = _Program(choices, width, task, log_assignments(model) / math.log(2) if task.request.count else 0)
    if width <= tuning.KNAPSACK_WIDTH and program.memory <= task.request.memory_limit // 2:
        accepted = np.full(width, negated)
        accepted[first:end] = not negated
        found = yield from program.summed(accepted, sizes)
        yield Estimate(0, exact=found._replace(log_z=found.log_z - least_cost * task.scale))


def _unary_costs(model: Model, sizes: list[int]) -> list[list[Any]]:
    """Constants are added to the first variable's."""
    rows: list[list[Any]] = [[0] * size for size in sizes]
    for table in model.tables:
        poll()
        x = table.scope[0] if table.scope else 0
        costs = np.broadcast_to(table.to_array([sizes[x]] if table.scope else []), sizes[x]).tolist()
        rows[x] = [total + cost if cost < FORBIDDEN else math.inf for total, cost in zip(rows[x], costs)]
    return rows


class _Program:
    """A layer has, for each partial sum, the count or the logarithm of the weight of some variables' assignments."""

    def __init__(self, choices: list[list[_Choice]], width: int, task: Task, bits: float) -> None:
        self.choices, self.width, self.request = choices, width, task.request
        self.pass_work = tuning.SUM_TABLE_WORK + width * (tuning.KNAPSACK_ENTRY_WORK + int(bits) // 64)
        self.work_left = self.pass_work * sum(map(len, choices)) * (1 + 2 * task.request.marginals)
        entry_bytes = 48 + int(bits) // 7 if task.request.count else 8
        self.memory = width * entry_bytes * (4 + len(choices) * task.request.marginals)

    def summed(self, accepted: NDArray[np.bool_], sizes: list[int]) -> Generator[Estimate, None, Sum]:
        yield Estimate(0, self.work_left)
        layer, earlier = self._empty(), []
        layer[0] = 1 if self.request.count else 0
        for row in self.choices:
            earlier += [layer] if self.request.marginals else []
            layer = yield from self._extended(layer, row)
        if self.request.count:
            count = int(layer[accepted].sum())
            return Sum(math.log(count), count) if count else NO_SOLUTION
        log_z = _log_sum(layer[accepted])
        if log_z == -math.inf or not self.request.marginals:
            return Sum(log_z)
        later, rows = np.where(accepted, 0.0, -math.inf), [np.zeros(size) for size in sizes]
        for row, layer, marginals in zip(self.choices[::-1], earlier[::-1], rows[::-1]):
            for value, term, log_weight in row:
                if term < self.width:
                    marginals[value] = math.exp(
                        _log_sum(layer[: self.width - term] + later[term:]) + log_weight - log_z
                    )
                yield self._passed()
            later = (yield from self._extended(later[::-1], row))[::-1]
        return Sum(log_z, None, np.concatenate(rows))

    def _empty(self) -> NDArray[Any]:
        return np.zeros(self.width, object) if self.request.count else np.full(self.width, -math.inf)

    def _extended(self, layer: NDArray[Any], row: list[_Choice]) -> Generator[Estimate, None, NDArray[Any]]:
        following = self._empty()
        for _, term, log_weight in row:
            sources, targets = layer[: max(0, self.width - term)], following[term:]
            if self.request.count:
                targets += sources
            else:
                np.logaddexp(targets, sources + log_weight, out=targets)
            yield self._passed()
        return following

    def _passed(self) -> Estimate:
        self.work_left -= self.pass_work
        return Estimate(self.pass_work, self.work_left)


def _log_sum(logs: NDArray[np.float64]) -> float:
    peak = float(logs.max(initial=-math.inf))
    return peak + math.log(np.exp(logs - peak).sum()) if peak > -math.inf else peak
