"""The variables of a network, and the translation of users' names to the model's indices."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import TypeAlias

import numpy as np

from berge.api import checks
from berge.errors import LimitError, ModelError
from berge.functions import Function
from berge.limits import DEFAULT_LIMITS
from berge.model import Model, Table, Value, Variable
from berge.model.costs import stored
from berge.model.domains import MOST_VALUES, Ranges

VariableRef: TypeAlias = str | int | Variable  # a name, a place in `Network.variables`, or an item of it
Scope: TypeAlias = Iterable[VariableRef]


class Variables:
    _model: Model
    _places: dict[str, int] | None = None  # made on first use: a network that is only read and solved needs none
    _declared: tuple[Variable, ...] | None = None

    @property
    def variables(self) -> Sequence[Variable]:
        """The variables in order, each with its `name`, `size` and `values`."""
        if self._declared is None:
            self._declared = tuple(self._model.variables[: self._model.n_declared])
        return self._declared

    def add_variable(self, name: str, values: int | Iterable[Value]) -> str:
        """Add a variable and return its name. `values` are strings or integers; a number d stands for 0..d-1.

        A range is never listed, so it may have up to 2^31 - 1 values.
        """
        return self.add_variables([name], values)[0]

    def add_variables(self, names: Iterable[str], values: int | Iterable[Value]) -> list[str]:
        """Add variables that have the same values, and return their names."""
        names = [str(checks.instance("a variable's name", name, str)) for name in checks.items("the names", names)]
        size, labels = domain(values)
        places = self._named()
        for name, count in Counter(names).items():
            if not name or count > 1 or name in places:
                raise ModelError(f"there is already a variable {name!r}" if name else "a variable's name is empty")
        model = self._model
        first = model.n_telling
        if first < len(model.variables):
            model = self._model = with_room(model, first, len(names))
            self._places = None
        model.variables[first:first] = [Variable(name, size, labels) for name in names]
        places.update((name, x) for x, name in enumerate(names, first))
        self._declared = None
        return names

    def _named(self) -> dict[str, int]:
        if self._places is None:
            self._places = {variable.name: x for x, variable in enumerate(self.variables)}
        return self._places

    def _place(self, variable: object) -> int:
        key = variable.name if isinstance(variable, Variable) else variable
        if isinstance(key, str) and key in self._named():
            return self._named()[key]
        if isinstance(key, Integral) and not isinstance(key, bool) and 0 <= int(key) < self._model.n_declared:
            return int(key)
        raise ModelError(f"there is no variable {key!r}")

    def _scope(self, *scopes: Scope) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The distinct variables of the scopes, one after the other, and their domain sizes."""
        places = tuple(self._place(variable) for scope in scopes for variable in checks.sequence("a scope", scope))
        if len(set(places)) < len(places):
            twice = self._model.variables[Counter(places).most_common(1)[0][0]]
            raise ModelError(f"the variable {twice.name!r} is twice in one scope")
        return places, self._model.sizes_of(places)

    def _indices(self, what: str, assignment: Mapping[str, Value]) -> dict[int, int]:
        pairs = ((self._place(variable), value) for variable, value in checks.mapping(what, assignment).items())
        return {x: self._model.variables[x].index_of(checks.symbol("a value", value)) for x, value in pairs}

    def _all_indices(self, assignment: Mapping[str, Value]) -> list[int]:
        given = self._indices("the assignment", assignment)
        if missing := [variable.name for x, variable in enumerate(self.variables) if x not in given]:
            raise ModelError(f"the assignment gives no value to {missing[0]!r}")
        return [given[x] for x in range(len(given))]

    def _integers(self, x: int) -> Sequence[int]:
        variable = self._model.variables[x]
        values = variable.values
        if isinstance(values, range | Ranges):
            return values
        numbers = tuple(value for value in values if isinstance(value, int))
        if len(numbers) < variable.size:
            raise ModelError(f"the values of {variable.name!r} are not all integers, so they cannot be added up")
        return numbers

    def _is_large(self, scope: Iterable[int]) -> bool:
        """Whether some domain is too large to list. Only a whole constraint can be put on it."""
        return any(self._model.variables[x].size > DEFAULT_LIMITS.domain_size for x in scope)

    def _require_listable(self, scope: Iterable[int]) -> None:
        for x in scope:
            if self._is_large([x]):
                name, size = self._model.variables[x][:2]
                limit = DEFAULT_LIMITS.domain_size
                raise LimitError(f"this function lists the {size:,} values of {name!r}, past the limit of {limit:,}")

    def _alphabet(self, scope: Sequence[int]) -> "Alphabet":
        self._require_listable(scope)
        return Alphabet([self._model.variables[x].values for x in scope])

    def _post(self, function: Function, name: str) -> None:
        name = checks.instance("a function's name", name, str)
        if function.scope:
            self._model.add(replace(function, name=name))
        else:
            self._model.add(Table.dense([], [stored(function.cost([]))], name))


