"""A model under construction, whose values stand for integers."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from berge.functions import Function
from berge.limits import within
from berge.lowering.blockwise import mapped, stacked, true_cells
from berge.lowering.table_store import TableStore
from berge.lowering.terms import SHORT, Array, TabulatedTerm
from berge.lowering.work import WorkCounter
from berge.model import FORBIDDEN, Model, Table, Variable
from berge.model.costs import small
from berge.model.domains import Ranges
from berge.model.expressions import Leaf


def compacted(values: Array) -> Sequence[int]:
    """A row of integers as functions and labels hold it: a range if it is one."""
    if len(values) <= SHORT:
        return compacted_list(values.tolist())
    if (step := int(values[1] - values[0])) and (values[1:] - values[:-1] == step).all():
        return range(int(values[0]), int(values[-1]) + step, step)
    return tuple(values.tolist())


def compacted_list(values: list[int]) -> Sequence[int]:
    if len(values) > 1 and (step := values[1] - values[0]):
        even = range(values[0], values[-1] + step, step)
        if values == list(even[: len(values) + 1]):
            return even
    return tuple(values)


def as_array(numbers: Sequence[int]) -> Array:
    if isinstance(numbers, range):
        return numbers.start + numbers.step * np.arange(len(numbers), dtype=np.int64)
    if isinstance(numbers, Ranges):
        starts, lengths = np.array([(span.start, len(span)) for span in numbers.spans], np.int64).T
        return np.arange(len(numbers)) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return np.array(numbers, np.int64)


def as_constant(function: Function) -> Table:
    """A function of no variable, which has no unfolding."""
    cost = function.cost([])
    return Table.dense((), FORBIDDEN if cost == math.inf else small(int(cost)), function.name)


def moved(function: Table | Function, scope: tuple[int, ...]) -> Table | Function:
    """The same function on other variables."""
    if isinstance(function, Table):
        return Table(scope, function.costs, function.tuples, function.default)
    return dataclasses.replace(function, scope=scope)


def finder(known: Array) -> Callable[[Array], Array]:
    """Gives the index in `known`, whose numbers are distinct, of each wanted number; -1 where there is none."""
    order = np.argsort(known, kind="stable")

    def places(wanted: Array) -> Array:
        found = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
        return np.where(known[found] == wanted, found, -1)

    return places


def _own_numbers(variables: Sequence[Variable], leaves: Iterable[Leaf]) -> list[Sequence[int]]:
    """For each variable, distinct numbers for its values: if possible, those that its leaves have."""
    found: dict[int, Sequence[int]] = {}
    for leaf in dict.fromkeys(leaves):
        numbers = leaf.numbers
        if leaf.own and (isinstance(numbers, range | Ranges) or len(set(numbers)) == len(numbers)):
            found.setdefault(leaf.x, numbers)
    return [found.get(x) or range(variable.size) for x, variable in enumerate(variables)]


class Builder:
    """Variable x's value i stands for `numbers[x][i]`; a variable's numbers are distinct, and of at most 62 bits."""

    # Where one form of a constraint gives way to another. They change no cost.
    ALWAYS_DENSE = 1 << 8  # entries of a table that is never stored sparse
    SMALL_TABLE = 1 << 12  # entries of a table that is always worth making
    PAIR_TABLE = 1 << 15  # entries of a table on two variables, which no hidden variable would make simpler
    STARRED_TABLE = 1 << 14  # tuples that stars may stand for, before a diagram says it better
    AUTOMATON = 1 << 18  # edges
    LOAD_PROFILE = 1 << 22  # numbers in the sums of a resource's load at each instant
    SMALL_DOMAIN = 1 << 8  # values of a variable that is fit to bear a sum's cost

    def __init__(self, model: Model, work: WorkCounter, leaves: Iterable[Leaf]) -> None:
        """Starts with the variables and the tables of a model. `leaves` are all that `term_of` will get."""
        self.model = model.emptied()  # without the tables, until it is finished
        self._given = model.tables
        self.tables = TableStore(work)
        self.work, self.limits = work, work.limits
        self.numbers = _own_numbers(model.variables, leaves)
        self.name = ""  # of the constraint being lowered, which goes to its functions
        self.spelling = ""
        self.journal: list[Table | Function] = []  # what that constraint has added
        self._terms: dict[int, TabulatedTerm] = {}
        self._leaves: dict[Leaf, TabulatedTerm] = {}
        self.unlisted = set(range(len(self.numbers)))  # the variables whose values the limits have not counted
        self._arrays: dict[int, Array] = {}  # by the identity of a domain in `numbers`
        self._bodies: dict[tuple[object, ...], Table] = {}
        self._values = self._entries = self.n_functions = 0

    def finished(self) -> Model:
        self.model.add(self.tables.block())
        if len(self._given):
            self.model.add(self._given)
        return self.model

    def admit(self, x: int) -> None:
        """Count a variable's values against the limits, before they are listed."""
        if x in self.unlisted:
            self.unlisted.remove(x)
            name, size = self.model.variables[x][:2]
            self._values += size
            if size > self.limits.domain_size or self._values > self.limits.values:
                within(self.limits, "domain_size", size, f"values of {name}")
                within(self.limits, "values", self._values)

    def admit_all(self) -> bool:
        """`admit` for every variable, before any is listed. False, and nothing counted, if they are past the limits."""
        sizes = self.model.sizes()
        total = int(sizes.sum(dtype=np.int64))
        if total > self.limits.values or sizes.max(initial=0) > self.limits.domain_size:
            return False
        self._values, self.unlisted = total, set()
        return True

    def term_of(self, leaf: Leaf) -> TabulatedTerm:
        if leaf not in self._leaves:
            variable, own = self.variable(leaf.x), self.numbers[leaf.x]
            is_own = leaf.own and (leaf.numbers is own or leaf.numbers == own)
            self._leaves[leaf] = variable if is_own else TabulatedTerm((leaf.x,), as_array(leaf.numbers))
        return self._leaves[leaf]

    def hidden(self, numbers: Sequence[int]) -> TabulatedTerm:
        """A new variable, which the caller must fix by hard functions of the variables made so far."""
        self._values += len(numbers)
        within(self.limits, "domain_size", len(numbers), "values of an intermediate result")
        within(self.limits, "values", self._values)
        within(self.limits, "variables", len(self.numbers) + 1)
        self.numbers.append(numbers)
        return self.variable(self.model.add_hidden(len(numbers)))

    def variable(self, x: int) -> TabulatedTerm:
        if x not in self._terms:
            self.work.add(2)
            self.admit(x)
            domain = self.numbers[x]
            if id(domain) not in self._arrays:
                self.work.add_entries(len(domain))
                self._arrays[id(domain)] = as_array(domain)
            self._terms[x] = TabulatedTerm((x,), self._arrays[id(domain)])
        return self._terms[x]

    def is_variable(self, expr: object) -> bool:
        return isinstance(expr, TabulatedTerm) and len(expr.scope) == 1 and self._terms.get(expr.scope[0]) is expr

    def width(self, scope: Iterable[int]) -> int:
        """The number of tuples, capped far above any table's."""
        product = 1
        for x in scope:
            product *= len(self.numbers[x])
            if product >= FORBIDDEN:
                return FORBIDDEN
        return product

    def spend(self, entries: int) -> None:
        """Account for stored numbers, before making them."""
        self._entries += entries
        within(self.limits, "table_entries", self._entries, "stored numbers")

    def afford(self, count: int, what: str) -> None:
        """Refuse a constraint that would turn into too many Python objects."""
        within(self.limits, "variables", count, what)

    def add(self, function: Table | Function) -> None:
        if not function.scope and isinstance(function, Function):
            function = as_constant(function)
        self.n_functions += 1
        if self.n_functions > self.limits.variables:
            self.afford(self.n_functions, "functions")
        self.work.add(5 + len(function.scope))
        if isinstance(function, Table):
            self.tables.add(function, self.name)
        else:
            if self.name != function.name:
                function = dataclasses.replace(function, name=self.name)
            if self.spelling:
                function = dataclasses.replace(function, spelling=self.spelling)
            self.model.add(function)
        self.journal.append(function)

    def table(self, scope: Sequence[int], costs: Array, tuples: Array | None = None, default: int = 0) -> None:
        """Add a table, which shares the body of any earlier one with equal contents and domain sizes."""
        table = Table.dense(scope, costs) if tuples is None else Table.sparse(scope, tuples, costs, default)
        sizes = self.model.sizes_of(scope)
        key: tuple[object, ...]
        if is_exact := tuples is None and len(table.costs) <= self.ALWAYS_DENSE:
            key = sizes, table.costs.tobytes()
        else:
            arrays: list[Array] = [table.costs] if table.tuples is None else [table.costs, table.tuples.reshape(-1)]
            hashes = [hash(array[block].tobytes()) for array in arrays for block in self.work.blocks(len(array))]
            key = (hash((sizes, len(arrays), *hashes)), len(scope), table.default)
        twin = self._bodies.get(key)
        if twin is not None and (is_exact or self._same_body(twin, table)):
            self.add(moved(twin, table.scope))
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
        self.work.add_entries(allowed.size)
        count = np.count_nonzero(allowed)
        if count == allowed.size:
            return
        if allowed.size > self.SMALL_TABLE and 8 * min(count, allowed.size - count) < allowed.size:
            supports = bool(2 * count < allowed.size)
            self.relation(scope, true_cells(self.work, allowed == supports), supports, price)
        else:
            self.table(scope, mapped(self.work, lambda part: np.where(part, 0, price), np.asarray(allowed)))

    def relation(self, scope: Sequence[int], tuples: Array, supports: bool = True, price: int = FORBIDDEN) -> None:
        """Charge for all tuples but these distinct ones, or else for just these."""
        self.listed(scope, tuples, np.full(len(tuples), 0 if supports else price), price if supports else 0)

    def listed(self, scope: Sequence[int], tuples: Array, costs: Array, default: int) -> None:
        """Add a table with distinct listed tuples, as a dense one if that is small or no larger."""
        if self.width(scope) <= max(self.ALWAYS_DENSE, len(tuples) * (2 + len(scope)) // 2):
            dense = np.full(self.model.sizes_of(scope), default, np.int64)
            for block in self.work.blocks(len(tuples), len(scope)):
                dense[tuple(tuples[block].T)] = costs[block] if scope else costs[0]
            self.table(scope, dense)
        else:
            self.table(scope, costs, tuples, default)

    def equate(self, term: TabulatedTerm, variable: TabulatedTerm, equal: bool = True) -> None:
        """Make a term equal, or unequal, to a variable outside its scope."""
        values, find, parts = term.values.reshape(-1), finder(variable.values), []
        for block in self.work.blocks(len(values)):
            index = find(values[block])
            cells = np.flatnonzero(index >= 0)
            columns = np.unravel_index(cells + block.start, term.values.shape) if term.scope else ()
            parts.append(np.array([*columns, index[cells]], np.int32).T)
        self.relation(term.scope + variable.scope, stacked(self.work, parts), equal)

    def defined(self, term: TabulatedTerm, numbers: Array | None = None) -> TabulatedTerm:
        """A hidden variable equal to a term. `numbers`, if given, include all the term's values."""
        variable = self.hidden(compacted(self.numbers_in([term]) if numbers is None else numbers))
        self.equate(term, variable)
        return variable

    def distinct(self, views: Sequence[TabulatedTerm]) -> list[TabulatedTerm]:
        """Equal views on one variable each, all different, as the scope of a global needs."""
        seen: set[tuple[int, ...]] = {()}
        found = []
        for view in self.work.each(views):
            found.append(self.defined(view) if view.scope in seen else view)
            seen.add(view.scope)
        return found

    def scope_of(self, views: Sequence[TabulatedTerm]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The scope and the sizes of a global on distinct views."""
        scope = tuple(view.scope[0] for view in self.work.each(views))
        return scope, self.model.sizes_of(self.work.each(scope))

    def numbers_in(self, terms: Iterable[TabulatedTerm]) -> Array:
        """All that some terms can take, ascending."""
        arrays = {id(term.values): term.values.reshape(-1) for term in self.work.each(terms)}.values()
        blocks = (array[block] for array in arrays for block in self.work.blocks(len(array)))
        parts = [block if len(block) <= SHORT else ascending(block) for block in blocks]
        return ascending(np.concatenate([np.zeros(0, np.int64), *parts]))

    def alphabet_of(self, views: Sequence[TabulatedTerm]) -> Array | None:
        """The number of each value index, if the views agree on it and no two indices have the same."""
        arrays = {id(view.values): view.values for view in self.work.each(views)}.values()
        longest = max(arrays, key=len, default=np.zeros(0, np.int64))
        agreed = all(np.array_equal(values, longest[: len(values)]) for values in self.work.each(arrays, 5))
        return longest if agreed and len(ascending(longest)) == len(longest) else None


def among(values: Array, members: Sequence[int]) -> Array:
    """1 where a value is one of the members, else 0."""
    return np.asarray(values == members[0] if len(members) == 1 else np.isin(values, members), np.int64)


def ascending(numbers: Array) -> Array:
    """The distinct numbers, sorted. np.unique hashes them, which is far slower."""
    numbers = np.sort(numbers, axis=None)
    return np.concatenate([numbers[:1], numbers[1:][numbers[1:] != numbers[:-1]]])


def indices_in(alphabet: Array, numbers: Iterable[int]) -> dict[int, int]:
    """The value index of each number. Those outside the alphabet get distinct indices past its end."""
    wanted = dict.fromkeys(numbers)
    if min(wanted, default=0) >= 0 and np.array_equal(alphabet, np.arange(len(alphabet))):
        return {number: number for number in wanted}
    known = {number: index for index, number in enumerate(alphabet.tolist())}
    return {number: known.setdefault(number, len(known)) for number in wanted}
