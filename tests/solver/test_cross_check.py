"""All methods against each other, on networks too large for brute force. benchmarks/cross_check.py runs more."""

import runpy
from collections import Counter

import pytest
from hypothesis import settings

from support import ROOT

N_NETWORKS = settings().max_examples * 4 // 5  # grows with the examples of the properties


@pytest.mark.parametrize("first", range(0, N_NETWORKS, 8))
def test_no_two_methods_disagree(first):
    check = runpy.run_path(str(ROOT / "benchmarks" / "cross_check.py"))["check"]
    verdicts = Counter(check(number, False) for number in range(first, first + 8))
    assert verdicts["faulty"] == 0 and verdicts["solved"] > 0
