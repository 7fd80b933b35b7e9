"""Min/plus circuits over spans of the scope: the paper's DAG-filters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from berge.model.costs import Cost, evaluated
from berge.model.tables import Int32s, Int64s
from berge.unfolding.layered import ANY


@dataclass(frozen=True, eq=False)
class Circuit:
    """A tuple costs `offset` plus the value of the last node, the root.

    Place i reads the scope position `order[i]`, whose value v has the label `labels[i][v]`. Node k covers the places
    `spans[k]` = (first, last). A node on one place is the least cost of its matching `leaves` rows (node, label, cost);
    a wider one is the least left + right + cost over its `gates` rows (node, left, right, cost), where the two children
    split its span. Nodes are sorted by width and rows by node; costs are finite and >= 0, and every node feeds the
    root. A circuit that forbids everything has no node, and the offset FORBIDDEN.
    """

    order: tuple[int, ...]
    labels: Sequence[Int32s]
    spans: Int64s
    leaves: Int64s
    gates: Int64s
    offset: int = 0

    def cost(self, values: Sequence[int]) -> Cost:
        """The cost of values given in scope order."""
        best: list[Cost] = [math.inf] * len(self.spans)
        for node, label, cost in self.leaves.tolist():
            place = self.spans[node, 0]
            if label in (ANY, self.labels[place][values[self.order[place]]]):
                best[node] = min(best[node], cost)
        for node, left, right, cost in self.gates.tolist():
            best[node] = min(best[node], best[left] + best[right] + cost)
        return evaluated(self.offset) + (best[-1] if best else math.inf)
