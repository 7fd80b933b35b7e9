"""The constraints that state a condition. The solver picks its methods by their kinds, so each is the narrowest."""

from berge.constraints import Clause, Constraint, Distinct, Intension, LinearForm
from berge.model import FORBIDDEN
from berge.model.expressions import COMPARISONS, OPPOSITE, Condition, Expr, Leaf, OperatorCall, addends, bounds, call


def constraints_for(expr: Expr) -> list[Constraint]:
    """They all hold exactly where the expression is not 0."""
    if not isinstance(expr, OperatorCall):
        return [Clause((expr,)) if _is_literal(expr) else Intension(expr)]
    op, args = expr
    if op == "and":
        return [constraint for arg in args for constraint in constraints_for(arg)]
    if op == "ne" and len(args) > 2:
        return [Distinct(args)]
    if op in COMPARISONS and op != "ne" and len(args) == 2 and (row := _row(op, *args)) is not None:
        return [row]
    literals = args if op == "or" else (_negated(args[0]), args[1]) if op == "imp" else (expr,)
    return [Clause(literals) if all(map(_is_literal, literals)) else Intension(expr)]


def _row(op: str, left: Expr, right: Expr) -> LinearForm | None:
    """A comparison of sums of variables and literals."""
    factors: dict[Expr, int] = {}
    bound = 0
    for factor, part in addends(left) + addends(right, -1):
        if isinstance(part, int):
            bound -= factor * part
        elif isinstance(part, Leaf) or _is_literal(part):
            factors[part] = factors.get(part, 0) + factor
        else:
            return None
    if abs(bound) + sum(abs(k) * max(1, *map(abs, bounds(part))) for part, k in factors.items()) >= FORBIDDEN - 1:
        return None
    terms = tuple(part if factor == 1 else call("mul", factor, part) for part, factor in factors.items() if factor)
    return LinearForm(terms, Condition.of(op, bound))


def _is_literal(expr: Expr) -> bool:
    """A 0/1 variable, a variable that takes a value, or the opposite of one."""
    if isinstance(expr, Leaf):
        return expr.numbers == range(2)
    if isinstance(expr, int):
        return False
    op, args = expr
    if op == "not":
        return _is_literal(args[0])
    return op in ("eq", "ne") and len(args) == 2 and isinstance(args[0], Leaf) and isinstance(args[1], int)


def _negated(expr: Expr) -> Expr:
    if isinstance(expr, OperatorCall) and expr.op in OPPOSITE and len(expr.args) == 2:
        return OperatorCall(OPPOSITE[expr.op], expr.args)
    return expr.args[0] if isinstance(expr, OperatorCall) and expr.op == "not" else call("not", expr)
