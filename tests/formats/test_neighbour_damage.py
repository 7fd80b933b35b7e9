"""Damaged files of the neighbouring formats give a network or one of our own errors, and nothing else."""

import random

import pytest
from hypothesis import given

from berge.errors import BergeError
from berge.limits import Limits
from support import seeds
from support.writing import parsed

pytestmark = pytest.mark.filterwarnings("ignore::berge.errors.BergeWarning")

SAMPLES = [
    (".uai", b"MARKOV\n3\n2 1 3\n3\n0\n1 0\n2 2 0\n1 2.5\n2 .25 0\n6 1 2e-3 3 4 5 6.\n"),
    (".lg", b"MARKOV\n2\n2 2\n1\n2 1 0\n4 -1.5 -inf 2e1 0\n"),
    (".cnf", b"c a\np cnf 3 3\n1 -2 0\n3 3 -1 0\n2 -2 0\n"),
    (".wcnf", b"p wcnf 3 2 10\n10 1 -2 0\n3 3 0\n"),
    (".wcnf", b"c a\nh 1 -2 0\n3 3 0\n"),
    (".opb", b"* #variable= 3 #constraint= 1\nmin: +1.5 x1 ~x2 -2 x3;\n+1 x1 x2 +2 x3 >= 1 ;\n"),
    (".opb", b"soft: 9;\n[2] +1 x1 = 1;\n"),
    (".qpbo", b"3 3\n1 1 -2\n1 3 0.5\n2 3 1e2\n"),
]
SPLINTERS = [
    b"",
    b" ",
    b"\n",
    b"-",
    b"0",
    b"1",
    b"9" * 18,
    b"9" * 25,
    b"e",
    b".",
    b"c",
    b";",
    b"*",
    b"~",
    b"\0",
    b"\xff",
]
SMALL = Limits(variables=1000, domain_size=1000)


def outcome(text, suffix):
    try:
        model = parsed(text, suffix, limits=SMALL)
    except BergeError as error:
        assert str(error).startswith(f"sample{suffix}:")
        return "error"
    block, sizes = model.tables, model.sizes()
    for table in block:
        assert len(set(table.scope)) == len(table.scope)
        assert table.tuples is not None or len(table.costs) == sizes[list(table.scope)].prod()
    model.cost((sizes[: model.n_declared] - 1).tolist())
    return "network"


@pytest.mark.parametrize(("suffix", "sample"), SAMPLES)
def test_every_truncation(suffix, sample):
    assert outcome(sample, suffix) == "network"
    assert "error" in {outcome(sample[:length], suffix) for length in range(len(sample))}


@pytest.mark.parametrize(("suffix", "sample"), SAMPLES)
@given(seed=seeds)
def test_mutations(suffix, sample, seed):
    rng, text = random.Random(seed), bytearray(sample)
    for _ in range(4):
        place = rng.randrange(len(text))
        text[place : place + rng.randint(0, 2)] = rng.choice(SPLINTERS)
        assert outcome(bytes(text), suffix) in ("error", "network")