class Alphabet:
    """One numbering of all the values in a scope, so that variables are compared by value and not by index."""

    def __init__(self, domains: Sequence[Sequence[Value]]) -> None:
        self.numbers: Mapping[Value, int]
        self.rows: tuple[Sequence[int], ...]
        # What functions take as their `symbols`: None when each number is the value's index.
        self.symbols: tuple[Sequence[int], ...] | None = None
        if all(isinstance(domain, range) and domain == range(len(domain)) for domain in domains):
            self.rows = tuple(range(len(domain)) for domain in domains)
            self.numbers = _OwnNumbers(max(map(len, domains), default=0))
            return
        numbers: dict[Value, int] = {}
        rows: dict[Sequence[Value], tuple[int, ...]] = {}
        keys = [domain if isinstance(domain, range) else tuple(domain) for domain in domains]
        for key in dict.fromkeys(keys):
            rows[key] = tuple(numbers.setdefault(value, len(numbers)) for value in key)
        self.numbers, self.rows = numbers, tuple(rows[key] for key in keys)
        self.symbols = None if all(row == tuple(range(len(row))) for row in rows.values()) else self.rows

    def number(self, value: object) -> int:
        key = checks.symbol("a value", value)
        if key not in self.numbers:
            raise ModelError(f"{key!r} is not a value of any variable in the scope")
        return self.numbers[key]


class _OwnNumbers(Mapping[Value, int]):
    """Each of the first integers is its own number. They are not listed."""

    def __init__(self, size: int) -> None:
        self.size = size

    def __getitem__(self, value: Value) -> int:
        if not (isinstance(value, int) and 0 <= value < self.size):
            raise KeyError(value)
        return int(value)

    def __iter__(self) -> Iterator[int]:
        return iter(range(self.size))

    def __len__(self) -> int:
        return self.size


def domain(values: object) -> tuple[int, Sequence[Value] | None]:
    labels: Sequence[Value]
    if isinstance(values, Integral):
        labels = range(checks.integer("a domain size", values, 1))
    elif isinstance(values, range | Ranges):
        labels = values
    else:
        labels = tuple(checks.symbol("a value", value) for value in checks.sequence("the values", values))
        if len(set(labels)) < len(labels):
            raise ModelError(f"the value {Counter(labels).most_common(1)[0][0]!r} is listed twice")
    if not labels:
        raise ModelError("a variable needs at least one value")
    most = DEFAULT_LIMITS.domain_size if isinstance(labels, tuple) else MOST_VALUES
    if labels[most:]:
        raise LimitError(f"a domain is past the limit of {most:,} values")
    plain = range(len(labels))
    return len(labels), None if labels == (tuple(plain) if isinstance(labels, tuple) else plain) else labels


def with_room(model: Model, first: int, count: int) -> Model:
    """Renumber the auxiliary and hidden variables, which stay last, for `count` others to be inserted at `first`."""
    moved, tables = model.emptied(), model.tables
    moved.add(replace(tables, scopes=(tables.scopes + count * (tables.scopes >= first)).astype(np.int32)))
    for function in model.functions:
        moved.add(function.renumbered({x: x + count * (x >= first) for x in function.scope}))
    return moved
