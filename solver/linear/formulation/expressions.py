"""Expressions as linear terms, and conditions as sums that must meet a target."""

from berge.functions import Target
from berge.model.expressions import COMPARISONS, OPPOSITE, Expr, Leaf, OperatorCall, addends, call, evaluate, leaves_in
from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.statement import Terms

_ORDERS = ("lt", "le", "ge", "gt")


def linear(expr: Expr) -> Terms:
    """For a sum of parts that each have at most one variable."""
    terms = Terms()
    for factor, part in addends(expr):
        _add_part(terms, part, factor)
    return terms


def _add_part(terms: Terms, part: Expr, factor: int) -> None:
    if isinstance(part, Leaf):
        terms.add(part.x, part.numbers, factor)
    elif isinstance(part, int):
        terms.constant += factor * part
    elif part.op in ("eq", "ne") and len(part.args) == 2 and (found := _value_in(*part.args)):
        terms.constant += factor * (part.op == "ne")
        terms.items.append((*found, factor if part.op == "eq" else -factor))
    else:
        leaves = leaves_in([part])
        x, size = (leaves[0].x, len(leaves[0].numbers)) if leaves else (0, 1)
        if size > tuning.MOST_VALUE_COLUMNS or any(leaf.x != x for leaf in leaves):
            raise Declined
        poll()
        terms.add(x, [evaluate(part, {x: value}) for value in range(size)], factor)


def _value_in(leaf: Expr, number: Expr) -> tuple[int, int] | None:
    """The variable and the value for which a leaf equals a constant."""
    if isinstance(leaf, Leaf) and leaf.own and isinstance(number, int) and number in leaf.numbers:
        return leaf.x, leaf.numbers.index(number)
    return None


class Conditions:
    """Collects the sums that state one constraint. `unless` counts the true literals that excuse a condition."""

    def __init__(self, sizes: list[int]) -> None:
        self.sizes = sizes
        self.sums: list[tuple[Terms, Target]] = []

    def require(self, expr: Expr, holds: bool, unless: Terms) -> None:
        """The expression is not 0 if it `holds`, and else 0."""
        op, args = expr if isinstance(expr, OperatorCall) else ("", ())
        if op == "not":
            self.require(args[0], not holds, unless)
        elif op == "imp":
            self.require(call("or", call("not", args[0]), args[1]), holds, unless)
        elif op == ("and" if holds else "or"):
            for arg in args:
                self.require(arg, holds, unless)
        elif op in ("and", "or"):
            self._require_any(args, holds, unless)
        elif op == "iff" and len(args) == 2 and holds and not unless.items:
            self.require(call("and", call("imp", *args), call("imp", *args[::-1])), True, unless)
        elif op in COMPARISONS and len(args) == 2 and not (op == ("ne" if holds else "eq") and _is_literal(expr)):
            self.require_sum(linear(call("sub", *args)), COMPARISONS[op if holds else OPPOSITE[op]], unless)
        else:
            self.sums.append((unless.plus(_literal(expr, holds)), Target(1, None)))

    def _require_any(self, args: tuple[Expr, ...], holds: bool, unless: Terms) -> None:
        """All but one of them must be literals: a disjunction of rows has no good relaxation."""
        poll()
        others, excuses = [], Terms(unless.constant, unless.items)
        for arg in args:
            if _is_literal(arg):
                literal = _literal(arg, holds)
                excuses.constant += literal.constant
                excuses.items += literal.items
            else:
                others.append(arg)
        if len(others) > 1:
            raise Declined
        if others:
            self.require(others[0], holds, excuses)
        else:
            self.sums.append((excuses, Target(1, None)))

    def require_sum(self, terms: Terms, target: Target, unless: Terms) -> None:
        if target.negated:
            raise Declined
        if not unless.items and not unless.constant:
            self.sums.append((terms, target))
            return
        least, most = terms.extent(self.sizes)
        if target.low is not None and target.low > least:
            self.sums.append((terms.plus(unless, target.low - least), Target(target.low, None)))
        if target.high is not None and target.high < most:
            self.sums.append((terms.plus(unless, target.high - most), Target(None, target.high)))


def _is_literal(expr: Expr) -> bool:
    """Whether it has one variable at most, and is no bound on an integer, which a row states without listing values."""
    if not isinstance(expr, OperatorCall):
        return True
    if expr.op == "not":
        return _is_literal(expr.args[0])
    leaves = leaves_in([expr])
    return len({leaf.x for leaf in leaves}) <= 1 and not (expr.op in _ORDERS and leaves and leaves[0].numbers[2:3])


def _literal(expr: Expr, holds: bool) -> Terms:
    while isinstance(expr, OperatorCall) and expr.op == "not":
        expr, holds = expr.args[0], not holds
    terms = Terms(int(not holds))
    is_truth = isinstance(expr, OperatorCall) and expr.op in COMPARISONS
    _add_part(terms, expr if is_truth else call("ne", expr, 0), 1 if holds else -1)
    return terms
