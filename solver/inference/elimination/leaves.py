"""The scopes that a contraction tree joins, and the tree itself."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.model.tables import Int32s, Int64s, offsets
from berge.solver.inference.interface import Factors


class Leaves(NamedTuple):
    """The scopes of a network's tables, and then of tables of ones, so that each variable is in two or more.

    Variables with one value are in none.
    """

    sizes: Int32s
    start: Int64s
    scopes: Int32s

    @classmethod
    def of(cls, factors: Factors) -> "Leaves":
        sizes, tables = factors.sizes, factors.tables
        kept = sizes[tables.scopes] > 1
        scopes = tables.scopes[kept]
        missing = np.maximum(2 - np.bincount(scopes, minlength=len(sizes)), 0) * (sizes > 1)
        unary = np.repeat(np.arange(len(sizes), dtype=np.int32), missing)
        ends = len(scopes) + np.arange(len(unary) + 1)  # the first is a constant's, so that there is always a leaf
        return cls(sizes, np.concatenate([offsets(kept)[tables.scope_start], ends]), np.concatenate([scopes, unary]))


class Tree(NamedTuple):
    """A binary tree whose first nodes are the leaves, and whose last is the root.

    An inner node is the product of its children, summed over each variable that no table outside it has. So a bucket is
    a few products of two tables, and a product may sum over several variables.
    """

    children: Int32s  # two for each node; -1 for a leaf
    start: Int64s
    scopes: Int32s
    work: float  # of computing the root


def scope_bits(sizes: Int32s, start: Int64s, scopes: Int32s) -> NDArray[np.float64]:
    """The base-2 logarithm of each scope's number of tuples."""
    return np.diff(np.concatenate([[0.0], np.cumsum(np.log2(sizes)[scopes])])[start])
