"""Bounds on the total of some tables, as one linear constraint on variables that stand for their costs."""

import math
from collections import defaultdict

import numpy as np

from berge.decomposition import chains
from berge.decomposition.evaluation import cost_term
from berge.decomposition.piece import FIXED, DecompositionPiece
from berge.decomposition.terms import VariableTerm
from berge.functions import HARD, Linear, Target
from berge.model import FORBIDDEN, Table, TableBlock
from berge.solver import tuning
from berge.solver.graph.forests import elimination_tree, subtree_sums
from berge.solver.graph.ordering import elimination_order
from berge.solver.graph.scopes import all_scopes
from berge.solver.native.meter import Meter
from berge.unfolding.deterministic import Steps


def bounded_total(piece: DecompositionPiece, tables: TableBlock, low: int | None, high: int) -> Steps[Linear]:
    """Holds when low <= the total < high. What the tables forbid, and what fixes the new variables, is posted."""
    weights = {FIXED: np.zeros(1, object)}
    first = len(piece.tables)
    for whole in tables:
        for table in _listable(piece, whole):
            yield tuning.SUM_TABLE_WORK + tuning.SUM_ENTRY_SETUP * len(table.costs)
            variable, numbers = _term(piece, table)
            weights[variable] = weights.get(variable, 0) + numbers.astype(object)
    base = weights.pop(FIXED)[0]
    scope = _along_the_graph(list(weights), tables, [table.scope for table in piece.tables[first:]], piece)
    rows = tuple(tuple(weights[x]) for x in scope)
    target = Target(None if low is None else low - base, high - 1 - base)
    return Linear(tuple(scope), tuple(map(len, rows)), rows, target=target, penalty=HARD)


def _has_one_cost(table: Table) -> bool:
    costs = table.costs if table.tuples is None else np.append(table.costs, table.default)
    finite = costs[costs < FORBIDDEN]
    return bool((finite == finite[:1]).all())


def _listable(piece: DecompositionPiece, table: Table) -> list[Table]:
    """Tables with the same total, whose allowed tuples are few enough to list."""
    is_listed = table.tuples is None or table.default >= FORBIDDEN or len(table.scope) <= 2
    if is_listed or math.prod(map(piece.size, table.scope)) <= tuning.SUM_TABULATED_TUPLES or _has_one_cost(table):
        return [table]
    draft = DecompositionPiece(piece.workspace, piece.subject)
    chains.split(draft, table)
    return draft.tables


def _term(piece: DecompositionPiece, table: Table) -> VariableTerm:
    if len(table.scope) <= 1 or _has_one_cost(table):
        return cost_term(piece, table)
    sizes = [piece.size(x) for x in table.scope]
    piece.expect(len(table.costs) if table.default >= FORBIDDEN else math.prod(sizes))
    rows, costs = chains.allowed_rows(table, sizes)
    numbers, values = np.unique(costs, return_inverse=True)
    variable = piece.variable(len(numbers))
    piece.allow([*table.scope, variable], [*rows.T, values])
    return VariableTerm(variable, numbers)


def _along_the_graph(
    variables: list[int], tables: TableBlock, scopes: list[tuple[int, ...]], piece: DecompositionPiece
) -> list[int]:
    """In the postorder of an elimination tree, largest subtree first, so that a chain adds little to the width."""
    scope_start, members = all_scopes(tables, [*scopes, *((x,) for x in variables)])
    used, vertices = np.unique(members, return_inverse=True)
    weights = [piece.size(x).bit_length() for x in used.tolist()]
    meter = Meter(tuning.SUM_TABLE_WORK * (len(members) + 1))
    order, bag_start, bags = elimination_order(scope_start, vertices, weights, np.zeros(len(used)), meter)
    if len(order) < len(used):
        return variables
    parents = elimination_tree(len(used), order, bag_start, bags)[1]
    children = defaultdict(list)
    for node in np.argsort(-subtree_sums(parents, np.ones(len(used))), kind="stable").tolist():
        children[int(parents[node])].append(node)
    visited, stack = [], children[len(used)]
    while stack:
        visited.append(stack.pop())
        stack += children[visited[-1]]
    wanted = set(variables)
    return [x for x in used[order[visited[::-1]]].tolist() if x in wanted]
