"""The arithmetic keywords, the maximum, the spanning tree and nested networks."""

from berge.formats.keywords.call import COST, INTEGER, OWN_VALUE, VARIABLE, Call, Pieces, compared
from berge.functions import Difference, Disjunction, Maximum, Nested, SpanningTree
from berge.model import FORBIDDEN, Units


def _require_arithmetic(call: Call) -> None:
    call.require_arity(len(call.scope) == 2, "two variables")
    if call.model.units != Units():
        raise call.error(f"the keyword {call.keyword} needs a minimisation whose bound has no decimals")


def difference(call: Call) -> Pieces:
    _require_arithmetic(call)
    offset, tolerance = call.read("cst", INTEGER), call.read("delta", INTEGER)
    if tolerance < 0 and call.keyword != "=":  # the inequality must hold with that much to spare
        offset += -tolerance if ">" in call.keyword else tolerance
        tolerance = 0
    return [call.make(Difference, compared(call.keyword, offset), tolerance)]


def disjunction(call: Call) -> Pieces:
    _require_arithmetic(call)
    return [call.make(Disjunction, call.read("cx", INTEGER), call.read("cy", INTEGER), call.read("w", COST))]


def droppable_disjunction(call: Call) -> Pieces:
    _require_arithmetic(call)
    lengths = call.read("cx", INTEGER), call.read("cy", INTEGER)
    limits = call.read("xmax", INTEGER), call.read("ymax", INTEGER)
    return [call.make(Disjunction, *lengths, FORBIDDEN, limits, (call.read("wx", COST), call.read("wy", COST)))]


def maximum(call: Call) -> Pieces:
    default = call.read("defaultcost", COST)
    costs = {x: [default] * len(row) for x, row in call.zero_rows().items()}
    for x, value, cost in call.rows("tuples", VARIABLE, OWN_VALUE, COST):
        costs[x][value] = cost
    return [call.make(Maximum, tuple(map(tuple, costs.values())))]


def spanning_tree(call: Call) -> Pieces:
    widest = max(call.sizes, default=0)
    call.require_arity(widest <= len(call.scope), f"at least as many variables as a domain has values ({widest})")
    return [call.make(SpanningTree)]


def nested(call: Call) -> Pieces:
    inner, scope, low, high = call.network()
    if tuple(variable.size for variable in inner.variables) != call.model.sizes_of(scope):
        raise call.error("expected an inner network on the variables of the scope, with their domain sizes")
    return [call.on(scope, Nested, inner, low, high)]
