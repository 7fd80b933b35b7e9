"""The sampler against dimod's own tests and its exact solver."""

import importlib
import math
import sys
import unittest
from fractions import Fraction

import dimod
import dimod.testing
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import berge
from berge.adapters.dimod import BergeSampler
from support import seeds

LABELS = ["a", 7, ("t", 1), frozenset([2]), -1.5, "x0", 0, ""]
BIASES = {
    "whole": lambda rng: float(rng.integers(-5, 6)),
    "typed": lambda rng: round(rng.normal(), 2),
    "real": lambda rng: rng.normal(),
    "tiny": lambda rng: rng.normal() * 1e-300,
    "huge": lambda rng: rng.normal() * 1e300,
    "mixed": lambda rng: rng.normal() * 10.0 ** rng.integers(-12, 12),
}


@dimod.testing.load_sampler_bqm_tests(BergeSampler)
class TestAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(BergeSampler())


def model(seed, kind, vartype):
    rng = np.random.default_rng(seed)
    labels = [LABELS[k] for k in rng.permutation(len(LABELS))[: rng.integers(1, len(LABELS) + 1)]]
    pairs = [(a, b) for k, a in enumerate(labels) for b in labels[:k] if rng.random() < 0.6]
    linear, quadratic = ({key: BIASES[kind](rng) for key in keys} for keys in (labels, pairs))
    return dimod.BinaryQuadraticModel(linear, quadratic, BIASES[kind](rng), vartype)


def exact_energy(bqm, sample):
    linear = sum(Fraction(bias) * int(sample[v]) for v, bias in bqm.linear.items())
    return linear + sum(Fraction(bias) * int(sample[u]) * int(sample[v]) for (u, v), bias in bqm.quadratic.items())


@given(seeds, st.sampled_from(list(BIASES)), st.sampled_from(["SPIN", "BINARY"]), st.sampled_from([1, 1, 4, 300]))
def test_the_best_samples_are_those_of_the_exact_solver(seed, kind, vartype, k):
    bqm = model(seed, kind, vartype)
    ours, theirs = BergeSampler().sample(bqm, num_reads=k, threads=1), dimod.ExactSolver().sample(bqm)
    assert ours.info["proved"] and ours.vartype is bqm.vartype
    assert len(ours) == len(ours.aggregate()) == min(k, len(theirs))
    assert list(ours.record.energy) == list(bqm.energies(ours))
    rounding = 1e-15 * sum(map(abs, [*bqm.linear.values(), *bqm.quadratic.values()]))  # of decimals to floats
    assert ours.info["scaling_error"] <= (0 if kind in ("whole", "typed") else 1000 * rounding)
    found, best = (sorted(exact_energy(bqm, sample) for sample in samples.samples()) for samples in (ours, theirs))
    assert all(a - b <= 2 * ours.info["scaling_error"] + rounding for a, b in zip(found, best))


def test_a_time_limit_gives_a_sample_that_is_not_proved():
    bqm = dimod.generators.ran_r(1, 200, seed=1)
    samples = BergeSampler().sample(bqm, time_limit=0, num_reads=3)
    assert len(samples) == 1 and not samples.info["proved"]
    assert samples.first.energy == bqm.energy(samples.first.sample)


def test_it_works_under_a_composite():
    sampler = dimod.TruncateComposite(BergeSampler(), 1)
    assert sampler.sample_ising({"a": 1}, {("a", "b"): 1}, num_reads=4).first.sample == {"a": -1, "b": 1}


def test_bad_arguments():
    with pytest.raises(berge.ModelError, match="finite"):
        BergeSampler().sample_qubo({(0, 0): math.inf})
    with pytest.raises(berge.ModelError, match="num_reads"):
        BergeSampler().sample_qubo({(0, 0): 1}, num_reads=0)
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        BergeSampler().sample_qubo({(0, 0): 1}, annealing_time=20)


def test_without_dimod_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "dimod", None)
    monkeypatch.delitem(sys.modules, "berge.adapters.dimod")
    with pytest.raises(berge.MissingExtraError, match=r"berge\[dimod\]"):
        importlib.import_module("berge.adapters.dimod")
