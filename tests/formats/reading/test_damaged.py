import random

import pytest

from berge.formats import registry
from support.mutation import is_read, mutated, samples

NAMES = [entry.name for entry in registry.FORMATS if entry.reader and entry.suffixes]


@pytest.mark.parametrize("name", NAMES)
def test_the_samples_are_valid(name):
    assert samples(name)
    assert all(is_read(data, name) for data in samples(name))


@pytest.mark.parametrize("name", NAMES)
def test_a_mutated_file_gives_a_network_or_our_error(name):
    rng, texts = random.Random(name), samples(name)
    outcomes = {is_read(mutated(rng.choice(texts), rng), name) for _ in range(300 * len(texts))}
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", NAMES)
def test_a_truncated_file_gives_a_network_or_our_error(name):
    for data in samples(name):
        accepted = [length for length in range(len(data.rstrip())) if is_read(data[:length], name)]
        assert 0 not in accepted
        if name in (
            "cfn",
            "xcsp3",
            "xmlbif",
            "bif",
        ):  # their last brackets show that they are whole; cfn may lack the very last
            whole = data.rstrip()[:-1].rstrip() if name == "cfn" else data.rstrip()
            assert all(length >= len(whole) for length in accepted)
