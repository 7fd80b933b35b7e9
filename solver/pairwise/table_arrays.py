"""The arrays of a `TableBlock` and the domain sizes, as pointers."""

from typing import Any

import cython
from cython.cimports.berge.native import i32_p, i64_p, u8_p
from cython.cimports.berge.solver.native.memory import data


class TableArrays:
    def __init__(self, block: Any, sizes: Any) -> None:
        self.block, self.sizes, self.n_tables = block, sizes, len(block)
        self.size = cython.cast(i32_p, data(sizes))
        self.scope_start = cython.cast(i64_p, data(block.scope_start))
        self.scopes = cython.cast(i32_p, data(block.scopes))
        self.body = cython.cast(i32_p, data(block.body))
        self.cost_start = cython.cast(i64_p, data(block.cost_start))
        self.costs = cython.cast(i64_p, data(block.costs))
        self.sparse = cython.cast(u8_p, data(block.sparse))
        self.defaults = cython.cast(i64_p, data(block.default))
        self.tuple_start = cython.cast(i64_p, data(block.tuple_start))
        self.tuples = cython.cast(i32_p, data(block.tuples))
