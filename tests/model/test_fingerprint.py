import dataclasses
import os
import random
import subprocess
import sys

import pytest
from hypothesis import given

from berge.model import Table, Units, Variable
from berge.model.fingerprint import fingerprint
from support import ROOT, all_costs, networks, seeds


@pytest.mark.parametrize("maker", networks.GLOBALS)
def test_networks_that_differ_in_a_global_differ_in_fingerprint(maker):
    meanings = {}
    for seed in range(25):
        model = networks.network(0, [], sizes=[2, 3, 2, 2]).emptied()
        model.add(maker(random.Random(seed), (0, 1, 2, 3), (2, 3, 2, 2), 1))
        assert meanings.setdefault(fingerprint(model), all_costs(model)) == all_costs(model)


@given(seeds)
def test_names_do_not_count(seed):
    model, twin = networks.network(seed), networks.network(seed)
    twin.name = "other"
    twin.variables = [Variable(f"y{x}", variable.size) for x, variable in enumerate(twin.variables)]
    twin.functions = [dataclasses.replace(function, name="f", spelling="s") for function in twin.functions]
    assert fingerprint(twin) == fingerprint(model)


@given(seeds)
def test_everything_else_does(seed):
    models = [networks.network(seed) for _ in range(7)]
    models[1].top = 12345
    models[2].units = Units(maximize=True)
    models[3].add(Table.dense([], [1]))
    models[4].add_variable("more", 2)
    models[5].n_auxiliary = 1
    first = models[6].functions[0]
    models[6].functions[0] = dataclasses.replace(first, scope=first.scope[::-1])
    assert len(set(map(fingerprint, models))) == len(models)


def test_another_process_agrees():
    code = (
        "from berge.model.fingerprint import fingerprint; from support.networks import network;"
        "print(*(fingerprint(network(seed)) for seed in range(30)))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "tests", env=environment, text=True)
    assert printed.split() == [fingerprint(networks.network(seed)) for seed in range(30)]
