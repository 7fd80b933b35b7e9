"""Small binary tables that a reader left sparse because the file has so many. Stored fingerprints have them dense."""

from dataclasses import replace

import numpy as np

from berge.model.tables import Int32s, TableBlock, offsets

SMALL_SPARSE = 2  # in `TableBlock.sparse`, for the body of such a table


def with_small_tables_dense(block: TableBlock, sizes: Int32s) -> TableBlock:
    small = block.sparse == SMALL_SPARSE
    if not small.any():
        return block
    counts, lengths = np.diff(block.cost_start), np.diff(block.tuple_start)
    users = np.flatnonzero(small[block.body])
    widths, volumes = np.zeros_like(counts), counts.copy()
    widths[block.body[users]] = sizes[block.scopes[block.scope_start[users] + 1]]
    volumes[block.body[users]] = sizes[block.scopes[block.scope_start[users]]] * widths[block.body[users]]
    cost_start, moved = offsets(volumes), np.repeat(small, lengths)
    places = np.arange(len(block.costs)) - np.repeat(block.cost_start[:-1], counts)
    rows = block.tuples[moved].reshape(-1, 2)
    places[np.repeat(small, counts)] = rows[:, 0] * np.repeat(widths[small], counts[small]) + rows[:, 1]
    costs = np.repeat(block.default, volumes)
    costs[np.repeat(cost_start[:-1], counts) + places] = block.costs
    return replace(
        block,
        cost_start=cost_start,
        costs=costs,
        sparse=block.sparse * ~small,
        default=block.default * ~small,
        tuple_start=offsets(lengths * ~small),
        tuples=block.tuples[~moved],
    )
