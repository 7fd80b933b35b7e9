"""Global functions as tables whose new variables are functions of the scope.

A decomposition for optimisation may leave a choice, of a path or a derivation, since the minimum settles it. A sum
would add up the choices. So unfoldings are made deterministic, and only the decompositions without a choice are used.
"""

import itertools
import math
from dataclasses import replace

from berge.decomposition import chains
from berge.decomposition.methods import DECOMPOSITIONS
from berge.decomposition.piece import DecompositionPiece, DecompositionState
from berge.errors import LimitError
from berge.functions import AllDifferent, Cardinality, Difference, Disjunction, Function, Nested, SpanningTree
from berge.lowering import lowered
from berge.model import Cost, Model, Table, TableBlock
from berge.model.costs import stored
from berge.solver import tuning
from berge.solver.inference.running_sums import bounded_total
from berge.unfolding import Layered
from berge.unfolding.deterministic import Steps, determinised, without_costs

_WITHOUT_CHOICE = AllDifferent, Cardinality, Difference, Disjunction, SpanningTree


class Forms:
    """Makes the tables of one network. Whatever would pass the memory limit raises LimitError."""

    def __init__(self, model: Model, memory_limit: int) -> None:
        self.sizes: list[int] = model.sizes().tolist()
        self._room = memory_limit // tuning.SUM_FORM_ENTRY_BYTES
        limits = replace(model.origin.limits, decomposition_entries=min(self._room, tuning.SUM_MOST_FORM_ENTRIES))
        self._workspace = DecompositionState(self.sizes, limits)
        self._costs: dict[Function, list[int]] = {}
        self._automata: dict[tuple[Function, Cost, bool], Layered | None] = {}

    def piece(self, subject: str) -> DecompositionPiece:
        return DecompositionPiece(self._workspace, subject, determined=True)

    def kept(self, piece: DecompositionPiece) -> list[Table]:
        if piece.entries > self._room:
            raise LimitError(f"the tables of {piece.subject} would pass the memory limit")
        self._room -= piece.entries
        return piece.tables

    def post(
        self, piece: DecompositionPiece, function: Function, ceiling: Cost = math.inf, weighted: bool = True
    ) -> Steps[None]:
        """Costs from `ceiling` up need not be told apart or from forbidden, nor any finite ones unless `weighted`.

        Work that cannot pause is yielded before it is done, so that the other methods get their turns first.
        """
        n = len(function.scope)
        if n == 0 or (n < 64 and math.prod(function.sizes) <= tuning.SUM_TABULATED_TUPLES):
            yield from self._tabulate(piece, function)
        elif isinstance(function, Nested):
            yield from self._nest(piece, function)
        elif function.unfolding_size() is not None:
            layered = yield from self._automaton(piece, function, ceiling, weighted)
            yield tuning.SUM_TABLE_WORK * n + tuning.SUM_ENTRY_SETUP * len(layered.edges)
            chains.chain(piece, layered, function.scope)
        else:
            yield tuning.SUM_TABLE_WORK * n * n // 4
            if not (isinstance(function, _WITHOUT_CHOICE) and DECOMPOSITIONS[type(function)](piece, function)):
                if (parts := function.parts()) is None:
                    raise LimitError(f"{function.describe()} is too large for a table")
                for part in parts:
                    yield from self.post(piece, part, weighted=weighted)

    def _tabulate(self, piece: DecompositionPiece, function: Function) -> Steps[None]:
        if function not in self._costs:
            yield tuning.SUM_PYTHON_WORK * math.prod(function.sizes)
            tuples = itertools.product(*map(range, function.sizes))
            self._costs[function] = [stored(function.cost(values)) for values in tuples]
        yield tuning.SUM_TABLE_WORK
        piece.dense(function.scope, self._costs[function])

    def _automaton(
        self, piece: DecompositionPiece, function: Function, ceiling: Cost, weighted: bool
    ) -> Steps[Layered]:
        key = function, ceiling, weighted
        if key not in self._automata:
            self._automata[key] = None  # a failure is not tried again
            piece.expect(size := function.unfolding_size() or 0)
            yield tuning.SUM_PYTHON_WORK * size // 2
            unfolding = function.unfold() if weighted else without_costs(function.unfold())
            if not (isinstance(unfolding, Layered) and chains.is_deterministic(unfolding)):
                unfolding = yield from determinised(unfolding, piece.room, ceiling)
            self._automata[key] = unfolding
        if (layered := self._automata[key]) is None:
            raise LimitError(f"{function.describe()} is too large for a deterministic automaton")
        return layered

    def _nest(self, piece: DecompositionPiece, function: Nested) -> Steps[None]:
        """The inner network's tables cost nothing, but their total is bounded."""
        inner = lowered(function.inner)
        inner.require_range()
        hidden = [piece.variable(size, even_fixed=True) for size in inner.sizes().tolist()[len(function.scope) :]]
        outer, draft = [*function.scope, *hidden], self.piece(piece.subject)
        draft.tables = [replace(table, scope=tuple(outer[x] for x in table.scope)) for table in inner.tables]
        for each in inner.functions:
            yield from self.post(draft, each.renumbered(outer))
        high = function.high if inner.top is None else min(function.high, inner.top)
        total = yield from bounded_total(piece, TableBlock.of(draft.tables), function.low, high)
        yield from self.post(piece, total)
