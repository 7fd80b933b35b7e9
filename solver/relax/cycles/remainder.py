"""What is left of a network once reduced costs have fixed most edges. It is often thin enough for presolve."""

import numpy as np

from berge.model import FORBIDDEN, Model, Table
from berge.model.tables import Int32s
from berge.polling import poll


def remainder(model: Model, sizes: Int32s, fixed_edges: list[tuple[int, int, bool]], top: int) -> Model:
    """The network below `top`, with a hard table for each of these edges that joins Booleans or ends at the root."""
    # By vertex: the root, then the values that have a column.
    meanings = [(-1, 0), *((x, v) for x, size in enumerate(sizes.tolist()) for v in ([1] if size == 2 else range(size)))]
    equal = np.array([0, FORBIDDEN, FORBIDDEN, 0], np.int64)
    different, rows = FORBIDDEN - equal, [np.array([[v]], np.int32) for v in range(sizes.max())]
    forbidden, free = equal[1:2], equal[:1]
    result = model.copy()
    result.top = top
    for k, (one, other, is_cut) in enumerate(fixed_edges):
        if k % 4096 == 4095:
            poll()
        (x, _), (y, value) = meanings[one], meanings[other]
        if not one:
            result.add(Table((y,), free, rows[value], FORBIDDEN) if is_cut else Table((y,), forbidden, rows[value]))
        elif sizes[x] == sizes[y] == 2:
            result.add(Table((x, y), different if is_cut else equal))
    return result
