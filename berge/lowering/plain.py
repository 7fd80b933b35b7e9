"""Hard sums and tables whose items are distinct variables. They get what their methods would make, but sooner.

Each step says whether it applies, and adds nothing to the model if it does not.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from berge.constraints import STAR, CostTable, Extension, LinearForm
from berge.errors import located
from berge.functions import HARD, Linear
from berge.lowering.builder import compacted_list
from berge.lowering.terms import SHORT
from berge.model import FORBIDDEN, Table
from berge.model.expressions import OperatorCall

_MOST_ITEMS = 4096  # of a constraint, whose work is counted all at once
_BATCH = 200  # units of work that are counted together
_MOST_CELLS = 2048  # in the rows of a table that is made without NumPy
_MOST_SEARCHED = 256  # values of a domain that is searched for each cell


class PlainPoster:
    def __init__(self, poster: Any) -> None:
        self.poster = poster
        self._tables: dict = {}  # by the identities of a constraint's arrays and domains
        self._awaited: Any = None  # the key of the table that the general method is making
        self._weights: dict = {}  # by a coefficient and the identity of a domain

    def others(self, functions: list, kept: set) -> Iterator[list]:
        """Lowers the plain constraints. Yields the other functions in their turn, those of one element together."""
        run: list = []
        units = 0
        for k, function in enumerate(functions):
            units += 3 + len(function.scope)
            if units > _BATCH:
                self.poster.work.add(units)
                units = 0
            run.append(function)
            place = getattr(function, "place", None)
            if place is not None and k + 1 < len(functions) and getattr(functions[k + 1], "place", None) is place:
                continue
            if len(run) > 1 or place is None or function in kept or not self._post(function, place):
                yield run
                self._note_general(function)
            run = []

    def _note_general(self, constraint: Any) -> None:
        """Keep the table that the general method has made of a plain constraint, if it made just that."""
        key, self._awaited, made = self._awaited, None, self.poster.journal
        if key is not None and len(made) == 1 and isinstance(made[0], Table) and made[0].scope == constraint.scope:
            self._tables[key] = made[0]

    def _post(self, constraint: Any, place: Any) -> bool:
        kind = type(constraint)
        if kind is not Extension and kind is not CostTable and (kind is not LinearForm or place.pattern is not None):
            return False
        domains = _domains(self.poster, constraint)
        if not domains:
            return False
        self.poster.name, self.poster.spelling = constraint.name, constraint.spelling
        try:
            return self._sum(constraint, domains) if kind is LinearForm else self._table(constraint, domains)
        except Exception:
            with located(place.path, place.tag, place.line):
                raise

    def _table(self, constraint: Any, domains: list) -> bool:
        if constraint.items != constraint.leaves:
            return False
        poster = self.poster
        prices = constraint.supports if type(constraint) is Extension else (id(constraint.costs), constraint.default)
        key = id(constraint.rows), prices, tuple([id(domain) for domain in domains])
        table = self._tables.get(key)
        if table is not None and poster.n_functions < poster.limits.variables:
            poster.n_functions += 1
            poster.tables.add(table, constraint.name, constraint.scope)
            return True
        poster.journal.clear()
        if not _small_table(poster, constraint, domains):
            self._awaited = key
            return False
        self._tables[key] = poster.journal[0]
        return True

    def _sum(self, constraint: Any, domains: list) -> bool:
        condition, terms = constraint.condition, constraint.terms
        if condition.operand != 0 or condition.members is not None or len(terms) != len(domains):
            return False
        poster, weights, n_stored = self.poster, [], 0
        for term, leaf, domain in zip(terms, constraint.leaves, domains):
            factor = _factor(term, leaf)
            if factor is None or len(domain) > SHORT:
                return False
            row = self._weights.get((factor, id(domain)))
            if row is None:
                row = self._weights[factor, id(domain)] = compacted_list([factor * number for number in domain])
            weights.append(row)
            n_stored += 0 if isinstance(row, range) else len(row)
        poster.spend(n_stored)
        poster.journal.clear()
        scope, sizes = constraint.scope, constraint.sizes
        poster.add(Linear(scope, sizes, tuple(weights), target=condition.target, penalty=HARD, name=poster.name))
        return True


def _domains(poster: Any, constraint: Any) -> list:
    """Those of the leaves, or none unless each leaf is a whole variable that the limits have counted."""
    leaves: tuple = constraint.leaves
    if len(leaves) > _MOST_ITEMS or len(leaves) != len(constraint.scope):
        return []
    numbers: list = poster.numbers
    unlisted: set = poster.unlisted
    found = []
    for leaf in leaves:
        x, domain = leaf.x, leaf.numbers
        if domain is not numbers[x] or not leaf.own or x in unlisted:
            return []
        found.append(domain)
    return found


def _factor(term: Any, leaf: Any) -> Any:
    """The coefficient of a leaf, or None if the term is anything else."""
    if term is leaf:
        return 1
    if isinstance(term, OperatorCall) and term.op == "mul" and len(term.args) == 2 and term.args[1] is leaf:
        return term.args[0] if isinstance(term.args[0], int) else None
    return None


def _small_table(poster: Any, constraint: Any, domains: list) -> bool:
    """Add a table with few rows, if it has no star, and each tuple has one cost."""
    if constraint.rows.size > _MOST_CELLS:
        return False
    for domain in domains:
        if len(domain) > _MOST_SEARCHED and not isinstance(domain, range):
            return False
    poster.work.add(20 + constraint.rows.size)
    rows = constraint.rows.tolist()
    if type(constraint) is CostTable:
        costs, default = constraint.costs.tolist(), constraint.default
    else:
        price, default = (0, FORBIDDEN) if constraint.supports else (FORBIDDEN, 0)
        costs = [price] * len(rows)
    listed = _indexed(rows, costs, domains)
    scope, sizes, width = constraint.scope, constraint.sizes, poster.width(constraint.scope)
    if listed is None or (default is None and len(listed) < width):
        return False
    default = default or 0
    if width <= poster.ALWAYS_DENSE:
        dense = [default] * width
        for indices, cost in listed.items():
            cell = 0
            for index, size in zip(indices, sizes):
                cell = cell * size + index
            dense[cell] = cost
        poster.table(scope, np.array(dense, np.int64))
    else:
        tuples = sorted(listed)
        prices = np.array([listed[indices] for indices in tuples], np.int64)
        poster.listed(scope, np.array(tuples, np.int32).reshape(len(tuples), len(scope)), prices, default)
    return True


def _indexed(rows: list, costs: list, domains: list) -> Any:
    """The cost of each row that is within the domains, by its value indices. None for a star or for two costs."""
    listed: dict = {}
    for row, cost in zip(rows, costs):
        if STAR in row:
            return None
        try:
            indices = tuple([domain.index(number) for number, domain in zip(row, domains)])
        except ValueError:
            continue
        if listed.setdefault(indices, cost) != cost:
            return None
    return listed
