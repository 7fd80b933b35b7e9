"""The auxiliary variables of a decomposed network. A solution costs its minimum over them, so they are not summed.

One that a table fixes from the others is harmless. The rest form connected groups, each a function of its neighbours.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from berge.decomposition.acyclicity import is_forest
from berge.decomposition.chains import allowed_rows
from berge.decomposition.piece import DecompositionPiece
from berge.decomposition.subnetwork import Subnetwork
from berge.errors import CostOverflowError, LimitError
from berge.model import FORBIDDEN, Cost, Model, Table, TableBlock
from berge.model.tables import exact_sum
from berge.solver import tuning
from berge.solver.graph.forests import component_labels
from berge.solver.graph.scopes import all_scopes
from berge.solver.inference.forms import Forms
from berge.unfolding.deterministic import Steps


class Group(NamedTuple):
    variables: set[int]
    tables: list[Table]  # all that are on any of them
    extent: tuple[int, int]  # of their total
    magnitude: int  # no partial total is farther from 0


def auxiliary_groups(
    tables: list[Table], sizes: Sequence[int], auxiliary: range
) -> Steps[tuple[list[Table], list[Group]]]:
    """The tables that are in no group, and the groups. The variables after `auxiliary` follow from earlier ones."""
    free = yield from _undetermined(tables, sizes, auxiliary.start)
    scopes = [[x for x in table.scope if x in free] for table in tables]
    labels = component_labels(len(sizes), *all_scopes(TableBlock.of([]), scopes))[0].tolist()
    members: dict[int, set[int]] = {labels[x]: set() for x in auxiliary if x in free}
    for x in free:
        members.get(labels[x], set()).add(x)
    grouped: dict[int | None, list[Table]] = defaultdict(list)
    for table, scope in zip(tables, scopes):
        grouped[labels[scope[0]] if scope and labels[scope[0]] in members else None].append(table)
    return grouped[None], [_group(variables, grouped[label]) for label, variables in members.items()]


def _group(variables: set[int], tables: list[Table]) -> Group:
    least, greatest = TableBlock.of(tables).extents()
    return Group(variables, tables, (exact_sum(least), exact_sum(greatest)), exact_sum(np.maximum(-least, greatest)))


def _undetermined(tables: list[Table], sizes: Sequence[int], n_given: int) -> Steps[set[int]]:
    free = {x for x in range(n_given, len(sizes)) if sizes[x] > 1}
    around = _tables_around(tables, free)
    pending = list(range(len(tables)))
    while pending:
        table = tables[pending.pop()]
        if len(unknown := free.intersection(table.scope)) == 1:
            yield tuning.SUM_TABLE_WORK + tuning.SUM_ENTRY_SETUP * len(table.costs)
            if _fixes(table, x := unknown.pop(), sizes):
                free.remove(x)
                pending += around[x]
    return free


def _tables_around(tables: Iterable[Table], variables: set[int]) -> dict[int, set[int]]:
    around: dict[int, set[int]] = {x: set() for x in sorted(variables)}
    for t, table in enumerate(tables):
        for x in variables.intersection(table.scope):
            around[x].add(t)
    return around


def _fixes(table: Table, x: int, sizes: Sequence[int]) -> bool:
    """Whether any values of its other variables leave x at most one."""
    shape, place = [sizes[y] for y in table.scope], table.scope.index(x)
    if table.tuples is None or (table.default < FORBIDDEN and math.prod(shape) <= 2 * len(table.costs)):
        return bool(((table.to_array(shape) < FORBIDDEN).sum(axis=place) <= 1).all())
    if table.default < FORBIDDEN:
        return False
    others = np.delete(allowed_rows(table, shape)[0], place, axis=1)
    others = others[np.lexsort(others.T)] if others.size else others
    return not (others[1:] == others[:-1]).all(axis=1).any()


def minimise(forms: Forms, piece: DecompositionPiece, group: Group, ceiling: Cost) -> Steps[None]:
    """Post the group's minimum: as a subnetwork if it is Berge-acyclic, and else after eliminating small buckets."""
    if group.magnitude >= FORBIDDEN // 2:
        raise CostOverflowError("the costs on the auxiliary variables do not fit in 64-bit integers")
    tables = group.tables
    if not is_forest(table.scope for table in tables):
        tables = yield from _after_elimination(group, forms.sizes)
    for table in tables:
        if group.variables.isdisjoint(table.scope):
            piece.post(table.scope, table)
    tables = [table for table in tables if not group.variables.isdisjoint(table.scope)]
    if not tables:
        return
    if not is_forest(table.scope for table in tables):
        raise LimitError("the auxiliary variables are too tightly connected to minimise them")
    entries = sum(len(t.costs) if t.default >= FORBIDDEN else math.prod(map(piece.size, t.scope)) for t in tables)
    piece.expect(entries)
    yield 4 * tuning.SUM_PYTHON_WORK * entries
    function = _subnetwork(tables, group.variables, forms.sizes)
    if function.scope:
        yield from forms.post(piece, function, ceiling)
    else:
        piece.constant(function.unfold().offset)


def _subnetwork(tables: list[Table], minimised: set[int], sizes: Sequence[int]) -> Subnetwork:
    used = {x for table in tables for x in table.scope}
    scope, inner = tuple(sorted(used - minimised)), Model()
    numbers = {x: inner.add_variable("", sizes[x]) for x in (*scope, *sorted(used & minimised))}
    for table in tables:
        inner.add(replace(table, scope=tuple(numbers[x] for x in table.scope)))
    return Subnetwork(scope, tuple(sizes[x] for x in scope), inner)


def _after_elimination(group: Group, sizes: Sequence[int]) -> Steps[list[Table]]:
    tables, around = dict(enumerate(group.tables)), _tables_around(group.tables, group.variables)
    for most in tuning.SUM_MINIMISED_TUPLES:
        n_before = math.inf
        while len(around) < n_before:
            n_before = len(around)
            for x in list(around):
                bucket = sorted(around[x])
                scope = sorted({y for t in bucket for y in tables[t].scope} - {x})
                n_tuples = sizes[x] * math.prod(max(2, sizes[y]) for y in scope)
                yield tuning.SUM_PYTHON_WORK * len(bucket)
                if n_tuples <= most:
                    yield len(bucket) * (tuning.SUM_TABLE_WORK + 4 * n_tuples)
                    joined = _minimum([tables.pop(t) for t in bucket], scope, x, sizes)
                    tables[bucket[0]] = joined
                    for y in around.keys() & scope:
                        around[y] = around[y] - around[x] | {bucket[0]}
                    del around[x]
    return list(tables.values())


def _minimum(bucket: list[Table], scope: list[int], x: int, sizes: Sequence[int]) -> Table:
    axes = [*scope, x]
    total, forbidden = (np.zeros([sizes[y] for y in axes], kind) for kind in (np.int64, bool))
    for table in bucket:
        costs = table.to_array([sizes[y] for y in table.scope])
        costs = costs.transpose(np.argsort([axes.index(y) for y in table.scope]))
        costs = costs.reshape([sizes[y] if y in table.scope else 1 for y in axes])
        forbidden |= costs >= FORBIDDEN
        total += np.where(costs < FORBIDDEN, costs, 0)
    return Table.dense(scope, np.where(forbidden, FORBIDDEN, total).min(axis=-1))
