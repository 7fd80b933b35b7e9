"""Writes a 0/1 linear program in CPLEX's LP format.

`x3_1` is 1 when variable 3 takes its value 1. A table gets a variable for each tuple that it allows, tied to those by
marginals, so the relaxation is the local polytope. Hard sums are rows, and so are hard tables where that is as tight.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from berge.formats.losses import lost_names_notes, plain_variable_notes
from berge.functions import Function
from berge.functions.sums import Sum
from berge.limits import Limits
from berge.model import FORBIDDEN, Model, Table

Terms = Sequence[tuple[int, str]]

_TERMS_A_LINE = 8  # readers limit the length of a line
_EXACT = 2**53
_MOST_FILLING = 4  # a sparse table is filled in if that multiplies its tuples by no more


def declares(function: Function, model: Model) -> bool:
    parts = function.parts()
    return all(isinstance(part, Sum) and part.penalty.hard and not part.target.negated for part in parts or [function])


def write(model: Model, stream: BinaryIO, limits: Limits) -> list[str]:
    program = _Program(model)
    for number, table in enumerate(model.tables):
        program.add_table(table, f"t{number}")
    for function in model.functions:
        for part in function.parts() or [function]:
            assert isinstance(part, Sum)
            program.add_sum(part)
    objective = [(cost, name) for name, cost in program.costs.items() if cost or name == "one"]
    if model.top is not None and model.top <= model.extent()[1]:
        program.add_row(objective, "<=", model.top - 1)
    stream.write(b"\\ xI_V is 1 when the variable I takes the value V; both are indices from 0.\n")
    stream.write(b"Maximize\n" if model.units.maximize else b"Minimize\n")
    stream.write(f" cost:{_sum((model.units.text(cost), name) for cost, name in objective)}\nSubject To\n".encode())
    stream.writelines(f" c{number}:{row}\n".encode() for number, row in enumerate(program.rows))
    stream.write(b"Binary\n")
    stream.writelines(f" {name}\n".encode() for name in program.costs)
    stream.write(b"End\n")

    notes = ["the 0/1 variable xI_V stands for the value index V of variable I"]
    if max(program.largest, sum(abs(cost) for cost, _ in objective)) > _EXACT:
        notes.append("some numbers pass 2^53, which solvers that use floating point do not hold exactly")
    return notes + plain_variable_notes(model) + lost_names_notes("lp", model, [f.name for f in model.functions])


def _sum(terms: Iterable[tuple[str, str]]) -> str:
    texts = [f" - {number[1:]} {name}" if number[0] == "-" else f" + {number} {name}" for number, name in terms]
    return "\n ".join("".join(texts[k : k + _TERMS_A_LINE]) for k in range(0, len(texts), _TERMS_A_LINE))


def _forbidden_boxes(allowed: NDArray[np.bool_]) -> list[list[Sequence[int]]] | None:
    """The forbidden tuples as products of values, if a row for each is as tight as the table's marginals."""
    forbidden = np.argwhere(~allowed).tolist()
    if allowed.ndim > 2:
        return [[[value] for value in row] for row in forbidden] if len(forbidden) <= 1 else None
    owners: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for value, pairs in groupby(forbidden, lambda pair: pair[0]):
        owners[tuple(other for _, other in pairs)].append(value)
    are_disjoint = sum(map(len, owners)) == len(set().union(*owners))
    return [[values, others] for others, values in owners.items()] if are_disjoint else None


class _Program:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.values = [[f"x{x}_{v}" for v in range(variable.size)] for x, variable in enumerate(model.variables)]
        # Every column, with its cost. `one` carries the constant, which not every reader takes.
        self.costs = dict.fromkeys([*(name for names in self.values for name in names), "one"], 0)
        self.rows: list[str] = []
        self.largest = 0
        for names in (*self.values, ["one"]):
            self.add_row([(1, name) for name in names], "=", 1)

    def add_row(self, terms: Terms, relation: str, bound: int) -> None:
        terms = terms or [(0, "one")]
        self.largest = max(self.largest, abs(bound), *(abs(number) for number, _ in terms))
        self.rows.append(f"{_sum((str(number), name) for number, name in terms)} {relation} {bound}")

    def add_sum(self, function: Sum) -> None:
        rows = zip(function.scope, function.terms())
        terms = [(term, name) for x, row in rows for term, name in zip(row, self.values[x]) if term]
        low, high, _ = function.target
        for relation, bound in [("=", low)] if low == high else [(">=", low), ("<=", high)]:
            if bound is not None:
                self.add_row(terms, relation, bound)

    def add_table(self, table: Table, label: str) -> None:
        sizes = self.model.sizes_of(table.scope)
        if len(sizes) < 2:
            names = self.values[table.scope[0]] if sizes else ["one"]
            for name, cost in zip(names, table.to_array(sizes).reshape(-1).tolist()):
                self._add_tuple([name], cost, 0, name)
        elif table.tuples is not None and table.default >= FORBIDDEN:
            allowed = table.costs < FORBIDDEN
            self._add_marginals(table.scope, table.tuples[allowed].tolist(), table.costs[allowed].tolist(), label)
        elif table.tuples is None or math.prod(sizes) <= _MOST_FILLING * len(table.costs):
            costs = table.to_array(sizes)
            allowed = costs < FORBIDDEN
            levels = np.unique(costs[allowed]).tolist()
            if len(levels) == 1 and (boxes := _forbidden_boxes(allowed)) is not None:
                self.costs["one"] += levels[0]
                for box in boxes:
                    terms = [(1, self.values[x][value]) for x, values in zip(table.scope, box) for value in values]
                    self.add_row(terms, "<=", len(box) - 1)
            else:
                self._add_marginals(table.scope, np.argwhere(allowed).tolist(), costs[allowed].tolist(), label)
        else:
            self.costs["one"] += table.default
            for k, (row, cost) in enumerate(zip(table.tuples.tolist(), table.costs.tolist())):
                names = [self.values[x][value] for x, value in zip(table.scope, row)]
                self._add_tuple(names, cost, table.default, f"{label}_{k}")

    def _add_marginals(self, scope: Sequence[int], rows: list[list[int]], costs: list[int], label: str) -> None:
        names = [f"{label}_{k}" for k in range(len(rows))]
        self.costs.update(zip(names, costs))
        for place, x in enumerate(scope):
            marginals = [[(-1, name)] for name in self.values[x]]
            for row, name in zip(rows, names):
                marginals[row[place]].append((1, name))
            for terms in marginals:
                self.add_row(terms, "=", 0)

    def _add_tuple(self, values: list[str], cost: int, default: int, name: str) -> None:
        """Charges `cost` instead of `default` when all the columns `values` are 1, through the column `name`."""
        terms = [(1, value) for value in values]
        if cost >= FORBIDDEN:
            self.add_row(terms, "<=", len(values) - 1)
            return
        self.costs[name] = self.costs.get(name, 0) + cost - default
        if values != [name]:
            self.add_row([*terms, (-1, name)], "<=", len(values) - 1)
            for value in values:
                self.add_row([(1, name), (-1, value)], "<=", 0)
