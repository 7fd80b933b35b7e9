import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from berge.model import FORBIDDEN, Table, TableBlock
from berge.model.tables import exact_sum

SHARED = np.arange(4, dtype=np.int64)
TABLES = [
    Table((0, 1), SHARED, name="first"),
    Table.sparse((0, 1, 2), [(0, 1, 1), (1, 0, 0)], [5, 6], 7),
    Table.dense((), [9], "constant"),
    Table((1, 2), SHARED),
]


def described(table):
    return table.scope, table.name, table.to_array([2] * len(table.scope)).tolist()


@given(st.lists(st.integers(1 - FORBIDDEN, FORBIDDEN)))
def test_a_sum_is_exact_past_64_bits(costs):
    assert exact_sum(np.array(costs, np.int64)) == sum(costs)


@given(st.lists(st.sampled_from(range(len(TABLES))), unique=True))
def test_a_subset_has_its_tables_and_no_other_costs(kept):
    subset, chosen = TableBlock.of(TABLES).subset(np.array(kept, np.int64)), [TABLES[t] for t in kept]
    assert list(map(described, subset)) == list(map(described, chosen))
    assert len(subset.costs) == len(TableBlock.of(chosen).costs)
