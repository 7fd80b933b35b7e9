"""CPMpy's constraints in a network. A global that must hold stays whole, if berge has it."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.normalize import toplevel_list

from berge import Expression
from berge.adapters.cpmpy import listed, positions, scheduling
from berge.adapters.cpmpy.functions import FUNCTIONS
from berge.adapters.cpmpy.translator import Translator


class Poster(Translator):
    def require(self, constraints: Any) -> None:
        with self.context(is_required=True):
            for constraint in toplevel_list(constraints):
                self._require(constraint)

    def _require(self, expr: Any) -> None:
        if isinstance(expr, _NumVarImpl):
            self.network.add_constraint(self.operand(expr))
        elif expr.name in CONSTRAINTS and CONSTRAINTS[expr.name](self, expr) is not False:
            return
        elif isinstance(expr, GlobalConstraint) and expr.name not in FUNCTIONS:
            self.require(self.on_total_arguments(expr).decompose_positive())
        else:
            self.network.add_constraint(self.translated(expr))


def _equation(poster: Poster, expr: Any) -> bool:
    """An element that equals something needs no variable of its own."""
    for one, other in (expr.args, expr.args[::-1]):
        if not isinstance(one, _NumVarImpl) and getattr(one, "name", "") in ("element", "nd_element"):
            positions.element(poster, one, poster.operand(other))
            return True
    return False


def _table(poster: Poster, expr: Any) -> bool:
    items, rows = poster.operands(expr.args[0]), np.asarray(expr.args[1])
    if rows.dtype.kind != "i":
        rows = [[None if cell == "*" else int(cell) for cell in row] for row in rows.tolist()]  # type: ignore[assignment]
    if items:
        poster.network.add_tuples(items, rows, allowed=expr.name != "negative_table")
    return bool(items)


def _cardinality(poster: Poster, expr: Any) -> bool:
    items, values, counts = poster.operands(expr.args[0]), poster.integers(expr.args[1]), poster.operands(expr.args[2])
    if not items or len(set(values)) < len(values):
        return False
    for item in items if expr.closed else ():
        poster.network.add_constraint(Expression.of("in", item, *values))
    poster.network.add_occurrences(items, dict(zip(values, counts)))
    return True


def _precedence(poster: Poster, expr: Any) -> None:
    items, values = poster.operands(expr.args[0]), poster.integers(expr.args[1])
    for earlier, later in pairwise(values) if items else ():
        if earlier == later:  # it would have to come before itself
            poster.network.add_occurrences(items, {later: 0})
        else:
            poster.network.add_precedence(items, [earlier, later])


def _lex(poster: Poster, expr: Any) -> None:
    """Of two lists, or a chain of them."""
    strict = expr.name.endswith("less")
    for first, second in pairwise(map(poster.operands, expr.args)):
        if first:
            poster.network.add_lex(first, second, strict=strict)
        else:
            poster.network.add_constraint(not strict)


# One returns False for a constraint that it leaves to the general way.
CONSTRAINTS: dict[str, Callable[[Poster, Any], bool | None]] = {
    "==": _equation,
    **dict.fromkeys(["alldifferent_except_0", "alldifferent_except_n"], listed.all_different_except),
    "circuit": positions.circuit,
    "inverse": positions.inverse,
    **dict.fromkeys(["table", "short_table", "negative_table"], _table),
    **dict.fromkeys(["regular", "mdd"], listed.automaton),
    "gcc": _cardinality,
    "precedence": _precedence,
    **dict.fromkeys(["lex_less", "lex_lesseq", "lex_chain_less", "lex_chain_lesseq"], _lex),
    **dict.fromkeys(["cumulative", "cumulative_optional"], scheduling.cumulative),
    **dict.fromkeys(["no_overlap", "no_overlap_optional"], scheduling.no_overlap),
}
