"""Constraints given by an expression or by their tuples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from berge.constraints.base import Constraint
from berge.model.costs import FORBIDDEN, Cost
from berge.model.expressions import Expr, all_of, any_of, call

STAR = FORBIDDEN  # in a row, any number; the others are all smaller
_FEW_CELLS = 64  # of rows that plain Python goes through faster than NumPy does


@dataclass(frozen=True, eq=False, repr=False)
class Intension(Constraint):
    """The expression is not 0."""

    OPERANDS = ("expr",)

    expr: Expr

    def holds(self, expr: int) -> bool:
        return expr != 0

    def expression(self) -> Expr:
        return self.expr


class HybridTable(Intension):
    """An intension that was declared as a table: an `or` of rows, each the `and` of the conditions in its cells."""


@dataclass(frozen=True, eq=False, repr=False)
class Clause(Constraint):
    """Some literal is not 0."""

    OPERANDS = ("literals",)

    literals: tuple[Expr, ...]

    def holds(self, literals: Sequence[int]) -> bool:
        return any(literals)

    def expression(self) -> Expr:
        return any_of(self.literals)


@dataclass(frozen=True, eq=False, repr=False)
class Extension(Constraint):
    """The items match some row if the rows are `supports`, and otherwise none. Rows may repeat or be impossible."""

    items: tuple[Expr, ...]
    rows: NDArray[np.int64]
    supports: bool

    def holds(self, items: Sequence[int]) -> bool:
        if self.rows.size > _FEW_CELLS:
            return bool(len(matching(self.rows, items))) == self.supports
        for row in self.rows.tolist():
            for cell, number in zip(row, items):
                if cell != STAR and (cell != number or cell == -STAR):  # as in `matching`
                    break
            else:
                return self.supports
        return not self.supports

    def cost(self, values: Sequence[int]) -> Cost:
        if len(self.items) != len(self.scope) or self.items != self.leaves:
            return super().cost(values)
        return self.price([leaf.numbers[value] for leaf, value in zip(self.leaves, values)])

    def formula_size(self) -> int:
        return self.rows.size

    def formula(self) -> Expr:
        listed = any_of(
            [all_of([call("eq", *pair) for pair in zip(self.items, r) if pair[1] != STAR]) for r in self.rows.tolist()]
        )
        return listed if self.supports else call("not", listed)


def matching(rows: NDArray[np.int64], numbers: Sequence[int]) -> NDArray[np.intp]:
    """The indices of the rows that some numbers match."""
    wanted = np.array([number if abs(number) < STAR else STAR for number in numbers], np.int64)
    return np.flatnonzero(((rows == wanted) | (rows == STAR)).all(axis=1))


@dataclass(frozen=True, eq=False, repr=False)
class Reified(Constraint):
    """A hard constraint holds if the literal is not 0 (`from`), only if it is not (`to`), or both (`iff`)."""

    OPERANDS = ("constraint", "literal")

    constraint: Constraint
    literal: Expr
    relation: Literal["iff", "from", "to"] = "iff"

    def holds(self, constraint: Constraint, literal: int) -> bool:
        holds = constraint.holds(*constraint.own_operands())
        return holds == bool(literal) or self.relation == ("from" if holds else "to")

    def formula_size(self) -> int:
        return self.constraint.formula_size()

    def expression(self) -> Expr:
        inner = self.constraint.expression()
        if self.relation == "to":
            return call("imp", inner, self.literal)
        return call("iff" if self.relation == "iff" else "imp", self.literal, inner)
