"""A model under construction, whose values stand for integers."""

import dataclasses
import math
from collections.abc import Iterable, Sequence

import numpy as np

from berge.formats.xcsp.document import small, within
from berge.formats.xcsp.expressions import Array, Term
from berge.functions import Function
from berge.limits import Limits
from berge.model import FORBIDDEN, Model, Table, Value


def compacted(values: Array) -> Sequence[int]:
    """A row of integers as functions and labels hold it: a range if it is one."""
    if len(values) > 1 and (step := int(values[1] - values[0])) and (np.diff(values) == step).all():
        return range(int(values[0]), int(values[-1]) + step, step)
    return tuple(values.tolist())


def as_array(numbers: Sequence[int]) -> Array:
    if isinstance(numbers, range):
        return numbers.start + numbers.step * np.arange(len(numbers), dtype=np.int64)
    return np.array(numbers, np.int64)


def as_constant(function: Function) -> Table:
    """A function of no variable, which has no unfolding."""
    cost = function.cost([])
    return Table.dense((), FORBIDDEN if cost == math.inf else small(int(cost)), function.name)


def places(known: Array, wanted: Array) -> Array:
    """The index in `known`, whose numbers are distinct, of each wanted number; -1 where there is none."""
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
    return np.where(known[found] == wanted, found, -1)


