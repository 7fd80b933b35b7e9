"""A network as tables alone, in which each solution has exactly one allowed extension, at its own cost."""

import math
from collections.abc import Iterable

from berge.decomposition.piece import DecompositionPiece
from berge.errors import CostOverflowError, LimitError
from berge.model import Model, Table, Variable
from berge.solver.inference.auxiliary import auxiliary_groups, minimise
from berge.solver.inference.forms import Forms
from berge.solver.inference.interface import Task
from berge.solver.inference.running_sums import bounded_total
from berge.unfolding.deterministic import Steps


def tabulated(model: Model, task: Task) -> Steps[tuple[Model, bool]]:
    """Also whether it is only a relaxation, in which what was too large has given way to its least cost."""
    forms = Forms(model, task.request.memory_limit)
    weighted = model.top is not None or not task.request.count
    slack = math.inf if model.top is None else model.top - model.extent()[0]
    tables: list[Table] = []
    is_relaxed = False

    def attempt(piece: DecompositionPiece, steps: Steps[None], least: int) -> Steps[None]:
        nonlocal is_relaxed
        first = len(forms.sizes)
        try:
            yield from steps
            tables.extend(forms.kept(piece))
        except (LimitError, CostOverflowError):
            if task.request.count:
                raise
            del forms.sizes[first:]
            tables.append(Table.dense((), [least]))
            is_relaxed = True

    for function in model.functions:
        piece, least = forms.piece(function.describe()), function.extent()[0]
        yield from attempt(piece, forms.post(piece, function, least + slack, weighted), least)
    whole = model.emptied()
    if model.n_auxiliary:
        auxiliary = range(model.n_telling, model.n_declared)
        tables, groups = yield from auxiliary_groups([*model.tables, *tables], forms.sizes, auxiliary)
        for group in groups:
            piece, least = forms.piece("the auxiliary variables"), group.extent[0]
            yield from attempt(piece, minimise(forms, piece, group, least + slack), least)
            for x in group.variables:
                forms.sizes[x] = 1
    else:
        whole.add(model.tables)
    return _completed(whole, forms.sizes, tables), is_relaxed


def with_running_sum(model: Model, task: Task) -> Steps[Model]:
    """A network of tables, with hard tables in place of its top."""
    assert model.top is not None
    forms = Forms(model, task.request.memory_limit)
    piece = forms.piece("the bound on the total")
    yield from forms.post(piece, (yield from bounded_total(piece, model.tables, None, model.top)))
    free = _completed(model.copy(), forms.sizes, forms.kept(piece))
    free.top = None
    return free


def _completed(model: Model, sizes: list[int], tables: Iterable[Table]) -> Model:
    for x in range(model.n_telling, len(model.variables)):
        model.variables[x] = Variable(model.variables[x].name, sizes[x])
    for size in sizes[len(model.variables) :]:
        model.add_hidden(size)
    for table in tables:
        model.add(table)
    return model
