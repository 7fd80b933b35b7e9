"""What the tests share: random networks, brute force, and the public corpus when it is there."""

import itertools
import math
from pathlib import Path

import pytest
from hypothesis import strategies as st

ROOT = Path(__file__).resolve().parents[2]
CORPUS = ROOT.parent / "shared" / "corpus"
needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="the corpus of other people's files is not beside the project"
)

seeds = st.integers(0, 2**32)


def tuples(sizes):
    return itertools.product(*map(range, sizes))


def all_costs(model):
    """The cost of every assignment of the declared variables."""
    return {values: model.cost(values) for values in tuples(model.sizes()[: model.n_declared].tolist())}


def optimum(model):
    return min(all_costs(model).values(), default=math.inf)
