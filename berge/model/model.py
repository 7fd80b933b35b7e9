"""The network itself."""

import copy
import math
import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from berge.errors import CostOverflowError, ModelError
from berge.model import assignments
from berge.model.costs import FORBIDDEN, Cost, Units
from berge.model.hidden import with_hidden_values
from berge.model.origin import Origin
from berge.model.rows import RowBlock
from berge.model.tables import Int32s, Table, TableBlock, exact_sum
from berge.model.variables import Value, Variable

if TYPE_CHECKING:
    from berge.functions.base import Function


class Model:
    """Variables, tables and global functions, whose sum is to be minimised and kept below `top`.

    The last `n_hidden` variables were added by a reader and are never shown. Hard functions fix each of them from the
    variables before it, so the declared ones alone decide an assignment's cost. The `n_auxiliary` declared variables
    before those come from a decomposition: they are shown, but do not tell solutions apart.
    """

    origin = Origin()  # set by readers; no part of the network, so neither pickled nor in the fingerprint
    _rows: RowBlock | None = None  # the first functions, unless their list has been changed since

    def __init__(self, name: str = "", units: Units | None = None, top: int | None = None) -> None:
        self.name = name
        self.units = units or Units()
        self.top = top
        self.variables: list[Variable] = []
        self.functions = []
        self.n_hidden = 0
        self.n_auxiliary = 0
        self._blocks: list[TableBlock] = []
        self._loose: list[Table] = []

    def __getstate__(self) -> dict[str, object]:
        state = self.__dict__.copy()
        state.pop("origin", None)
        if "functions" in state:
            state.pop("_rows", None)
        return state

    @cached_property
    def functions(self) -> list["Function"]:
        """The globals and whole constraints. Those that came as a `RowBlock` are made when this is first read."""
        return [] if self._rows is None else list(self._rows.functions)

    def packed_functions(self) -> tuple[RowBlock | None, Sequence["Function"]]:
        """`functions` as a block and the rest, without making an object for each row."""
        rows, listed = self._rows, self.__dict__.get("functions")
        if listed is None:
            return rows, ()
        if rows is not None and len(listed) >= len(rows) and all(map(operator.is_, listed, rows.functions)):
            return rows, listed[len(rows) :]
        return None, listed

    @property
    def n_functions(self) -> int:
        """`len(functions)`, without making an object for each row."""
        return len(self.functions if "functions" in self.__dict__ or self._rows is None else self._rows)

    def add_variable(self, name: str, size: int, labels: Sequence[Value] | None = None) -> int:
        self.variables.append(Variable(name, size, labels))
        return len(self.variables) - 1

    def add_hidden(self, size: int, labels: Sequence[Value] | None = None) -> int:
        self.n_hidden += 1
        return self.add_variable(f"_h{len(self.variables)}", size, labels)

    def add(self, function: "Table | TableBlock | RowBlock | Function") -> None:
        if isinstance(function, Table):
            self._loose.append(function)
        elif isinstance(function, TableBlock):
            self._blocks = [*self._all_blocks(), function]
            self._loose = []
        elif not isinstance(function, RowBlock):
            self.functions.append(function)
        elif self.functions:
            self.functions += function.functions
        elif len(function):
            self._rows = function
            del self.functions

    def copy(self) -> "Model":
        """An independent model; tables and functions are immutable, so they are shared."""
        twin = self._shallow_copy()
        twin.variables, twin._blocks, twin._loose = list(self.variables), [self.tables], []
        if "functions" in twin.__dict__:
            twin.functions = list(twin.functions)
        return twin

    def emptied(self) -> "Model":
        """A model with the same variables, units and top, and no function."""
        twin = self._shallow_copy()
        twin.variables, twin.functions, twin._blocks, twin._loose = list(self.variables), [], [], []
        twin._rows = None
        return twin

    def _shallow_copy(self) -> "Model":
        twin = copy.copy(self)
        twin.origin, twin._rows = self.origin, self._rows
        return twin

    @property
    def tables(self) -> TableBlock:
        # One read and one write of the state, so that threads that only read may share a model.
        state = self.__dict__.copy()
        blocks, loose = state["_blocks"], state["_loose"]
        if len(blocks) == 1 and not loose:
            return blocks[0]
        block = TableBlock.joined([*blocks, TableBlock.of(loose)])
        self.__dict__.update(_blocks=[block], _loose=[])
        return block

    def _all_blocks(self) -> list[TableBlock]:
        return [*self._blocks, TableBlock.of(self._loose)] if self._loose else self._blocks

    @property
    def n_declared(self) -> int:
        return len(self.variables) - self.n_hidden

    @property
    def n_telling(self) -> int:
        """The variables that tell solutions apart come first. Neither a reader nor a decomposition added them."""
        return self.n_declared - self.n_auxiliary

    def sizes(self) -> Int32s:
        return assignments.sizes_of(self.variables)

    def sizes_of(self, scope: Iterable[int]) -> tuple[int, ...]:
        return tuple(self.variables[x].size for x in scope)

    def cost(self, indices: Sequence[int]) -> Cost:
        """The cost of value indices for the declared variables, or for all; math.inf if forbidden."""
        sizes = self.sizes()
        complete = self._completed(sizes, indices)
        if complete is None:
            return math.inf
        rows, functions = self.packed_functions()
        total = self.tables.total(sizes, complete) + (0 if rows is None else rows.total(complete))
        values = complete.tolist() if functions else []
        for function in functions:
            if total == math.inf:
                break
            total += function.cost([values[x] for x in function.scope])
        return math.inf if self.top is not None and total >= self.top else total

    def completed(self, indices: Sequence[int]) -> list[int] | None:
        """The checked assignment, with the hidden variables' values; None if one of them has no allowed value."""
        complete = self._completed(self.sizes(), indices)
        return None if complete is None else complete.tolist()

    def _completed(self, sizes: Int32s, indices: Sequence[int]) -> Int32s | None:
        if len(indices) not in (self.n_declared, len(self.variables)):
            raise ModelError(f"expected {self.n_declared} value indices, found {len(indices)}")
        checked = np.empty(len(indices), np.int32)
        if (x := assignments.first_misfit(sizes, indices, checked)) >= 0:
            raise ModelError(f"the variable {self.variables[x].name!r} has no value index {list(indices)[x]!r}")
        if len(checked) == len(self.variables):
            return checked
        values = with_hidden_values(sizes.tolist(), self.tables, self.functions, checked.tolist())
        return None if values is None else np.array(values, np.int32)

    def extent(self) -> tuple[int, int]:
        """Bounds on the total of every assignment that no function forbids."""
        least, greatest = self.tables.extents()
        rows, functions = self.packed_functions()
        extents = [(copies, *function.extent()) for function, copies in Counter(functions).items()]
        if rows is not None:
            extents.append((1, 0, rows.greatest()))
        return (
            exact_sum(least) + sum(copies * low for copies, low, _ in extents),
            exact_sum(greatest) + sum(copies * high for copies, _, high in extents),
        )

    def require_range(self) -> None:
        """Refuse a model in which saturating a global's costs to 64 bits could change an answer."""
        quarter = FORBIDDEN // 4
        for function in dict.fromkeys(self.functions):
            low, high = function.extent()
            if low <= -quarter or (high >= 3 * quarter and not self._top_within(2 * quarter)):
                raise CostOverflowError(f"the costs of {function.describe()} do not fit in 64-bit integers")

    def _top_within(self, room: int) -> bool:
        return self.top is not None and self.top - self.extent()[0] <= room
