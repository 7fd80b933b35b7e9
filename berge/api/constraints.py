"""Adding whole constraints, whose size does not depend on the domains.

Their arguments mix constants, variables and expressions. So an integer is a constant here, and never a place.
"""

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from berge.api import checks
from berge.api.checks import Number
from berge.api.expressions import Operand
from berge.api.formulas import Formulas
from berge.api.lists import Lists
from berge.constraints import Clause, Cumulative, Element, MatrixElement, NoOverlap, Tour
from berge.errors import ModelError
from berge.model import FORBIDDEN, Value, Variable
from berge.model.expressions import Condition, Expr, Leaf, any_of, bounds, call

Proposition: TypeAlias = str | Variable | tuple[str | Variable, Value]


class Constraints(Formulas, Lists):
    def add_cumulative(
        self,
        starts: Iterable[Operand],
        lengths: Iterable[Operand],
        heights: Iterable[Operand],
        capacity: Operand,
        *,
        name: str = "",
    ) -> None:
        """The heights of the tasks that run at any one time add up to at most the capacity.

        A task runs from its start to just before its start plus its length.
        """
        origins = tuple(self._operand("a start", start) for start in checks.sequence("the starts", starts))
        spans, loads = (
            tuple(self._operand(f"a {what}", k, 0) for k in checks.sequence(f"the {what}s", given, len(origins)))
            for what, given in (("length", lengths), ("height", heights))
        )
        limit = Condition.of("le", self._operand("the capacity", capacity, 0))
        self._post(Cumulative(origins, spans, loads, None, limit), name)

    def add_no_overlap(
        self,
        starts: Iterable[Operand] | Iterable[Sequence[Operand]],
        lengths: Iterable[Operand] | Iterable[Sequence[Operand]],
        *,
        zero_ignored: bool = True,
        name: str = "",
    ) -> None:
        """Of any two tasks, one ends before the other starts, or just then.

        For boxes, each start and each length is a tuple with an item for each axis, and one axis keeps two boxes apart.
        With `zero_ignored`, a task or a box with a length of 0 may be anywhere.
        """
        corners = [_box(start) for start in checks.sequence("the starts", starts)]
        sides = [_box(length) for length in checks.sequence("the lengths", lengths, len(corners))]
        if len({len(box) for box in corners + sides}) > 1 or not all(corners):
            raise ModelError("the starts and the lengths must all have the same number of axes, and at least one")
        origins = tuple(tuple(self._operand("a start", start) for start in box) for box in corners)
        spans = tuple(tuple(self._operand("a length", length, 0) for length in box) for box in sides)
        self._post(NoOverlap(origins, spans, checks.instance("zero_ignored", zero_ignored, bool)), name)

    def add_element(
        self,
        items: Iterable[Operand] | Iterable[Sequence[Operand]],
        index: Operand | tuple[Operand, Operand],
        result: Operand,
        *,
        name: str = "",
    ) -> None:
        """`items[index]` equals `result`. For a matrix, the items are its rows, and the index is (row, column).

        An index counts from 0, and one outside the list is forbidden.
        """
        indices, listed = _box(index), checks.sequence("the items", items)
        if len(indices) not in (1, 2):
            raise ModelError(f"the index must be one number, or a row and a column, not {checks.shown(index)}")
        lines = [checks.sequence("a row", row) for row in listed] if len(indices) == 2 else [listed]
        rows = tuple(tuple(self._operand("an item", item) for item in line) for line in lines)
        if not rows or not all(rows):
            raise ModelError("an element needs at least one item")
        if len(set(map(len, rows))) > 1:
            raise ModelError("the rows of a matrix must be equally long")
        column = self._index(indices[-1], len(rows[0]))
        equals = Condition.of("eq", self._operand("the result", result))
        if len(indices) == 1:
            self._post(Element(rows[0], column, 0, equals), name)
        else:
            self._post(MatrixElement(rows, self._index(indices[0], len(rows)), column, 0, 0, equals), name)

    def add_circuit(self, successors: Iterable[Operand], *, optional: bool = False, name: str = "") -> None:
        """Each node names the next, and they form one cycle through all the nodes.

        A value is a position in the list, from 0, or the name of one of its variables. With `optional`, a node that
        names itself is left out, and the cycle goes through the others, which are at least two.
        """
        nodes = checks.sequence("the successors", successors)
        if len(nodes) < 2:
            raise ModelError(f"a circuit needs at least 2 nodes, not {len(nodes)}")
        places = {k: self._place(node) for k, node in enumerate(nodes) if isinstance(node, str | Variable)}
        self._scope(places.values())
        positions: dict[Value, int] = {self._model.variables[x].name: k for k, x in places.items()}
        items: list[Expr] = []
        for k, node in enumerate(nodes):
            variable = self._model.variables[places[k]] if k in places else None
            if variable is None or not isinstance(variable.values[0], str):
                items.append(self._operand("a successor", node))
            elif strays := [value for value in variable.values if value not in positions]:
                raise ModelError(f"the value {strays[0]!r} of {variable.name!r} names no variable of the circuit")
            else:
                items.append(Leaf(places[k], tuple(positions[value] for value in variable.values), own=False))
        if outside := [item for item in items if isinstance(item, int) and not 0 <= item < len(nodes)]:
            raise ModelError(f"a successor must be between 0 and {len(nodes) - 1}, not {outside[0]}")
        self._post(Tour(tuple(items), 0, None if checks.instance("optional", optional, bool) else len(nodes)), name)

    def add_clause(
        self,
        positive: Iterable[Proposition] = (),
        negative: Iterable[Proposition] = (),
        *,
        weight: Number = math.inf,
        name: str = "",
    ) -> None:
        """One of the `positive` literals is true, or one of the `negative` is false; or else the weight is paid.

        The literal (variable, value) is true when the variable takes the value. A 0/1 variable alone is true at 1.
        """
        leaves: dict[int, Leaf] = {}
        literals = [self._literal(given, leaves) for given in checks.sequence("the positive literals", positive)]
        literals += [call("not", self._literal(k, leaves)) for k in checks.sequence("the negative literals", negative)]
        if (cost := checks.weight(self._model.units, weight)) >= FORBIDDEN:
            self._post(Clause(tuple(literals)), name)
        else:
            self._post_cost([(cost, call("not", any_of(literals)))], name)

    def _index(self, given: object, length: int) -> Expr:
        position = self._operand("the index", given)
        if isinstance(position, int) and not 0 <= position < length:
            raise ModelError(f"the index must be between 0 and {length - 1}, not {position}")
        return position

    def _literal(self, given: object, leaves: dict[int, Leaf]) -> Expr:
        if isinstance(given, str | Variable):
            variable = self._model.variables[self._place(given)]
            if variable.size > 2 or not set(variable.values) <= {0, 1}:
                raise ModelError(f"{variable.name!r} is no 0/1 variable, so its literal must be (variable, value)")
            flag = self._operand("a literal", given)
            return flag if bounds(flag) == (0, 1) else call("eq", flag, 1)
        if not (isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str | Variable)):
            raise ModelError(f"a literal must be a 0/1 variable or (variable, value), not {checks.shown(given)}")
        return self._has_value(self._place(given[0]), given[1], leaves)


def _box(given: object) -> list[object]:
    """A start, a length or an index, with an item for each axis."""
    if isinstance(given, str | Variable) or not isinstance(given, Iterable):
        return [given]
    return checks.sequence("a box", given)
