"""What the tests share: random networks, brute force, and the public corpus when it is there."""

import itertools
import math
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st

from berge.solver.options import Options
from berge.solver.queries.solving import solve

ROOT = Path(__file__).resolve().parents[2]
CORPUS = ROOT.parent / "shared" / "corpus"
needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="the corpus of other people's files is not beside the project"
)

seeds = st.integers(0, 2**32)


def examples(count):
    """Settings for `count` examples where other properties get 60, as they do in CI. See conftest.py."""
    return settings(max_examples=math.ceil(count * settings().max_examples / 60))


def portion(items, turn):
    """Every third item by default, and all of them in CI. Three turns in a row cover them all."""
    stride = math.ceil(60 / settings().max_examples)
    return list(items)[turn % stride :: stride]


def tuples(sizes):
    return itertools.product(*map(range, sizes))


def all_costs(model):
    """The cost of every assignment of the declared variables."""
    return {values: model.cost(values) for values in tuples(model.sizes()[: model.n_declared].tolist())}


def optimum(model):
    return min(all_costs(model).values(), default=math.inf)


def assert_optimal(model, best=None, **options):
    """The solver's answer is `best`, by default that of brute force."""
    outcome = solve(model, Options(**{"threads": 1, **options}))
    best = optimum(model) if best is None else best
    if best == math.inf:
        assert (outcome.status, outcome.cost, outcome.bound) == ("infeasible", None, None)
    else:
        assert (outcome.status, outcome.cost, outcome.bound) == ("optimal", best, best)
        assert model.cost(outcome.indices) == best
    return outcome