class Builder:
    """Variable x's value i stands for `numbers[x][i]`; a variable's numbers are distinct, and of at most 62 bits."""

    # Where one form of a constraint gives way to another. They change no cost.
    SMALL_TABLE = 1 << 12  # entries of a table that is always worth making
    PAIR_TABLE = 1 << 15  # entries of a table on two variables, which no hidden variable would make simpler
    STARRED_TABLE = 1 << 14  # tuples that stars may stand for, before a diagram says it better
    AUTOMATON = 1 << 18  # edges
    LOAD_PROFILE = 1 << 22  # numbers in the sums of a resource's load at each instant
    SMALL_DOMAIN = 1 << 8  # values of a variable that is fit to bear a sum's cost

    def __init__(self, limits: Limits) -> None:
        self.model = Model()
        self.limits = limits
        self.numbers: list[Sequence[int]] = []
        self.name = ""  # of the constraint being read, which goes to its functions
        self.spelling = ""
        self.journal: list[Table | Function] = []  # what that constraint has added
        self._terms: dict[int, Term] = {}
        self._arrays: dict[int, Array] = {}  # by the identity of a domain in `numbers`
        self._bodies: dict[tuple[int, int, int], Table] = {}
        self._values = self._entries = self._functions = 0

    def declare(self, name: str, numbers: Sequence[int], labels: Sequence[Value] | None) -> int:
        self.numbers.append(numbers)
        self._values += len(numbers)
        return self.model.add_variable(name, len(numbers), labels)

    def hidden(self, numbers: Sequence[int]) -> Term:
        """A new variable, which the caller must fix by hard functions of the variables made so far."""
        self._values += len(numbers)
        within(self.limits, "domain_size", len(numbers), "values of an intermediate result")
        within(self.limits, "values", self._values)
        within(self.limits, "variables", len(self.numbers) + 1)
        self.numbers.append(numbers)
        return self.variable(self.model.add_hidden(len(numbers)))

    def variable(self, x: int) -> Term:
        if x not in self._terms:
            domain = self.numbers[x]
            if id(domain) not in self._arrays:
                self._arrays[id(domain)] = as_array(domain)
            self._terms[x] = Term((x,), self._arrays[id(domain)])
        return self._terms[x]

    def is_variable(self, expr: object) -> bool:
        return isinstance(expr, Term) and len(expr.scope) == 1 and self._terms.get(expr.scope[0]) is expr

    def width(self, scope: Iterable[int]) -> int:
        """The number of tuples, capped far above any table's."""
        product = 1
        for x in scope:
            product = min(product * len(self.numbers[x]), FORBIDDEN)
        return product

    def spend(self, entries: int) -> None:
        """Account for stored numbers, before making them."""
        self._entries += entries
        within(self.limits, "table_entries", self._entries, "stored numbers")

    def afford(self, count: int, what: str) -> None:
        """Refuse a constraint that would turn into too many Python objects."""
        within(self.limits, "variables", count, what)

    def add(self, function: Table | Function) -> None:
        if isinstance(function, Function) and not function.scope:
            function = as_constant(function)
        self._functions += 1
        self.afford(self._functions, "functions")
        if self.name != function.name:
            function = dataclasses.replace(function, name=self.name)
        if self.spelling and isinstance(function, Function):
            function = dataclasses.replace(function, spelling=self.spelling)
        self.journal.append(function)
        self.model.add(function)

    def table(self, scope: Sequence[int], costs: Array, tuples: Array | None = None, default: int = 0) -> None:
        """Add a table, which shares the body of any earlier one with equal contents and domain sizes."""
        table = Table.dense(scope, costs) if tuples is None else Table.sparse(scope, tuples, costs, default)
        rows = None if table.tuples is None else table.tuples.tobytes()
        key = (hash((self.model.sizes_of(scope), table.costs.tobytes(), rows)), len(scope), table.default)
        twin = self._bodies.get(key)
        if twin is not None and self._same_body(twin, table):
            table = dataclasses.replace(twin, scope=table.scope)
        else:
            self.spend(len(table.costs))
            self._bodies[key] = table
        self.add(table)

    def _same_body(self, a: Table, b: Table) -> bool:
        if self.model.sizes_of(a.scope) != self.model.sizes_of(b.scope) or not np.array_equal(a.costs, b.costs):
            return False
        return a.tuples is b.tuples if a.tuples is None or b.tuples is None else np.array_equal(a.tuples, b.tuples)

    def allow(self, scope: Sequence[int], allowed: Array, price: int = FORBIDDEN) -> None:
        """Charge the tuples that are not allowed."""
        count = np.count_nonzero(allowed)
        if count == allowed.size:
            return
        if allowed.size > self.SMALL_TABLE and 8 * min(count, allowed.size - count) < allowed.size:
            supports = bool(2 * count < allowed.size)
            self.relation(scope, np.argwhere(allowed == supports), supports, price)
        else:
            self.table(scope, np.where(allowed, 0, price))

    def relation(self, scope: Sequence[int], tuples: Array, supports: bool = True, price: int = FORBIDDEN) -> None:
        """Charge for all tuples but these distinct ones, or else for just these."""
        self.listed(scope, tuples, np.full(len(tuples), 0 if supports else price), price if supports else 0)

    def listed(self, scope: Sequence[int], tuples: Array, costs: Array, default: int) -> None:
        """Add a table with distinct listed tuples, as a dense one if that is small or no larger."""
        if self.width(scope) <= max(256, len(tuples) * (2 + len(scope)) // 2):
            sparse = Table.sparse(scope, tuples, costs, default)
            self.table(scope, sparse.to_array(self.model.sizes_of(scope)))
        else:
            self.table(scope, costs, tuples, default)

    def equate(self, term: Term, variable: Term, equal: bool = True) -> None:
        """Make a term equal, or unequal, to a variable outside its scope."""
        index = places(variable.values, term.values.reshape(-1))
        tuples = np.indices(term.values.shape, np.int32).reshape(len(term.scope), math.prod(term.values.shape))
        self.relation(term.scope + variable.scope, np.column_stack([tuples.T, index])[index >= 0], equal)

    def defined(self, term: Term, numbers: Array | None = None) -> Term:
        """A hidden variable equal to a term. `numbers`, if given, include all the term's values."""
        variable = self.hidden(compacted(numbers_in([term]) if numbers is None else numbers))
        self.equate(term, variable)
        return variable

    def distinct(self, views: Sequence[Term]) -> list[Term]:
        """Equal views on one variable each, all different, as the scope of a global needs."""
        seen: set[tuple[int, ...]] = {()}
        found = []
        for view in views:
            found.append(self.defined(view) if view.scope in seen else view)
            seen.add(view.scope)
        return found

    def scope_of(self, views: Sequence[Term]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The scope and the sizes of a global on distinct views."""
        scope = tuple(view.scope[0] for view in views)
        return scope, self.model.sizes_of(scope)


def numbers_in(views: Iterable[Term]) -> Array:
    """All that some views can take, ascending."""
    arrays = {id(view.values): view.values.reshape(-1) for view in views}
    numbers = np.sort(np.concatenate([np.zeros(0, np.int64), *arrays.values()]))  # np.unique hashes, far more slowly
    return np.concatenate([numbers[:1], numbers[1:][numbers[1:] != numbers[:-1]]])


def alphabet_of(views: Sequence[Term]) -> Array | None:
    """The number of each value index, if the views agree on it and no two indices have the same."""
    arrays = {id(view.values): view.values for view in views}.values()
    longest = max(arrays, key=len, default=np.zeros(0, np.int64))
    agreed = all(np.array_equal(values, longest[: len(values)]) for values in arrays)
    return longest if agreed and len(numbers_in([Term((), longest)])) == len(longest) else None


def indices_in(alphabet: Array, numbers: Iterable[int]) -> dict[int, int]:
    """The value index of each number. Those outside the alphabet get distinct indices past its end."""
    wanted = dict.fromkeys(numbers)
    if min(wanted, default=0) >= 0 and np.array_equal(alphabet, np.arange(len(alphabet))):
        return {number: number for number in wanted}
    known = {number: index for index, number in enumerate(alphabet.tolist())}
    return {number: known.setdefault(number, len(known)) for number in wanted}
