"""The spanning tree constraint."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from berge.functions.base import Function
from berge.model.costs import Cost


@dataclass(frozen=True)
class SpanningTree(Function):
    """Each value is the scope position of its variable's parent. They form one tree, whose root is its own parent."""

    def cost(self, values: Sequence[int]) -> Cost:
        if any(parent >= len(values) for parent in values):
            return math.inf
        ancestors = list(values)
        for _ in range(len(values).bit_length()):  # each round doubles the distance climbed
            ancestors = [ancestors[ancestor] for ancestor in ancestors]
        return 0 if len(set(ancestors)) <= 1 and all(values[root] == root for root in ancestors) else math.inf

    def extent(self) -> tuple[int, int]:
        return 0, 0
