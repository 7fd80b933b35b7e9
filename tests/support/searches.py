"""Searches that last, and ways to run them that no presolve or other method can cut short."""

import functools
import itertools
import random
from contextlib import contextmanager
from unittest.mock import patch

from berge.model import Model, Table
from berge.solver import tuning
from berge.solver.compile.compiled_model import CompiledModel
from berge.solver.options import Options
from berge.solver.presolve.preparation import Prepared
from berge.solver.queries.solving import solve
from berge.solver.search.branch_and_bound import BranchAndBound

# Amounts of work. Once they are tiny, small networks too see every method, and nodes passed between threads.
PACES = "STEP SECOND_METHOD THIRD_METHOD TREE_START DUAL_TREE_START ANNEALING_START LNS_START"
PACES += " TRIAL_WORK DEAR_DIVE DIVE_CANDIDATES MANY_PLACES"
PACES += " LEARNING_START CORES_START LEARNING_LNS_START LOWERING_START"
PACES += " SMALL_PROGRAM_START"


@contextmanager
def paced(work):
    changes = dict.fromkeys(PACES.split(), work) | {"RESTARTS": (2, 5), "PAIR_WORK": 0, "CLIQUE_WORK": 0}
    changes |= {"ENCODINGS": 1, "ENCODING_WORK": 0, "FURTHER_ENGINE": 0, "COMPILING_WORK": 0, "PYTHON_WORK": 1}
    changes |= {"POLL_IN_LOWERING": 1, "ROUND_CONFLICTS": 10, "RESTART_UNIT": 3, "CORE_CONFLICTS": 20}
    with patch.multiple(tuning, **changes), patch.object(CompiledModel, "loading_work", 0):
        yield


def tangle(n, seed=0, size=4):
    """Random costs on half of all pairs. Each further variable adds about half to the time of a proof."""
    rng, model = random.Random(seed), Model(f"tangle-{n}-{seed}")
    for x in range(n):
        model.add_variable(f"x{x}", size)
    for pair in itertools.combinations(range(n), 2):
        if rng.random() < 0.5:
            model.add(Table.dense(pair, [rng.randrange(10) for _ in range(size * size)]))
    return model


def begun(model, search="hbfs"):
    """A subsolver under EDGAC*, with its root propagated and open."""
    options = Options(search=search, presolve=False)
    first = BranchAndBound(CompiledModel(model), "edgac", Prepared(model), options, lambda: False)
    first.step(0, 1 << 60, None)
    first.search.node_limit = 1 << 60
    return first


def driven(model, **settings):
    return solve(
        model, Options(**{"threads": 1, "consistency": "edgac", "search": "hbfs", "presolve": False} | settings)
    )


@functools.cache
def reference(n, seed=0):
    """The outcome of one undisturbed thread on a tangle."""
    return driven(tangle(n, seed))
