"""How much of a network is hard rows, told without formulating it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from berge.model import FORBIDDEN, Model
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.driver import are_linear_kinds
from berge.solver.linear.formulation.table_shapes import table_weights


def linear_share(model: Model) -> float:
    """The part of the network, from 0 to 1, that is hard sums, clauses, and tables that forbid a few tuples.

    The rest is soft functions and tables that single out many tuples. A function weighs its arity, times the number of
    tuples if those are many; unary costs weigh nothing. It is 0 with a global that has no rows, and estimated from an
    even sample of each kind of function.
    """
    rows, functions = model.packed_functions()
    if not are_linear_kinds(functions):
        return 0
    hard, total = table_weights(model.tables, tuning.SAMPLED_FUNCTIONS, tuning.FEW_TUPLES)
    if rows is not None:
        soft = rows.penalties < FORBIDDEN
        hard += len(rows.variables) - int((rows.start[1:] - rows.start[:-1]) @ soft if soft.any() else 0)
        total += len(rows.variables)
    by_kind = defaultdict(list)
    for function in functions:
        by_kind[type(function)].append(function)
    for some in by_kind.values():
        stride = len(some) // tuning.SAMPLED_FUNCTIONS + 1
        try:
            weights = _function_weights(model, functions, some[::stride])
        except Declined:
            return 0
        hard += stride * sum(weight for weight, is_hard in weights if is_hard)
        total += stride * sum(weight for weight, _ in weights)
    return hard / total if total else 0


def _function_weights(model: Model, functions: Sequence[Any], sample: Sequence[Any]) -> list[tuple[int, bool]]:
    weights = [(len(function.scope), function.penalty.hard) for function in sample if not function.whole]
    if len(weights) < len(sample):
        from berge.solver.linear.formulation.constraints import constraint_weights

        weights += constraint_weights(model, functions, [function for function in sample if function.whole])
    return weights
