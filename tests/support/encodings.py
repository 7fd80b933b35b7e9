"""A network in a learning engine, against brute force; and the encodings of large domains, on small ones."""

import math
from contextlib import nullcontext
from unittest.mock import patch

from berge.errors import LimitError
from berge.solver import tuning
from berge.solver.learning.encoding.network import EncodedNetwork
from berge.solver.learning.subsolver import fixing
from support import all_costs

WORK = 5_000_000  # for one search
THRESHOLDS = ["FEW_VALUES", "TABULATED_VALUES", "PAIR_ENTRIES", "MOST_PAIRED"]
SCALES = {
    "small": {},
    "mixed": dict(zip(THRESHOLDS, (2, 2, 6, 3))) | {"SMALLEST_CLIQUE": 2, "SPLIT_FROM": 4, "COMPACT_ROWS": 0},
    "large": dict.fromkeys(THRESHOLDS, 0),
    "huge": dict.fromkeys([*THRESHOLDS, "MOST_CLAUSE_EDGES"], 0),
}


def scaled(scale):
    return patch.multiple(tuning, **SCALES[scale]) if SCALES[scale] else nullcontext()


def least_cost(network, values):
    """Of the engine's solutions that have these value indices."""
    engine, objective = network.engine, network.objective
    fixed, units = fixing(network.numbers(dict(enumerate(values)))), None
    engine.assume(fixed)
    outcome = engine.search(WORK)
    while outcome == "solved":
        lows = engine.lows()
        assert tuple(network.lift(lows)[: len(values)]) == values
        units = int(lows[objective])
        engine.assume([*fixed, (objective ^ 1, 1 - units)])
        outcome = engine.search(WORK)
    if outcome == "paused":
        raise LimitError("bounds creep through a wide domain")
    return math.inf if units is None else network.cost_of(units)


def assert_exact(model, scale="small"):
    """The engine accepts the model's solutions and no others, each at its cost."""
    with scaled(scale):
        network = EncodedNetwork(model)
    for values, cost in all_costs(model).items():
        assert least_cost(network, values) == cost, f"{values} in {model.functions}"
