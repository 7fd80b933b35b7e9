"""The whole constraints that are linear, and tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, product

from berge.constraints import (
    Charge,
    Clause,
    Constraint,
    Count,
    Extension,
    Intension,
    LinearForm,
    Objective,
    Reified,
    Soft,
)
from berge.errors import CostOverflowError
from berge.functions import HARD, Target
from berge.model import FORBIDDEN, Model, Table
from berge.model.costs import stored
from berge.model.expressions import call, total_of
from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined
from berge.solver.linear.formulation.expressions import Conditions, linear
from berge.solver.linear.formulation.extensions import Extensions, has_plain_items
from berge.solver.linear.formulation.statement import INDEX, Statement, Term, Terms

# In the order in which they are stated: those that are likeliest not to be linear come first.
KINDS = (Objective, Charge, Intension, Reified, Soft, Count, Clause, LinearForm, Extension)


def add_constraints(statement: Statement, model: Model, constraints: Sequence[Constraint]) -> None:
    by_kind: dict[type, list] = {kind: [] for kind in KINDS}
    for constraint in constraints:
        by_kind[type(constraint)].append(constraint)
    extensions: list[Extension] = by_kind.pop(Extension)
    if sum(max(0, e.rows.size - (len(e.items) + 2) ** 2) for e in extensions) > tuning.MOST_EXTENSION_CELLS:
        raise Declined
    # A row that bounds the objective is the top, if the objective is all of the cost.
    is_all = len(by_kind[Objective]) == 1 and not any(ends.any() for ends in model.tables.extents())
    is_all = is_all and all(f.extent() == (0, 0) for f in model.functions if not isinstance(f, Objective))
    uses = Counter(model.tables.scopes.tolist())
    uses.update(x for f in model.functions if not f.whole or isinstance(f, Extension) for x in f.scope)
    for constraint in chain.from_iterable(by_kind.values()):
        poll()
        if _add(statement, constraint, is_all):
            uses.update(constraint.scope)
            is_all &= not isinstance(constraint, Objective)
    _add_extensions(statement, extensions, uses)


def _add(statement: Statement, constraint: Constraint, may_be_top: bool) -> bool:
    """True if it has added rows or a table, and not only changed the objective or the top."""
    try:
        return _add_linear(statement, constraint, may_be_top)
    except (Declined, ZeroDivisionError, CostOverflowError, RecursionError):
        _add_evaluated(statement, constraint)
        return True


def _add_linear(statement: Statement, constraint: Constraint, may_be_top: bool) -> bool:
    """As `_add`. A failure leaves no trace."""
    if isinstance(constraint, Objective | Charge):
        cost = call("mul", constraint.factor, constraint.expr) if isinstance(constraint, Charge) else None
        terms = linear(cost or constraint.expression())
        statement.objective.constant += terms.constant
        statement.objective.items += terms.items
        return False
    inner, penalty = (constraint.constraint, constraint.penalty) if isinstance(constraint, Soft) else (constraint, HARD)
    is_measured = isinstance(constraint, Soft) and bool(constraint.measure)
    if isinstance(inner, LinearForm) and inner.condition.is_target(penalty if is_measured else HARD):
        terms, target = linear(call("sub", total_of(inner.terms), inner.condition.operand)), inner.condition.target
        if may_be_top and penalty.hard and _lower_top(statement, terms, target):
            return False
        statement.add_sum(terms, target, penalty if is_measured else penalty._replace(shape="step"))
        return True
    if is_measured or not isinstance(inner, Intension | Clause | Count | Reified):
        raise Declined
    conditions = Conditions(statement.sizes)
    excuse = Terms() if penalty.hard else Terms(0, [(len(statement.sizes), INDEX, 1)])
    conditions.require(inner.expression(), True, excuse)
    if not penalty.hard:
        statement.add_boolean(penalty.weight)
    for terms, target in conditions.sums:
        statement.add_sum(terms, target, HARD)
    return True


def _lower_top(statement: Statement, terms: Terms, target: Target) -> bool:
    """If the sum is the objective, or its negation, and the target keeps that from above."""
    objective, (low, high, negated) = statement.objective, target
    if negated or (low is None) == (high is None) or len(terms.items) != len(objective.items):
        return False
    sign, bound = (1, high) if high is not None else (-1, low or 0)
    if sorted(Terms().plus(terms, sign).items) != sorted(objective.items):
        return False
    top = sign * (bound - terms.constant) + objective.constant + 1
    statement.top = top if statement.top is None else min(top, statement.top)
    return True


def _add_evaluated(statement: Statement, constraint: Constraint) -> None:
    if (
        len(constraint.scope) > tuning.MOST_EVALUATED_TUPLES
        or math.prod(constraint.sizes) > tuning.MOST_EVALUATED_TUPLES
    ):
        raise Declined
    try:
        costs = [constraint.cost(values) for values in product(*map(range, constraint.sizes))]
    except CostOverflowError:
        raise Declined from None
    if any(FORBIDDEN <= abs(cost) < math.inf for cost in costs):
        raise Declined
    statement.tables.append(Table.dense(constraint.scope, list(map(stored, costs))))


def _add_extensions(statement: Statement, extensions: Sequence[Extension], uses: Counter[int]) -> None:
    priced: dict[int, list[Term]] = defaultdict(list)
    for term in statement.objective.items:
        priced[term[0]].append(term)
    tables = Extensions(statement)
    for extension in extensions:
        poll()
        if not has_plain_items(extension):
            _add_evaluated(statement, extension)
            continue
        last = extension.items[-1].x  # type: ignore[union-attr]
        is_cost = last in priced and uses[last] == 1 and len(extension.items) > 1
        if tables.add(extension, _costs(priced[last], statement.sizes[last]) if is_cost else None):
            del priced[last]
    statement.objective.items = list(chain.from_iterable(priced.values()))


def _costs(terms: Sequence[Term], size: int) -> list[int] | None:
    """Of each value of one variable, if a table can hold them."""
    if size > tuning.MOST_VALUE_COLUMNS:
        return None
    costs = [0] * size
    for _, value, weight in terms:
        for v in range(size) if value == INDEX else (value,):
            costs[v] += weight * v if value == INDEX else weight
    return costs if max(map(abs, costs)) < FORBIDDEN else None


def constraint_weights(
    model: Model, functions: Sequence[object], sample: Sequence[Constraint]
) -> list[tuple[int, bool]]:
    """For `linear_share`: each one's weight, and whether it is a few hard rows. Some expressions are tried."""
    objectives = [function for function in functions if type(function) is Objective]
    if any(objective.aggregate not in ("sum", "expression", "lex") for objective in objectives):
        raise Declined
    tried = [constraint for constraint in sample if isinstance(constraint, Intension | Reified | Count)]
    statement = Statement(model, model.sizes())
    for constraint in tried[:: len(tried) // tuning.FEW_TUPLES + 1]:
        _add(statement, constraint, False)
    priced = {x for objective in objectives for x in objective.scope}
    return [_weight(constraint, priced) for constraint in sample if not isinstance(constraint, Objective)]


def _weight(constraint: Constraint, priced: set[int]) -> tuple[int, bool]:
    arity, is_hard, n_tuples = len(constraint.scope), constraint.hard, 1
    if isinstance(constraint, Extension):
        if constraint.supports and arity and constraint.scope[-1] in priced:  # taken for a cost variable
            arity, is_hard = arity - 1, False
        elif max(constraint.sizes, default=0) > 2:
            n_tuples = len(constraint.rows)
            if constraint.supports:
                n_tuples = min(n_tuples, abs(math.prod(constraint.sizes) - n_tuples))
    is_few = n_tuples <= tuning.FEW_TUPLES
    return arity * (arity > 1) * (1 if is_few else n_tuples), is_hard and is_few
