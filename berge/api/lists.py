"""Adding whole constraints on lists of integers, variables and expressions. All are hard."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from berge.api import checks
from berge.api.expressions import Operand
from berge.api.operands import Operands
from berge.constraints import STAR, Channel, Extension, Lex, NValues, Occurrences, Precedence
from berge.errors import ModelError
from berge.model.costs import small
from berge.model.expressions import Condition, Expr


class Lists(Operands):
    def add_tuples(
        self,
        items: Iterable[Operand],
        tuples: Iterable[Sequence[int | None]] | NDArray[np.integer],
        *,
        allowed: bool = True,
        name: str = "",
    ) -> None:
        """The items equal one of the tuples; or none of them, if these are not `allowed`. None matches any integer."""
        listed = self._items("the items", items)
        self._post(Extension(listed, _rows(tuples, len(listed)), checks.instance("allowed", allowed, bool)), name)

    def add_lex(
        self, first: Iterable[Operand], second: Iterable[Operand], *, strict: bool = False, name: str = ""
    ) -> None:
        """The first list comes before the second in lexicographic order; or equals it, unless `strict`."""
        self._post(Lex(*self._two_lists(first, second), checks.instance("strict", strict, bool)), name)

    def add_inverse(self, first: Iterable[Operand], second: Iterable[Operand], *, name: str = "") -> None:
        """The lists are permutations of 0, 1..., and `first[i]` is j exactly where `second[j]` is i."""
        self._post(Channel(*self._two_lists(first, second)), name)

    def add_precedence(self, items: Iterable[Operand], values: Iterable[int], *, name: str = "") -> None:
        """Going along the items, each of the values is taken only after the one before it has been."""
        numbers = _integers(checks.sequence("the values", values))
        if len(set(numbers)) < len(numbers):
            raise ModelError("the values of a precedence must be distinct")
        self._post(Precedence(self._items("the items", items), numbers), name)

    def add_occurrences(self, items: Iterable[Operand], counts: Mapping[int, Operand], *, name: str = "") -> None:
        """Each integer of `counts` is taken by as many items as its count says. Other integers are free."""
        listed, values = self._items("the items", items), _integers(checks.mapping("the counts", counts))
        occurs = tuple(Condition.of("eq", self._operand("a count", count)) for count in counts.values())
        self._post(Occurrences(listed, values, occurs), name)

    def add_n_values(
        self, items: Iterable[Operand], count: Operand, *, excepted: Iterable[int] = (), name: str = ""
    ) -> None:
        """The items take `count` distinct values, apart from the `excepted`."""
        listed, free = self._items("the items", items), _integers(checks.items("the excepted values", excepted))
        condition = Condition.of("eq", self._operand("the count", count))
        self._post(NValues(listed, tuple(sorted(set(free))), condition), name)

    def _items(self, what: str, given: object, *length: int) -> tuple[Expr, ...]:
        if not (listed := checks.sequence(what, given, *length)):
            raise ModelError(f"{what} cannot be empty")
        return tuple(self._operand("an item", item) for item in listed)

    def _two_lists(self, first: object, second: object) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        listed = self._items("the first list", first)
        return listed, self._items("the second list", second, len(listed))


def _integers(values: Iterable[object]) -> tuple[int, ...]:
    return tuple(small(checks.integer("a value", value)) for value in values)


def _rows(tuples: object, width: int) -> NDArray[np.int64]:
    if isinstance(tuples, np.ndarray) and tuples.dtype.kind in "iu" and tuples.shape[1:] == (width,):
        small(int(tuples.min(initial=0)))
        small(int(tuples.max(initial=0)))
        return np.array(tuples, np.int64, order="C")
    rows = (checks.sequence("a tuple", row, width) for row in checks.items("the tuples", tuples))
    cells = [STAR if cell is None else small(checks.integer("a value", cell)) for row in rows for cell in row]
    return np.array(cells, np.int64).reshape(-1, width)
