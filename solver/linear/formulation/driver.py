"""From a network to its program, and from the program's solutions back."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from berge.model import Model, TableBlock
from berge.model.tables import Int32s, Int64s, exact_sum, offsets
from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.formulation.builder import Declined, ProgramBuilder
from berge.solver.linear.formulation.statement import INDEX, Statement, SumArrays, Terms
from berge.solver.linear.formulation.sum_rows import add_objective, add_sums
from berge.solver.linear.formulation.table_rows import TableEncoder
from berge.solver.linear.program import NO_BOUND, Formulation

if TYPE_CHECKING:
    from berge.functions import Function


def formulate(model: Model) -> Formulation | None:
    """A program with the network's optimum; None if it would be large or weak, or some function has no rows."""
    rows, functions = model.packed_functions()
    if not are_linear_kinds(functions):
        return None
    try:
        sizes = model.sizes()
        statement = Statement(model, sizes)
        if functions:
            _add_functions(statement, model, functions)
            sizes = np.array(statement.sizes, np.int32)
        sums = statement.sums() + ([] if rows is None else [SumArrays.of_rows(rows)])
        tables = (
            TableBlock.joined([model.tables, TableBlock.of(statement.tables)]) if statement.tables else model.tables
        )
        return formulation_of(statement, sizes, tables, sums, len(model.variables))
    except Declined:
        return None


def are_linear_kinds(functions: Sequence["Function"]) -> bool:
    """Whether each function is of a class that may be linear."""
    if not functions:
        return True
    from berge.functions import Among, Linear

    kinds: set[type] = {Among, Linear}
    for function in functions:
        if type(function) not in kinds:
            if not function.whole:
                return False
            from berge.solver.linear.formulation.constraints import KINDS

            kinds.update(KINDS)
            if type(function) not in kinds:
                return False
    return True


def _add_functions(statement: Statement, model: Model, functions: Sequence[Any]) -> None:
    if constraints := [function for function in functions if function.whole]:
        from berge.solver.linear.formulation.constraints import add_constraints

        add_constraints(statement, model, constraints)
    for function in functions:
        if not function.whole:
            poll()
            statement.add_sum(Terms.of(function.scope, function.terms()), function.target, function.penalty)


def formulation_of(
    statement: Statement, sizes: Int32s, tables: TableBlock, sums: list[SumArrays], n_variables: int
) -> Formulation:
    if not sizes.all():
        raise Declined
    objective, least, room = statement.objective, tables.extents()[0], 2 * NO_BOUND - 1
    if statement.top is not None:
        room = max(0, min(room, statement.top - exact_sum(least) - objective.extent(statement.sizes)[0]))
    encoder, listed = TableEncoder(tables, sizes, least, room), np.zeros(len(sizes), np.uint8)
    if sizes.max(initial=0) > 2:
        listed[[x for x, value, _ in objective.items if value != INDEX]] = 1
        for some in sums:
            listed[some.variables[some.values != INDEX]] = 1
        listed &= sizes > 2
        encoder.mark_listed(listed)
        if sizes.max(initial=0, where=listed > 0) > tuning.MOST_VALUE_COLUMNS:
            raise Declined
        if sizes.sum(where=listed > 0) > tuning.FORMULATION_WORK:
            raise Declined
    builder = ProgramBuilder(sizes, listed, objective.constant)
    encoder.encode(builder)
    add_objective(builder, objective.items)
    for some in sums:
        add_sums(builder, some, min(room, NO_BOUND))
    values = _Values(sizes, listed > 0, statement.defines, n_variables)
    return Formulation(builder.program(statement.top), values.lift, values.carry)


class _Values:
    """The first columns are the variables', in order, as `ProgramBuilder` lays them out."""

    def __init__(self, sizes: Int32s, listed: Any, defines: Mapping[int, Any], n_variables: int) -> None:
        self.sizes, self.listed, self.defines, self.n_variables = sizes, listed, defines, n_variables

    @cached_property
    def _columns(self) -> tuple[Int64s, Int64s]:
        """For each, its variable, and the value that one unit of it stands for."""
        counts = np.where(self.listed, self.sizes, self.sizes > 1)[: self.n_variables]
        owners = np.repeat(np.arange(self.n_variables), counts)
        return owners, np.where(self.listed[owners], np.arange(len(owners)) - offsets(counts)[owners], 1)

    @cached_property
    def _definitions(self) -> TableBlock:
        return TableBlock.of(list(self.defines.values()))

    def lift(self, x: Sequence[int]) -> list[int]:
        owners, units = self._columns
        amounts = np.asarray(x, np.int64)[: len(owners)]
        taken, indices = np.flatnonzero(amounts), np.zeros(self.n_variables, np.int32)
        indices[owners[taken]] = amounts[taken] * units[taken]
        if self.defines:
            indices[list(self.defines)] = self._definitions.lookup(self.sizes, indices)
        return indices.tolist()

    def carry(self, values: Mapping[int, int]) -> dict[int, int]:
        owners, units = self._columns
        variables, indices = (np.fromiter(part, np.int64, len(values)) for part in (values, values.values()))
        known = np.full(self.n_variables, -1, np.int64)
        known[variables[variables < self.n_variables]] = indices[variables < self.n_variables]
        columns = np.flatnonzero(known[owners] >= 0)
        held = known[owners[columns]]
        amounts = np.where(self.listed[owners[columns]], held == units[columns], held)
        return dict(zip(columns.tolist(), amounts.tolist()))
